//! The spare pins. `--nocapture` shows the figures.

use plant::Event;
use pollster::FutureExt;
use protocol::codes::{PinMode, Refusal};
use protocol::frame::{self, Decoder};
use protocol::messages::{Drive, Echo, GetEcho, PinReading, Ping, ReadPin, Servo, SetPin, Stream};
use protocol::pins::{A0, ECHO_M_PER_COUNT, SWEEP_US};
use protocol::settings::Setting;
use protocol::wire::Message;
use twin::{Firmware, Link, Twin};

use super::{assert_stands, connect, propped, refusal, setup, standing};

const TIERS: [Firmware; 2] = [Firmware::Native, Firmware::Image];
const PING: Ping = Ping {
    trigger_pin: 11,
    echo_pin: 12,
};

#[test]
fn a_pin_that_has_a_job_is_refused_every_use() {
    let twin = propped(setup(Firmware::Native, &[(Setting::BatteryPin, 2.0)]));
    let mut session = connect(&twin, Link::Usb);
    let wiring = twin.lock().robot().wiring.clone();
    let motors = [
        wiring.a_step_pin,
        wiring.a_dir_pin,
        wiring.b_step_pin,
        wiring.b_dir_pin,
        wiring.enable_pin,
    ];
    for pin in (0..25).chain([127, 128, 255]) {
        let is_spare =
            (3..=17).contains(&pin) && ![13, A0 + 1].contains(&pin) && !motors.contains(&pin);
        let wanted = (!is_spare).then_some(Refusal::NotSpare);
        let (mode, pulse_us) = (PinMode::Input, 1500);
        assert_eq!(refusal(&mut session, &ReadPin { pin }), wanted, "{pin}");
        assert_eq!(
            refusal(&mut session, &Servo { pin, pulse_us }),
            wanted,
            "{pin}"
        );
        assert_eq!(
            refusal(&mut session, &SetPin { pin, mode }),
            wanted,
            "{pin}"
        );
        if !is_spare {
            assert_eq!(
                refusal(
                    &mut session,
                    &Ping {
                        trigger_pin: pin,
                        ..PING
                    }
                ),
                wanted
            );
            assert_eq!(
                refusal(
                    &mut session,
                    &Ping {
                        echo_pin: pin,
                        ..PING
                    }
                ),
                wanted
            );
        }
    }
}

#[test]
fn levels_and_voltages_go_in_and_out_beside_the_battery_guard() {
    for firmware in TIERS {
        let mut setup = setup(firmware, &[(Setting::BatteryPin, 1.0)]);
        setup.robot.wiring.divider_wired = true;
        let battery_v = setup.robot.power.battery_v as f32;
        let twin = propped(setup);
        let mut session = connect(&twin, Link::Usb);
        session.hold().block_on().unwrap();
        for (mode, high) in [(PinMode::High, 1), (PinMode::Low, 0), (PinMode::PullUp, 1)] {
            for pin in [3, 10, A0 + 3] {
                session.call(&SetPin { pin, mode }).block_on().unwrap();
                assert_eq!(
                    session.call(&ReadPin { pin }).block_on().unwrap().high,
                    high
                );
                assert_eq!(twin.lock().probe(pin).high_since_ns.is_some(), high == 1);
            }
        }
        let inputs = [(A0 + 1, 0.5), (A0 + 2, 4.2), (A0 + 3, 0.0)];
        for (pin, voltage_v) in inputs {
            twin.lock().apply(&Event::Input { pin, voltage_v });
        }
        twin.lock().advance(0.5);
        for (pin, voltage_v) in inputs {
            let PinReading { high, counts } = session.call(&ReadPin { pin }).block_on().unwrap();
            assert!(
                (f64::from(counts) * 5.0 / 1024.0 - voltage_v).abs() < 0.02,
                "{pin}: {counts}"
            );
            assert_eq!(high == 1, voltage_v > 3.0);
        }
        let read_v = session.status().block_on().unwrap().battery_v.get();
        assert!((read_v - battery_v).abs() < 0.2, "{read_v} V");
        assert_eq!(twin.lock().violations(), []);
    }
}

#[test]
fn two_servos_are_held_until_they_are_released() {
    for firmware in TIERS {
        let twin = propped(setup(firmware, &[]));
        let mut session = connect(&twin, Link::Usb);
        let pulses_in_a_second = || {
            let mut twin = twin.lock();
            twin.advance(0.05);
            let before = [3, 10, 11].map(|pin| (pin, twin.probe(pin).pulses));
            twin.advance(1.0);
            before.map(|(pin, pulses)| twin.probe(pin).pulses - pulses)
        };
        let servo = |pin, pulse_us| Servo { pin, pulse_us };
        for wrong_us in [0, 499, 2501] {
            assert_eq!(
                refusal(&mut session, &servo(3, wrong_us)),
                Some(Refusal::OutOfRange)
            );
        }
        for pin in [3, 10, 3, 10] {
            assert_eq!(refusal(&mut session, &servo(pin, 1500)), None);
        }
        assert_eq!(
            refusal(&mut session, &servo(11, 1500)),
            Some(Refusal::NoServo)
        );
        assert_eq!(pulses_in_a_second(), [50, 50, 0]);
        let mode = PinMode::Low;
        session.call(&SetPin { pin: 3, mode }).block_on().unwrap();
        session.call(&servo(11, 900)).block_on().unwrap();
        assert_eq!(pulses_in_a_second(), [0, 50, 50]);
        session.motors_off().block_on().unwrap();
        assert_eq!(pulses_in_a_second(), [0; 3]);
    }
}

#[test]
fn a_missing_sonar_or_echo_holds_nothing_up() {
    for wired in [false, true] {
        let mut setup = setup(Firmware::Image, &[]);
        (setup.robot.sonar.wired, setup.robot.sonar.no_echo_s) = (wired, 0.2);
        let twin = propped(setup);
        let mut session = connect(&twin, Link::Usb);
        session.hold().block_on().unwrap();
        assert_eq!(
            refusal(&mut session, &PING),
            (!wired).then_some(Refusal::Busy)
        );
        assert_eq!(session.call(&GetEcho {}).block_on().unwrap().counts, 0);
        twin.lock().advance(0.3);
        let counts = session.call(&GetEcho {}).block_on().unwrap().counts;
        assert!(
            counts.abs_diff(if wired { 12_500 } else { 0 }) <= 1,
            "{counts}"
        );
        assert_eq!(session.status().block_on().unwrap().missed_ticks, 0);
    }
}

fn send(twin: &mut Twin, sequence: u8, message: &impl Message) {
    twin.send(Link::Usb, &frame::encode::<_, Vec<u8>>(sequence, message));
}

/// At 1 m/s, toward a wall, with both streams on.
#[test]
fn a_servo_keeps_within_2_degrees_and_the_sonar_within_1_cm_at_speed() {
    for microsteps in [8, 16] {
        let mut setup = setup(Firmware::Image, &[(Setting::Microsteps, microsteps.into())]);
        (setup.robot.driver.microsteps, setup.robot.radio.plugged_in) = (microsteps, false);
        (setup.robot.sonar.wired, setup.robot.room.ahead_m) = (true, Some(5.5));
        let mut twin = standing(&setup);
        send(
            &mut twin,
            1,
            &Stream {
                telemetry_period: 1,
                sample_period: 1,
            },
        );
        let (mut servo_errors_us, mut sonar_errors_m, mut decoder) =
            (Vec::new(), Vec::new(), <Decoder>::new());
        for round in 0..76 {
            let servo = Servo {
                pin: 10,
                pulse_us: 500 + 26 * u16::from(round),
            };
            send(
                &mut twin,
                0,
                &Drive {
                    speed_rad_s: 25.0,
                    steering_rad_s: 0.0,
                },
            );
            send(&mut twin, 3 * round + 2, &servo);
            twin.advance(0.012);
            send(&mut twin, 3 * round + 3, &PING);
            let triggers = twin.probe(PING.trigger_pin).pulses;
            let mut ranges_m = Vec::new();
            for _ in 0..49 {
                twin.advance(0.001);
                if twin.probe(PING.trigger_pin).pulses > triggers {
                    ranges_m.push(twin.sonar_range_m());
                }
            }
            // The robot moves on while the sound is under way, so the truth is of when that meets the wall.
            let true_m = ranges_m[0].and_then(|range_m| ranges_m[(range_m / 0.3432) as usize]);
            send(&mut twin, 3 * round + 4, &GetEcho {});
            twin.advance(0.02);
            let bytes = twin.received(Link::Usb);
            let echo: Option<Echo> = bytes.filter_map(|byte| decoder.push(byte)?.parse()).last();
            servo_errors_us
                .push(twin.probe(servo.pin).pulse_ns as f64 / 1e3 - f64::from(servo.pulse_us));
            if let Some(true_m) = true_m.filter(|_| twin.state().speed_m_s > 0.97) {
                sonar_errors_m
                    .push(f64::from(f32::from(echo.unwrap().counts) * ECHO_M_PER_COUNT) - true_m);
            }
            if true_m.is_some_and(|left_m| left_m < 0.4) {
                break;
            }
        }
        let span = |errors: &[f64]| {
            [f64::min, f64::max].map(|end| errors.iter().copied().reduce(end).unwrap())
        };
        let (servo_us, sonar_m) = (span(&servo_errors_us), span(&sonar_errors_m));
        println!(
            "{microsteps} microsteps: servo {servo_us:.1?} µs; sonar {sonar_m:.4?} m, of {}",
            sonar_errors_m.len()
        );
        let degree_us = f64::from(SWEEP_US[1] - SWEEP_US[0]) / 180.0;
        assert!(servo_us.iter().all(|error| error.abs() < 2.0 * degree_us));
        assert!(sonar_errors_m.len() > 25 && sonar_m.iter().all(|error| error.abs() < 0.01));
        assert_stands(&twin);
    }
}
