"""Drives until the sonar sees a wall, and stops before it.

python3 examples/stop_before_wall.py PORT
"""

import sys

import teeter

SPEED_M_S = 0.4
# It must lean back before it can brake, which takes most of the difference between these.
BRAKE_AT_M = 0.7
STOP_AT_M = 0.3

with teeter.connect(sys.argv[1]) as robot:
    if robot.settings["rest_angle_rad"]:
        robot.get_up()
    robot.wait_until_balancing()

    robot.drive(SPEED_M_S)
    while (wall_m := robot.pins.distance()) > BRAKE_AT_M:
        pass
    robot.move(wall_m - STOP_AT_M, speed=SPEED_M_S)
    print(f"Stopped {robot.pins.distance():.2f} m from the wall.")
