use bringup::builder::{Answer, Question, Task};
use bringup::{Calibration, Fault, Report, calibrate, doctor};
use plant::params::{Axis, Chip};
use pollster::FutureExt;
use protocol::settings::{Setting, UNSET};

use super::{Rig, rig, shaky};

const OFFSETS: [Setting; 6] = [
    Setting::OffsetAx,
    Setting::OffsetAy,
    Setting::OffsetAz,
    Setting::OffsetGx,
    Setting::OffsetGy,
    Setting::OffsetGz,
];

fn biased(chip: Chip) -> Rig {
    rig(|robot| {
        let sensor = &mut robot.sensor;
        (sensor.chip, sensor.accel_trim) = (chip, [-1001, 500, 1301]);
        (sensor.accel_bias_g, sensor.gyro_bias_deg_s) =
            ([0.25, -0.125, 0.0625], [10.0, -20.0, 5.0]);
        (sensor.forward, sensor.up) = (Axis::MinusZ, Axis::PlusY);
        sensor.tilt_deg = [2.0, -3.0, 0.0];
        robot.body.balance_point_deg = 4.0;
    })
}

fn run(rig: &mut Rig, import: Option<[Option<i16>; 6]>, dry_run: bool) -> Report {
    rig.run(async |session, builder| {
        calibrate(session, builder, Calibration { import, dry_run }).await
    })
}

#[test]
fn cancels_the_bias_and_not_the_tilt_keeps_bit_0_and_finds_the_balance_point() {
    for chip in [Chip::Mpu6050, Chip::Mpu6500, Chip::Icm20689] {
        let mut rig = biased(chip);
        rig.run(doctor);
        let report = run(&mut rig, None, false);
        assert!(report.passed, "{report}");
        let saved = rig.saved();
        let expected = [-1513.0, 756.0, 1173.0, -328.0, 656.0, -164.0];
        for (setting, expected) in OFFSETS.into_iter().zip(expected) {
            assert!((saved[setting] - expected).abs() <= 8.0, "{report}");
        }
        assert_eq!(
            [0, 1, 2].map(|axis| saved[OFFSETS[axis]] as i16 & 1),
            [1, 0, 1]
        );
        assert!(
            (saved[Setting::BalancePoint].to_degrees() - (4.0 - 3.0)).abs() < 0.4,
            "{report}"
        );
    }
}

#[test]
fn gives_up_with_a_reason_and_stores_nothing() {
    for (mut rig, fault) in [
        (
            rig(|_| {}).during(Task::PropUpright, shaky(0.0, 5.0)),
            Fault::NotStill,
        ),
        (
            rig(|_| {}).during(Task::PropUpright, shaky(90.0, 0.0)),
            Fault::NotUpright,
        ),
        (biased(Chip::Mpu6050), Fault::NotUpright),
        (
            rig(|robot| robot.sensor.plugged_in = false),
            Fault::NoSensor,
        ),
    ] {
        let before = rig.saved();
        assert_eq!(run(&mut rig, None, false).faults(), [fault]);
        assert_eq!(rig.saved(), before);
        assert!(
            fault != Fault::NotStill || rig.told.concat().contains("Waiting for it to be still")
        );
    }
    let report = run(
        &mut rig(|robot| robot.body.balance_point_deg = 25.0),
        None,
        false,
    );
    assert_eq!(report.faults(), [Fault::OffBalance]);
}

#[test]
fn a_dry_run_measures_and_stores_nothing() {
    let mut rig = rig(|robot| robot.sensor.gyro_bias_deg_s[0] = 10.0);
    let before = rig.saved();
    let report = run(&mut rig, None, true);
    assert_eq!(report.figures["offsets"][3], -328);
    assert_eq!(rig.saved(), before);
}

#[test]
fn takes_offsets_that_suit_the_sensor_and_refuses_others() {
    let mut rig = rig(|robot| robot.sensor.gyro_bias_deg_s = [10.0, 0.0, 0.0]);
    let partial = [None, None, Some(1320), Some(-328), Some(0), Some(1)];
    assert!(run(&mut rig, Some(partial), false).passed);
    let stored = [UNSET, UNSET, 1320.0, -328.0, 0.0, 1.0];
    assert_eq!(OFFSETS.map(|setting| rig.saved()[setting]), stored);

    let aimed_at_2_g = [None, None, Some(1318 + 2048), None, None, None];
    assert_eq!(
        run(&mut rig, Some(aimed_at_2_g), false).faults(),
        [Fault::BadOffsets]
    );
    assert_eq!(OFFSETS.map(|setting| rig.saved()[setting]), stored);
}

#[test]
fn the_balance_point_makes_up_for_offset_registers_that_do_nothing() {
    // Its ID is that of a later chip, so its accelerometer's registers are not where they are sought.
    let mut rig = rig(|robot| {
        (robot.sensor.chip, robot.sensor.who_am_i) = (Chip::Mpu6050, Some(0x72));
        robot.sensor.accel_bias_g = [0.1, 0.0, 0.0];
    });
    let report = run(&mut rig, None, false);
    assert!(
        report.passed && report.to_string().contains("ignores"),
        "{report}"
    );
    let saved = rig.saved();
    assert_eq!(saved[Setting::OffsetAx], UNSET);
    assert!(
        (saved[Setting::BalancePoint] + 0.1).abs() < 0.01,
        "{report}"
    );
}

/// Does as the rig does, but for one thing more when it is asked to balance the robot.
struct AtBalancing<'a>(&'a mut Rig, fn(&mut twin::Twin));

#[async_trait::async_trait(?Send)]
impl bringup::Builder for AtBalancing<'_> {
    async fn ask_to(&mut self, task: Task) -> bool {
        if task == Task::Balance {
            self.1(&mut self.0.twin.lock());
        }
        self.0.ask_to(task).block_on()
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        self.0.ask(question).block_on()
    }
}

#[test]
fn a_restart_before_the_last_pose_does_not_bend_the_balance_point() {
    let mut rig = rig(|robot| robot.sensor.accel_bias_g[0] = 0.2);
    let mut session = rig.connect();
    let mut builder = AtBalancing(&mut rig, twin::Twin::power_cycle);
    let report = calibrate(&mut session, &mut builder, Calibration::default())
        .block_on()
        .unwrap();
    let balance_deg = rig.saved()[Setting::BalancePoint].to_degrees();
    assert!(report.passed && balance_deg.abs() < 0.4, "{report}");
}

#[test]
fn offsets_that_an_interrupted_run_was_trying_are_not_kept() {
    let mut rig = rig(|robot| robot.sensor.accel_bias_g[0] = 0.2);
    let mut session = rig.connect();
    let mut builder = AtBalancing(&mut rig, |_| panic!("Ctrl-C"));
    let interrupted = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        calibrate(&mut session, &mut builder, Calibration::default()).block_on()
    }));
    assert!(interrupted.is_err());
    assert_ne!(session.get(Setting::OffsetAx).block_on().unwrap(), UNSET);
    session.drop_abandoned_trial().block_on().unwrap();
    assert_eq!(session.get(Setting::OffsetAx).block_on().unwrap(), UNSET);
}
