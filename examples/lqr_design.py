"""Designs an LQR from the robot's linear model, for lqr.py. It needs `pip install control`.

teeter model --json | python3 examples/lqr_design.py > gains.json
"""

import json
import sys

import control
import numpy as np

PERIOD_S = 0.01
# Bryson's rule: each weight is one over the square of the largest that we care to see.
LARGEST = {
    "pitch_rad": 0.5,
    "pitch_rate_rad_s": 5.0,
    "wheel_rad": 2.5,
    "wheel_rad_s": 30.0,
}
# The readings come late, and the motors ring, so a dear input does better than high gains.
LARGEST_ACCEL_RAD_S2 = 10.0

model = json.load(sys.stdin)["state_space"]
states = model["states"]
robot = control.ss(model["a"], np.transpose([model["b"]]), np.eye(len(states)), 0)
weights = np.diag([LARGEST[state] ** -2 for state in states])
gains, _, poles = control.dlqr(
    robot.sample(PERIOD_S), weights, LARGEST_ACCEL_RAD_S2**-2
)

print("Poles, in 1/s:", np.round(np.log(poles + 0j) / PERIOD_S, 2), file=sys.stderr)
print(json.dumps(dict(zip(states, gains[0]))))
