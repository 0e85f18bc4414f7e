//! What a scale and a ruler tell: the body and the wheels.

use serde::{Deserialize, Serialize};

use super::{Checked, each_within, require, within};

const METRES: &str = "Give it in metres: 75 mm is 0.075.";
const ESTIMATED: &str = "Give it in kg·m², or leave it out to have it estimated.";
pub(crate) const ROTOR_INERTIA_KG_M2: f64 = 5.4e-6;
/// A battery that sways is this share of the body, and this many times as high as its centre.
const BATTERY_SHARE: f64 = 0.3;
const BATTERY_HEIGHT: f64 = 2.0;

/// Everything but the wheels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Body {
    pub mass_kg: f64,
    /// From the axle to the centre of mass.
    pub com_height_m: f64,
    /// From the axle to the top. Estimated from `com_height_m` if absent.
    pub height_m: Option<f64>,
    /// From front to back.
    pub depth_m: f64,
    /// The pitch at which it balances. Positive means that it is heavy at the back.
    pub balance_point_deg: f64,
    /// About the centre of mass. Estimated if absent.
    pub pitch_inertia_kg_m2: Option<f64>,
    /// Of the whole upright robot, wheels included. Estimated if absent.
    pub yaw_inertia_kg_m2: Option<f64>,
    /// How fast the battery rings, fore and aft, on a frame that is held still. Rigid if absent.
    pub battery_sway_hz: Option<f64>,
    /// How much further forward than it means to the hand holds it, before it lets go.
    pub let_go_lean_deg: f64,
    /// How fast the hand leaves it tipping, one way or the other, whenever it lets go.
    pub let_go_rate_deg_s: f64,
}

impl Default for Body {
    fn default() -> Self {
        Self {
            mass_kg: 1.43,
            com_height_m: 0.075,
            height_m: None,
            depth_m: 0.08,
            balance_point_deg: 0.0,
            pitch_inertia_kg_m2: None,
            yaw_inertia_kg_m2: None,
            battery_sway_hz: None,
            let_go_lean_deg: 0.0,
            // Never zero, or a robot with dead motors would stand for ever.
            let_go_rate_deg_s: 0.5,
        }
    }
}

// The estimates scale the reference robot's figures as those of a box would scale.
impl Body {
    /// The height, given or estimated.
    pub fn height(&self, wheels: &Wheels) -> f64 {
        self.height_m
            .unwrap_or((self.com_height_m * 0.2 / 0.075).max(1.5 * wheels.radius()))
    }

    /// The pitch inertia, given or estimated.
    pub fn pitch_inertia(&self, wheels: &Wheels) -> f64 {
        let size = |body: &Self, wheels: &Wheels| {
            body.mass_kg * (body.height(wheels).powi(2) + body.depth_m.powi(2))
        };
        self.pitch_inertia_kg_m2
            .unwrap_or(0.0081 * size(self, wheels) / size(&Self::default(), &Wheels::default()))
    }

    /// The whole robot's yaw inertia, given or estimated.
    pub fn yaw_inertia(&self, wheels: &Wheels) -> f64 {
        let size = |body: &Self, wheels: &Wheels| {
            body.mass_kg * (wheels.track_m.powi(2) + body.depth_m.powi(2))
        };
        let reference = Wheels::default();
        let scale = size(self, wheels) / size(&Self::default(), &reference);
        self.yaw_inertia_kg_m2
            .unwrap_or((0.0065 - reference.yaw_inertia()) * scale + wheels.yaw_inertia())
    }

    /// The body's roll inertia, which follows from the other two as in a box.
    pub fn roll_inertia(&self, wheels: &Wheels) -> f64 {
        let (pitch, yaw) = (
            self.pitch_inertia(wheels),
            self.yaw_inertia(wheels) - wheels.yaw_inertia(),
        );
        (pitch + yaw - self.mass_kg * self.depth_m.powi(2) / 6.0).max(pitch.max(yaw))
    }

    /// The mass that sways, which may be none, and its height above the axle.
    pub fn swaying(&self) -> (f64, f64) {
        let share = self.battery_sway_hz.map_or(0.0, |_| BATTERY_SHARE);
        (share * self.mass_kg, BATTERY_HEIGHT * self.com_height_m)
    }

    /// The pitch inertia of all that does not sway, about its own centre.
    pub fn frame_inertia(&self, wheels: &Wheels) -> f64 {
        let (mass_kg, height_m) = self.swaying();
        let offset_inertia = mass_kg * (height_m - self.com_height_m).powi(2);
        self.pitch_inertia(wheels) - offset_inertia * self.mass_kg / (self.mass_kg - mass_kg)
    }

    /// Whether what does not sway is left enough pitch inertia to be a body.
    pub fn has_a_frame(&self, wheels: &Wheels) -> bool {
        self.frame_inertia(wheels) >= 0.05 * self.mass_kg * self.com_height_m.powi(2)
    }

    pub(super) fn validate(&self, wheels: &Wheels) -> Checked {
        within(
            "body.mass_kg",
            self.mass_kg,
            0.1..=20.0,
            "Weigh it without its wheels, in kilograms.",
        )?;
        within("body.com_height_m", self.com_height_m, 0.01..=1.0, METRES)?;
        each_within("body.height_m", self.height_m, 0.03..=3.0, METRES)?;
        within("body.depth_m", self.depth_m, 0.01..=0.5, METRES)?;
        within(
            "body.balance_point_deg",
            self.balance_point_deg,
            -30.0..=30.0,
            "Move the battery over the axle.",
        )?;
        each_within(
            "body.pitch_inertia_kg_m2",
            self.pitch_inertia_kg_m2,
            0.00005..=10.0,
            ESTIMATED,
        )?;
        each_within(
            "body.yaw_inertia_kg_m2",
            self.yaw_inertia_kg_m2,
            0.0001..=10.0,
            ESTIMATED,
        )?;
        each_within(
            "body.battery_sway_hz",
            self.battery_sway_hz,
            5.0..=100.0,
            "A strapped battery rings at 14 to 40 Hz. Leave it out for a rigid body.",
        )?;
        within(
            "body.let_go_lean_deg",
            self.let_go_lean_deg,
            -10.0..=10.0,
            "A careful hand is within 2°.",
        )?;
        within(
            "body.let_go_rate_deg_s",
            self.let_go_rate_deg_s,
            0.0..=60.0,
            "A careful hand leaves about 0.5 °/s.",
        )?;
        require(
            "body.height_m",
            self.height(wheels) > self.com_height_m.max(wheels.radius()),
            "must exceed both body.com_height_m and the wheels' radius. Measure from the axle to the top.",
        )?;
        require(
            "body.pitch_inertia_kg_m2",
            self.pitch_inertia(wheels) >= 0.05 * self.mass_kg * self.com_height_m.powi(2),
            "is too small for a body of this mass and height. Leave it out to have it estimated.",
        )?;
        require(
            "body.battery_sway_hz",
            self.has_a_frame(wheels),
            "needs more pitch inertia than this body has, since the battery is high up. Leave out body.pitch_inertia_kg_m2 and body.height_m, or this key.",
        )?;
        require(
            "body.yaw_inertia_kg_m2",
            self.yaw_inertia(wheels) > wheels.yaw_inertia(),
            "is less than that of the wheels alone. Leave it out to have it estimated.",
        )
    }
}

/// Each wheel and its tyre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Wheels {
    pub diameter_m: f64,
    /// Of one wheel.
    pub mass_kg: f64,
    /// Between the middles of the tyres.
    pub track_m: f64,
    /// Of one wheel with its motor's rotor. Estimated if absent.
    pub inertia_kg_m2: Option<f64>,
    /// The coefficient of friction on the floor.
    pub friction: f64,
    /// Lengthwise.
    pub stiffness_n_m: f64,
    /// Lengthwise, and upright if the tyre gives that way.
    pub damping_n_s_m: f64,
    /// If absent, the tyre does not give upright until the floor is rough or has a sill.
    pub upright_stiffness_n_m: Option<f64>,
    /// The force that resists rolling, as a share of the load.
    pub rolling_resistance: f64,
    /// How far the wheel can turn on its shaft, from one end of the gap to the other.
    pub play_deg: f64,
}

impl Default for Wheels {
    fn default() -> Self {
        Self {
            diameter_m: 0.08,
            mass_kg: 0.05,
            track_m: 0.17,
            inertia_kg_m2: None,
            friction: 0.8,
            stiffness_n_m: 2e4,
            damping_n_s_m: 30.0,
            upright_stiffness_n_m: None,
            rolling_resistance: 0.0,
            play_deg: 0.0,
        }
    }
}

impl Wheels {
    pub fn radius(&self) -> f64 {
        self.diameter_m / 2.0
    }

    /// The inertia about the axle, given or estimated.
    pub fn inertia(&self) -> f64 {
        // A little more than a disc's 0.5, which gives the reference robot's 5e-5.
        self.inertia_kg_m2
            .unwrap_or(ROTOR_INERTIA_KG_M2 + 0.5575 * self.mass_kg * self.radius().powi(2))
    }

    /// The inertia that is fixed to the tyre: with play, that is not the rotor's.
    pub fn rolling_inertia(&self) -> f64 {
        let rotor = if self.play_deg > 0.0 {
            ROTOR_INERTIA_KG_M2
        } else {
            0.0
        };
        self.inertia() - rotor
    }

    /// Both wheels' share of the robot's yaw inertia.
    pub fn yaw_inertia(&self) -> f64 {
        self.mass_kg * self.track_m.powi(2) / 2.0 + self.inertia()
    }

    pub(super) fn validate(&self) -> Checked {
        within("wheels.diameter_m", self.diameter_m, 0.03..=0.4, METRES)?;
        within(
            "wheels.mass_kg",
            self.mass_kg,
            0.005..=2.0,
            "Weigh one wheel, in kilograms.",
        )?;
        within("wheels.track_m", self.track_m, 0.05..=1.0, METRES)?;
        each_within(
            "wheels.inertia_kg_m2",
            self.inertia_kg_m2,
            ROTOR_INERTIA_KG_M2..=0.1,
            ESTIMATED,
        )?;
        within(
            "wheels.friction",
            self.friction,
            0.0..=2.0,
            "Rubber on wood is about 0.8.",
        )?;
        within(
            "wheels.stiffness_n_m",
            self.stiffness_n_m,
            1e3..=2e5,
            "A rubber tyre has about 20000.",
        )?;
        within(
            "wheels.damping_n_s_m",
            self.damping_n_s_m,
            0.0..=200.0,
            "A rubber tyre has about 30.",
        )?;
        within(
            "wheels.rolling_resistance",
            self.rolling_resistance,
            0.0..=0.2,
            "Give it as a share of the load: a hard floor has about 0.015.",
        )?;
        within(
            "wheels.play_deg",
            self.play_deg,
            0.0..=10.0,
            "Hold the shaft and rock the wheel: 0.35 mm at the rim of an 80 mm wheel is 0.5°.",
        )?;
        require(
            "wheels.inertia_kg_m2",
            self.rolling_inertia() >= 0.1 * ROTOR_INERTIA_KG_M2,
            "is hardly more than the rotor's, which leaves no wheel to have play. Leave it out to have it estimated.",
        )
    }
}
