"""A build's loose hubs, swaying battery and soft tyres in MuJoCo, against the plant.

MuJoCo gets a chain of bodies in one plane, with both wheels as one, and springs
on its joints and tendons. It derives the equations of motion itself.
"""

import math
import sys
from typing import NamedTuple

import mujoco
import numpy as np
from body import RADIUS_M, compare
from traces import Array, from_plant

STEP_S = 1e-5
ROW_S = 0.005
SECONDS = 0.25
PITCH_RAD = 0.2
# Each motor's torque is a sine, which takes the shaft through its play and back.
TORQUE_N_M = 0.12
TORQUE_HZ = 10.0

WEIGHT_N = 1.53 * 9.81
ROTOR_KG_M2 = 5.4e-6
TYRE_N_M = 8000
TYRE_N_S_M = 13.6
# The frame is what is left of the reference body without its battery.
BATTERY_KG = 0.3 * 1.43
BATTERY_M = 2 * 0.075
FRAME_KG = 1.43 - BATTERY_KG
FRAME_M = (1.43 * 0.075 - BATTERY_KG * BATTERY_M) / FRAME_KG
FRAME_KG_M2 = (
    0.0081 - BATTERY_KG * (BATTERY_M - 0.075) ** 2 - FRAME_KG * (FRAME_M - 0.075) ** 2
)


class Case(NamedTuple):
    """In the order of the `traces` example's arguments. Zero leaves a part out."""

    play_deg: float = 0.0
    sway_hz: float = 0.0
    upright_n_m: float = 0.0
    rolling: float = 0.0


CASES = {
    "play in the hubs": Case(play_deg=1.0),
    "a battery that sways": Case(sway_hz=14.0),
    "tyres that give": Case(upright_n_m=6000.0),
    "rolling resistance": Case(rolling=0.03),
    "all, as in typical": Case(0.5, 24.0, 16000.0, 0.015),
}

FIGURES = {
    "pitch": ["pitch"],
    "travel": ["travel"],
    "heave": ["heave_mm"],
    "sway": ["sway_mm"],
    "accel": ["accel_x", "accel_z"],
    "gyro": ["gyro_y"],
}


def inertial(mass_kg: float, height_m: float, inertia: float) -> str:
    diagonal = f"{inertia} {inertia} {inertia}"
    return f'<inertial pos="0 0 {height_m}" mass="{mass_kg}" diaginertia="{diagonal}"/>'


def model_of(case: Case) -> str:
    sway_rad_s = math.tau * case.sway_hz
    gap = math.radians(case.play_deg) / 2
    heave = sway = hub = hub_spring = hub_angle = ""
    if case.upright_n_m:
        heave = f"""<joint name="heave" type="slide" axis="0 0 1"
            stiffness="{2 * case.upright_n_m}" damping="{2 * TYRE_N_S_M}"
            springref="{WEIGHT_N / (2 * case.upright_n_m)}"/>"""
    if case.sway_hz:
        sway = f"""<joint name="sway" type="slide" axis="1 0 0"
            stiffness="{BATTERY_KG * sway_rad_s**2}"
            damping="{0.1 * BATTERY_KG * sway_rad_s}"/>"""
    if case.play_deg:
        hub = '<joint name="hub" frictionloss="0.006"/>'
        hub_angle = f'<joint joint="hub" coef="{RADIUS_M}"/>'
        hub_spring = f"""<fixed name="hub" stiffness="200" springlength="{-gap} {gap}">
            <joint joint="hub" coef="1"/></fixed>"""
    rim = f"""<joint joint="pitch" coef="{RADIUS_M}"/>
        <joint joint="rotor" coef="{RADIUS_M}"/>{hub_angle}"""
    return f"""
<mujoco>
  <option timestep="{STEP_S}"/>
  <default>
    <joint axis="0 1 0" solreffriction="0.00005 1" solimpfriction="0.999 0.999 0.001"/>
    <tendon solreffriction="0.00005 1" solimpfriction="0.999 0.999 0.001"/>
  </default>
  <worldbody>
    <body>
      <joint name="travel" type="slide" axis="1 0 0"/>{heave}<joint name="pitch"/>
      {inertial(FRAME_KG, FRAME_M, FRAME_KG_M2)}
      <site name="sensor" pos="0 0 0.1"/>
      <body>{sway}{inertial(BATTERY_KG, BATTERY_M, 1e-12)}</body>
      <body>
        <joint name="rotor"/>{inertial(1e-9, 0, 2 * ROTOR_KG_M2)}
        <body>{hub}{inertial(0.1, 0, 2 * (5e-5 - ROTOR_KG_M2))}</body>
      </body>
    </body>
  </worldbody>
  <tendon>
    <fixed stiffness="{2 * TYRE_N_M}" damping="{2 * TYRE_N_S_M}"
           springlength="{RADIUS_M * PITCH_RAD}">
      {rim}<joint joint="travel" coef="-1"/>
    </fixed>
    <fixed name="rolling" frictionloss="{case.rolling * WEIGHT_N}">{rim}</fixed>
    {hub_spring}
  </tendon>
  <actuator><motor joint="rotor" gear="2"/></actuator>
  <sensor><accelerometer site="sensor"/><gyro site="sensor"/></sensor>
</mujoco>"""


def from_mujoco(case: Case) -> dict[str, Array]:
    """The same columns as the plant gives."""
    model = mujoco.MjModel.from_xml_string(model_of(case))
    data = mujoco.MjData(model)
    data.joint("pitch").qpos = PITCH_RAD
    rows = []
    felt = np.zeros(3)
    rising_m_s = 0.0
    for step in range(1, round(SECONDS / STEP_S) + 1):
        data.ctrl = TORQUE_N_M * math.sin(math.tau * TORQUE_HZ * (step - 0.5) * STEP_S)
        if case.play_deg:
            # The hub's damper acts only in contact, and never pulls.
            hub = data.joint("hub")
            way = math.copysign(1, hub.qpos[0])
            spring = 200 * (abs(hub.qpos[0]) - math.radians(case.play_deg) / 2)
            damper = max(0.02 * way * hub.qvel[0], -spring) if spring > 0 else 0
            hub.qfrc_applied = -way * damper
        mujoco.mj_step(model, data)
        # The tyres carry the weight, and whatever speeds the whole robot upward.
        mujoco.mj_subtreeVel(model, data)
        gain_m_s, rising_m_s = (
            data.subtree_linvel[1, 2] - rising_m_s,
            data.subtree_linvel[1, 2],
        )
        load_n = WEIGHT_N * (1 + gain_m_s / STEP_S / 9.81)
        model.tendon_frictionloss[model.tendon("rolling").id] = case.rolling * load_n
        felt += data.sensordata[[0, 2, 4]] * STEP_S / ROW_S
        if step % round(ROW_S / STEP_S) == 0:
            pitch, travel = (data.joint(name).qpos[0] for name in ("pitch", "travel"))
            heave = data.joint("heave").qpos[0] if case.upright_n_m else 0
            sway = data.joint("sway").qpos[0] if case.sway_hz else 0
            rows.append([pitch, travel, 1e3 * heave, 1e3 * sway, *felt])
            felt[:] = 0
    names = [name for columns in FIGURES.values() for name in columns]
    return dict(zip(names, np.array(rows).T, strict=True))


def main() -> int:
    print(f"{'a build against MuJoCo':24}", *(f"{name:>7}" for name in FIGURES))
    passed = True
    for name, case in CASES.items():
        motion = (PITCH_RAD, TORQUE_N_M, TORQUE_HZ, SECONDS)
        passed &= compare(
            name, from_plant("build", *case, *motion), from_mujoco(case), FIGURES
        )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
