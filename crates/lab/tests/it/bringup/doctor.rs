use std::io;
use std::time::Duration;

use async_trait::async_trait;
use bringup::builder::{Answers, Motor, Question, Task, Unattended};
use bringup::{Fault, Verdict, doctor};
use link::{Port, Session};
use plant::params::{Axis, Channel, Condition, Feed};
use plant::{Event, Which};
use pollster::FutureExt;
use protocol::mounting::NAMES;
use protocol::settings::Setting;
use twin::{Handle, Link, Reset, TwinPort};

use super::{Rig, rig, shaky};

#[track_caller]
pub fn names(mut rig: Rig, fault: Fault, words: &str) {
    let report = rig.run(doctor);
    assert_eq!(report.faults(), [fault], "{report}");
    let text = report.to_string();
    assert!(
        text.contains(words) && text.contains(fault.remedy()),
        "{text}"
    );
    assert!(!report.passed && rig.saved().is_on(Setting::StartHeld));
}

#[test]
fn finds_all_24_mountings() {
    let name = |axis: Axis| ["+x", "-x", "+y", "-y", "+z", "-z"][axis as usize];
    for (forward, up) in Axis::mountings() {
        let mut rig = rig(|robot| {
            (robot.sensor.forward, robot.sensor.up) = (forward, up);
            robot.sensor.accel_bias_g = [0.4, -0.4, 0.4];
        });
        let report = rig.run(doctor);
        assert!(report.passed, "{report}");
        let saved = rig.saved();
        let found = NAMES[usize::from(saved.choice(Setting::Mounting))].1;
        assert_eq!(found, format!("{}{}", name(forward), name(up)));
        assert!(!saved.is_on(Setting::StartHeld));
    }
}

#[test]
fn names_each_fault_of_the_sensor() {
    names(
        rig(|r| r.sensor.plugged_in = false),
        Fault::NoSensor,
        "0x69",
    );
    names(
        rig(|r| r.sensor.loose = true),
        Fault::LooseSensor,
        "angle moved",
    );
    for (axis, counts, words) in [
        (Channel::AccelX, 32767, "accelerometer's X"),
        (Channel::AccelZ, 2048, "accelerometer's Z"),
        (Channel::GyroY, 0, "gyro's Y"),
        (Channel::GyroZ, -32768, "gyro's Z"),
    ] {
        let dead = rig(|r| (r.sensor.dead_axis, r.sensor.dead_counts) = (Some(axis), counts));
        names(dead, Fault::DeadAxis, words);
    }
    let frozen = Event::SensorFrozen { for_s: None };
    names(
        rig(|_| {}).during(Task::PropUpright, frozen),
        Fault::FrozenSensor,
        "changes",
    );
    names(
        rig(|r| r.sensor.accel_bias_g[2] = 1.0),
        Fault::BadSensor,
        "2.00 g",
    );
    names(
        rig(|r| r.sensor.gyro_scale_error[1] = -0.5),
        Fault::BadSensor,
        "gyro saw",
    );
    names(
        rig(|r| r.sensor.tilt_deg[2] = 45.0),
        Fault::BadTip,
        "none of",
    );
}

#[test]
fn a_firm_sensor_passes_though_the_steps_shake_it() {
    let report = rig(|robot| robot.sensor.vibration_g = 0.5).run(doctor);
    assert!(report.passed, "{report}");
}

#[test]
fn names_each_fault_of_the_motors() {
    names(
        rig(|r| r.wiring.a_motor = Condition::Dead),
        Fault::DeadMotor,
        "D9), on the left",
    );
    let swapped = rig(|r| (r.wiring.b_motor, r.wiring.swapped) = (Condition::Dead, true));
    names(swapped, Fault::DeadMotor, "D7), on the left");
    names(
        rig(|r| r.wiring.b_motor = Condition::Buzzing),
        Fault::BuzzingMotor,
        "Motor B",
    );
    for reversed in [false, true] {
        let stuck =
            rig(|r| (r.wiring.b_motor, r.wiring.b_reversed) = (Condition::OneWay, reversed));
        names(stuck, Fault::OneWayMotor, "D7), on the right");
    }
    names(
        rig(|r| r.power.feed = Feed::Usb),
        Fault::NoMotorPower,
        "Neither",
    );
    names(
        rig(|r| r.motor.torque_n_m_a = 0.35),
        Fault::Stall,
        "Each wheel",
    );
    let jam = Event::Stall {
        motor: Which::A,
        for_s: Some(0.6),
    };
    names(
        rig(|_| {}).during(Task::WatchWheels, jam),
        Fault::LostSteps,
        "left wheel",
    );
}

#[test]
fn names_faults_of_the_supply_and_the_bus() {
    let flat = rig(|r| (r.wiring.divider_wired, r.power.battery_v) = (true, 10.2));
    names(flat, Fault::BatteryLow, "for 3 cells");
    let mut empty = rig(|r| (r.wiring.divider_wired, r.power.battery_v) = (true, 9.0));
    empty
        .connect()
        .store(&[(Setting::BatteryPin, 1.0)])
        .block_on()
        .unwrap();
    let report =
        empty.run(async |session, builder| bringup::test_motors(session, builder, None).await);
    assert_eq!(report.faults(), [Fault::BatteryLow]);
    let wrong_pin = rig(|_| {}).lying(Question::BatteryPin, "a2");
    names(wrong_pin, Fault::BatteryWire, "A2 reads");
    let glitch = Event::SensorSilent { for_s: Some(1.5) };
    names(
        rig(|_| {}).during(Task::WatchWheels, glitch),
        Fault::BusNoise,
        "bus errors",
    );
}

/// A port to a robot whose supply dips as its wheels gather speed.
struct Dipping(Handle, TwinPort);

#[async_trait(?Send)]
impl Port for Dipping {
    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if self.0.lock().state().command_rad_s[0] > 30.0 {
            self.0.lock().reset(Reset::Brownout);
        }
        self.1.read(buffer, timeout).await
    }
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.1.write(bytes).await
    }
    fn now(&self) -> Duration {
        self.1.now()
    }
    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.1.set_baud(baud).await
    }
    async fn reset(&mut self) -> io::Result<()> {
        self.1.reset().await
    }
}

#[test]
fn names_a_restart_during_the_ramp() {
    let mut rig = rig(|_| {});
    let port = Dipping(rig.twin.clone(), rig.twin.open(Link::Usb));
    let report = doctor(&mut Session::connect(port).block_on().unwrap(), &mut rig)
        .block_on()
        .unwrap();
    assert_eq!(report.faults(), [Fault::Restarted]);
}

#[test]
fn a_wrong_answer_is_caught_and_not_stored() {
    for (question, answer, fault) in [
        (Question::WhichWay(Motor::A), "backward", Fault::LostSteps),
        (Question::WhichWheel(Motor::B), "left", Fault::CrossedSteps),
        (Question::Turns(Motor::B), "1/2", Fault::UnequalJumpers),
    ] {
        let report = rig(|_| {}).lying(question, answer).run(doctor);
        assert_eq!(report.faults(), [fault]);
        assert!(
            report.stored.keys().eq(&[Setting::PinsConfirmed]),
            "{report}"
        );
    }
    let mut missed = rig(|_| {}).lying(Question::WhichWheel(Motor::A), "again");
    assert!(missed.run(doctor).passed);
}

#[test]
fn a_second_run_changes_nothing() {
    let mut rig = rig(|robot| {
        (robot.wiring.swapped, robot.wiring.a_reversed) = (true, true);
        (robot.driver.microsteps, robot.wheels.diameter_m) = (32, 0.1);
    });
    assert!(rig.run(doctor).passed);
    let (saved, again) = (rig.saved(), rig.run(doctor));
    assert!(again.passed && again.stored.is_empty(), "{again}");
    let found = [
        Setting::SwapMotors,
        Setting::ReverseLeft,
        Setting::ReverseRight,
    ];
    assert_eq!(found.map(|setting| saved[setting]), [1.0, 0.0, 1.0]);
    assert_eq!(
        (saved[Setting::Microsteps], saved[Setting::WheelRadius]),
        (32.0, 0.05)
    );
    assert!(saved[Setting::MaxWheelSpeed] < 28.0);
}

#[test]
fn says_what_the_papers_wiring_leaves_unprotected_and_limits_it() {
    let mut rig = rig(|robot| {
        robot.power.feed = Feed::Buck;
        (robot.wiring.enable_wired, robot.wiring.step_pull_downs) = (false, false);
    });
    let usual = rig.saved()[Setting::MaxSpeed];
    let text = rig.run(doctor).to_string();
    for words in ["no ENABLE wire", "no battery wire", "no pull-downs", "35 V"] {
        assert!(text.contains(words), "{text}");
    }
    assert!(rig.saved()[Setting::MaxSpeed] < usual);

    let mut rewired = rig.lying(Question::Supply, "battery");
    rewired.run(doctor);
    assert_eq!(rewired.saved()[Setting::MaxSpeed], usual);
    rewired
        .connect()
        .store(&[(Setting::MaxSpeed, 5.0)])
        .block_on()
        .unwrap();
    rewired.run(doctor);
    assert_eq!(rewired.saved()[Setting::MaxSpeed], 5.0);
}

#[test]
fn a_tip_that_never_comes_is_not_checked() {
    let report = rig(|_| {})
        .during(Task::TipForward, shaky(0.0, 0.5))
        .run(doctor);
    assert_eq!(report.checks[2].verdict, Verdict::Skipped);
    assert!(!report.passed && report.faults().is_empty());
}

#[test]
fn unattended_it_passes_nothing_unseen_and_turns_no_wheel_unbidden() {
    let rig = rig(|_| {});
    let report = doctor(&mut rig.connect(), &mut Unattended::default())
        .block_on()
        .unwrap();
    let results: Vec<_> = report.checks.iter().map(|check| check.verdict).collect();
    assert_eq!(results[..2], [Verdict::Passed; 2]);
    assert_eq!(results[2..], [Verdict::Skipped; 7]);
    assert!(!rig.saved().is_on(Setting::PinsConfirmed));
    assert_eq!(rig.twin.lock().steps().map(|steps| steps.count), [0, 0]);

    let answers =
        Answers::parse("wheels_free = yes\nwheel_diameter_mm = 90\ntrack_mm = 200").unwrap();
    let report = doctor(
        &mut rig.connect(),
        &mut Unattended {
            answers,
            yes: false,
        },
    )
    .block_on()
    .unwrap();
    assert!(report.has_passed("size") && !report.has_passed("wheels") && !report.passed);
    assert!(rig.saved().is_on(Setting::StartHeld));
}
