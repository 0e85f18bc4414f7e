"""The reference robot in MuJoCo, against the plant.

MuJoCo gets a free body, two hinged wheels and a floor, and finds the rolling
contact itself. It shares no equation with the plant, and no number but through
this file.
"""

import math
import sys
from typing import Any, NamedTuple

import mujoco
import numpy as np
from traces import Array, from_plant

TOLERANCE = 0.02
STEP_S = 5e-5
ROW_S = 0.05
RISE_S = 0.05
RADIUS_M = 0.04
TRACK_M = 0.17
# The whole robot's 0.0065, less the wheels'. Roll follows as in a box 0.08 m deep.
YAW_INERTIA = 0.0065 - 2 * (0.05 * (TRACK_M / 2) ** 2 + 2.5e-5)
ROLL_INERTIA = 0.0081 + YAW_INERTIA - 1.43 * 0.08**2 / 6

WHEEL = """
<body pos="0 {y} 0">
  <joint name="{name}" axis="0 1 0"/>
  <inertial pos="0 0 0" mass="0.05" diaginertia="2.5e-5 5e-5 2.5e-5"/>
  <geom type="sphere" size="{radius}"/>
</body>"""

MODEL = f"""
<mujoco>
  <option timestep="{STEP_S}" cone="elliptic" impratio="20"/>
  <default>
    <geom friction="0.8 0 0" solref="0.001 1" solimp="0.99 0.99 0.001"/>
  </default>
  <worldbody>
    <geom type="plane" size="5 5 1"/>
    <body pos="0 0 {RADIUS_M}">
      <freejoint/>
      <inertial pos="0 0 0.075" mass="1.43"
                diaginertia="{ROLL_INERTIA} 0.0081 {YAW_INERTIA}"/>
      <site name="sensor" pos="0.02 0.01 0.03"/>
      {WHEEL.format(name="left", y=TRACK_M / 2, radius=RADIUS_M)}
      {WHEEL.format(name="right", y=-TRACK_M / 2, radius=RADIUS_M)}
    </body>
  </worldbody>
  <actuator><motor joint="left"/><motor joint="right"/></actuator>
  <sensor><accelerometer site="sensor"/><gyro site="sensor"/></sensor>
</mujoco>"""


class Case(NamedTuple):
    """In the order of the `traces` example's arguments."""

    slope_rad: float = 0.0
    pitch_rad: float = 0.0
    yaw_rad_s: float = 0.0
    left_n_m: float = 0.0
    right_n_m: float = 0.0
    seconds: float = 0.3


CASES = {
    "falling freely": Case(pitch_rad=0.03, seconds=0.4),
    "falling while it spins": Case(pitch_rad=0.05, yaw_rad_s=5.0, seconds=0.25),
    "driven straight": Case(pitch_rad=0.15, left_n_m=0.06, right_n_m=0.06),
    "driven in a turn": Case(pitch_rad=0.15, left_n_m=0.025, right_n_m=0.08),
    "turning on a slope": Case(0.087, 0.1, 3.0, 0.02, 0.05),
}

# What is compared: each as the length of a vector of columns.
FIGURES = {
    "pitch": ["pitch"],
    "travel": ["travel"],
    "yaw": ["yaw"],
    "path": ["x", "y"],
    "accel": ["accel_x", "accel_y", "accel_z"],
    "gyro": ["gyro_x", "gyro_y", "gyro_z"],
}


def start(case: Case) -> tuple[Any, Any]:
    """MuJoCo's model and data, at the start of a case."""
    model = mujoco.MjModel.from_xml_string(MODEL)
    down = [math.sin(case.slope_rad), 0, math.cos(case.slope_rad)]
    model.opt.gravity = -9.81 * np.array(down)
    data = mujoco.MjData(model)
    pitch = case.pitch_rad
    data.qpos[3:7] = [math.cos(pitch / 2), 0, math.sin(pitch / 2), 0]
    data.qvel[3:6] = case.yaw_rad_s * np.array([-math.sin(pitch), 0, math.cos(pitch)])
    data.qvel[6:8] = case.yaw_rad_s * TRACK_M / 2 / RADIUS_M * np.array([-1, 1])
    return model, data


def from_mujoco(case: Case) -> dict[str, Array]:
    """The same columns as the plant gives."""
    model, data = start(case)
    rows = []
    travel = 0.0
    felt = np.zeros(6)
    for step in range(1, round(case.seconds / STEP_S) + 1):
        share = min((step - 0.5) * STEP_S / RISE_S, 1)
        data.ctrl = [case.left_n_m * share, case.right_n_m * share]
        mujoco.mj_step(model, data)
        axes = data.xmat[1].reshape(3, 3)
        yaw = math.atan2(-axes[0, 1], axes[1, 1])
        travel += STEP_S * (data.qvel[0] * math.cos(yaw) + data.qvel[1] * math.sin(yaw))
        # MuJoCo's contacts chatter in a turn, so the sensor is averaged over a row.
        felt += data.sensordata * STEP_S / ROW_S
        if step % round(ROW_S / STEP_S) == 0:
            pitch = math.atan2(-axes[2, 0], axes[2, 2])
            rows.append([pitch, travel, yaw, *data.qpos[:2], *felt])
            felt[:] = 0
    names = [name for columns in FIGURES.values() for name in columns]
    return dict(zip(names, np.array(rows).T, strict=True))


def difference(ours: Array, theirs: Array) -> float:
    """The largest difference at any time, as a share of the largest value."""
    # The floor is for a figure that should stay at zero: the yaw of a straight run.
    largest = max(np.linalg.norm(theirs, axis=0).max(), 1e-3)
    return float(np.linalg.norm(ours - theirs, axis=0).max() / largest)


def compare(
    name: str,
    ours: dict[str, Array],
    theirs: dict[str, Array],
    figures: dict[str, list[str]],
) -> bool:
    """Prints a row of differences, and says whether all are small enough."""
    errors = [
        difference(
            np.array([ours[column] for column in columns]),
            np.array([theirs[column] for column in columns]),
        )
        for columns in figures.values()
    ]
    agrees = all(error <= TOLERANCE for error in errors)
    cells = (f"{error:7.2%}" for error in errors)
    print(f"{name:24}", *cells, "" if agrees else "FAILED")
    return agrees


def main() -> int:
    print(f"{'against MuJoCo':24}", *(f"{name:>7}" for name in FIGURES))
    passed = True
    for name, case in CASES.items():
        passed &= compare(name, from_plant("body", *case), from_mujoco(case), FIGURES)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
