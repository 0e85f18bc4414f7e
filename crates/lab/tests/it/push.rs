use measure::batch::{self, QUIET};
use measure::push::{self, Method};
use twin::{Firmware, Setup};

fn native() -> Setup {
    Setup {
        firmware: Firmware::Native,
        ..Setup::default()
    }
}

#[test]
fn a_climb_ends_below_the_first_failure_on_any_number_of_cores() {
    let method = Method {
        step_n_s: 0.1,
        climbs: 1,
        ..Method::default()
    };
    let mut twin = push::settled(&native());
    twin.advance(push::BETWEEN_CLIMBS_S);
    let both_ways = |rung: &i32| {
        [0.1, -0.1]
            .iter()
            .all(|step| push::survives(twin.clone(), step * f64::from(*rung), method.height_m))
    };
    let by_hand = (1..).take_while(both_ways).count() as f64 / 10.0;
    assert!((0.4..1.2).contains(&by_hand), "{by_hand}");
    for (threads, from_n_s) in [(1, 0.0), (7, 0.0), (2, 0.3), (2, 3.0)] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let figure =
            pool.install(|| push::largest(&native(), &Method { from_n_s, ..method }, QUIET));
        assert_eq!(figure.climbs_n_s, [by_hand]);
    }
}

#[test]
fn a_robot_that_does_not_stand_scores_nothing() {
    let mut reversed = native();
    (
        reversed.robot.wiring.a_reversed,
        reversed.robot.wiring.b_reversed,
    ) = (true, true);
    let mut senseless = native();
    senseless.robot.sensor.plugged_in = false;
    for setup in [reversed, senseless] {
        let figure = push::largest(&setup, &Method::default(), QUIET);
        assert_eq!((figure.stood, figure.largest_push_n_s), (false, 0.0));
    }
}

#[test]
fn halving_the_time_step_moves_the_push_by_one_step_at_most() {
    let finer = Setup {
        step_ns: plant::DEFAULT_STEP_NS / 2,
        ..native()
    };
    let [whole, half] =
        [native(), finer].map(|setup| push::largest(&setup, &Method::default(), QUIET));
    assert!(
        (whole.largest_push_n_s - half.largest_push_n_s).abs() < 0.021,
        "{whole:?} {half:?}"
    );
}

/// The image climbs only the last few steps here. `cargo xtask campaign tiers` climbs them all.
#[cfg(feature = "emulator")]
#[test]
fn the_tiers_agree_within_5_percent_and_the_image_meets_its_target() {
    let native = push::largest(&native(), &Method::default(), QUIET);
    let from_n_s = native.range_n_s[0].min(0.95 * native.largest_push_n_s) - 0.02;
    let image = push::largest(
        &Setup::default(),
        &Method {
            from_n_s,
            ..Method::default()
        },
        QUIET,
    );
    println!("{native:?}\n{image:?}");
    assert!(image.stood && image.violations.is_empty());
    let target = lab::bench::Trial::by_name("push").unwrap().figures[0].must;
    assert!(image.largest_push_n_s >= target.unwrap());
    assert!((native.largest_push_n_s / image.largest_push_n_s - 1.0).abs() <= 0.05);
}

#[test]
fn a_batch_keeps_its_order_and_counts_its_progress() {
    let seen = std::sync::Mutex::new(Vec::new());
    let squares = batch::run(
        &[3, 1, 2],
        &|done, total| seen.lock().unwrap().push((done, total)),
        |n| n * n,
    );
    assert_eq!(squares, [9, 1, 4]);
    assert_eq!(seen.into_inner().unwrap().iter().max(), Some(&(3, Some(3))));
    assert_eq!(batch::median(&[5.0, 1.0, 4.0, 2.0, 3.0]), 3.0);
}
