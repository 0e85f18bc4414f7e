//! Finds settings for a robot: from its description, from its own motion, or by hand.

pub mod choice;
pub mod described;
pub mod design;
mod ensemble;
pub mod linear;
pub mod live;
pub mod page;
pub mod rig;
pub mod stability;
pub mod uncertainty;
pub mod weakness;

use protocol::settings::{Setting, Settings};

/// Sets a setting to the nearest value in its range that has three digits.
pub fn put(settings: &mut Settings, setting: Setting, value: f64) {
    let range = setting.definition().range;
    let rounded = format!("{value:.2e}")
        .parse()
        .ok()
        .filter(|value: &f32| !value.is_nan());
    settings[setting] = rounded.unwrap_or(range.default).clamp(range.min, range.max);
}

/// Multiplies a setting, within its range.
pub fn scale(settings: &mut Settings, setting: Setting, factor: f64) {
    put(settings, setting, f64::from(settings[setting]) * factor);
}

/// The values of some settings.
pub fn values(settings: &Settings, which: &[Setting]) -> Vec<(Setting, f32)> {
    which.iter().map(|&one| (one, settings[one])).collect()
}
