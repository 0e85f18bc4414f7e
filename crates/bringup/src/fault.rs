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
    NoMotorPower "The motors have no power.",
        "Switch the battery on: USB does not feed the motors. Check for 8 V or more at VMOT, a \
         common ground, RESET joined to SLEEP, and the ENABLE wire's pin.";
    DeadMotor "A motor is dead.",
        "With the power off, check its plug, its STEP wire, and that its driver is the right way \
         round with RESET joined to SLEEP. Swap the drivers to see whether the fault moves.";
    BuzzingMotor "A motor buzzes and does not turn.",
        "With the power off, find its coil pairs with a meter: one goes to 1A and 1B, the other \
         to 2A and 2B. Then check the driver's current, and the battery.";
    OneWayMotor "A motor turns one way only.",
        "Check its DIR wire: D8 for motor A, D6 for motor B.";
    CrossedSteps "The STEP wires do not go to one driver each.",
        "Wire D9 to one driver's STEP and D7 to the other's, and check for a short between them.";
    UnequalJumpers "The drivers have different microsteps.",
        "Give both the same jumpers: MS1 and MS2 make 1/8 step on an A4988 or a DRV8825.";
    LostSteps "The wheels do not turn as far as they are told.",
        "Tighten the hubs, see that nothing rubs, and check the drivers' current. If you may have \
         miscounted the turns, try again.";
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
