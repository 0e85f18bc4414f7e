//! The faults that a check can name, and what to do about each.

macro_rules! faults {
    ($($variant:ident $title:literal, $remedy:literal;)*) => {
        /// A fault that no setting fixes. In JSON it has its name in snake case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Fault {
            $(#[doc = $title] $variant,)*
        }

        impl Fault {
            /// Every fault.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What is wrong, in a sentence.
            pub fn title(self) -> &'static str {
                match self {
                    $(Self::$variant => $title,)*
                }
            }

            /// What to do about it.
            pub fn remedy(self) -> &'static str {
                match self {
                    $(Self::$variant => $remedy,)*
                }
            }
        }
    };
}

faults! {
    NoSensor "No sensor answers.",
        "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground. Solder its header: pins \
         that are only pushed in do not conduct.";
    FrozenSensor "The sensor is frozen.",
        "Take all power off, USB too, for ten seconds. If it freezes again, replace the sensor.";
    DeadAxis "The sensor has a dead axis.",
        "Replace the sensor: teeter needs all six axes.";
    BadSensor "The sensor's readings are wrong.",
        "Take all power off, USB too, and try again with the robot at rest. If it fails again, \
         replace the sensor.";
    NoisySensor "The sensor is too noisy.",
        "Rest the robot on something solid, with the battery off, and try again. If it is as \
         noisy then, replace the sensor.";
    NotStill "The robot did not come to rest.",
        "Prop it against something heavy, take your hands off it and the table, and try again.";
    NotUpright "The robot is not upright, or `mounting` is wrong.",
        "Stand it on its wheels and try again. If it was, run `teeter doctor` to find the mounting.";
    BadTip "The tip did not show how the sensor is mounted.",
        "Start upright, and tip the robot about its axle only. If you did, screw the sensor down \
         square to the frame.";
    LooseSensor "The sensor is loose, or the frame shakes.",
        "Screw the sensor down near the axle: its header alone does not hold it. Tighten the \
         frame, and keep the robot steady during the ramp.";
    BadOffsets "The offsets do not suit this sensor.",
        "They come from another sensor or another pose. Run `teeter calibrate` without --import.";
    OffBalance "The robot balances too far from upright.",
        "Move the battery until it balances nearer upright, and try again.";
    DmpFailed "The DMP does not work with this program.",
        "Many clones have no DMP, or another one. teeter does not use it, so the robot can \
         balance all the same.";
    PinClash "Two wires are said to have the same pin.",
        "Follow each wire from its driver to the UNO, and run `teeter doctor` again.";
    WrongPins "No wheel turns, most likely because the motors are on other pins.",
        "Follow STEP, DIR and ENABLE from each driver to the UNO, run `teeter doctor` again, and \
         name the board or answer `other`. If the pins are right, check for 8 V or more at VMOT, \
         a common ground, RESET joined to SLEEP, and the motors' plugs.";
    NoMotorPower "The motors have no power.",
        "Switch the battery on: USB does not feed the motors. Check the fuse, the leads to VMOT, \
         and the common ground.";
    DeadMotor "One wheel does not turn.",
        "First check that its STEP and ENABLE wires go to the pins that you named. Then, with the \
         power off, check its plug, and that its driver is the right way round with RESET joined \
         to SLEEP. Swap the drivers to see whether the fault moves.";
    BothBuzz "Both motors only buzz, and it is not sure why.",
        "What they share is likeliest: a supply that sags under load. Measure VMOT while they buzz, \
         or try a charged LiPo. If it stays above 9 V, both motors have their coil pairs crossed.";
    BuzzingMotor "A motor buzzes and does not turn.",
        "With the power off, find its coil pairs with a meter: one goes to 1A and 1B, the other \
         to 2A and 2B. Then check the driver's current, and the battery.";
    OneWayMotor "A motor turns one way only.",
        "Check its DIR wire, and that it goes to the pin that you named.";
    CrossedSteps "The STEP wires do not go to one driver each.",
        "Check that they go to the pins that you named: a STEP that nothing drives can pick up steps. \
         Then look for a short between them.";
    UnequalJumpers "The drivers have different microsteps.",
        "Give both the same jumpers: MS1 and MS2 make 1/8 step on an A4988 or a DRV8825.";
    LostSteps "The wheels do not turn as far as they are told.",
        "If you may have miscounted the turns, try again. Otherwise see that nothing rubs, that the \
         hubs are tight, and that the drivers' current is set.";
    Stall "A motor stalls at speed.",
        "Charge the battery and check the drivers' current. With fewer than 8 microsteps, add \
         jumpers. Failing that, lower `max_speed_rad_s`.";
    Restarted "The UNO's supply dips.",
        "Use a charged LiPo and thick leads, keep motor current off breadboard tracks, and put \
         100 µF across VMOT at each driver.";
    BusNoise "The motors disturb the sensor's bus.",
        "Shorten the sensor's wires, keep them away from the motors' leads, and solder its header.";
    BatteryLow "The battery is low, or sags under load.",
        "Charge it, and check its leads. A 9 V block or alkaline cells cannot feed the motors.";
    BatteryWire "The battery's reading makes no sense.",
        "Charge the battery, switch it on, and check the divider's pin and the number of cells. For other \
         resistors than 33k over 10k, set `battery_divider`.";
    ModuleNotSetUp "The Bluetooth module is not set up.",
        "Run `teeter bluetooth`.";
    BadLink "The Bluetooth link is too poor to drive over.",
        "Come closer, keep metal away from the module's aerial, and check its 5 V and the \
         divider on its RX.";
}
