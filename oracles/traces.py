"""The plant's side of each check, from its `traces` example."""

import os
import subprocess
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def from_plant(subject: str, *numbers: float) -> dict[str, Array]:
    """Runs the example, and returns its columns by name."""
    command = [os.environ["TEETER_TRACES"], subject, *map(str, numbers)]
    header, *rows = subprocess.check_output(command, text=True).splitlines()
    columns = np.loadtxt(rows, delimiter=",").T
    return dict(zip(header.split(","), columns, strict=True))
