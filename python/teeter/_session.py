"""Requests over a line that loses, delays and bunches bytes."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import cast

from . import _frames
from . import _protocol as wire
from ._errors import Error, Interrupted, LinkLost, NoRobot, Refused
from ._lines import Line, Notice
from ._types import Message, Reply, Request

# Twice a slow round trip over Bluetooth.
RETRY_S = 0.12
# Outlasts several stalls of the link, a save, or a reset.
PATIENCE_S = 5.0
# Short enough to keep a motion alive at the least `silence_timeout_s`.
REPEAT_S = 0.04
# After a reset the firmware is sure to listen for under a second, so it is greeted often. The first
# round outlasts the bootloader and that second; the third, the search for a Bluetooth module.
GREET_S = 0.05
GREETINGS = [
    (wire.BAUD, 2.3),
    (wire.SLOW_BAUD, 0.3),
    (wire.BAUD, 3.4),
    (wire.SLOW_BAUD, 0.3),
]
# It keeps the driver's seat at the bridge, and ends no move.
NO_DRIVE = wire.Drive(0, 0)


class Session:
    """A conversation with one robot. Its own thread reads the line, and repeats the command."""

    def __init__(self, line: Line) -> None:
        # That thread calls these.
        self.on_telemetry: Callable[[wire.Telemetry], None] = lambda _: None
        self.on_trouble: Callable[[Error], None] = lambda _: None
        self._line = line
        self._writing, self._asking = threading.RLock(), threading.Lock()
        self._sequence = line.sequences[1]
        self._replies: SimpleQueue[tuple[int, Message | Error]] = SimpleQueue()
        self._command: wire.Drive | None = None
        self._commanded_s = 0.0
        # Why the line is of no more use.
        self._end: str | None = None
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def greet(self) -> wire.Identity:
        """Rides out the reset that opening a port causes, and finds the line's rate."""
        for baud, patience_s in GREETINGS:
            self._line.set_baud(baud)
            identity = self._exchange(wire.Hello(), GREET_S, patience_s)
            if identity:
                return identity
        raise NoRobot(
            "The robot does not answer. A Bluetooth module on D0/D1 drowns out USB: unplug it, or "
            "connect through Bluetooth. `teeter status` says more."
        )

    def call(self, request: Request[Reply], busy_s: float = PATIENCE_S) -> Reply:
        """Has a request carried out once, however often it must be sent. It waits out `busy`."""
        deadline_s = time.monotonic() + busy_s
        while True:
            try:
                reply = self._exchange(request, RETRY_S, PATIENCE_S)
            except Refused as refusal:
                if refusal.reason != "busy" or time.monotonic() > deadline_s:
                    raise
                time.sleep(REPEAT_S)
                continue
            if reply is None:
                raise LinkLost(
                    "The robot has stopped answering. Check its power, and the cable or its distance."
                )
            return reply

    def command(self, drive: wire.Drive | None) -> None:
        """Sends this now, and again and again until it is replaced."""
        with self._writing:
            if drive and not self._command:
                # After someone else's stop, the bridge waits for this.
                self._write(_frames.encode(0, NO_DRIVE))
            self._command, self._commanded_s = drive, time.monotonic()
            if drive:
                self._write(_frames.encode(0, drive))

    def close(self) -> None:
        self._end = self._end or "the script has closed it"
        self._reader.join(PATIENCE_S)
        self._line.close()

    def _write(self, data: bytes) -> None:
        with self._writing:
            try:
                if not self._end:
                    return self._line.write(data)
            except OSError as error:
                self._end = str(error)
        raise LinkLost(f"The connection has ended: {self._end}. Connect again.")

    def _exchange(
        self, request: Request[Reply], every_s: float, patience_s: float
    ) -> Reply | None:
        with self._asking:
            first, last = self._line.sequences
            self._sequence = first if self._sequence == last else self._sequence + 1
            frame = _frames.encode(self._sequence, request)
            deadline_s = time.monotonic() + patience_s
            self._replies = SimpleQueue()
            while time.monotonic() < deadline_s:
                self._write(frame)
                try:
                    sequence, reply = self._replies.get(timeout=every_s)
                except Empty:
                    continue
                if sequence != self._sequence:
                    continue
                if isinstance(reply, wire.Refused):
                    raise Refused(reply.reason)
                if isinstance(reply, Error):
                    raise reply
                if isinstance(reply, request.REPLY):
                    return cast(Reply, reply)
        return None

    def _read(self) -> None:
        decoder = _frames.Decoder()
        try:
            while not self._end:
                heard = self._line.read()
                if isinstance(heard, bytes):
                    for sequence, message in decoder.feed(heard):
                        self._take(sequence, message)
                else:
                    self._note(heard)
                with self._writing:
                    if time.monotonic() > self._commanded_s + REPEAT_S:
                        self.command(self._command)
        except (OSError, LinkLost) as error:
            self._end = self._end or str(error)

    def _take(self, sequence: int, message: Message | Error) -> None:
        if isinstance(message, wire.Telemetry):
            self.on_telemetry(message)
        # The bridge passes on the replies to other clients too.
        elif sequence == self._sequence and self._asking.locked():
            self._replies.put((sequence, message))

    def _note(self, notice: Notice) -> None:
        if notice.get("type") == "stopped":
            self.on_trouble(Interrupted("Someone else has stopped the robot."))
        elif notice.get("type") == "refused":
            refusal = Refused("bridge", f"The bridge says: {notice['reason']!r}")
            if notice["sequence"]:
                self._take(notice["sequence"], refusal)
            # The request that follows a `NO_DRIVE` is refused too, and once is enough.
            elif self._command and self._command is not NO_DRIVE:
                self.on_trouble(refusal)
