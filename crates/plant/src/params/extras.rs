//! What an owner may add: a skid, a sonar, and a room to drive in.

use serde::{Deserialize, Serialize};

use super::{Checked, Params, each_within, require, within};

const METRES: &str = "Give it in metres: 120 mm is 0.12.";

/// A foot on the body, on which the robot rests at a lean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Skid {
    /// The pitch at which it meets a level floor. With 0 there is none.
    pub angle_deg: f64,
    /// From the wheels to where it meets the floor.
    pub reach_m: f64,
    /// The coefficient of friction on the floor.
    pub friction: f64,
}

impl Default for Skid {
    fn default() -> Self {
        Self {
            angle_deg: 0.0,
            reach_m: 0.11,
            friction: 0.3,
        }
    }
}

impl Skid {
    pub fn is_fitted(&self) -> bool {
        self.angle_deg != 0.0
    }

    /// Its tip on the upright body: above, and ahead of, the axle.
    pub fn tip_m(&self, radius_m: f64) -> Option<(f64, f64)> {
        let (sin, cos) = self.angle_deg.to_radians().sin_cos();
        let reach_m = self.reach_m.copysign(self.angle_deg);
        self.is_fitted().then_some((
            reach_m * sin - radius_m * cos,
            reach_m * cos + radius_m * sin,
        ))
    }

    pub(super) fn validate(&self, robot: &Params) -> Checked {
        within(
            "skid.angle_deg",
            self.angle_deg,
            -60.0..=60.0,
            "Forward is positive, and 25 suits most robots.",
        )?;
        within("skid.reach_m", self.reach_m, 0.02..=1.0, METRES)?;
        within(
            "skid.friction",
            self.friction,
            0.0..=2.0,
            "Plastic on wood is about 0.3.",
        )?;
        let lean_rad = (self.angle_deg - robot.body.balance_point_deg).to_radians();
        require(
            "skid.reach_m",
            !self.is_fitted() || self.reach_m > robot.body.com_height_m * lean_rad.sin().abs(),
            "ends short of the centre of mass, so the robot would tip over it. Make it longer.",
        )
    }
}

/// An HC-SR04 on the body's front, which looks straight ahead.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sonar {
    pub wired: bool,
    pub trigger_pin: u8,
    pub echo_pin: u8,
    /// Above the axle.
    pub height_m: f64,
    /// How long ECHO stays high when nothing comes back.
    pub no_echo_s: f64,
}

impl Default for Sonar {
    fn default() -> Self {
        Self {
            wired: false,
            trigger_pin: 11,
            echo_pin: 12,
            height_m: 0.1,
            no_echo_s: 0.038,
        }
    }
}

impl Sonar {
    pub(super) fn validate(&self, robot: &Params) -> Checked {
        within("sonar.height_m", self.height_m, 0.0..=2.0, METRES)?;
        within(
            "sonar.no_echo_s",
            self.no_echo_s,
            0.025..=1.0,
            "The original takes 0.038, and some copies 0.2.",
        )?;
        let wires = [
            ("sonar.trigger_pin", self.trigger_pin),
            ("sonar.echo_pin", self.echo_pin),
        ];
        let wires = wires.map(|(key, pin)| (key, self.wired.then_some(pin)));
        super::wiring::check_pins(&[&robot.wiring.wires()[..], &wires].concat())
    }
}

/// Walls, each by its distance from where the robot starts. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Room {
    pub ahead_m: Option<f64>,
    pub left_m: Option<f64>,
    pub behind_m: Option<f64>,
    pub right_m: Option<f64>,
    /// A hand is held up for the sonar this far ahead, and moves to and fro.
    pub hand_m: Option<f64>,
}

impl Room {
    /// Ahead, left, behind and right.
    pub fn walls_m(&self) -> [Option<f64>; 4] {
        [self.ahead_m, self.left_m, self.behind_m, self.right_m]
    }

    pub(super) fn validate(&self) -> Checked {
        let keys = [
            "room.ahead_m",
            "room.left_m",
            "room.behind_m",
            "room.right_m",
        ];
        let mut all = keys.into_iter().zip(self.walls_m());
        all.try_for_each(|(key, wall_m)| each_within(key, wall_m, 0.3..=100.0, METRES))?;
        each_within("room.hand_m", self.hand_m, 0.3..=4.0, METRES)
    }
}
