//! The gains, held against the robot's model: pitch″ = toppling·pitch − righting·acceleration.

use protocol::codes::Fault;
use protocol::settings::Setting;

use crate::{Cause, Diagnosis, Fall};

/// What a gain does in the closed loop, and the range in which that is sound.
struct Effect {
    gain: Setting,
    size: f64,
    /// Completes "With `gain` = 1, … 2 …".
    words: [&'static str; 2],
    sound: [f64; 2],
}

fn effects(fall: &Fall) -> [Effect; 3] {
    let toppling = fall.setting(Setting::Toppling);
    let righting = fall.setting(Setting::Righting);
    [
        // At 1 the wheels only just match gravity. Far above, they run out of torque at a touch.
        Effect {
            gain: Setting::AngleKp,
            size: fall.setting(Setting::AngleKp) * righting / toppling,
            words: [
                "the wheels right a lean",
                "times as hard as gravity topples it",
            ],
            sound: [1.9, 10.5],
        },
        // It must outrun the speed loop, and stay well below the wheels' ringing at 140 rad/s.
        Effect {
            gain: Setting::AngleKd,
            size: fall.setting(Setting::AngleKd) * righting,
            words: ["rocking is damped at a rate of", "a second"],
            sound: [11.0, 62.0],
        },
        // It must be well below the rate of toppling, 6 a second, since it acts by leaning.
        Effect {
            gain: Setting::SpeedKp,
            size: fall.setting(Setting::SpeedKp) * toppling / righting,
            words: ["speed is corrected at a rate of", "a second"],
            sound: [0.6, 2.6],
        },
    ]
}

impl Effect {
    fn describe(&self, fall: &Fall) -> String {
        let ([before, after], [low, high]) = (self.words, self.sound);
        let value = fall.setting(self.gain);
        let decimals = if value < 1.0 { 4 } else { 0 };
        format!(
            "With `{}` = {value:.decimals$}, {before} {:.1} {after}. From {low} to {high} is sound.",
            self.gain.definition().name,
            self.size
        )
    }
}

pub fn out_of_range(fall: &Fall) -> Option<Diagnosis> {
    let effects = effects(fall);
    let high: Vec<_> = effects.iter().filter(|e| e.size > e.sound[1]).collect();
    let low: Vec<_> = effects.iter().filter(|e| e.size < e.sound[0]).collect();
    let mut found = match (high.is_empty(), low.is_empty()) {
        (true, true) => return None,
        (false, true) => Diagnosis::of(Cause::GainsTooHigh, behaviour(fall)),
        (true, false) => Diagnosis::of(Cause::GainsTooLow, behaviour(fall)),
        (false, false) => either_way(behaviour(fall)),
    };
    let described = high.iter().chain(&low).map(|effect| effect.describe(fall));
    found.evidence.splice(0..0, described);
    Some(found)
}

fn behaviour(fall: &Fall) -> String {
    let rattle_rad_s = crate::motion::median(fall.rattle_rad_s()).unwrap_or(0.0);
    match fall.swings() {
        swings @ 2.. => format!("It swung back {swings} times in its last second and a half."),
        _ if rattle_rad_s > 0.03 => "The motors chattered at their limit as it fell.".into(),
        _ => "It tipped over with nothing to show that it was pushed.".into(),
    }
}

fn either_way(evidence: String) -> Diagnosis {
    Diagnosis {
        others: vec![Cause::GainsTooHigh, Cause::GainsTooLow],
        ..Diagnosis::unsure(evidence)
    }
}

/// Gains that suit the model, on a robot that does not match it.
pub fn rocking(fall: &Fall) -> Option<Diagnosis> {
    (fall.ending == Fault::Unstable || fall.swings() >= 4).then(|| {
        either_way(behaviour(fall)).and(
            "Its gains suit the model in its settings, so that model may not be this robot's, or \
             the gains were on trial and have been taken back. `teeter tune` measures the model.",
        )
    })
}

/// It shudders to and fro, several times a second, with the motors at their limit.
pub fn chatter(fall: &Fall) -> Option<Diagnosis> {
    const BRISK_RAD_S: f64 = 0.3;
    let brisk = fall
        .moments
        .iter()
        .filter(|moment| moment.rate_rad_s.abs() > BRISK_RAD_S);
    let mut ways = Vec::from_iter(brisk.map(|moment| moment.rate_rad_s > 0.0));
    ways.dedup();
    let turns = ways.len().saturating_sub(1);
    (turns >= 4).then(|| {
        let words = format!("Its tipping turned back {turns} times in its last second and a half, though its gains suit its model.");
        let found = Diagnosis { others: vec![Cause::LooseHub, Cause::Microsteps, Cause::GainsTooHigh], ..Diagnosis::unsure(words) };
        found.check("Hold each motor's shaft and rock its wheel, and tighten any play. Then run `teeter doctor`. If that passes, the settings do not suit this robot: run `teeter tune`.")
    })
}
