//! Letting go, and holding by the fingers.

use plant::params::Feed;
use plant::{Event, GRAVITY_M_S2, Params, Plant};

use crate::bench::*;

#[test]
fn a_robot_with_dead_motors_falls_either_way() {
    let mut params = Params::default();
    params.power.feed = Feed::Usb;
    let ways = (1..=8).map(|seed| {
        let mut bench = Bench::of(Plant::new(&params, seed));
        bench.apply(Event::hold(0.0), 1100);
        bench.apply(Event::LetGo, 1500);
        assert!(bench.plant.state().lying, "seed {seed}");
        bench.plant.state().pitch_rad.signum()
    });
    assert!(ways.sum::<f64>().abs() < 8.0);
}

#[test]
fn the_hand_leaves_it_tipping_at_the_stated_rate() {
    let mut bench = Bench::new(&quiet(|params| params.body.let_go_rate_deg_s = 2.0));
    bench.apply(Event::LetGo, 0);
    // One that is let go already is not tipped again.
    bench.apply(Event::LetGo, 325);
    // From the middle of the push, it is an upturned pendulum.
    let rate = 38.7f64.sqrt();
    let found = bench.plant.state().pitch_rad.to_degrees().abs() * rate / (rate * 0.3).sinh();
    near("rate, °/s", found, 2.0, 0.06);
}

/// Where the top of a robot that is held by the fingers is, in each millisecond of 20 s.
fn tops_m(change: impl FnOnce(&mut Params)) -> Vec<f64> {
    let mut bench = Bench::new(&quiet(change));
    bench.apply(Event::Fingers, 1000);
    let top_m = |_| {
        bench.wait(1);
        let state = bench.plant.state();
        assert!(state.held);
        state.travel_m + 0.2 * state.pitch_rad.sin()
    };
    (0..20_000).map(top_m).collect()
}

#[test]
fn fingers_are_a_spring_to_a_point_that_wanders() {
    let balanced = tops_m(|_| ());
    let (middle_m, sway_m) = mean_and_deviation(&balanced);
    near("sway, mm rms", 1e3 * sway_m, 0.57, 0.04);

    // The weight's moment about the tyres, against the spring's less the pendulum's own.
    let moment = 1.43 * 0.075 * GRAVITY_M_S2;
    let expected_m = moment * 5f64.to_radians().sin() / (500.0 * 0.24 - moment / 0.24);
    let leaning = tops_m(|params| params.body.balance_point_deg = -5.0);
    near(
        "give, mm",
        1e3 * (mean_and_deviation(&leaning).0 - middle_m),
        1e3 * expected_m,
        0.01,
    );
}

#[test]
fn fingers_set_it_down_first_and_give_way_to_the_grip() {
    let mut bench = Bench::lifted(&quiet(|_| ()));
    bench.apply(Event::Fingers, 2000);
    let state = bench.plant.state();
    assert!(state.held && !state.lifted && state.pitch_rate_rad_s != 0.0);
    bench.apply(Event::hold(10.0), 1500);
    near(
        "gripped at, °",
        bench.plant.state().pitch_rad.to_degrees(),
        10.0,
        1e-6,
    );
    bench.apply(Event::Fingers, 500);
    bench.apply(Event::LetGo, 1500);
    assert!(bench.plant.state().lying && !bench.plant.state().held);
}
