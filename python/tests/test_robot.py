"""The package, as a script uses it."""

import math
from itertools import islice
from pathlib import Path
from typing import Any

import pytest
from conftest import Start

import teeter
from teeter import _protocol
from teeter._frames import encode


def test_it_moves_and_turns_over_a_port(pty: Start) -> None:
    with teeter.connect(pty("--robot", "typical")) as robot:
        robot.wait_until_balancing()
        start = robot.telemetry()
        robot.move(0.5, speed=0.4)
        assert robot.telemetry().travel_m - start.travel_m == pytest.approx(
            0.5, abs=0.006
        )
        robot.turn(90)
        assert math.degrees(robot.telemetry().heading_rad) == pytest.approx(90, abs=0.9)
        first, *_, last = islice(robot.stream(20), 11)
        assert last.tick - first.tick == pytest.approx(250, abs=25)
        with pytest.raises(teeter.Refused, match="rest_angle_rad") as refusal:
            robot.park()
        assert refusal.value.reason == "no_skid"
    with pytest.raises(teeter.LinkLost):
        robot.status()


def test_settings_and_pins(pty: Start, tmp_path: Path) -> None:
    port = pty("--native", "--eeprom", tmp_path / "eeprom")
    with teeter.connect(port) as robot:
        robot.motors_off()
        assert robot.settings["wheel_radius_m"] == 0.04 and "angle_kp" in list(
            robot.settings
        )
        robot.settings["dialect"] = "Terminal"
        robot.settings.save()
        with pytest.raises(KeyError, match="Did you mean angle_kp"):
            robot.settings["angle_p"]
        wrongs: list[float | str] = [math.nan, -1, "high"]
        for wrong in wrongs:
            with pytest.raises(ValueError, match="angle_kp"):
                robot.settings["angle_kp"] = wrong

    with teeter.connect(port) as robot:
        assert (
            robot.settings["dialect"]
            == _protocol.SETTINGS["dialect"].choices["terminal"]
        )
        for high in [True, False]:
            robot.pins.write("d10", high)
            assert robot.pins.read(10) is high
        assert 1 <= robot.pins.voltage("A1") <= 2.6
        robot.pins.servo("A2", 180)
        with pytest.raises(teeter.Refused, match="has a job"):
            robot.pins.write(13, True)
        with pytest.raises(teeter.NoSonar):
            robot.pins.distance()
        with pytest.raises(teeter.Refused, match="Held"):
            robot.drive(0.2)


def test_a_fall_is_an_error_and_ends_the_drive(bridge: Any, tmp_path: Path) -> None:
    (tmp_path / "room.toml").write_text("[room]\nahead_m = 0.8")
    twin = bridge("--native", "--robot", tmp_path / "room.toml")
    with teeter.connect(twin.url) as robot:
        robot.wait_until_balancing()
        robot.drive(1)
        twin.until(lambda pose: abs(pose["pitch_rad"]) > 1)
        twin.after(2.5)
        # The seat is free, so the script has stopped commanding, though it was not looking.
        twin.socket.send('{"type": "stand"}')
        twin.until(lambda pose: pose["held"])
        with pytest.raises(teeter.Fell) as fall:
            robot.telemetry()
        assert fall.value.fault in ("fell", "stalled", "runaway")


def test_it_keeps_driving_until_someone_else_says_stop(bridge: Any) -> None:
    twin = bridge("--native")
    with teeter.connect(twin.url) as robot:
        robot.wait_until_balancing()
        robot.drive(0.3, turn=30)
        before, after = twin.after(3), twin.after(1)
        assert after["speed_m_s"] == pytest.approx(0.3, abs=0.05)
        turn_rad_s = (after["yaw_rad"] - before["yaw_rad"]) / (
            after["time_s"] - before["time_s"]
        )
        assert math.degrees(turn_rad_s) == pytest.approx(30, abs=2)
        robot.telemetry()
        with (
            teeter.connect(twin.url) as other,
            pytest.raises(teeter.Refused, match="Someone else is driving"),
        ):
            other.move(1)
        robot.sleep(0.5)
        twin.socket.send_binary(encode(1, _protocol.Stop()))
        with pytest.raises(teeter.Interrupted):
            robot.sleep(10)
        robot.move(-0.1)


@pytest.mark.parametrize("address", ["/no/such/port", "http://127.0.0.1:port/", ""])
def test_no_robot_is_an_error_that_says_what_to_do(address: str) -> None:
    with pytest.raises(teeter.NoRobot, match="`teeter "):
        teeter.connect(address)


def test_a_stale_token_is_named(bridge: Any) -> None:
    with pytest.raises(teeter.NoRobot, match="token"):
        teeter.connect(bridge("--native").url[:-1])
