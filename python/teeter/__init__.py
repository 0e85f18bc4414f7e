"""Scripts for a teeter robot, or its twin. The manual is docs/scripts.md.

    with teeter.connect(port) as robot:
        robot.wait_until_balancing()
        robot.move(0.5, speed=0.4)

Units are metres, seconds and degrees. Forward and left are positive.
"""

from ._errors import (
    Error,
    Fell,
    Interrupted,
    LinkLost,
    NoRobot,
    NoSonar,
    Refused,
    Restarted,
    TimedOut,
)
from ._pins import Pins
from ._protocol import Status, Telemetry
from ._robot import Robot, connect
from ._settings import Settings

__all__ = [
    "Error",
    "Fell",
    "Interrupted",
    "LinkLost",
    "NoRobot",
    "NoSonar",
    "Pins",
    "Refused",
    "Restarted",
    "Robot",
    "Settings",
    "Status",
    "Telemetry",
    "TimedOut",
    "connect",
]
