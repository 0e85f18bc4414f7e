"""Checks `teeter model` against python-control.

teeter multiplies polynomials and finds their roots. This writes the same robot as differential
equations, and leaves the wiring, the poles, the margins and the step response to python-control.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from functools import reduce
from operator import truediv
from pathlib import Path
from typing import Any, NamedTuple

import control as ct
import numpy as np

G = 9.81
DELAY_S = 0.0037
ROUND_LAG_S = 0.007
TICK_S = 0.002
STEP_M_S = 0.2
# The firmware's constants, read from its source.
CONTROL = Path(__file__).parent.parent / "crates/control/src"


def constant(file: str, name: str) -> float:
    """One that is a number, or a ratio of two."""
    source = (CONTROL / file).read_text()
    (value,) = re.findall(rf"const {name}: f32 = (.*);", source)
    return reduce(truediv, map(float, value.split("/")))


LASTING_S = constant("observer.rs", "SMOOTHING_S")
LEFT_OUT = constant("observer.rs", "RIGHTING_UNCERTAINTY")
CORNER = constant("damper.rs", "CORNER")
LEAD = constant("damper.rs", "LEAD")
FEEDFORWARD = constant("damper.rs", "FEEDFORWARD")
# Both sides together, with the reference motors and wheels.
MOTOR_K, VISCOUS, LAG_S = 2 * 0.166 * 1.2 * 50, 4e-4, 0.002
WHEELS_KG, WHEELS_KG_M2 = 0.1, 1e-4
TYRE_DAMPING_S = 0.0017


class Case(NamedTuple):
    """A robot, and its settings by their names."""

    mass: float
    com: float
    inertia: float
    radius: float
    settings: dict[str, float]
    motor_damping: float = 0.005
    tyre_n_m: float = 2e4
    sway_hz: float | None = None


def gains(*values: float) -> dict[str, float]:
    names = "angle_kp angle_ki angle_kd speed_kp speed_ki speed_kd position_kp"
    names += " balance_learning toppling_per_s2 righting damper_s ringing_hz"
    return dict(zip(names.split(), values, strict=True))


REFERENCE = (1.43, 0.075, 0.0081, 0.04)
USUAL = gains(560, 0, 84, 0.0087, 0, 0, 0.65, 1.2, 38, 0.25, 0.019, 21)
EVERY = gains(900, 200, 95, 0.008, 0.001, 1e-4, 0.4, 0.6, 30, 0.2, 0.015, 18)
PRINTED = gains(1150, 0.12, 157.5, 0.1, 5e-4, 0.002, 0.1, 0.1, 38, 0.25, 0.01, 21)
LOW = gains(245, 0, 27, 0.016, 0, 0, 0.6, 1, 34, 0.49, 0.012, 20)
TALL = gains(1340, 0, 160, 0.005, 0, 0, 0.6, 1, 30, 0.13, 0.02, 25)
CASES = {
    "reference": Case(*REFERENCE, USUAL),
    "typical": Case(*REFERENCE, USUAL, 0.001, 8000, 24),
    "every gain": Case(*REFERENCE, EVERY, 0.03, 5000, 35),
    "printed": Case(*REFERENCE, PRINTED),
    "low and heavy": Case(2.2, 0.04, 0.005, 0.055, LOW, sway_hz=16),
    "tall and light": Case(0.8, 0.13, 0.012, 0.0325, TALL),
}


def robot(case: Case) -> Any:
    """From the commanded angle to the pitch."""
    moment, r = case.mass * case.com, case.radius
    battery, high = (0.3 * case.mass, 2 * case.com) if case.sway_hz else (0, 0)
    sway_rad_s, damping = 2 * np.pi * (case.sway_hz or 1), 2 * case.motor_damping
    x, pitch, wheel, sway, v, rate, spin, swaying, lagged, c = np.eye(10)
    force = 2 * case.tyre_n_m * (r * wheel - x + TYRE_DAMPING_S * (r * spin - v))
    lagged_rate = (c - lagged) / LAG_S
    torque = MOTOR_K * (c - wheel + pitch) + damping * lagged_rate
    torque -= (damping + VISCOUS) * (spin - rate)
    masses = [
        [case.mass + WHEELS_KG, moment, 0, battery],
        [moment, case.inertia + moment * case.com, 0, battery * high],
        [0, 0, WHEELS_KG_M2, 0],
        [1, high, 0, 1],
    ]
    forces = [
        force,
        G * (moment * pitch + battery * sway) - torque,
        torque - r * force,
        G * pitch - sway_rad_s * (sway_rad_s * sway + 2 * 0.05 * swaying),
    ]
    accelerations = np.linalg.solve(np.array(masses), np.array(forces))
    rates = np.vstack([v, rate, spin, swaying, accelerations, lagged_rate])
    kept = [n for n in range(9) if case.sway_hz or n not in (3, 7)]
    return ct.ss(rates[np.ix_(kept, kept)], rates[kept, 9:], pitch[kept], 0)


# The loop is open at each of these signals, which has an output of the same name with "_out".
CUTS = ["u", "offset", "steps"]


def cascade(case: Case, position_kp: float) -> Any:
    """From (the cuts, the wanted speed) to (the cuts, speed, pitch)."""
    k, s = case.settings, ct.tf("s")
    late = ct.ss(ct.tf(*ct.pade(DELAY_S, 2))) * robot(case)
    # The pitch is at least two integrations from the input, so its rate is in the state too.
    sensed = ct.ss(late.A, late.B, np.vstack([late.C, late.C @ late.A]), 0)
    tick = ct.tf(*ct.pade(TICK_S, 1))
    # The damper as the firmware computes it, in which `tick` is the tick before.
    kept = 1 - CORNER * 2 * np.pi * k["ringing_hz"] * TICK_S
    summed = ct.feedback(ct.ss([], [], [], 1), kept * ct.ss(tick), sign=1)
    learn = k["balance_learning"] / (LASTING_S * s**2 + s + k["balance_learning"])
    a, b, damper = k["toppling_per_s2"], k["righting"], k["damper_s"]

    def block(system: Any, source: str | list[str], sink: str | list[str]) -> Any:
        name = "to_" + "".join(sink)
        return ct.ss(ct.ss(system), inputs=source, outputs=sink, name=name)

    def gain(row: dict[str, float], sink: str) -> Any:
        return block(ct.ss([], [], [], [list(row.values())]), list(row), sink)

    rolled = {"angle": -position_kp, "pitch": -position_kp}
    lean = {"error": k["speed_kp"], "error_sum": k["speed_ki"], "u": -k["speed_kd"]}
    asked = {"off": k["angle_kp"], "off_sum": k["angle_ki"], "rate": k["angle_kd"]}
    foreseen = {"rate": 1 + 2 * LEAD, "last_rate": -LEAD}
    foreseen["expected"] = FEEDFORWARD * TICK_S
    blocks = [
        block(sensed, "steps", ["pitch", "rate"]),
        block(1 / s, "u", "speed"),
        block(1 / s, "speed", "angle"),
        gain({"wanted": 1, "speed": -1} | rolled, "error"),
        block(1 / s, "error", "error_sum"),
        block(learn * (1 - s**2 / a), "pitch", "by_pitch"),
        block(learn * ((LEFT_OUT - 1) * b / a), "u", "by_accel"),
        block(learn * (-LEFT_OUT * b / a) * s, "wanted", "by_command"),
        gain({"by_pitch": 1, "by_accel": 1, "by_command": 1}, "point"),
        gain(lean | {"point": 1}, "aim"),
        block(1 / (ROUND_LAG_S * s + 1), "aim", "target"),
        gain({"pitch": 1, "rate": TICK_S / 2, "target": -1}, "off"),
        block(1 / s, "off", "off_sum"),
        gain(asked, "u_out"),
        gain({"pitch": a, "point": -a, "u": -b}, "expected"),
        block(tick, "rate", "last_rate"),
        gain(foreseen, "foreseen"),
        block(tick, "foreseen", "before"),
        gain({"rate": (1 + LEAD) * damper, "before": -damper}, "drive"),
        block(ct.ss(tick) * summed, "drive", "offset_out"),
        gain({"angle": 1, "offset": 1}, "steps_out"),
    ]
    outputs = [f"{cut}_out" for cut in CUTS] + ["speed", "pitch"]
    return ct.interconnect(blocks, inputs=[*CUTS, "wanted"], outputs=outputs)


def closed(system: Any, but: str = "") -> Any:
    joins = np.zeros((system.ninputs, system.noutputs))
    for n, cut in enumerate(CUTS):
        joins[n, n] = cut != but
    return ct.feedback(system, joins, sign=1)


def teeter(case: Case) -> Any:
    text = f"""format = 1
        [body]
        mass_kg = {case.mass}
        com_height_m = {case.com}
        pitch_inertia_kg_m2 = {case.inertia}
        {f"battery_sway_hz = {case.sway_hz}" if case.sway_hz else ""}
        [motor]
        damping_n_m_s = {case.motor_damping}
        [wheels]
        stiffness_n_m = {case.tyre_n_m}
        damping_n_s_m = {TYRE_DAMPING_S * case.tyre_n_m}
        diameter_m = {2 * case.radius}
        inertia_kg_m2 = {WHEELS_KG_M2 / 2}"""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "robot.toml")
        path.write_text(text)
        command = [
            os.environ["TEETER"],
            "model",
            "--json",
            f"--robot={path}",
            f"--out={path.parent}",
        ]
        command += [f"--set={name}={value}" for name, value in case.settings.items()]
        return json.loads(subprocess.check_output(command))


def pole_error(ours: Any, theirs: Any, hidden: Any) -> float:
    """The worst miss either way. Theirs also has modes that the loop cannot reach."""
    upper = np.array([complex(*pole.values()) for pole in ours])
    poles = np.concatenate([upper, upper.conj()])
    theirs = theirs[np.abs(theirs) > 1e-4]
    misses = [np.abs(theirs - pole).min() / abs(pole) for pole in poles]
    known = np.concatenate([poles, hidden])
    misses += [np.abs(known - pole).min() / abs(pole) for pole in theirs]
    return float(max(misses))


def margins(system: Any, cut: str) -> tuple[float, float, float, float]:
    """Up, down, phase and delay."""
    n = CUTS.index(cut)
    # Closer together where it rings.
    rad_s: Any = np.append(np.geomspace(0.02, 49.9, 400), np.geomspace(50, 1500, 3000))
    response = ct.frd(-closed(system, but=cut)[n, n], rad_s, smooth=True)
    gain, phase, _, _, crossover, _ = ct.stability_margins(response, returnall=True)
    db, delay_s = 20 * np.log10(gain), np.radians(phase % 360) / crossover
    up, down, phase, delay_s = (
        values.min(initial=np.inf)
        for values in (db[db > 0], -db[db < 0], np.abs(phase), delay_s)
    )
    return up, down, phase, delay_s


def margin_error(ours: Any, system: Any) -> float:
    theirs: dict[str, float] = {}
    theirs["gain_up_db"], theirs["gain_down_db"], _, _ = margins(system, "u")
    theirs["damper_up_db"], theirs["damper_down_db"], _, _ = margins(system, "offset")
    _, _, theirs["phase_deg"], theirs["delay_s"] = margins(system, "steps")
    pairs = [(ours[name] or np.inf, value) for name, value in theirs.items()]
    return max((abs(a - b) / min(a, b) for a, b in pairs if a != b), default=0)


def step_error(ours: Any, case: Case) -> float:
    driven = closed(cascade(case, 0))[len(CUTS) :, len(CUTS)]
    response = ct.step_response(driven, ours["time_s"])
    speed, pitch = response.outputs[:, 0] * [[STEP_M_S], [STEP_M_S / case.radius]]
    pairs = [(speed, ours["speed_m_s"]), (pitch, ours["pitch_rad"])]
    return float(max(np.abs(a - b).max() / np.abs(a).max() for a, b in pairs))


def main() -> int:
    worst: list[float] = []
    for name, case in CASES.items():
        ours, system = teeter(case), cascade(case, case.settings["position_kp"])
        copies = np.roots([LASTING_S, 1, case.settings["balance_learning"]])
        copies = np.append(copies, -2 / TICK_S)
        errors = {
            "robot": pole_error(ours["robot_poles"], robot(case).poles(), []),
            "poles": pole_error(ours["poles"], closed(system).poles(), copies),
        }
        if ours["stable"]:
            errors["margins"] = margin_error(ours["margins"], system)
            errors["step"] = step_error(ours["step"], case)
        print(f"{name:15}", *(f"{key} {error:.1e}" for key, error in errors.items()))
        worst += errors.values()
    passed = all(error < 1e-3 for error in worst)
    print("ok" if passed else "FAILED: some differ by more than 0.1%")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
