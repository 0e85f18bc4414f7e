//! `diagnose` on falls of known cause. The campaign has the whole population, on the image.

use diagnose::{Cause, Fall, diagnose};
use lab::falls::{Kind, Score, Table, Unlisted, provoke};
use twin::Firmware;

#[test]
fn each_cause_is_named_from_the_record_and_most_from_a_recording() {
    let known = Score::measure(&Cause::PHYSICAL.map(Kind::Known), 0, 44, &Firmware::Native);
    let unlisted = Score::measure(
        &Unlisted::SEEN.map(Kind::Unlisted),
        0,
        21,
        &Firmware::Native,
    );
    let scores = [known, unlisted].concat();
    let records = Table(scores.iter().map(|s| (s.kind, s.from_record)).collect());
    assert!(
        records.right() >= 0.8 && records.confidently_wrong() <= 0.08,
        "\n{records}"
    );
    for cause in Cause::PHYSICAL {
        assert!(
            records.0.contains(&(cause.into(), Some(cause))),
            "\n{records}"
        );
    }
    let recordings = Table(scores.iter().map(|s| (s.kind, s.from_recording)).collect());
    assert!(
        recordings.right() >= 0.3 && recordings.confidently_wrong() <= 0.1,
        "\n{recordings}"
    );
}

#[test]
fn a_hang_a_panic_and_a_reset_are_named_on_the_image() {
    for cause in [Cause::Hang, Cause::Panic, Cause::Reset] {
        let fallen = provoke(cause, 0, &Firmware::Image).unwrap();
        let fall = Fall::from_record(&fallen.saved).unwrap();
        assert_eq!(diagnose(&fall).cause, Some(cause));
    }
}
