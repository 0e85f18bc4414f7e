"""The spare pins."""

from __future__ import annotations

import math
import re
import time
from typing import Union

from . import _protocol as wire
from ._checks import within
from ._errors import NoSonar, Refused
from ._watch import Watch

# By its number, or as it is labelled: 10, "D10" or "A1".
Pin = Union[int, str]

# The converter's full scale is the board's supply.
VOLTS_PER_COUNT = 5 / 1024
# The datasheet's time between two bursts, in which the first one's echoes die away.
BETWEEN_PINGS_S = 0.06
# When nothing comes back, some copies keep ECHO high for 0.2 s.
ECHO_S = 1.0


class Pins:
    """A pin stays as it is set until the robot's next reset, also after the script has ended."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._pinged_s = -math.inf

    def read(self, pin: Pin) -> bool:
        """Whether it is high."""
        return bool(self._watch.call(wire.ReadPin(_number(pin))).high)

    def voltage(self, pin: Pin) -> float:
        """The voltage on one of A0 to A3, taking the board's supply for 5 V."""
        if _number(pin) < wire.A0:
            raise ValueError(
                f"Pin {pin!r} cannot read a voltage. Use one of 'A0' to 'A3'."
            )
        return self._watch.call(wire.ReadPin(_number(pin))).counts * VOLTS_PER_COUNT

    def write(self, pin: Pin, high: bool) -> None:
        """Makes it an output."""
        self._watch.call(wire.SetPin(_number(pin), "high" if high else "low"))

    def pull_up(self, pin: Pin) -> None:
        """Makes it an input that reads high, until a switch joins it to ground."""
        self._watch.call(wire.SetPin(_number(pin), "pull_up"))

    def release(self, pin: Pin) -> None:
        """Makes it a plain input again, which lets a servo go limp."""
        self._watch.call(wire.SetPin(_number(pin), "input"))

    def servo(
        self,
        pin: Pin,
        degrees: float,
        *,
        range_us: tuple[int, int] = (wire.SERVO_0_US, wire.SERVO_180_US),
    ) -> None:
        """Holds a servo at 0° to 180°. `range_us` is its pulse at each end, within 500 to 2500."""
        low_us, high_us = (within("range_us", end, 500, 2500) for end in range_us)
        pulse_us = (
            low_us + (high_us - low_us) * within("degrees", degrees, 0, 180) / 180
        )
        self._watch.call(wire.Servo(_number(pin), round(pulse_us)))

    def distance(self, trigger: Pin = 11, echo: Pin = 12) -> float:
        """What an HC-SR04 measures, in metres. It is `math.inf` if nothing comes back."""
        missing = NoSonar(
            f"No sonar answers. Check TRIG on {trigger!r}, ECHO on {echo!r}, and its 5 V and ground."
        )
        time.sleep(max(0, self._pinged_s + BETWEEN_PINGS_S - time.monotonic()))
        try:
            self._watch.call(wire.Ping(_number(trigger), _number(echo)), busy_s=ECHO_S)
        except Refused as refusal:
            raise (missing if refusal.reason == "busy" else refusal) from None
        self._pinged_s = time.monotonic()
        while True:
            is_last = time.monotonic() > self._pinged_s + ECHO_S
            distance_m = self._watch.call(wire.GetEcho()).counts * wire.ECHO_M_PER_COUNT
            if distance_m:
                return distance_m if distance_m <= wire.SONAR_RANGE_M else math.inf
            if is_last:
                raise missing


def _number(pin: Pin) -> int:
    label = re.fullmatch(r"([AD]?)([0-9]{1,2})", str(pin).upper())
    if not label:
        raise ValueError(f"There is no pin {pin!r}. Write it like 10, 'D10' or 'A1'.")
    return int(label[2]) + (wire.A0 if label[1] == "A" else 0)
