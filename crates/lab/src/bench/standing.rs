//! Trials in which the robot is only to stay where it is.

use measure::batch::{self, QUIET};
use measure::push::{self, Method};
use measure::{ANY, Entrant, went_well, window};
use twin::Twin;
use twin::scenario::Expect;

use super::{Value, worst};

const RUNS: u64 = 5;
/// Our firmware and the baseline are watched from this long after power-up.
const WATCHED_FROM_S: f64 = 7.0;
/// Within this of its place, it is back.
const PLACE_M: f64 = 0.01;

pub fn push(entrant: &Entrant) -> Vec<Value> {
    largest_push(entrant, &Method::default())
}

pub fn largest_push(entrant: &Entrant, method: &Method) -> Vec<Value> {
    let figure = push::largest(&entrant.setup, method, QUIET);
    Vec::from_iter(
        figure
            .stood
            .then_some(Value::Number(figure.largest_push_n_s)),
    )
}

/// The medians of five seeds. A single fall fails all.
pub fn stand(entrant: &Entrant) -> Vec<Value> {
    let offsets: Vec<u64> = (0..RUNS).collect();
    let outcomes = batch::run(&offsets, QUIET, |offset| {
        let entrant = entrant.changed(|scenario| scenario.seed += offset);
        // Another's image may take much longer to start, and is given time to settle after that.
        let mut twin = match entrant.settings() {
            Some(_) => Twin::new(&entrant.setup),
            None => entrant.settled(),
        };
        twin.advance_to(twin::nanoseconds(WATCHED_FROM_S));
        let standing = Expect {
            upright: Some(true),
            wander_m: ANY,
            pitch_rms_deg: ANY,
            interrupt_percent: ANY,
            ..window(0.0, 30.0)
        };
        entrant.perform(twin, Vec::new(), vec![standing])
    });
    if !outcomes.iter().all(went_well) {
        return Vec::new();
    }
    let median = |(measure, scale): (&str, f64)| {
        let values: Option<Vec<f64>> = outcomes.iter().map(|run| run.number(measure)).collect();
        values.map_or(Value::Blank, |values| {
            Value::Number(scale * batch::median(&values))
        })
    };
    [
        ("wander_m", 1e3),
        ("pitch_rms_deg", 1.0),
        ("interrupt_percent", 1.0),
    ]
    .map(median)
    .into()
}

/// The time from a push until it is back for good, the worse of both ways.
pub fn come_back(entrant: &Entrant) -> Vec<Value> {
    /// Until then it is still some millimetres from the place that it will keep.
    const RESTING_S: f64 = 5.0;
    const WATCHED_S: f64 = 12.0;
    /// A robot that is only passing through is not back.
    const STAYS_S: f64 = 2.0;
    let back_after_s = |impulse_n_s: &f64| {
        let mut twin = entrant.settled();
        twin.advance(RESTING_S);
        let (pushed_s, place_m) = (twin.now_s(), twin.state().travel_m);
        twin.push(*impulse_n_s);
        let mut away_s = 0.0;
        while twin.now_s() < pushed_s + WATCHED_S && !twin.state().lying {
            twin.advance(0.01);
            if (twin.state().travel_m - place_m).abs() > PLACE_M {
                away_s = twin.now_s() - pushed_s;
            }
        }
        (push::is_upright(&twin) && away_s < WATCHED_S - STAYS_S).then_some(away_s)
    };
    vec![worst(batch::run(&[0.4, -0.4], QUIET, back_after_s))]
}

/// The floor tilts under it, each way. The figure is the furthest that it is from its old place
/// between 20 and 30 s later.
pub fn slope(entrant: &Entrant) -> Vec<Value> {
    let off_place_mm = |&angle_deg: &f64| {
        let mut twin = entrant.settled();
        let place_m = twin.state().travel_m;
        twin.apply(&plant::Event::Slope { angle_deg });
        twin.advance(20.0);
        (0..1000).try_fold(0.0, |furthest_mm: f64, _| {
            twin.advance(0.01);
            let off_mm = 1e3 * (twin.state().travel_m - place_m).abs();
            push::is_upright(&twin).then_some(furthest_mm.max(off_mm))
        })
    };
    vec![worst(batch::run(&[5.0, -5.0], QUIET, off_place_mm))]
}
