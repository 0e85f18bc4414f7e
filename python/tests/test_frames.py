"""The codec against the bytes that the Rust code makes."""

import json
import random
import re
from importlib import metadata
from typing import Any

import pytest
from conftest import ROOT

from teeter import _protocol
from teeter._frames import Decoder, encode

VECTORS = json.loads((ROOT / "web/tests/vectors.json").read_text())


@pytest.mark.parametrize("vector", VECTORS["messages"], ids=lambda one: one["name"])
def test_a_message_is_read_and_written_as_in_rust(vector: Any) -> None:
    frame = bytes.fromhex(vector["hex"])
    [(sequence, message)] = Decoder().feed(frame)
    assert (type(message).__name__, sequence) == (vector["name"], vector["sequence"])
    for name, value in vector["fields"].items():
        assert getattr(message, name) == (
            bytes(value) if isinstance(value, list) else value
        )
    assert encode(sequence, message) == frame


@pytest.mark.parametrize("vector", VECTORS["streams"], ids=lambda one: one["about"])
def test_a_damaged_stream_may_be_cut_anywhere(vector: Any) -> None:
    stream = bytes.fromhex(vector["hex"])
    for cut in range(len(stream)):
        decoder = Decoder()
        found = [*decoder.feed(stream[:cut]), *decoder.feed(stream[cut:])]
        assert [sequence for sequence, _ in found] == vector["found"]


def test_noise_holds_no_message_and_hides_none() -> None:
    noise = random.Random(1).randbytes(200_000)
    assert list(Decoder().feed(noise + encode(7, _protocol.Stop()))) == [
        (7, _protocol.Stop())
    ]


def test_the_package_has_the_projects_version() -> None:
    assert re.search(
        f'^version = "{metadata.version("teeter")}"',
        (ROOT / "Cargo.toml").read_text(),
        re.MULTILINE,
    )
