//! How calmly real builds stand.

use std::ops::Range;

use plant::{Event, Params};
use twin::scenario::{Action, Expect, Timed};
use twin::{Firmware, Twin};

use crate::push::{self, Push};
use crate::{ANY, Entrant, went_well, window};

const BUILDS: u64 = 12;
/// Each seed of a run has this many robots to itself.
const ROBOTS_A_SEED: u64 = 1000;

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
    pub fn builds(&self) -> &[Self] {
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
        let push = Push::of(&self.setup.robot);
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
