"""The two ways to a robot's serial line: a port, and the bridge of `teeter drive`."""

from __future__ import annotations

import json
import sys
from contextlib import suppress
from typing import Any, Protocol
from urllib.parse import urlsplit

import serial
import websocket

from ._errors import NoRobot
from ._protocol import BAUD

# The longest that a read waits. A command is repeated between two reads.
READ_S = 0.02
# A Bluetooth link may take this long to accept its first bytes.
OPEN_S = 5.0

# What the bridge says, beside the robot's bytes.
Notice = dict[str, Any]


class Line(Protocol):
    """Its methods raise `OSError` once it is broken."""

    # The first and the last number that a request may have.
    sequences: tuple[int, int]

    def read(self) -> bytes | Notice: ...
    def write(self, data: bytes) -> None: ...
    def set_baud(self, baud: int) -> None: ...
    def close(self) -> None: ...


def open_line(address: str) -> Line:
    return Bridge(address) if "://" in address else Port(address)


class Port:
    sequences = (1, 255)

    def __init__(self, name: str) -> None:
        try:
            self._port = serial.Serial(
                name, BAUD, timeout=READ_S, write_timeout=OPEN_S, exclusive=True
            )
        except (OSError, ValueError) as error:
            raise NoRobot(
                f"Cannot open {name!r}: {error}. `teeter status` finds the robot's port, and "
                "says what is wrong with it. Only one program at a time can have it."
            ) from None
        if sys.platform != "win32":
            import termios

            # DTR stays asserted, so only the first script after plugging in resets the board.
            modes = termios.tcgetattr(self._port)
            modes[2] &= ~termios.HUPCL
            termios.tcsetattr(self._port, termios.TCSANOW, modes)

    def read(self) -> bytes:
        return self._port.read(max(self._port.in_waiting, 1))

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def set_baud(self, baud: int) -> None:
        self._port.baudrate = baud

    def close(self) -> None:
        self._port.close()


class Bridge:
    def __init__(self, address: str) -> None:
        try:
            parts = urlsplit(address)
            scheme = "wss" if parts.scheme in ("https", "wss") else "ws"
            url = parts._replace(scheme=scheme, path="/ws", fragment="").geturl()
            self._socket = websocket.create_connection(
                url, OPEN_S, suppress_origin=True, http_no_proxy=["*"]
            )
            first, last = json.loads(self._socket.recv())["sequences"]
        except websocket.WebSocketBadStatusException:
            raise NoRobot(
                "The bridge did not let us in. Give the whole address that `teeter drive` "
                "printed: its token is new at each start."
            ) from None
        except (OSError, ValueError, KeyError, websocket.WebSocketException) as error:
            raise NoRobot(
                f"No bridge answers there ({error}). Start `teeter drive`, and give the "
                "address that it prints. It takes eight clients at most."
            ) from None
        # What has no reply goes as number 0.
        self.sequences = (max(first, 1), last)
        self._socket.settimeout(READ_S)

    def read(self) -> bytes | Notice:
        try:
            message = self._socket.recv()
            return message if isinstance(message, bytes) else dict(json.loads(message))
        except websocket.WebSocketTimeoutException:
            return b""
        # The end of the connection reads as an empty text.
        except (ValueError, websocket.WebSocketException) as error:
            raise ConnectionError("the bridge has closed it") from error

    def write(self, data: bytes) -> None:
        try:
            self._socket.send_binary(data)
        except websocket.WebSocketException as error:
            raise ConnectionError("the bridge has closed it") from error

    def set_baud(self, baud: int) -> None:
        """The bridge finds the rate by itself."""

    def close(self) -> None:
        with suppress(OSError, websocket.WebSocketException):
            self._socket.close(timeout=1)
