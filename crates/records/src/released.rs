//! The first release's defaults, and what a robot that still has them is offered.
//!
//! A save writes every setting, so a robot keeps the defaults of the release that set it up.

use protocol::settings::{Group, Setting, Settings};

/// What goes with an [`offer`].
pub const NOTICE: &str = "This robot has the old defaults of the first release. The new defaults are \
                      calmer on real builds.";

/// What a robot that the first release set up, and nobody tuned, has today.
pub fn defaults() -> Settings {
    let saved = crate::settings::parse(include_str!("released.toml"));
    Settings::default().with(&saved.expect("a released settings file always loads"))
}

/// Those of the `new` defaults that are to be offered to a `robot` that has the `old` ones.
///
/// Gains and the model only work as a set, so a robot in which one of those that have changed is not
/// at its old default counts as tuned, and is offered nothing. Otherwise each limit that is still at
/// its old default is offered with them. Wiring, calibration and the link never are.
pub fn offer(robot: &Settings, old: &Settings, new: &Settings) -> Vec<(Setting, f32)> {
    let mut offer = Vec::new();
    for row in protocol::settings::DEFINITIONS {
        let setting = row.setting;
        let is_of_the_set = match (setting, row.group) {
            (Setting::BalancePoint, _) => continue,
            (_, Group::Gains | Group::Model) => true,
            (Setting::StepDither, _) | (_, Group::Limits) => false,
            _ => continue,
        };
        match (old[setting] != new[setting], robot[setting] == old[setting]) {
            (true, true) => offer.push((setting, new[setting])),
            (true, false) if is_of_the_set => return Vec::new(),
            _ => {}
        }
    }
    offer
}
