// Written by `cargo xtask generate` from robots/, crates/rehearsal and crates/bringup. Do not edit.

export const ROBOTS = {
  "balancingwii": "The `typical` robot, wired as a BalancingWii and with that preset.",
  "chassis": "The chassis in hardware/, in PLA, with both optional wires.",
  "chassis-skid": "The chassis in hardware/, in PLA, with both optional wires and the skid.",
  "cnc-shield": "The `typical` robot, on a CNC shield V3 and with that preset.",
  "explorer": "The robot `typical` with a skid and a sonar, in a room of 4 m by 3.",
  "paper": "The reference robot as the paper wires it: no ENABLE wire, no battery divider, no pull-downs on STEP, and the motors behind a buck converter.",
  "reference": "The paper's robot, with dimensions assumed from its parts. Every published figure refers to it.",
  "typical": "The reference robot as a builder would make it: loose hubs, a battery that sways, soft tyres and an ordinary floor.",
  "yabr": "The `typical` robot, wired as a YABR and with that preset.",
} as const;

export const FAULTS = {
  "slippery": "A slippery floor",
  "slope": "A slope of 5°",
  "weak": "Drivers at a fifth of their current",
  "coil": "A broken lead on motor A",
  "reversed": "Both motors' plugs turned round",
  "no_power": "The battery switched off",
  "flat": "A flat battery",
  "sensor": "The sensor unplugged",
} as const;

export const TASKS = {
  "upright": "Stand the robot on its wheels, prop it with its frame upright, and let it rest.",
  "tip": "Now tip it forward, about halfway to the floor, and hold it there. The side that you tip it to becomes its front.",
  "wheels_free": "Rest it upright on a box, with both wheels free to spin. Put a piece of tape on each tyre as a mark, and switch the battery on.",
  "watch": "Note where the marks are, and keep clear of the wheels.",
  "meter": "If you have a meter, hold it across VMOT and GND at a driver. The drivers will be on for 5 s.",
  "turn": "Now keep it upright on its wheels, and turn it once round on the spot, in about ten seconds.",
  "balance": "Lean it to where it would fall neither way, and steady it there with a fingertip.",
  "leaning": "Prop the robot so that it leans by about 30°, and let it rest.",
  "rock": "Rock it to and fro, and watch the angle: forward is positive.",
  "motor_power_off": "Switch the motors' power off.",
  "unplug_module": "Unplug the Bluetooth module from D0 and D1.",
  "plug_module": "Plug the Bluetooth module into D0 and D1, if you have one.",
  "power_cycle": "Lay it down, unplug USB, switch it off and on, and wait 30 s.",
  "stand_up": "Hold it upright and still on a mat until its wheels quiver, then let go.",
} as const;

export const TEMPLATE = "# Describe your robot here, then run `teeter tune file` on this file. You need a kitchen scale and\n# a ruler, and 10% is close enough. Units are kilograms and metres: 75 mm is 0.075.\nformat = 1\nabout = \"A robot file to fill in, for `teeter tune file`.\"\n\n[body]\n# Weigh the whole robot with its battery, and take away both wheels.\nmass_kg = 1.43\n# Take the wheels off, lay the robot on its back across a pencil, and slide it until it balances.\n# Measure from the motors' shafts to the pencil. This one matters most.\ncom_height_m = 0.075\n# From the shafts to the top.\nheight_m = 0.2\n# From front to back.\ndepth_m = 0.08\n\n[wheels]\n# Across the tyre.\ndiameter_m = 0.08\n# One wheel.\nmass_kg = 0.05\n# From the middle of one tyre to the middle of the other.\ntrack_m = 0.17\n# Rubber on wood has about 0.8, and hard plastic 0.4.\nfriction = 0.8\n# With the motors holding, rock a wheel and watch its rim: 0.35 mm on an 80 mm wheel is 0.5°.\n# `teeter sim --print typical` shows what else an ordinary build has.\nplay_deg = 0\n\n# From the motor's label or its seller's page. These are a 17HS4401's.\n[motor]\n# The holding torque in N·m, divided by 1.41 times the rated current: 0.4 / (1.41 × 1.7).\ntorque_n_m_a = 0.166\n# Of one coil.\nresistance_ohm = 1.5\n# 2.8 mH is 0.0028.\ninductance_h = 0.0028\n\n[driver]\n# \"a4988\", \"drv8825\", \"tmc2208\" or \"tmc2209\".\nkind = \"a4988\"\n# The current that you set it to. On an A4988 that is Vref / (8 × its sense resistor).\ncurrent_a = 1.2\n# As its jumpers set it.\nmicrosteps = 8\n\n[power]\n# A LiPo has 3.7 V a cell. With a converter before the drivers, add feed = \"buck\" and buck_v.\nbattery_v = 11.1\n\n[sensor]\n# From the shafts up to the MPU-6050. Below them is negative.\nheight_m = 0.03\n";
