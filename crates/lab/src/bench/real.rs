//! Trials on robots as people build them, with no change of settings.

use std::ops::Range;

use plant::{Event, Params};
use twin::scenario::{Action, Expect, Timed};
use twin::{Firmware, Twin};

use super::robust::percent;
use super::{ANY, Entrant, Value, went_well, window};
use crate::batch::{self, QUIET};
use crate::push::{self, Method};
use crate::{family, population, sticks};

const BODIES: u64 = 40;
/// Enough to show a share of 99.5%, which only the native tier has time for.
pub const NATIVE_BODIES: u64 = 400;
const BUILDS: u64 = 12;
/// Each seed of a run has this many robots to itself.
const ROBOTS_A_SEED: u64 = 1000;
/// Beyond this, a buzz is loud.
const LOUD_DEG_S: f64 = 15.0;
const SILL_M: f64 = 0.005;
/// The speeds at which the sill is tried, in tenths of a m/s.
const SILL_SPEEDS: Range<u8> = 2..13;

/// How calmly a robot stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calm {
    pub pitch_rms_deg: f64,
    /// The rms pitch rate.
    pub buzz_deg_s: f64,
    pub wander_m: f64,
}

impl Entrant {
    /// This robot, with the imperfections of one build.
    pub fn build(&self, index: u64) -> Self {
        self.imperfect(index, |_, _| {})
    }

    /// The same, with another body, other wheels, and the sensor at another height.
    pub fn any_body(&self, index: u64) -> Self {
        self.imperfect(index, |robot, seed| {
            let other = population::any_body(seed);
            let balance_point_deg = robot.body.balance_point_deg;
            (robot.body, robot.wheels) = (other.body, other.wheels);
            robot.body.balance_point_deg = balance_point_deg;
            robot.sensor.height_m = other.sensor.height_m;
        })
    }

    fn imperfect(&self, index: u64, reshape: impl FnOnce(&mut Params, u64)) -> Self {
        self.changed(|scenario| {
            scenario.seed = scenario.seed * ROBOTS_A_SEED + index;
            reshape(&mut scenario.robot, scenario.seed);
            scenario.robot = population::with_imperfections(&scenario.robot, scenario.seed);
            // The baseline cannot measure its gyro's offsets, so it is given them.
            if matches!(self.setup.firmware, Firmware::Hosted(_)) {
                scenario.robot.sensor.gyro_bias_deg_s = [0.0; 3];
            }
        })
    }

    /// The builds that two trials share, so that each settles once.
    fn builds(&self) -> &[Self] {
        let draw = || (0..BUILDS).map(|index| self.build(index)).collect();
        self.builds.get_or_init(draw)
    }

    /// Watches a robot from `at_s` after power-up, or from when it has settled if that is later.
    /// `events` and `watched_s` count from then. `None` unless it stands throughout `watched_s`.
    fn watch(&self, at_s: f64, events: Vec<Timed>, watched_s: Range<f64>) -> Option<(Calm, Twin)> {
        let mut twin = Some(self.settled()).filter(push::is_upright)?;
        twin.advance_to(twin::nanoseconds(at_s));
        let standing = Expect {
            upright: Some(true),
            pitch_rms_deg: ANY,
            pitch_rate_rms_deg_s: ANY,
            wander_m: ANY,
            ..window(watched_s.start, watched_s.end)
        };
        let (outcome, twin) = self.perform_and_keep(twin, events, vec![standing]);
        let calm = Calm {
            pitch_rms_deg: outcome.number("pitch_rms_deg")?,
            buzz_deg_s: outcome.number("pitch_rate_rms_deg_s")?,
            wander_m: outcome.number("wander_m")?,
        };
        went_well(&outcome).then_some((calm, twin))
    }

    /// How it stands from 8 to 23 s after power-up, and the robot then. `None` if it falls.
    pub fn standing(&self) -> Option<(Calm, Twin)> {
        self.watch(8.0, Vec::new(), 0.0..15.0)
    }

    /// Its buzz from 13 to 17 s, after a push at 9 s that suits its size. `None` if it falls.
    pub fn buzz_after_a_push(&self) -> Option<f64> {
        let push = family::Push::of(&self.setup.robot);
        let way = if self.setup.seed.is_multiple_of(2) {
            1.0
        } else {
            -1.0
        };
        let push = Action::Plant(Event::Push {
            impulse_n_s: way * push.impulse_n_s,
            height_m: push.height_m,
        });
        let (calm, _) = self.watch(9.0, vec![Timed::once(0.0, push)], 4.0..8.0)?;
        Some(calm.buzz_deg_s)
    }
}

/// The median, halfway between the middle two. A robot that failed counts as `failed`, which is
/// infinitely bad.
fn median(values: impl IntoIterator<Item = Option<f64>>, failed: f64) -> Value {
    let values = Vec::from_iter(values.into_iter().map(|value| value.unwrap_or(failed)));
    let negated = Vec::from_iter(values.iter().map(|value| -value));
    // Rounded, so that the mean of 0.75 and 0.85 is no less than 0.8.
    match ((batch::median(&values) - batch::median(&negated)) / 2.0 * 1e9).round() / 1e9 {
        middle if middle.is_finite() => Value::Number(middle),
        _ => Value::Failed,
    }
}

pub fn bodies(entrant: &Entrant) -> Vec<Value> {
    let figures = |entrant: &Entrant, count| {
        let buzz = |&index: &u64| entrant.any_body(index).buzz_after_a_push();
        figures_of_bodies(&batch::run(&Vec::from_iter(0..count), QUIET, buzz))
    };
    let mut values = figures(entrant, BODIES);
    if entrant.setup.firmware.is_ours() {
        let native = Entrant::new(&entrant.scenario, Firmware::Native);
        values[0] = figures(&native, NATIVE_BODIES)[0];
    }
    values
}

/// Whether a robot buzzes loudly. One that fell counts as doing so.
pub fn is_loud(buzz_deg_s: Option<f64>) -> bool {
    buzz_deg_s.is_none_or(|deg_s| deg_s > LOUD_DEG_S)
}

/// The figures of the trial `bodies`, from each robot's [`Entrant::buzz_after_a_push`].
pub fn figures_of_bodies(buzzes_deg_s: &[Option<f64>]) -> Vec<Value> {
    let share =
        |is: fn(&Option<f64>) -> bool| percent(&Vec::from_iter(buzzes_deg_s.iter().map(is)));
    let loud = match buzzes_deg_s.iter().all(Option::is_none) {
        true => Value::Failed,
        false => share(|&buzz| is_loud(buzz)),
    };
    let buzz = median(buzzes_deg_s.iter().copied(), f64::INFINITY);
    vec![share(Option::is_some), buzz, loud]
}

pub fn builds(entrant: &Entrant) -> Vec<Value> {
    let method = Method {
        step_n_s: 0.05,
        from_n_s: 0.4,
        ..Method::default()
    };
    let results = batch::run(entrant.builds(), QUIET, |build| {
        let (calm, twin) = build.standing()?;
        Some((push::climbs(vec![twin], &method, QUIET)[0], calm))
    });
    let of = |figure: fn((f64, Calm)) -> f64| results.iter().map(move |result| result.map(figure));
    vec![
        median(of(|(push_n_s, _)| push_n_s), f64::NEG_INFINITY),
        median(of(|(_, calm)| calm.pitch_rms_deg), f64::INFINITY),
        median(of(|(_, calm)| calm.buzz_deg_s), f64::INFINITY),
        median(of(|(_, calm)| 1e3 * calm.wander_m), f64::INFINITY),
    ]
}

pub fn sill(entrant: &Entrant) -> Vec<Value> {
    if !super::driving::obeys(entrant) {
        return vec![Value::Blank];
    }
    let speeds_m_s = batch::run(entrant.builds(), QUIET, |build| {
        crosses_up_to_m_s(build.settled())
    });
    vec![median(speeds_m_s, f64::NEG_INFINITY)]
}

/// The last speed before the first at which it fails to cross. `None` if it does not stand.
fn crosses_up_to_m_s(mut twin: Twin) -> Option<f64> {
    /// To gain the next tenth of a m/s. The first speed has twice that.
    const RUN_UP_S: f64 = 1.0;
    push::is_upright(&twin).then_some(())?;
    let radius_m = twin.robot().wheels.radius();
    let mut crossed_m_s = 0.0;
    for speed_m_s in SILL_SPEEDS.map(|tenths| f64::from(tenths) / 10.0) {
        let stick = [speed_m_s / radius_m, 0.0];
        let run_up_s = RUN_UP_S * if crossed_m_s == 0.0 { 2.0 } else { 1.0 };
        if sticks::hold(&mut twin, stick, run_up_s).is_err() || !crosses(twin.clone(), stick) {
            break;
        }
        crossed_m_s = speed_m_s;
    }
    Some(crossed_m_s)
}

/// Whether its wheels clear a sill in time, and it is still upright a while after that.
fn crosses(mut twin: Twin, stick: [f64; 2]) -> bool {
    const AHEAD_M: f64 = 0.05;
    const WIDTH_M: f64 = 0.06;
    const ALLOWED_S: f64 = 5.0;
    twin.apply(&Event::Sill {
        height_m: SILL_M,
        ahead_m: AHEAD_M,
        width_m: WIDTH_M,
    });
    let clear_m = twin.state().travel_m + AHEAD_M + WIDTH_M + twin.robot().wheels.diameter_m;
    let end_s = twin.now_s() + ALLOWED_S;
    while twin.state().travel_m < clear_m {
        if twin.now_s() > end_s || sticks::hold(&mut twin, stick, 0.1).is_err() {
            return false;
        }
    }
    sticks::hold(&mut twin, stick, push::JUDGED_AFTER_S).is_ok() && push::is_upright(&twin)
}
