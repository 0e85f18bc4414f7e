"""The LQR that the example designs must beat the baseline on the bench."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
TEETER = Path(os.environ["TEETER"]).resolve()

with tempfile.TemporaryDirectory() as folder:
    model = subprocess.check_output([TEETER, "model", "--json", "--out", folder])
    gains = Path(folder, "gains.json")
    gains.write_bytes(
        subprocess.check_output(
            [sys.executable, EXAMPLES / "lqr_design.py"], input=model
        )
    )
    # It is started for each push, and -S halves the time that takes.
    command = shlex.join([sys.executable, "-S", str(EXAMPLES / "lqr.py"), str(gains)])
    flags = ["--native", "--json", "--only", "push,stand", "--controller", command]
    figures = json.loads(subprocess.check_output([TEETER, "bench", *flags]))["figures"]

for figure in figures[:3]:
    ours, baseline = figure["controller"]["value"], figure["baseline"]["value"]
    print(f"{figure['label']}: the LQR {ours}, the baseline {baseline}")
    assert ours > baseline if figure["better"] == "higher" else ours < baseline
