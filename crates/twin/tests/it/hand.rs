//! The hand that stands the robot up.

use plant::{Event, State};
use twin::{Firmware, Setup, Twin};

fn balancing() -> Twin {
    let mut twin = Twin::new(&Setup {
        firmware: Firmware::Native,
        ..Setup::default()
    });
    twin.advance(5.0);
    twin
}

fn stands(twin: &Twin) -> bool {
    let state = twin.state();
    !state.held && state.pitch_rad.abs() < 0.05 && state.speed_m_s.abs() < 0.1
}

#[test]
fn it_is_stood_up_at_any_moment_of_a_fall() {
    // Closely while it falls and bounces, then on to 2 s.
    let delays_ms = || (0..500).step_by(20).chain((500..=2000).step_by(150));
    let balancing = balancing();
    let mut failures = Vec::new();
    for impulse_n_s in [1.2, -2.0, 2.9] {
        for delay_ms in delays_ms() {
            let mut twin = balancing.clone();
            twin.push(impulse_n_s);
            twin.advance(f64::from(delay_ms) / 1e3);
            twin.stand_up();
            twin.advance(7.0);
            if !stands(&twin) {
                failures.push((impulse_n_s, delay_ms));
            }
        }
    }
    assert_eq!(failures, [], "these pushes and delays left it down");
}

#[test]
fn one_that_balances_is_left_alone_and_a_later_fall_is_its_own() {
    let mut twin = balancing();
    let mut untouched = twin.clone();
    twin.stand_up();
    for twin in [&mut twin, &mut untouched] {
        twin.advance(3.0);
        assert!(stands(twin));
        twin.push(2.0);
        twin.advance(3.0);
    }
    assert_eq!(twin.state(), untouched.state());
}

#[test]
fn one_that_is_switched_off_and_on_is_caught() {
    let mut twin = balancing();
    twin.power_cycle();
    twin.stand_up();
    twin.advance(2.0);
    assert!(twin.state().held && twin.state().pitch_rad.abs() < 0.01);
    twin.advance(4.0);
    assert!(stands(&twin));
}

fn leaning_by_2_deg() -> Twin {
    let mut setup = Setup {
        firmware: Firmware::Native,
        ..Setup::default()
    };
    setup.robot.body.let_go_lean_deg = 2.0;
    Twin::new(&setup)
}

/// The last state in the hand, which must let go within 6 s.
fn let_go(twin: &mut Twin) -> State {
    let in_hand = (0..6000).map_while(|_| {
        twin.advance(0.001);
        Some(twin.state()).filter(|state| state.held)
    });
    let last = in_hand.last().unwrap();
    assert!(!twin.state().held);
    last
}

#[test]
fn it_is_let_go_with_its_lean_at_first_and_after_a_fall() {
    let mut twin = leaning_by_2_deg();
    for _ in 0..2 {
        assert!((let_go(&mut twin).pitch_rad.to_degrees() - 2.0).abs() < 0.01);
        twin.push(3.0);
        twin.advance(3.0);
        twin.stand_up();
    }
}

#[test]
fn fingers_from_power_up_let_go_at_the_first_step() {
    let mut twin = leaning_by_2_deg();
    twin.apply(&Event::Fingers);
    let last = let_go(&mut twin);
    assert!(twin.has_stepped() && last.pitch_rate_rad_s.abs() > 1e-6);
}
