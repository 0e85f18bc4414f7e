import sys

import teeter

with teeter.connect(sys.argv[1]) as robot:
    robot.get_up()
    while abs(gap := robot.pins.distance() - 0.3) > 0.01:
        robot.move(min(gap, 1), speed=0.5)
    print(f"{robot.pins.distance():.2f} m from the wall")
    robot.park()
