"""Draws the signals of each known board, from the wiring of its shipped robot."""

import tomllib
from typing import Any

from page import HARDWARE
from wiring import Net, Part, drawing

SIZE = (44, 23)
# Each board's name for its drivers, and the resistors of its divider.
BOARDS = {
    "yabr": (("A: left", "B: right"), ("3.3k", "2.2k")),
    "balancingwii": (("A: right", "B: left"), ("51k", "33k")),
    "cnc-shield": (("A: socket X", "B: socket Y"), None),
}


def board(
    wiring: dict[str, Any], drivers: tuple[str, str], divider: tuple[str, str] | None
) -> tuple[dict[str, Part], dict[str, Net]]:
    def pin(key: str) -> str:
        return f"D{wiring[key + '_pin']}"

    enable = pin("enable") if wiring.get("enable_wired", True) else ""
    right = [enable, "", pin("a_step"), pin("a_dir"), *[""] * 7]
    right += [pin("b_step"), pin("b_dir")]
    left = ["A5", "A4", "", "", "", "D1", "D0", *[""] * 5, "A0" if divider else ""]
    inputs = ["ENABLE", "", "STEP", "DIR"]
    parts = {
        "uno": Part("UNO or Nano", [21, 3], 6, left, right),
        "sensor": Part("MPU-6050", [9, 3], 6, right=["SCL", "SDA"]),
        "radio": Part("Module, if any", [9, 8], 6, right=["RXD (3.3 V)", "TXD"]),
        "a": Part(f"Driver {drivers[0]}", [34, 3], 7, inputs),
        "b": Part(f"Driver {drivers[1]}", [34, 12], 7, inputs),
    }
    nets = {
        "SCL": Net(["uno.A5", "sensor.SCL"], "green", 18),
        "SDA": Net(["uno.A4", "sensor.SDA"], "blue", 18),
        "TX": Net(["uno.D1", "radio.RXD (3.3 V)"], "orange", 18),
        "RX": Net(["uno.D0", "radio.TXD"], "teal", 18),
    }
    for motor in "ab":
        for line, colour in (("step", "blue"), ("dir", "green")):
            ends = [f"uno.{pin(f'{motor}_{line}')}", f"{motor}.{line.upper()}"]
            nets[f"{motor} {line}"] = Net(ends, colour, 29)
    if enable:
        nets["ENABLE"] = Net([f"uno.{enable}", "a.ENABLE", "b.ENABLE"], "purple", 31)
    if divider:
        parts["R1"] = Part(divider[0], [14, 16], symbol="resistor")
        parts["R2"] = Part(divider[1], [14, 19], symbol="resistor")
        nets["A0"] = Net(["uno.A0", "R1.2", "R2.2"], "purple", 19)
        nets["GND"] = Net(["R2.1"], "black")
        nets["VBAT"] = Net(["R1.1"], "red")
    if wiring.get("divider_drop_v"):
        parts["Diode"] = Part("", [9, 16], symbol="diode")
        nets["VBAT"] = Net(["Diode.1"], "red")
        nets["cathode"] = Net(["Diode.2", "R1.1"], "red", 13)
    return parts, nets


def main() -> None:
    for name, (drivers, divider) in BOARDS.items():
        robot = (HARDWARE.parent / f"robots/{name}.toml").read_text("utf-8")
        parts, nets = board(tomllib.loads(robot)["wiring"], drivers, divider)
        picture = drawing(parts, nets, SIZE)
        (HARDWARE / f"images/{name}.svg").write_text(picture, "utf-8")


if __name__ == "__main__":
    main()
