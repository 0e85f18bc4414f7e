"""What can go wrong. Each message names the cause and the next step."""

from __future__ import annotations

from ._protocol import CODES, Fault


class Error(Exception):
    """Any of the errors below."""


class NoRobot(Error):
    """The port or the address does not open, or no robot answers there."""


class LinkLost(Error):
    """The robot has stopped answering, or the connection is closed."""


class Refused(Error):
    """A request was not carried out.

    `reason` is the protocol's name for why, or `bridge` if the bridge would not pass it on.
    """

    def __init__(self, reason: str, words: str = "") -> None:
        super().__init__(words or str(CODES["Refusal"][reason]))
        self.reason = reason


class Fell(Error):
    """The robot has stopped balancing, or could not get up. `fault` is the protocol's name for why."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(f"The robot is down. {CODES['Fault'][fault]}")
        self.fault = fault


class Restarted(Error):
    """The board has restarted. Its pins and its unsaved settings are lost."""


class Interrupted(Error):
    """Someone else stopped the robot, or a move ended short of its goal."""


class TimedOut(Error):
    """What was waited for did not happen."""


class NoSonar(Error):
    """Nothing on those pins behaves like an HC-SR04."""
