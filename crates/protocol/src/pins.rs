//! The pins that settings give a job, and the spare ones, by their Arduino numbers: D9 is 9, and A0 is 14.

use crate::settings::{Setting, Settings};

/// The value of a pin setting whose wire is not there.
pub const NONE: u8 = 0;
pub const A0: u8 = 14;

/// The pins that a motor can use. D0 and D1 are the serial line, D13 the LED, and A4 and A5 the
/// sensor's bus.
pub const NAMES: &[(u8, &str)] = &[
    (NONE, "none"),
    (2, "d2"),
    (3, "d3"),
    (4, "d4"),
    (5, "d5"),
    (6, "d6"),
    (7, "d7"),
    (8, "d8"),
    (9, "d9"),
    (10, "d10"),
    (11, "d11"),
    (12, "d12"),
    (14, "a0"),
    (15, "a1"),
    (16, "a2"),
    (17, "a3"),
];

/// The LED's.
const D13: u8 = 13;
/// The widths of a servo's pulse that the robot sends.
pub const SERVO_US: core::ops::RangeInclusive<u16> = 500..=2500;
/// Those that clients send for 0° and 180°, as Arduino's Servo library does.
pub const SWEEP_US: [u16; 2] = [544, 2400];
/// The unit of an `Echo`.
pub const ECHO_US_PER_COUNT: u8 = 16;
/// The distance for each of them, at 20 °C: the sound goes there and back.
pub const ECHO_M_PER_COUNT: f32 = ECHO_US_PER_COUNT as f32 * 1e-6 * 343.2 / 2.0;
/// An HC-SR04's range. A longer echo means that nothing came back.
pub const SONAR_RANGE_M: f32 = 4.0;

/// Whether a pin is spare unless a setting names it. D2 is not: the paper wires the sensor's INT
/// to it, which an output would fight.
#[inline(always)]
pub fn may_be_spare(pin: u8) -> bool {
    (3..A0 + 4).contains(&pin) && pin != D13
}

/// The settings that name a motor's pin, in the order of [`motor_pins`].
pub const OF_MOTORS: [Setting; 6] = [
    Setting::AStepPin,
    Setting::ADirPin,
    Setting::BStepPin,
    Setting::BDirPin,
    Setting::EnablePin,
    Setting::BEnablePin,
];

/// STEP and DIR of motor A, those of motor B, and the two ENABLE pins.
#[inline(always)]
pub fn motor_pins(settings: &Settings) -> [u8; 6] {
    // Spelt out, since a table would take the chip's RAM.
    [
        settings.choice(OF_MOTORS[0]),
        settings.choice(OF_MOTORS[1]),
        settings.choice(OF_MOTORS[2]),
        settings.choice(OF_MOTORS[3]),
        settings.choice(OF_MOTORS[4]),
        settings.choice(OF_MOTORS[5]),
    ]
}

/// The pin that reads the battery. Its setting counts from A0, which is 1.
#[inline(never)]
pub fn battery_pin(settings: &Settings) -> u8 {
    match settings.choice(Setting::BatteryPin) {
        NONE => NONE,
        choice => choice + (A0 - 1),
    }
}

/// The first of the `motors`' pins that has a second job.
#[inline(always)]
pub fn shared(motors: &[u8; 6], battery: u8) -> Option<u8> {
    let mut rest = motors.iter();
    while let Some(&pin) = rest.next() {
        if pin != NONE && (pin == battery || rest.clone().any(|&other| other == pin)) {
            return Some(pin);
        }
    }
    None
}

/// Two settings that name one pin. It displays as the cause and the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub pin: u8,
    pub settings: [Setting; 2],
}

impl Clash {
    /// The first clash among `settings`.
    pub fn find(settings: &Settings) -> Option<Self> {
        let (motors, battery) = (motor_pins(settings), battery_pin(settings));
        let pin = shared(&motors, battery)?;
        let jobs = OF_MOTORS
            .into_iter()
            .zip(motors)
            .chain([(Setting::BatteryPin, battery)]);
        let mut users = jobs
            .filter(|&(_, used)| used == pin)
            .map(|(setting, _)| setting);
        Some(Self {
            pin,
            settings: [users.next()?, users.next()?],
        })
    }
}

impl core::fmt::Display for Clash {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let [first, second] = self.settings.map(|setting| setting.definition().name);
        write!(
            f,
            "`{first}` and `{second}` would both be {}. Give each its own pin in one change, or `none` \
             for a wire that is not there.",
            Label(self.pin)
        )
    }
}

/// Displays a pin as it is printed on the board.
#[derive(Clone, Copy, Debug)]
pub struct Label(pub u8);

impl core::fmt::Display for Label {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.0.checked_sub(A0) {
            Some(channel) => write!(f, "A{channel}"),
            None => write!(f, "D{}", self.0),
        }
    }
}
