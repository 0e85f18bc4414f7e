"""Keeps its distance from a hand that is held in front of the sonar, until Ctrl-C.

python3 examples/follow_hand.py PORT
"""

import sys

import teeter

KEEP_M = 0.3
# Anything further away is not the hand.
REACH_M = 0.9
# The robot takes half a second to change its speed, so much more would make it hunt.
GAIN_PER_S = 1.0

with teeter.connect(sys.argv[1]) as robot:
    if robot.settings["rest_angle_rad"]:
        robot.get_up()
    robot.wait_until_balancing()

    while True:
        hand_m = robot.pins.distance()
        print(f"{hand_m:.2f} m", flush=True)
        robot.drive(GAIN_PER_S * (hand_m - KEEP_M) if hand_m < REACH_M else 0)
