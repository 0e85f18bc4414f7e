//! The one table of figures and their targets.

use Better::{Higher, Lower};
use measure::Entrant;
use serde::Serialize;

use super::{driving, model, real, robust, standing};

/// Which way a figure improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Better {
    Higher,
    Lower,
}

/// What came of measuring a figure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// The robot fell, or never did what was asked.
    Failed,
    /// This firmware, or this tier, cannot tell.
    Blank,
}

/// A value, against its figure's targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Missed,
    Met,
    AimMet,
    NoTarget,
    NotMeasured,
}

/// One row of the benchmark.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Figure {
    /// Its name in JSON.
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub better: Better,
    /// What our firmware has to reach.
    pub must: Option<f64>,
    /// What it should.
    pub aim: Option<f64>,
    /// The decimals worth showing.
    #[serde(skip)]
    pub decimals: usize,
}

impl Figure {
    pub fn judge(&self, value: Value) -> Verdict {
        let reaches = |target: f64| match (value, self.better) {
            (Value::Number(number), Higher) => number >= target,
            (Value::Number(number), Lower) => number <= target,
            _ => false,
        };
        match self.must {
            _ if value == Value::Blank => Verdict::NotMeasured,
            None => Verdict::NoTarget,
            Some(must) if !reaches(must) => Verdict::Missed,
            Some(_) if self.aim.is_some_and(reaches) => Verdict::AimMet,
            Some(_) => Verdict::Met,
        }
    }

    /// With its unit.
    pub fn show(&self, value: Value) -> String {
        match value {
            Value::Number(number) => self.with_unit(format!("{number:.*}", self.decimals)),
            Value::Failed => "fails".into(),
            Value::Blank => String::new(),
        }
    }

    fn with_unit(&self, number: String) -> String {
        let gap = if matches!(self.unit, "%" | "°") {
            ""
        } else {
            " "
        };
        format!("{number}{gap}{}", self.unit)
    }
}

/// An experiment, which gives one figure or a few.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub name: &'static str,
    pub figures: &'static [Figure],
    /// Figures that it leaves off the end have failed.
    pub(super) run: fn(&Entrant) -> Vec<Value>,
}

impl Trial {
    pub fn by_name(name: &str) -> Option<&'static Self> {
        TRIALS.iter().find(|trial| trial.name == name)
    }
}

macro_rules! trials {
    ($($name:literal $run:path {
        $($key:ident: $label:literal, $unit:literal, $decimals:literal, $better:ident, $must:expr, $aim:expr;)+
    })*) => {
        /// Every trial.
        pub const TRIALS: &[Trial] = &[$(Trial {
            name: $name,
            run: $run,
            figures: &[$(Figure {
                key: stringify!($key),
                label: $label,
                unit: $unit,
                decimals: $decimals,
                better: $better,
                must: $must,
                aim: $aim,
            }),+],
        }),*];
    };
}

trials! {
    "bodies" real::bodies {
        bodies_up_percent: "Any body: up after the push", "%", 1, Higher, Some(99.5), Some(100.0);
        bodies_buzz_deg_s: "Any body: buzz", "°/s", 1, Lower, Some(3.0), Some(1.5);
        bodies_loud_percent: "Any body: buzz over 15 °/s", "%", 1, Lower, Some(2.5), Some(0.0);
    }
    "builds" real::builds {
        builds_push_n_s: "Builds: largest push", "N·s", 3, Higher, Some(0.8), Some(0.95);
        builds_pitch_rms_deg: "Builds: pitch, rms", "°", 3, Lower, Some(0.12), Some(0.05);
        builds_buzz_deg_s: "Builds: buzz", "°/s", 1, Lower, Some(2.5), Some(1.2);
        builds_wander_mm: "Builds: wander in 15 s", "mm", 1, Lower, Some(6.0), Some(2.0);
    }
    "sill" real::sill {
        sill_m_s: "Builds: cross a 5 mm sill up to", "m/s", 2, Higher, Some(0.5), Some(1.0);
    }
    "push" standing::push {
        largest_push_ns: "Largest push", "N·s", 2, Higher, Some(0.85), Some(1.0);
    }
    "stand" standing::stand {
        wander_mm: "Wander in 30 s", "mm", 1, Lower, Some(5.0), Some(1.0);
        pitch_rms_deg: "Pitch while standing, rms", "°", 3, Lower, Some(0.03), Some(0.015);
        standing_interrupt_percent: "In interrupts, standing", "%", 1, Lower, None, None;
    }
    "drive" driving::drive {
        speed_m_s: "Speed at mov38,0", "m/s", 2, Higher, Some(1.5), None;
        interrupt_percent: "In interrupts at that speed", "%", 1, Lower, Some(25.0), Some(10.0);
        top_speed_m_s: "Top speed", "m/s", 2, Higher, Some(1.5), Some(2.0);
    }
    "return" standing::come_back {
        return_s: "Back in place after 0.4 N·s", "s", 2, Lower, Some(4.0), Some(2.0);
    }
    "tick" driving::tick {
        tick_percent: "Longest tick", "%", 1, Lower, Some(75.0), Some(50.0);
        flash_bytes: "Flash", "B", 0, Lower, Some(protocol::MAX_IMAGE_BYTES as f64), Some(25000.0);
        ram_bytes: "RAM, with the stack", "B", 0, Lower, Some(1800.0), Some(1400.0);
    }
    "family" robust::family {
        family_percent: "Other robots that pass", "%", 0, Higher, Some(100.0), None;
    }
    "weak" robust::weak {
        weak_push_ns: "Push with 0.8 A at 9.6 V", "N·s", 2, Higher, Some(0.2), None;
    }
    "slippery" robust::slippery {
        slippery_push_ns: "Push with friction 0.4", "N·s", 2, Higher, Some(0.2), None;
    }
    "margins" robust::margins {
        gain_up_db: "Gain margin, up", "dB", 1, Higher, Some(6.0), None;
        gain_down_db: "Gain margin, down", "dB", 1, Higher, Some(6.0), None;
        delay_ms: "Delay margin", "ms", 0, Higher, Some(4.0), None;
    }
    "model" model::margins {
        model_gain_db: "Linear model: angle gains' margin", "dB", 1, Higher, Some(6.0), None;
        model_damper_db: "Linear model: damper's margin", "dB", 1, Higher, Some(6.0), None;
    }
    "slope" standing::slope {
        slope_mm: "Off its place on a 5° slope", "mm", 1, Lower, Some(10.0), None;
    }
    "move" driving::travel {
        distance_error_percent: "Error of a given distance", "%", 2, Lower, Some(1.0), None;
        angle_error_percent: "Error of a given turn", "%", 2, Lower, Some(1.0), None;
    }
    "sticks" driving::sticks {
        sticks_percent: "Abrupt drivers survived", "%", 0, Higher, Some(100.0), None;
    }
}
