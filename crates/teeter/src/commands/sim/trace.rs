//! The moments of a run that its report shows. A long run has no more of them than a short one.

use plant::{Event, State};
use protocol::messages::Telemetry;
use rehearsal::scene;
use report::{Frame, Pose};
use twin::Twin;
use twin::scenario::{Action, Scenario};

const MAX_MOMENTS: f64 = 4000.0;
/// A hundred a second keep a push smooth in slow motion.
const SHORTEST_GAP_S: f64 = 0.01;

pub struct Moment {
    pub pose: Pose,
    pub state: State,
    pub telemetry: Option<Telemetry>,
}

pub struct Trace {
    pub moments: Vec<Moment>,
    gap_s: f64,
}

impl Trace {
    pub fn new(scenario: &Scenario) -> Self {
        let gaps = (scenario.duration_s / MAX_MOMENTS / SHORTEST_GAP_S).ceil();
        Self {
            moments: Vec::new(),
            gap_s: gaps * SHORTEST_GAP_S,
        }
    }

    /// When the next moment is due.
    pub fn next_s(&self) -> f64 {
        self.moments.len() as f64 * self.gap_s
    }

    pub fn add(&mut self, twin: &Twin, telemetry: Option<Telemetry>) {
        self.moments.push(Moment {
            pose: scene::pose(twin),
            state: twin.state(),
            telemetry,
        });
    }

    /// The animation's frames, with the scenario's pushes marked in them.
    pub fn frames(&self, scenario: &Scenario) -> Vec<Frame> {
        let frame = |moment: &Moment| Frame {
            pose: moment.pose,
            push_n_s: 0.0,
            push_height_m: 0.0,
        };
        let mut frames: Vec<Frame> = self.moments.iter().map(frame).collect();
        for timed in &scenario.events {
            let Action::Plant(Event::Push {
                impulse_n_s,
                height_m,
            }) = timed.action
            else {
                continue;
            };
            let until_s = timed.until_s.unwrap_or(f64::INFINITY);
            let mut at_s = timed.at_s;
            while let Some(frame) = frames
                .get_mut((at_s / self.gap_s) as usize)
                .filter(|_| at_s < until_s)
            {
                (frame.push_n_s, frame.push_height_m) = (impulse_n_s, height_m);
                at_s += timed
                    .every_s
                    .map_or(f64::INFINITY, |every_s| every_s.max(self.gap_s));
            }
        }
        frames
    }
}
