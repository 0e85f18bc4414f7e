"""A bad line, and scripts that end badly. The twin's port would hide both: it loses nothing, and
resets the robot when it is opened. So a relay of our own keeps that port open."""

import os
import random
import select
import signal
import sys
import threading
import time
import tty
from collections.abc import Iterator

import pytest
from conftest import Run, Start, line_of

import teeter


class Relay:
    """Like a Bluetooth module: a port that leads to a robot which is running already."""

    def __init__(self, port: str) -> None:
        self.loss = 0.0
        self.is_open = True
        self._robot = os.open(port, os.O_RDWR | os.O_NOCTTY)
        self._script, far_end = os.openpty()
        tty.setraw(far_end)
        self.port = os.ttyname(far_end)
        self.thread = threading.Thread(target=self._run)
        self.thread.start()

    def _run(self) -> None:
        chance = random.Random(1)
        while self.is_open:
            for end in select.select([self._robot, self._script], [], [], 0.05)[0]:
                kept = bytes(
                    byte for byte in os.read(end, 999) if chance.random() >= self.loss
                )
                os.write(self._robot + self._script - end, kept)


@pytest.fixture
def relay(pty: Start) -> Iterator[Relay]:
    relay = Relay(
        pty("--native", "--robot", "typical", "--set", "silence_timeout_s=60")
    )
    with teeter.connect(relay.port) as robot:
        robot.wait_until_balancing()
    yield relay
    relay.is_open = False
    relay.thread.join()


def test_a_move_is_made_once_on_a_lossy_line_and_a_dead_one_is_an_error(
    relay: Relay,
) -> None:
    with teeter.connect(relay.port) as robot:
        relay.loss = 0.02
        start_m = robot.telemetry().travel_m
        for _ in range(3):
            robot.move(0.1)
        assert robot.telemetry().travel_m - start_m == pytest.approx(0.3, abs=0.02)
        relay.loss = 1
        with pytest.raises(teeter.LinkLost):
            robot.status()
        relay.loss = 0


SCRIPT = """
import signal, sys, time, teeter
# As in a terminal. A job in the background inherits these as ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
robot = teeter.connect(sys.argv[1])
robot.drive(0.3)
robot.sleep(0.4)
print(robot.telemetry().target_speed_rad_s, flush=True)
"""


def test_the_robot_stops_however_the_script_ends(relay: Relay, run: Run) -> None:
    endings = {
        "pass": None,
        "sys.stderr.close(); 1 / 0": None,
        "sys.stderr.close(); robot.move(20)": signal.SIGINT,
        "time.sleep(60)": signal.SIGTERM,
        "while True: pass": signal.SIGHUP,
    }
    for ending, interruption in endings.items():
        script = run(sys.executable, "-c", SCRIPT + ending, relay.port)
        assert float(line_of(script)) > 3
        if interruption:
            time.sleep(0.2)
            script.send_signal(interruption)
        script.wait(20)
        with teeter.connect(relay.port) as robot:
            robot.sleep(1.5)
            now = robot.telemetry()
        assert now.mode == "balancing" and abs(now.target_speed_rad_s) < 3, ending
