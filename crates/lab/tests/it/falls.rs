//! `diagnose` on falls of known cause. The campaign has the whole population, on the image.

use diagnose::{Cause, Fall, diagnose};
use lab::falls::{Score, Table, provoke};
use twin::Firmware;

#[test]
fn each_cause_is_named_from_the_record_and_most_from_a_recording() {
    let scores = Score::measure(0, 36, &Firmware::Native);
    let records = Table(scores.iter().map(|s| (s.cause, s.from_record)).collect());
    assert!(records.right() >= 33, "\n{records}");
    for cause in Cause::PHYSICAL {
        assert!(records.0.contains(&(cause, Some(cause))), "\n{records}");
    }
    let recordings = Table(scores.iter().map(|s| (s.cause, s.from_recording)).collect());
    assert!(recordings.right() >= 25, "\n{recordings}");
}

#[test]
fn a_hang_a_panic_and_a_reset_are_named_on_the_image() {
    for cause in [Cause::Hang, Cause::Panic, Cause::Reset] {
        let fallen = provoke(cause, 0, &Firmware::Image).unwrap();
        let fall = Fall::from_record(&fallen.saved).unwrap();
        assert_eq!(diagnose(&fall).cause, Some(cause));
    }
}
