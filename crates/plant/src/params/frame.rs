//! What a scale and a ruler tell: the body and the wheels.

use serde::{Deserialize, Serialize};

use super::{Checked, each_within, require, within};

const METRES: &str = "Give it in metres: 75 mm is 0.075.";
const ESTIMATED: &str = "Give it in kg·m², or leave it out to have it estimated.";
const ROTOR_INERTIA_KG_M2: f64 = 5.4e-6;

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
    /// Lengthwise.
    pub damping_n_s_m: f64,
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
        )
    }
}
