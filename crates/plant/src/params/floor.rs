//! The floor that the robot lives on.

use serde::{Deserialize, Serialize};

use super::{Checked, within};

/// The default is perfectly flat.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Floor {
    /// The amplitude of its waves, which are 10 to 100 mm long.
    pub roughness_m: f64,
}

impl Floor {
    pub(super) fn validate(&self) -> Checked {
        within(
            "floor.roughness_m",
            self.roughness_m,
            0.0..=0.001,
            "Give it in metres: an ordinary floor's 0.05 mm is 0.00005.",
        )
    }
}
