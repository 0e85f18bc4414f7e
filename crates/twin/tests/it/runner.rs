//! The twin and the runner themselves.

use twin::scenario::{MEASURES, Outcome, Source, Verdict};
use twin::{Firmware, Link, Setup, Twin};

use crate::files::parse;

fn run(text: &str) -> Outcome {
    parse(text).unwrap().run(Firmware::Native)
}

#[test]
fn a_run_repeats_exactly_however_it_is_divided_or_copied() {
    for firmware in [Firmware::Image, Firmware::Native] {
        let setup = Setup {
            firmware,
            ..Setup::default()
        };
        let mut whole = Twin::new(&setup);
        whole.advance_to(2_600_000_000);
        let mut divided = Twin::new(&setup);
        for time_ns in (0..2_500_000_000).step_by(777_777) {
            divided.advance_to(time_ns);
        }
        let mut copy = divided.clone();
        copy.advance_to(2_600_000_000);
        assert!(whole.state().steps[0] > 0);
        assert_eq!(whole.state(), copy.state());
    }
}

#[test]
fn another_seed_gives_another_run() {
    let rms = |seed| {
        run(&format!("seed = {seed}\n[[expect]]\npitch_rms_deg.max = 1")).number("pitch_rms_deg")
    };
    assert_ne!(rms(1), rms(2));
}

#[test]
fn every_number_can_fail() {
    let flags = [
        "upright",
        "fallen",
        "on_skid",
        "hit_wall",
        "busy",
        "energised",
        "mode",
        "fault",
        "restart",
        "stored",
        "unsaved",
        "battery_low",
    ];
    for measure in MEASURES
        .iter()
        .filter(|measure| !flags.contains(&measure.key))
    {
        let outcome = run(&format!(
            "duration_s = 3.5\n[[expect]]\n{}.min = 1e9",
            measure.key
        ));
        let skipped = measure.source == Source::Chip;
        assert_eq!(
            outcome.checks[0].verdict,
            if skipped {
                Verdict::Skipped
            } else {
                Verdict::Failed
            }
        );
        assert_eq!(outcome.passed, skipped, "{outcome}");
    }
}

#[test]
fn a_robot_in_the_hand_or_on_the_floor_does_not_count_as_upright() {
    let held = "hand.lets_go = false\nsettings.start_held = true\n[[expect]]\nupright = true";
    let dropped = "hand = { let_go_s = 0, pitch_deg = 1 }\n[[expect]]\nfrom_s = 1\nupright = true";
    assert!(!run(held).passed && !run(dropped).passed);
}

#[test]
fn a_firmware_that_cannot_be_asked_fails() {
    let outcome = run("robot.radio.connected = false\n[[expect]]\nmissed_ticks.max = 0");
    assert!(
        !outcome.passed && outcome.to_string().contains("did not answer"),
        "{outcome}"
    );
}

#[test]
fn the_module_overrides_usb_and_both_hear_the_board() {
    let hello: Vec<u8> = protocol::frame::encode(1, &protocol::messages::Hello {});
    let heard = |plugged_in, link| {
        let mut setup = Setup {
            firmware: Firmware::Native,
            ..Setup::default()
        };
        setup.robot.radio.plugged_in = plugged_in;
        let mut twin = Twin::new(&setup);
        twin.advance(4.0);
        twin.received(Link::Usb).for_each(drop);
        twin.received(Link::Bluetooth).for_each(drop);
        twin.send(link, &hello);
        twin.advance(0.2);
        [Link::Usb, Link::Bluetooth].map(|link| twin.received(link).count() > 0)
    };
    assert_eq!(heard(true, Link::Usb), [false, false]);
    assert_eq!(heard(true, Link::Bluetooth), [true, true]);
    assert_eq!(heard(false, Link::Usb), [true, false]);
    assert_eq!(heard(false, Link::Bluetooth), [false, false]);
}
