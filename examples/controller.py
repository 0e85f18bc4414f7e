"""Balances the twin with the paper's two loops.

teeter sim --controller "python3 examples/controller.py"
"""

import json
import sys

ANGLE_KP = 600.0  # rad/s² of wheel for each rad of pitch
ANGLE_KD = 80.0  # rad/s² for each rad/s of pitch
SPEED_KP = 0.02  # rad of lean for each rad/s of wheel
MAX_ACCEL_RAD_S2 = 200.0


def wheels(now: dict[str, float]) -> dict[str, float]:
    """The wheels' speeds for the next period."""
    speed = (now["left_rad_s"] + now["right_rad_s"]) / 2
    lean = SPEED_KP * (now["drive_speed_rad_s"] - speed)
    accel = ANGLE_KP * (now["pitch_rad"] - lean) + ANGLE_KD * now["pitch_rate_rad_s"]
    speed += max(-MAX_ACCEL_RAD_S2, min(MAX_ACCEL_RAD_S2, accel)) * now["period_s"]
    steering = now["drive_steering_rad_s"]
    return {"left_rad_s": speed - steering, "right_rad_s": speed + steering}


# Standard output is for the answers alone. Print your own notes with file=sys.stderr.
for line in sys.stdin:
    print(json.dumps(wheels(json.loads(line))), flush=True)
