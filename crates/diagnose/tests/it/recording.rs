use diagnose::{Cause, Finder, diagnose};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use protocol::codes::{Fault, Mode};
use protocol::messages::Telemetry;
use protocol::wire::Message;
use records::recording::Row;

fn row(tick: u32, mode: Mode, fault: Fault) -> Row {
    let mut telemetry = Telemetry::default();
    (telemetry.tick, telemetry.mode, telemetry.fault) = (tick, mode, fault);
    let time_s = f64::from(tick) / 500.0;
    Row { time_s, telemetry }
}

fn standing(rows: u32, ticks_apart: u32) -> Finder {
    let mut finder = Finder::default();
    (0..rows).for_each(|n| finder.push(row(n * ticks_apart, Mode::Balancing, Fault::None)));
    finder
}

/// The campaign measures the process, over ten hours.
#[test]
fn an_hour_keeps_no_more_than_a_minute() {
    let kept = |minutes: u32| {
        format!("{:?}", standing(minutes * 3000, 10))
            .matches("Row")
            .count()
    };
    assert!(kept(1) > 0);
    assert_eq!(kept(60), kept(1));
}

#[test]
fn a_hold_is_no_fall_and_a_restart_is_one() {
    let mut held = standing(100, 10);
    held.push(row(1000, Mode::Held, Fault::None));
    assert_eq!(held.falls, 0);
    let mut restarted = standing(100, 10);
    restarted.push(row(5, Mode::Calibrating, Fault::Restarted));
    let diagnosis = diagnose(&restarted.last.unwrap().1);
    assert_eq!(diagnosis.cause, Some(Cause::Reset));
    assert_eq!(diagnosis.others, [Cause::Hang, Cause::Panic]);
}

#[test]
fn rows_too_far_apart_give_no_answer() {
    let mut finder = standing(100, 100);
    finder.push(row(10_000, Mode::Fallen, Fault::Stalled));
    let diagnosis = diagnose(&finder.last.unwrap().1);
    assert_eq!(diagnosis.cause, None);
    assert!(diagnosis.evidence[0].contains("--rate"));
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_rows_are_explained(
        rows in prop::collection::vec((prop::collection::vec(any::<u8>(), Telemetry::LEN), -0.01..0.06), 1..80),
    ) {
        let (mut finder, mut time_s) = (Finder::default(), 0.0);
        for (bytes, step_s) in rows {
            let mut telemetry = Telemetry::read(&bytes).unwrap();
            (telemetry.tick, telemetry.mode) = (1, Mode::Balancing);
            time_s += step_s;
            finder.push(Row { time_s, telemetry });
        }
        finder.push(row(2, Mode::Fallen, Fault::Fell));
        let (_, fall) = finder.last.unwrap();
        prop_assert!(!diagnose(&fall).evidence.is_empty());
        prop_assert!(!fall.to_csv().contains("NaN"));
    }
}
