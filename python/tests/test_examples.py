"""The shipped examples, against what truly happens in the twin."""

import signal
import statistics
from pathlib import Path
from typing import Any

import pytest
from conftest import ROOT, Run, line_of


def test_ten_lines_get_it_up_drive_it_to_a_wall_and_park_it(
    bridge: Any, example: Run
) -> None:
    assert len((ROOT / "examples/explore.py").read_text().splitlines()) <= 10
    twin = bridge("--robot", "explorer")
    assert twin.twin["tier"] == "image" and twin.poses[-1]["pitch_rad"] > 0.4
    script = example("explore.py", twin.url)
    assert line_of(script).endswith("from the wall")
    assert twin.poses[-1]["sonar_m"] == pytest.approx(0.3, abs=0.015)
    assert script.wait(30) == 0
    parked = twin.after(0.5)
    assert parked["pitch_rad"] == pytest.approx(0.436, abs=0.01)
    assert parked["x_m"] < twin.twin["walls_m"][0] - 0.15 and not parked["held"]


def test_it_stops_before_a_wall(bridge: Any, example: Run) -> None:
    twin = bridge("--native", "--robot", "explorer")
    assert example("stop_before_wall.py", twin.url).wait(80) == 0
    assert twin.after(1)["sonar_m"] == pytest.approx(0.3, abs=0.06)
    assert min(pose["sonar_m"] or 9 for pose in twin.poses) > 0.2


def test_it_follows_a_hand(bridge: Any, example: Run, tmp_path: Path) -> None:
    (tmp_path / "hand.toml").write_text("[sonar]\nwired = true\n[room]\nhand_m = 0.6")
    twin = bridge("--native", "--robot", tmp_path / "hand.toml")
    script = example("follow_hand.py", twin.url)
    line_of(script)
    twin.after(4)
    first = len(twin.poses)
    twin.after(10)
    script.send_signal(signal.SIGTERM)
    places_m, gaps_m = zip(
        *((pose["x_m"], pose["sonar_m"]) for pose in twin.poses[first:])
    )
    # The hand moves 0.3 m to and fro.
    assert max(places_m) - min(places_m) > 0.2
    assert (
        statistics.mean(gaps_m) == pytest.approx(0.3, abs=0.03) and min(gaps_m) > 0.15
    )
