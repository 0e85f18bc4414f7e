//! Moves gains as little as it can to keep the linear model's margins.

use plant::Params;
use protocol::settings::Setting::{self, *};
use protocol::settings::Settings;

use super::{scale, uncertainty};
use crate::linear::{Loop, Physics};

/// On the robot as described: of the angle gains, up and down, and of the damper, up.
const GAIN_MARGIN_DB: f64 = 6.0;
const DAMPER_MARGIN_DB: f64 = 3.0;
/// The least damping of the variants' slow poles.
const DAMPING: f64 = 0.25;
const SLOW_RAD_S: f64 = 25.0;
/// Their ringing need only die away, and only up to this. Faster, the hubs' play and friction hold
/// it down, and a damper weak enough for the model's tight hubs would leave loose ones rattling.
pub const RINGING_RAD_S: f64 = 160.0;
const GAINS: [Setting; 6] = [
    AngleKp,
    AngleKd,
    Damper,
    SpeedKp,
    PositionKp,
    BalanceLearning,
];

/// 0 if the settings keep every margin, and more the farther they are from that.
fn shortfall(described: &Physics, variants: &[Physics], settings: &Settings) -> f64 {
    let short = |value: f64, wanted: f64| (1.0 - value / wanted).max(0.0);
    let poles = (variants.iter()).flat_map(|physics| Loop::new(physics, settings).poles());
    let underdamped = poles.map(|pole| match pole.natural_rad_s() {
        ..SLOW_RAD_S => short(pole.damping(), DAMPING),
        SLOW_RAD_S..RINGING_RAD_S => 10.0 * (-pole.damping()).max(0.0),
        _ => 0.0,
    });
    let margins = Loop::new(described, settings).margins();
    let thin = margins.map_or(3.0, |margins| {
        short(margins.gain_up_db, GAIN_MARGIN_DB)
            + short(margins.gain_down_db, GAIN_MARGIN_DB)
            + short(margins.damper_up_db, DAMPER_MARGIN_DB)
    });
    thin + underdamped.sum::<f64>() / variants.len() as f64
}

/// A pattern search from `ideal`, for a description that may be off by the share `uncertainty`.
pub fn keep_margins(robot: &Params, uncertainty: f64, ideal: Settings) -> Settings {
    const MOVES: [&[Setting]; 6] = [
        &[AngleKp, AngleKd],
        &[AngleKp],
        &[AngleKd],
        &[Damper],
        &[SpeedKp],
        &[PositionKp, BalanceLearning],
    ];
    let described = Physics::new(robot);
    let variants = Vec::from_iter(
        uncertainty::variants(robot, uncertainty)
            .iter()
            .map(Physics::new),
    );
    let cost = |settings: &Settings| {
        let astray = GAINS.map(|gain| f64::from(settings[gain] / ideal[gain]).ln().powi(2));
        astray.iter().sum::<f64>() + 4.0 * shortfall(&described, &variants, settings)
    };
    let (mut best, mut lowest) = (ideal, cost(&ideal));
    for stride in [1.4, 1.2, 1.1, 1.05] {
        for (moved, factor) in MOVES.iter().flat_map(|&m| [(m, 1.0 / stride), (m, stride)]) {
            // A setting's range bounds this.
            while lowest > 0.0 {
                let mut tried = best;
                for &gain in moved {
                    scale(&mut tried, gain, factor);
                }
                match cost(&tried) {
                    lower if lower < lowest => (best, lowest) = (tried, lower),
                    _ => break,
                }
            }
        }
    }
    best
}
