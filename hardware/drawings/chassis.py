"""Has hardware/chassis.scad compute its robot file."""

import json
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from page import HARDWARE

HEADING = "# Computed from hardware/chassis.scad by `hardware/draw chassis`.\n"


def robot_file(changes: Mapping[str, object]) -> str:
    """The robot file of the chassis with these parameters changed."""
    values = {**changes, "part": "robot"}
    flags = [f"-D{name}={json.dumps(value)}" for name, value in values.items()]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "robot.echo")
        command = ["openscad", str(HARDWARE / "chassis.scad"), *flags, "-o", str(log)]
        subprocess.run(command, check=True)
        lines = log.read_text("utf-8").splitlines()
    # A failed assertion is only logged.
    if complaints := [line for line in lines if not line.startswith("ECHO: ")]:
        raise SystemExit("\n".join(complaints))
    return "".join(line.removeprefix("ECHO: ").strip('"') + "\n" for line in lines)


if __name__ == "__main__":
    for name, skid in [("chassis", False), ("chassis-skid", True)]:
        robot = HEADING + robot_file({"skid": skid})
        file = HARDWARE.parent / f"robots/{name}.toml"
        # Touching it would have Cargo rebuild the twin, which embeds it.
        if not file.exists() or file.read_text("utf-8") != robot:
            file.write_text(robot, "utf-8")
