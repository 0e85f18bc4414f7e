"""Keeps an eye on the robot while the script does something else."""

from __future__ import annotations

import threading
import time

from . import _protocol as wire
from ._errors import Error, Fell, Interrupted, Restarted
from ._session import PATIENCE_S, Session
from ._types import Reply, Request

LOOK_S = 0.1


class Watch:
    """Asks for the status ten times a second.

    Trouble ends the command at once, so that a robot that is stood up again does not drive off.
    The script's next call raises it.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._lock = threading.RLock()
        self._trouble: Error | None = None
        self._ended = threading.Event()
        self.status = session.call(wire.GetStatus())
        self._looked_s = time.monotonic()
        self._is_up = self.status.mode == "balancing"
        self._may_be_held = False
        session.on_trouble = self._note
        threading.Thread(target=self._run, daemon=True).start()

    def end(self) -> None:
        self._ended.set()

    def check(self) -> None:
        """Raises the trouble since the last call, if there was any."""
        # A busy script may leave the thread no turn.
        if time.monotonic() > self._looked_s + 2 * LOOK_S:
            self._look()
        trouble, self._trouble = self._trouble, None
        if trouble:
            raise trouble

    def look(self) -> wire.Status:
        self._look()
        self.check()
        return self.status

    def call(self, request: Request[Reply], busy_s: float = PATIENCE_S) -> Reply:
        self.check()
        return self.insist(request, busy_s)

    def insist(self, request: Request[Reply], busy_s: float = PATIENCE_S) -> Reply:
        """A call that no earlier trouble can keep from going out."""
        with self._lock:
            reply = self._session.call(request, busy_s)
            if isinstance(request, (wire.Park, wire.MotorsOff)):
                self._may_be_held = True
            elif isinstance(request, wire.GetUp):
                self._is_up, self._may_be_held = True, False
            return reply

    def _note(self, trouble: Error) -> None:
        self._session.command(None)
        self._trouble = self._trouble or trouble

    def _run(self) -> None:
        while not self._ended.wait(LOOK_S):
            self._look()

    def _look(self) -> None:
        with self._lock:
            try:
                self._judge(self._session.call(wire.GetStatus()))
            except Error as trouble:
                self._note(trouble)
            self._looked_s = time.monotonic()

    def _judge(self, status: wire.Status) -> None:
        before, was_up, expected = self.status, self._is_up, self._may_be_held
        self.status, self._is_up = status, status.mode == "balancing"
        self._may_be_held &= self._is_up
        # The difference, not the order, so that the counter's wrapping is no restart.
        if (status.tick - before.tick) % 2**32 >= 2**31:
            raise Restarted(
                "The robot has restarted. Run `teeter diagnose`, and check its battery."
            )
        if not was_up or self._is_up or (expected and status.mode == "held"):
            return
        # Any other fault of a held robot is an old one.
        if status.mode == "held" and status.fault != "battery_empty":
            raise Interrupted("Someone else has switched the motors off.")
        raise Fell(status.fault)
