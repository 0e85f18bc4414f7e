"""The plant's pull-out torque, against an integration of a stepper's coils.

    L·dia/dt = va − R·ia + K·ω·sin(Nθ)
    L·dib/dt = vb − R·ib − K·ω·cos(Nθ)
    torque   = K·(ib·cos(Nθ) − ia·sin(Nθ))

The plant must match the torque that a sine drive gives with its current in
phase, and must never have more than a chopper at its best load angle.
"""

import sys
from collections.abc import Callable

import numpy as np
from traces import Array, from_plant

R_OHM, L_H, K_N_M_A, TEETH = 1.5, 2.8e-3, 0.166, 50
STEP_S = 2e-6
SETTLE_S = 0.012
TOLERANCE = 0.02
SPEEDS_RAD_S = np.array([10.0, 20.0, 30.0, 40.0, 45.0, 50.0, 55.0, 60.0])
LEADS_RAD = np.radians(np.arange(60.0, 180.0, 2.0))

# From the coils' currents and the directions that they should have, to their voltages.
Drive = Callable[[Array, Array], Array]


def mean_currents(drive: Drive) -> tuple[Array, Array]:
    """The currents along and across the rotor's field, by speed and by lead angle."""
    speed = SPEEDS_RAD_S[:, None]
    steps = round(SETTLE_S / STEP_S)
    current = np.zeros((2, len(SPEEDS_RAD_S), len(LEADS_RAD)))
    along, across = np.zeros_like(current)
    for step in range(2 * steps):
        angle = TEETH * speed * step * STEP_S
        sin, cos = np.sin(angle), np.cos(angle)
        if step >= steps:
            along += (current[0] * cos + current[1] * sin) / steps
            across += (current[1] * cos - current[0] * sin) / steps
        aim = np.array([np.cos(angle + LEADS_RAD), np.sin(angle + LEADS_RAD)])
        emf = K_N_M_A * speed * np.array([sin, -cos])
        current += (drive(current, aim) - R_OHM * current + emf) * STEP_S / L_H
    return along, across


def in_phase_torque(current_a: float, supply_v: float) -> Array:
    """With the full supply as a sine, led so that no current weakens the field."""
    along, across = mean_currents(lambda _, aim: supply_v * aim)
    best = [np.interp(0, -d, q) for d, q in zip(along, across, strict=True)]
    return np.asarray(K_N_M_A * np.minimum(best, current_a))


def chopper_torque(current_a: float, supply_v: float) -> Array:
    """With the full supply switched towards the wanted current."""
    _, across = mean_currents(
        lambda now, aim: supply_v * np.sign(current_a * aim - now)
    )
    return np.asarray(K_N_M_A * across.max(axis=1))


def check(current_a: float, supply_v: float) -> bool:
    ours = from_plant("motor", current_a, supply_v, *SPEEDS_RAD_S)["pull_out"]
    in_phase = np.maximum(in_phase_torque(current_a, supply_v), 0)
    chopper = chopper_torque(current_a, supply_v)
    print(f"pull-out torque in N·m at {current_a} A and {supply_v} V")
    rows = {"plant": ours, "in phase": in_phase, "chopper": chopper}
    print(f"{'rad/s':10}", *(f"{speed:6.0f}" for speed in SPEEDS_RAD_S))
    for name, torques in rows.items():
        print(f"{name:10}", *(f"{torque:6.3f}" for torque in torques))
    margin = TOLERANCE * K_N_M_A * current_a
    agrees = np.all(abs(ours - in_phase) <= margin) and np.all(ours <= chopper + margin)
    if not agrees:
        print("FAILED")
    return bool(agrees)


if __name__ == "__main__":
    sys.exit(0 if all([check(1.2, 11.1), check(0.8, 9.6)]) else 1)
