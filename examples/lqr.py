"""Balances the twin by state feedback, with the gains of lqr_design.py.

teeter bench --native --only push,stand --controller "python3 examples/lqr.py gains.json"

The bench starts this anew for each push, so the design and its slow imports are kept apart.
"""

import json
import math
import sys
from pathlib import Path

GAINS = json.loads(Path(sys.argv[1]).read_bytes())
# Near what the motors can give. More would stall them.
MAX_ACCEL_RAD_S2 = 250.0
RAMP_RAD_S2 = 20.0
# The model knows nothing of steps, and no gain cures the rocking that their size leaves. A dither of
# one step, to and fro, lets the wheels stand between two on average.
STEP_RAD = math.tau / 1600


def within(value: float, bound: float) -> float:
    return max(-bound, min(bound, value))


for line in sys.stdin:
    now = json.loads(line)
    period_s = now["period_s"]
    if now["first"]:
        speed = wanted = ahead = 0.0
        dither = STEP_RAD / period_s
    # The wheels' angle and speed count from where the driver wants them.
    wanted += within(now["drive_speed_rad_s"] - wanted, RAMP_RAD_S2 * period_s)
    ahead = 0.0 if wanted else ahead + speed * period_s
    state = {**now, "wheel_rad": ahead, "wheel_rad_s": speed - wanted}

    accel = -sum(gain * state[name] for name, gain in GAINS.items())
    speed += within(accel, MAX_ACCEL_RAD_S2) * period_s
    dither = -dither
    mean, steering = speed + dither, now["drive_steering_rad_s"]
    answer = {"left_rad_s": mean - steering, "right_rad_s": mean + steering}
    print(json.dumps(answer), flush=True)
