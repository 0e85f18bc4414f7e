"""The robot, as a script sees it."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from . import _endings
from . import _protocol as wire
from ._checks import within
from ._errors import Error, Interrupted, Refused, TimedOut
from ._lines import open_line
from ._pins import Pins
from ._session import NO_DRIVE, PATIENCE_S, REPEAT_S, Session
from ._settings import Settings
from ._stream import Stream
from ._types import Request
from ._watch import Watch

# A robot that has just begun to balance is still finding its balance point.
SETTLING_S = 3.0
# From its top speed, a robot is parked in under 8 s. A move's last millimetres may take as long.
ENDING_S = 20.0
# Slower than any robot's move that names no speed, and than its turn.
SLOW_M_S, SLOW_RAD_S = 0.1, 0.3
# A move that ends further than this from its goal was cut short. One that begins in motion is
# allowed this much more time on its way.
ARRIVED_M, ARRIVED_RAD, LATENCY_S = 0.03, 0.05, 0.5


def connect(port: str | os.PathLike[str]) -> Robot:
    """Connects to a serial port, or to the address that `teeter drive` prints."""
    session = Session(open_line(os.fspath(port).strip()))
    try:
        return Robot(session)
    except BaseException:
        session.close()
        raise


class Robot:
    """Made by `connect`. Any call may raise what has gone wrong since the one before."""

    def __init__(self, session: Session) -> None:
        identity = session.greet()
        self._session = session
        self._watch = Watch(session)
        self._stream = Stream(self._watch)
        session.on_telemetry = self._stream.add
        self._has_moved = self._is_closed = False
        self.settings = Settings(self._watch, identity.settings)
        self.pins = Pins(self._watch)
        _endings.at_any_end(self.close)

    def __enter__(self) -> Robot:  # noqa: PYI034 (`Self` needs Python 3.11)
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None and not self._is_closed:
                self._watch.check()
        finally:
            self.close()

    def close(self) -> None:
        """Stops the robot, upright, if this script has moved it; and ends the connection."""
        if self._is_closed:
            return
        self._is_closed = True
        _endings.forget(self.close)
        self._watch.end()
        self._session.command(None)
        try:
            with suppress(Error):
                if self._has_moved:
                    self._session.call(wire.Stop())
        finally:
            self._session.close()

    def status(self) -> wire.Status:
        """Its mode, its fault and its counters."""
        return self._watch.look()

    def telemetry(self) -> wire.Telemetry:
        """What its controller sees and does now."""
        return next(self._stream.follow())

    def stream(self, rate_hz: float = 50) -> Iterator[wire.Telemetry]:
        """The same, up to 100 times a second, for as long as the script takes it."""
        return self._stream.follow(round(100 / within("rate_hz", rate_hz, 0.4, 100)))

    def sleep(self, seconds: float) -> None:
        """Like `time.sleep`, but a fall ends it."""
        end_s = time.monotonic() + within("seconds", seconds, 0, math.inf)
        while (left_s := end_s - time.monotonic()) > 0:
            time.sleep(min(left_s, REPEAT_S))
            self._watch.check()

    def wait_until_balancing(self, timeout: float = 30) -> None:
        """Returns once it stands by itself, and has settled."""
        if _stands(self.status()):
            return
        status = self._wait(
            "it to balance", timeout, lambda now: _stands(now) or now.mode == "held"
        )
        if not _stands(status):
            raise _not_balancing(status)
        self.sleep(SETTLING_S)

    def drive(self, speed: float, turn: float = 0) -> None:
        """Drives at `speed` m/s and `turn` °/s, within the robot's limits, until the next command.

        It returns at once.
        """
        within("speed", speed, -5, 5)
        within("turn", turn, -1000, 1000)
        self._watch.check()
        if self._watch.status.mode != "balancing" and self.status().mode != "balancing":
            raise _not_balancing(self._watch.status)
        radius_m, track_m = self._sizes()
        self._has_moved = True
        self._session.command(
            wire.Drive(speed / radius_m, math.radians(turn) * track_m / 2 / radius_m)
        )

    def stop(self) -> None:
        """Begins to brake, and returns. The robot stays upright."""
        self._session.command(None)
        self._watch.insist(wire.Stop())

    def move(self, metres: float, speed: float | None = None) -> None:
        """Drives this far, and returns on arrival. With no `speed` the wheels turn at 10 rad/s."""
        within("metres", metres, -wire.MAX_MOVE, wire.MAX_MOVE)
        if speed is None:
            self._go(wire.Move(metres, 0), abs(metres) / SLOW_M_S)
        else:
            within("speed", speed, wire.SLOWEST_MOVE_M_S, wire.FASTEST_MOVE_M_S)
            self._go(
                wire.MoveAt(metres, 0, speed), abs(metres) / min(SLOW_M_S, speed / 2)
            )

    def turn(self, degrees: float) -> None:
        """Turns on the spot, and returns when it has."""
        turn_rad = math.radians(within("degrees", degrees, -3600, 3600))
        self._go(wire.Move(0, turn_rad), abs(turn_rad) / SLOW_RAD_S)

    def get_up(self) -> None:
        """Gets up from its skid, and returns when it has settled. A robot that is up stays so."""
        deadline_s = time.monotonic() + PATIENCE_S
        while not _stands(self.status()):
            try:
                self._carry_out(wire.GetUp(), "it to get up", 0)
                return self.sleep(SETTLING_S)
            except Refused as refusal:
                # It must first have lain still for a while.
                if refusal.reason != "not_resting" or time.monotonic() > deadline_s:
                    raise
            self.sleep(REPEAT_S)

    def park(self) -> None:
        """Sets itself down on its skid, and returns when the motors are off."""
        self._carry_out(wire.Park(), "it to park", 0)

    def arm(self) -> None:
        """Lets a held robot balance, once it is stood up."""
        self._watch.call(wire.Arm())

    def motors_off(self) -> None:
        """Switches the motors off at once, even if it then falls, and releases the servos."""
        self._session.command(None)
        self._watch.insist(wire.MotorsOff())

    def _sizes(self) -> tuple[float, float]:
        return self.settings._last("wheel_radius_m"), self.settings._last("track_m")

    def _go(self, move: wire.Move | wire.MoveAt, most_s: float) -> None:
        start = self.telemetry()
        self._carry_out(move, "the move to end", most_s)
        end, (radius_m, track_m) = self.telemetry(), self._sizes()
        off_m = end.travel_m - start.travel_m - move.travel_m
        off_rad = end.heading_rad - start.heading_rad - move.turn_rad
        slack_m = LATENCY_S * radius_m * abs(start.target_speed_rad_s)
        slack_rad = LATENCY_S * radius_m * abs(start.steering_rad_s) * 2 / track_m
        if abs(off_m) > ARRIVED_M + slack_m or abs(off_rad) > ARRIVED_RAD + slack_rad:
            raise Interrupted(
                f"The move ended {abs(off_m):.2f} m and {abs(math.degrees(off_rad)):.0f}° from its goal. "
                "Another command, a gap in the link or the battery cut it short."
            )

    def _carry_out(self, request: Request[wire.Done], what: str, most_s: float) -> None:
        self._watch.check()
        had_moved, self._has_moved = self._has_moved, True
        self._session.command(NO_DRIVE)
        try:
            self._watch.call(request)
            self._wait(
                what,
                ENDING_S + most_s,
                lambda now: now.mode != "balancing" or not now.flags & wire.BUSY,
            )
        except Refused:
            # It may be someone else's to drive, and is then not ours to stop.
            self._has_moved = had_moved
            raise
        except (TimedOut, KeyboardInterrupt):
            # A script may catch these and go on, and the watch would keep the move alive.
            self._watch.insist(wire.Stop())
            raise
        finally:
            self._session.command(None)

    def _wait(
        self, what: str, timeout_s: float, is_over: Callable[[wire.Status], bool]
    ) -> wire.Status:
        deadline_s = time.monotonic() + within("timeout", timeout_s, 0, math.inf)
        while not is_over(status := self.status()):
            if time.monotonic() > deadline_s:
                raise TimedOut(
                    f"Gave up waiting for {what}. {wire.CODES['Mode'][status.mode]}"
                )
            time.sleep(REPEAT_S)
        return status


def _stands(status: wire.Status) -> bool:
    return status.mode == "balancing" and not status.flags & (wire.IN_HAND | wire.BUSY)


def _not_balancing(status: wire.Status) -> Refused:
    words = wire.CODES["Mode"][status.mode]
    return Refused(
        "not_balancing",
        f"{words} A script has `robot.arm()`, and on a skid `robot.get_up()`.",
    )
