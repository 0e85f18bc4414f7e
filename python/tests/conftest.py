"""Twins in real time, behind a pseudo-terminal or the bridge."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
import websocket

ROOT = Path(__file__).parents[2]
TEETER = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/teeter"

Start = Callable[..., str]
Run = Callable[..., "subprocess.Popen[str]"]


@pytest.fixture
def run() -> Iterator[Run]:
    """Starts a program, which ends with the test."""
    started: list[subprocess.Popen[str]] = []

    def run(*args: Any) -> subprocess.Popen[str]:
        started.append(
            subprocess.Popen(list(map(str, args)), stdout=subprocess.PIPE, text=True)
        )
        return started[-1]

    yield run
    for process in reversed(started):
        process.kill()
        process.communicate()


def line_of(process: subprocess.Popen[str]) -> str:
    assert process.stdout
    return process.stdout.readline().strip()


@pytest.fixture
def pty(run: Run) -> Start:
    return lambda *flags: line_of(run(TEETER, "sim", "--pty", *flags))


@pytest.fixture
def bridge(run: Run) -> Callable[..., Bystander]:
    return lambda *flags: Bystander(
        line_of(run(TEETER, "drive", "--sim", "--listen", "127.0.0.1:0", *flags))
    )


@pytest.fixture
def example(run: Run) -> Run:
    return lambda name, *args: run(sys.executable, ROOT / "examples" / name, *args)


class Bystander:
    """A second client of the bridge, which sees what truly happens."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.socket = websocket.create_connection(
            url.replace("http", "ws").replace("/?", "/ws?")
        )
        self.twin = json.loads(self.socket.recv())["twin"]
        self.poses: list[dict[str, Any]] = []
        threading.Thread(target=self._listen, daemon=True).start()
        self.until(lambda _: True)

    def _listen(self) -> None:
        try:
            while message := self.socket.recv():
                if isinstance(message, str) and '"pose"' in message:
                    self.poses.append(json.loads(message))
        except (OSError, websocket.WebSocketException):
            pass

    def until(
        self, holds: Callable[[dict[str, Any]], bool], timeout_s: float = 40
    ) -> dict[str, Any]:
        deadline_s = time.monotonic() + timeout_s
        while not (self.poses and holds(self.poses[-1])):
            assert time.monotonic() < deadline_s, self.poses[-1:]
            time.sleep(0.02)
        return self.poses[-1]

    def after(self, seconds: float) -> dict[str, Any]:
        """By the twin's clock, however slowly a busy computer runs it."""
        end_s = self.poses[-1]["time_s"] + seconds
        return self.until(lambda pose: pose["time_s"] > end_s)
