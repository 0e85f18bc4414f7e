"""Telemetry, which the robot sends unasked once it has been told to."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Iterator

from . import _protocol as wire
from ._errors import Error, Refused, TimedOut
from ._session import PATIENCE_S
from ._watch import LOOK_S, Watch

# A script that falls further behind loses the oldest.
BACKLOG = 1000
# In the robot's units of 10 ms.
USUAL_PERIOD = 2


class Stream:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._arrived = threading.Condition()
        self._recent: deque[wire.Telemetry] = deque(maxlen=BACKLOG)
        self._count = 0
        self._heard_s = -PATIENCE_S

    def add(self, telemetry: wire.Telemetry) -> None:
        with self._arrived:
            self._recent.append(telemetry)
            self._count += 1
            self._heard_s = time.monotonic()
            self._arrived.notify_all()

    def follow(self, period: int | None = None) -> Iterator[wire.Telemetry]:
        """All that comes from now on. With no period, a stream that flows is left as it is."""
        silence: Error = TimedOut("No telemetry comes. Run `teeter status`.")
        try:
            if period or time.monotonic() > self._heard_s + 2 * LOOK_S:
                self._watch.call(wire.Stream(period or USUAL_PERIOD, 0))
        except Refused as refusal:
            # Only the bridge's driver may ask for it, but every client gets it.
            silence = refusal
        taken, deadline_s = self._count, time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline_s:
            self._watch.check()
            with self._arrived:
                if taken == self._count and not self._arrived.wait(LOOK_S):
                    continue
                taken = max(taken, self._count - BACKLOG) + 1
                telemetry = self._recent[taken - self._count - 1]
            yield telemetry
            deadline_s = time.monotonic() + PATIENCE_S
        raise silence
