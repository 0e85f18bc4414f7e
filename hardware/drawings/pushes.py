"""Measures the largest push of the chassis and its variants, for hardware/pushes.md."""

import json
import os
import subprocess
import tempfile
import tomllib
from pathlib import Path

from chassis import robot_file
from page import HARDWARE, fill_in

VARIANTS: dict[str, dict[str, object]] = {
    "As drawn: battery at 160 mm, 80 mm wheels, 1.2 A": {},
    "Battery at 115 mm": {"battery_height": 115},
    "Battery at 280 mm": {"battery_height": 280},
    "64 mm wheels": {"wheel_diameter": 64, "wheel_g": 32},
    "120 mm wheels": {"wheel_diameter": 120, "wheel_g": 112},
    "0.8 A": {"motor_current": 0.8},
    "1.5 A": {"motor_current": 1.5},
    "Frame and wheels half as large again": {
        "deck_length": 225,
        "deck_depth": 120,
        "middle_height": 120,
        "battery_height": 240,
        "wheel_diameter": 120,
        "wheel_g": 112,
    },
}
PUSH_HEIGHT_M = 0.17


def teeter(*args: str) -> str:
    command = [os.environ["TEETER"], *args]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def torque_model(robot: str) -> dict[str, float]:
    """What each setting of the torque limit is proportional to (docs/how-it-works.md)."""
    file = tomllib.loads(robot)
    mass, height = file["body"]["mass_kg"], file["body"]["com_height_m"]
    radius = file["wheels"]["diameter_m"] / 2
    # Spinning makes a wheel 1.6 times as hard to speed up.
    rolling = mass + 2 * 1.6 * file["wheels"]["mass_kg"]
    moment = rolling * radius + mass * height
    # The reference robot's file leaves its inertia out.
    inertia = file["body"].get("pitch_inertia_kg_m2", 0.0081)
    inertia += mass * height * (height + radius) + moment * radius
    toppling, righting = mass * height / inertia, radius * moment / inertia
    force_per_accel = rolling * radius - moment * righting
    return {
        "toppling_per_s2": toppling,
        "righting": righting,
        "motor_accel_rad_s2": file["driver"]["current_a"] / radius / force_per_accel,
        "lean_load": moment * toppling / force_per_accel,
        "push_load": abs(moment - inertia / (PUSH_HEIGHT_M + radius)) / force_per_accel,
    }


def largest_push(file: Path, settings: dict[str, float]) -> str:
    flags = [f"--set={name}={value:.4g}" for name, value in settings.items()]
    bench = ["bench", "push", "--native", "--json", f"--robot={file}", *flags]
    figure = json.loads(teeter(*bench))
    low, high = figure["range_ns"]
    return f"{figure['largest_push_ns']:.2f} ({low:.2f} to {high:.2f})"


def main(file: Path) -> None:
    reference = torque_model(teeter("sim", "--print", "reference"))
    defaults = teeter("settings", "get", *reference, "--sim", "--native").split()
    scales = {
        name: float(default) / reference[name]
        for name, default in zip(reference, defaults, strict=True)
    }
    rows = [["Chassis", "Body", "Default settings", "Torque limit suited"]]
    for name, changes in VARIANTS.items():
        robot = robot_file(changes)
        file.write_text(robot, "utf-8")
        body = tomllib.loads(robot)["body"]
        build = f"{body['mass_kg']:.2f} kg at {1000 * body['com_height_m']:.0f} mm"
        model = torque_model(robot)
        suited = {setting: model[setting] * scales[setting] for setting in model}
        rows.append([name, build, largest_push(file, {}), largest_push(file, suited)])
        print(*rows[-1], sep="; ", flush=True)
    fill_in(HARDWARE / "pushes.md", rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "variant.toml"))
