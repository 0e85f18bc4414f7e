use std::time::Duration;

use bringup::builder::{Question, Task};
use bringup::{Builder, Fault, Report, Verdict, dmp, doctor};
use link::Session;
use plant::Event;
use plant::params::{Axis, Chip, NoiseProfile};
use pollster::FutureExt;
use protocol::codes::Mode;
use twin::Link;

use super::{Rig, rig, shaky};

fn imu(rig: &mut Rig) -> Report {
    rig.run(async |session, builder| {
        bringup::test_imu(session, builder, Duration::from_secs(3)).await
    })
}

fn dmp(rig: &mut Rig, len: usize) -> Report {
    let made_up: Vec<u8> = (0..len).map(|at| (at * 31 + at / 256) as u8).collect();
    let image = dmp::parse(&made_up).unwrap();
    rig.run(async |session, builder| bringup::test_dmp(session, builder, &image).await)
}

fn over_bluetooth(rig: &mut Rig) -> Session {
    rig.ask_to(Task::PlugModule).block_on();
    rig.ask_to(Task::PowerCycle).block_on();
    Session::connect(rig.twin.open(Link::Bluetooth))
        .block_on()
        .unwrap()
}

#[test]
fn a_sound_sensor_passes_whatever_its_chip() {
    for (chip, words) in [
        (Chip::Mpu6050, "of its trims"),
        (Chip::Icm20689, "responds"),
    ] {
        let mut rig = rig(|r| (r.sensor.chip, r.sensor.noise) = (chip, NoiseProfile::Measured));
        let report = imu(&mut rig);
        assert!(
            report.passed && report.checks[3].detail.contains(words),
            "{report:?}"
        );
        assert!(
            rig.told
                .iter()
                .filter(|told| told.starts_with("Pitch"))
                .count()
                >= 25
        );
        assert!(report.figures["pitch_range_deg"][1].as_f64().unwrap() > 5.0);
    }
}

#[test]
fn a_weak_axis_fails_the_self_test_and_a_restless_one_the_noise() {
    let report = imu(&mut rig(|robot| robot.sensor.gyro_scale_error[1] = -0.2));
    assert_eq!(report.faults(), [Fault::BadSensor]);
    assert!(
        report.checks[3].detail.contains("gyro's Y axis is -20%"),
        "{report}"
    );
    let report = imu(&mut rig(|_| {}).during(Task::PropUpright, shaky(0.0, 0.5)));
    assert_eq!(report.faults(), [Fault::NoisySensor]);
}

#[test]
fn counts_an_exact_number_of_steps() {
    let motors = async |session: &mut Session, builder: &mut dyn Builder| {
        bringup::test_motors(session, builder, Some(2000)).await
    };
    let report = rig(|robot| robot.driver.microsteps = 4).run(motors);
    assert!(
        report.passed && report.checks[2].detail.contains("made 2.50"),
        "{report:?}"
    );
    let report = rig(|_| {}).lying(Question::TurnsOfBoth, "1").run(motors);
    assert_eq!(report.faults(), [Fault::LostSteps]);
}

#[test]
fn the_dmp_agrees_in_both_layouts_and_the_sensor_is_given_back() {
    for (len, up) in [(1929, Axis::PlusZ), (3062, Axis::MinusY)] {
        let mut rig = rig(|robot| robot.sensor.up = up);
        rig.run(doctor);
        let report = dmp(&mut rig, len);
        assert!(report.passed, "{report}");
        assert!((report.figures["dmp_pitch_deg"].as_f64().unwrap() - 30.0).abs() < 2.0);
    }
    let deaf = Event::SensorDeaf { for_s: None };
    let report = dmp(&mut rig(|_| {}).during(Task::PropLeaning, deaf), 1929);
    assert!(
        report.checks[1].detail.contains("reads back differently"),
        "{report}"
    );
}

#[test]
fn tests_the_line_through_the_module_and_only_through_it() {
    let mut good = rig(|robot| robot.radio.baud = 9600);
    assert_eq!(
        good.run(bringup::test_bluetooth).faults(),
        [Fault::ModuleNotSetUp]
    );
    let report = bringup::test_bluetooth(&mut over_bluetooth(&mut good), &mut good)
        .block_on()
        .unwrap();
    assert!(report.passed, "{report}");
    good.ask_to(Task::UnplugModule).block_on();
    assert_eq!(
        good.run(bringup::test_bluetooth).checks[0].verdict,
        Verdict::Skipped
    );

    for mut poor in [
        rig(|r| r.radio.loss = 0.01),
        rig(|r| r.radio.latency_s = 0.15),
    ] {
        let report = bringup::test_bluetooth(&mut over_bluetooth(&mut poor), &mut poor)
            .block_on()
            .unwrap();
        assert_eq!(report.faults(), [Fault::BadLink], "{report:?}");
    }
}

#[test]
fn doctor_and_calibrate_work_over_a_lossy_radio_and_leave_the_robot_held() {
    let mut rig = rig(|robot| (robot.radio.loss, robot.wiring.swapped) = (0.002, true));
    let mut session = over_bluetooth(&mut rig);
    let report = doctor(&mut session, &mut rig).block_on().unwrap();
    assert!(report.passed, "{report}");
    session.arm().block_on().unwrap();
    let report = bringup::calibrate(&mut session, &mut rig, bringup::Calibration::default())
        .block_on()
        .unwrap();
    assert!(report.passed, "{report}");
    assert_eq!(session.status().block_on().unwrap().mode, Mode::Held);
}
