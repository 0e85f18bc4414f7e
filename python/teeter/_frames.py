"""Messages as frames: a zero, the COBS of `marker kind sequence payload crc`, and a zero."""

from __future__ import annotations

import struct
from binascii import crc_hqx
from collections.abc import Iterator
from dataclasses import fields

from ._protocol import CODES, MARKER, MAX_FRAME, MESSAGES
from ._types import Message


def _checksum(body: bytes) -> bytes:
    return crc_hqx(body, 0xFFFF).to_bytes(2, "little")


def encode(sequence: int, message: Message) -> bytes:
    values = [
        CODES[message.CODED[name]][value].code if name in message.CODED else value
        for name, value in vars(message).items()
    ]
    body = bytes([MARKER, message.KIND, sequence])
    body += struct.pack(message.FORMAT, *values)
    # No frame is long enough for a run of 255 bytes.
    runs = (body + _checksum(body)).split(b"\0")
    return b"\0" + b"".join(bytes([len(run) + 1]) + run for run in runs) + b"\0"


class Decoder:
    """Finds the messages in a stream, and skips all else."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> Iterator[tuple[int, Message]]:
        """Each message that these bytes complete, after its sequence number."""
        *pieces, rest = (self._rest + data).split(b"\0")
        self._rest = rest[: MAX_FRAME + 1]
        for piece in pieces:
            body = _unstuff(piece) if len(piece) <= MAX_FRAME else b""
            is_whole = len(body) >= 5 and body[-2:] == _checksum(body[:-2])
            if is_whole and body[0] == MARKER and body[1] in MESSAGES:
                kind, payload = MESSAGES[body[1]], body[3:-2]
                # A later firmware may add fields at the end.
                if len(payload) >= struct.calcsize(kind.FORMAT):
                    yield body[2], _read(kind, payload)


def _unstuff(piece: bytes) -> bytes:
    runs = []
    while piece:
        if piece[0] > len(piece):
            return b""
        runs.append(piece[1 : piece[0]])
        piece = piece[piece[0] :]
    return b"\0".join(runs)


def _read(kind: type[Message], payload: bytes) -> Message:
    names = (field.name for field in fields(kind))
    values = dict(zip(names, struct.unpack_from(kind.FORMAT, payload)))
    for field, table in kind.CODED.items():
        named = (
            name for name, one in CODES[table].items() if one.code == values[field]
        )
        values[field] = next(named, "unknown")
    return kind(**values)
