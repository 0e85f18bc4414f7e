//! Each addition to the paper's controller has a switch, and the preset `paper` throws them all.

use lab::sticks;
use measure::push;
use protocol::presets::PAPER;
use protocol::settings::Setting;
use protocol::settings::Setting::*;
use twin::Firmware;
use twin::scenario::Scenario;

/// Each addition's setting, and the value that switches it off.
const ADDITIONS: [(Setting, f32); 10] = [
    (PositionKp, 0.0),
    (BalanceLearning, 0.0),
    (MotorAccel, 0.0),
    (StallSlip, 0.0),
    (Damper, 0.0),
    (WheelCompensation, 0.0),
    (GentleStart, 0.0),
    (StepDither, 0.0),
    (MaxLean, 0.7),
    (MaxCornering, 10.0),
];

/// Where a hard push and a fast turn leave it, with good motors and with ones that stall. Any change
/// to the controller changes that. The motors are damped enough to stand without the damper.
fn fingerprint(changes: &[(Setting, f32)]) -> [[f64; 2]; 2] {
    [(1.2, 0.8), (0.8, 0.5)].map(|(current_a, impulse_n_s)| {
        let mut scenario = Scenario::default();
        scenario.robot.driver.current_a = current_a;
        scenario.robot.motor.damping_n_m_s = 0.03;
        scenario.settings.extend(changes.iter().copied());
        let mut twin = push::settled(&scenario.setup(Firmware::Native));
        assert!(push::is_upright(&twin), "{changes:?}");
        let mut turning = twin.clone();
        twin.push(impulse_n_s);
        twin.advance(1.0);
        sticks::hold(&mut turning, [30.0, 8.0], 2.0).ok();
        [twin.state().travel_m, turning.state().yaw_rad]
    })
}

#[test]
fn each_switch_does_something_and_the_robot_stands_without_it() {
    let all_on = fingerprint(&[]);
    for switch in ADDITIONS {
        assert_ne!(fingerprint(&[switch]), all_on, "{switch:?}");
    }
}

#[test]
fn the_preset_switches_all_off() {
    for switch in ADDITIONS {
        assert!(PAPER.changes.contains(&switch), "{switch:?}");
    }
    // With them off, what they know of the robot can have no effect.
    let nonsense = [
        (Toppling, 100.0),
        (Righting, 1.0),
        (LeanLoad, 0.0),
        (PushLoad, 9.0),
        (MotorFade, 9.0),
        (MotorTop, 20.0),
        (SensorHeight, 0.3),
        (Ringing, 50.0),
    ];
    assert_eq!(
        fingerprint(&[PAPER.changes, &nonsense].concat()),
        fingerprint(PAPER.changes)
    );
}
