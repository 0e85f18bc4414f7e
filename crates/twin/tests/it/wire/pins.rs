//! The motors on any pins, and on none while the settings are in doubt.

use link::Error;
use pollster::FutureExt;
use protocol::codes::{Fault, Mode, Refusal};
use protocol::messages::{Spin, flags};
use protocol::pins::NAMES;
use protocol::settings::{Setting, Settings};
use twin::{Firmware, Link, Setup, Twin, as_built};

use super::{assert_no_step_for, connect, mode, propped, setup};

const SPIN: Spin = Spin {
    left: 1,
    right: -1,
    steps: 6000,
    steps_per_s: 28_000.0,
    steps_per_s2: 100_000.0,
};

fn is_driven(twin: &Twin) -> bool {
    // With no pull-down, a STEP that floats picks up steps that the chip never sent.
    let strays = |twin: &Twin| twin.state().steps[0].saturating_sub(twin.steps()[0].count);
    let mut later = twin.clone();
    later.advance(0.5);
    strays(&later) < strays(twin) + 50
}

/// Each pin takes each of the six jobs in turn.
#[test]
fn the_image_steps_alike_on_every_pin() {
    let pins = Vec::from_iter(NAMES[1..].iter().map(|pin| pin.0));
    let mut timings = Vec::new();
    for first in 0..pins.len() {
        let pin = |job: usize| pins[(first + 2 * job) % pins.len()];
        let mut setup = Setup::default();
        let wiring = &mut setup.robot.wiring;
        [
            wiring.a_step_pin,
            wiring.a_dir_pin,
            wiring.b_step_pin,
            wiring.b_dir_pin,
            wiring.enable_pin,
        ] = std::array::from_fn(pin);
        (wiring.b_enable_pin, wiring.enable_pulled_up) = (Some(pin(5)), true);
        (
            setup.robot.driver.microsteps,
            setup.robot.sensor.slow_read_s,
        ) = (64, 90e-6);
        let settings = Settings::default().with(&as_built::all(&setup.robot).unwrap());
        let twin = propped(setup.with_settings(&settings));
        twin.lock().apply(&plant::Event::Lift {
            height_m: 0.1,
            over_s: 0.1,
        });
        let mut session = connect(&twin, Link::Usb);
        session.hold().block_on().unwrap();
        assert_eq!(twin.lock().state().energised, [false; 2]);
        session
            .call(&Spin {
                steps: 12_800,
                ..SPIN
            })
            .block_on()
            .unwrap();
        let done = session.wait_until("", std::time::Duration::from_secs(3), |status| {
            status.flags & flags::BUSY == 0
        });
        assert_eq!(done.block_on().unwrap().missed_ticks, 0);
        let twin = twin.lock();
        assert_eq!(twin.state().steps, [12_800; 2], "{:?}", twin.robot().wiring);
        let turns = twin
            .state()
            .wheel_rad
            .map(|rad| (rad / std::f64::consts::TAU * 10.0).round() / 10.0);
        assert_eq!((turns, twin.violations()), ([1.0, -1.0], &[][..]));
        timings.extend(
            twin.measurements()
                .map(|measured| measured.shortest_pulse_s),
        );
    }
    assert!(
        timings.iter().all(|&pulse_s| pulse_s == Some(2e-6)),
        "{timings:?}"
    );
}

#[test]
fn a_clash_halts_it_with_no_pin_driven_and_hosts_refuse_one() {
    for firmware in [Firmware::Native, Firmware::Image] {
        let mut setup = setup(firmware, &[(Setting::BatteryPin, 2.0)]);
        let wiring = &mut setup.robot.wiring;
        (
            wiring.step_pull_downs,
            wiring.divider_wired,
            wiring.divider_pin,
        ) = (false, true, 1);
        for (setting, clashing, right) in [
            (Setting::ADirPin, 7.0, 8.0),
            (Setting::BEnablePin, 15.0, 0.0),
        ] {
            // Leaning, so that it does not start to balance.
            let twin = propped(Setup {
                pitch_deg: 30.0,
                ..setup.clone()
            });
            let mut session = connect(&twin, Link::Usb);
            let refusal = session
                .apply(&[(setting, clashing)])
                .block_on()
                .unwrap_err();
            assert!(
                matches!(refusal, Error::Clash(_))
                    && refusal.to_string().contains(setting.definition().name)
            );
            assert!(is_driven(&twin.lock()));

            session.set(setting, clashing).block_on().unwrap();
            twin.lock().advance(4.0);
            let status = session.status().block_on().unwrap();
            assert_eq!((status.mode, status.fault), (Mode::Halted, Fault::PinClash));
            assert!(!is_driven(&twin.lock()));

            session.set(setting, right).block_on().unwrap();
            assert_eq!(session.status().block_on().unwrap().fault, Fault::None);
        }
    }
}

#[test]
fn unconfirmed_pins_are_not_driven_until_someone_vouches_for_them() {
    for (firmware, by_arming) in [(Firmware::Image, true), (Firmware::Native, false)] {
        let mut setup = setup(
            firmware,
            &[(Setting::StartHeld, 1.0), (Setting::PinsConfirmed, 0.0)],
        );
        setup.robot.wiring.step_pull_downs = false;
        let twin = propped(setup);
        let mut session = connect(&twin, Link::Usb);
        assert_eq!(
            session.call(&SPIN).block_on().unwrap_err().refusal(),
            Some(Refusal::NoPins)
        );
        assert_no_step_for(&mut twin.lock(), 3.0);
        assert!(!is_driven(&twin.lock()));
        // The two ways in which a program for the first release starts a new board.
        if by_arming {
            session.arm().block_on().unwrap();
        } else {
            session
                .store(&[(Setting::StartHeld, 0.0)])
                .block_on()
                .unwrap();
            session = connect(&twin, Link::Usb);
        }
        twin.lock().advance(3.0);
        assert_eq!(mode(&mut session), Mode::Balancing);
    }
}
