//! The registers.

use plant::params::{Axis, Chip};
use plant::{EarlyUse, Event};

use crate::bench::*;

#[test]
fn it_starts_asleep_and_reports_early_use() {
    let mut bench = Bench::new(&quiet(|_| ()));
    assert_eq!(bench.read(0x75, 1), [0x68]);
    assert_eq!(bench.plant.take_early_use(), None);
    bench.write(0x6B, &[1]);
    assert_eq!(
        bench.plant.take_early_use(),
        Some(EarlyUse::WrittenWhileStarting(0x6B))
    );
    bench.wait(100);
    assert_eq!((bench.read(0x6B, 1)[0], bench.sense()), (0x40, [0.0; 6]));
    assert_eq!(bench.plant.take_early_use(), Some(EarlyUse::ReadAsleep));
    bench.write(0x6B, &[1]);
    bench.wait(5);
    assert!(bench.sense()[4] > 5.0);
    assert_eq!(
        bench.plant.take_early_use(),
        Some(EarlyUse::ReadWhileWaking)
    );
    bench.wait(30);
    assert_eq!(bench.sense(), [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(bench.plant.take_early_use(), None);
    bench.write(0x6B, &[0x80]);
    assert_eq!(bench.read(0x6B, 1), [0x40]);
}

#[test]
fn ranges_scale_and_clip() {
    let mut bench = Bench::awake(&quiet(|_| ()), 1);
    bench.apply(Event::Turn { rate_deg_s: 300.0 }, 0);
    bench.apply(Event::lift(), 1500);
    for (range, up, turn) in [
        (0, 16384.0, 32767.0),
        (1, 8192.0, 19650.0),
        (2, 4096.0, 9840.0),
        (3, 2048.0, 4920.0),
    ] {
        bench.write(0x1B, &[range << 3; 2]);
        bench.wait(50);
        let words = bench.words(0x3B, 7);
        assert_eq!((words[2], words[6]), (up, turn));
        near("°C", words[3] / 340.0 + 36.53, 25.0, 0.2);
    }
}

#[test]
fn all_24_mountings_are_right_handed() {
    assert_eq!(Axis::mountings().count(), 24);
    for (forward, up) in Axis::mountings() {
        let mut bench = Bench::awake(
            &quiet(|params| (params.sensor.forward, params.sensor.up) = (forward, up)),
            1,
        );
        bench.apply(Event::hold(30.0), 500);
        let tipping = bench.sense();
        bench.wait(1000);
        let (tipped, f, u) = (bench.sense(), forward.vector(), up.vector());
        for n in 0..3 {
            let left = u[(n + 1) % 3] * f[(n + 2) % 3] - u[(n + 2) % 3] * f[(n + 1) % 3];
            assert!(
                (tipping[3 + n] - 56.25 * left).abs() < 0.5,
                "{forward:?} {up:?} {tipping:?}"
            );
            assert!(
                (tipped[n] - (0.866 * u[n] - 0.5 * f[n])).abs() < 0.02,
                "{forward:?} {up:?} {tipped:?}"
            );
        }
    }
}

#[test]
fn errors_reach_the_readings() {
    let mut bench = Bench::awake(
        &quiet(|params| {
            let sensor = &mut params.sensor;
            (
                sensor.tilt_deg[1],
                sensor.accel_scale_error[2],
                sensor.cross_axis,
            ) = (2.0, 0.03, 0.02);
            (
                sensor.gyro_bias_deg_s[0],
                sensor.gyro_drift_deg_s[1],
                sensor.warm_up_s,
            ) = (5.0, 2.0, 2.0);
        }),
        3,
    );
    bench.wait(1400);
    for (found, expected) in bench
        .sense()
        .into_iter()
        .zip([-0.0349, 0.02, 1.0287, 5.0, 1.264, 0.0])
    {
        near("reading", found, expected, 0.001 + 0.01 * expected.abs());
    }
}

#[test]
fn offsets_add_to_the_factory_s_trim_wherever_the_chip_keeps_them() {
    for (chip, id, at, elsewhere) in [
        (Chip::Mpu6050, 0x68, 0x08, 0x7A),
        (Chip::Mpu6500, 0x70, 0x7A, 0x08),
        (Chip::Icm20689, 0x98, 0x7A, 0x08),
    ] {
        let mut bench = Bench::awake(
            &quiet(|params| (params.sensor.chip, params.sensor.address) = (chip, 0x69)),
            1,
        );
        assert_eq!(bench.read(0x75, 1), [id]);
        let trim = bench.words(at, 1)[0] as i16;
        bench.write(at, &(trim + 512).to_be_bytes());
        bench.write(elsewhere, &[1, 0]);
        bench.write(0x15, &(-328i16).to_be_bytes());
        bench.wait(2);
        assert_eq!(
            (trim != 0, bench.sense()),
            (true, [0.0, 0.25, 1.0, 0.0, -10.0, 0.0])
        );
        bench.plant.i2c_start();
        assert!(!bench.plant.i2c_write(0x68 << 1));
    }
}

#[test]
fn self_test_matches_the_codes() {
    let mut bench = Bench::awake(&quiet(|_| ()), 1);
    let codes = bench.read(0x0D, 4);
    let mut with = |bits: u8| {
        bench.write(0x1B, &[bits, bits | 0x10]);
        bench.wait(50);
        bench.words(0x3B, 7)
    };
    let (off, on) = (with(0), with(0xE0));
    for axis in 0..3 {
        let accel = f64::from(codes[axis] >> 5 << 2 | codes[3] >> (4 - 2 * axis) & 3);
        near(
            "accel",
            on[axis] - off[axis],
            1392.6 * (0.92f64 / 0.34).powf((accel - 1.0) / 30.0),
            2.0,
        );
        let gyro = 3275.0 * 1.046f64.powi(i32::from(codes[axis] & 31) - 1);
        near(
            "gyro",
            on[4 + axis] - off[4 + axis],
            if axis == 1 { -gyro } else { gyro },
            2.0,
        );
    }
}

#[test]
fn a_burst_is_of_one_instant() {
    let mut bench = Bench::awake(&quiet(|_| ()), 1);
    assert!(bench.begin_read(0x45));
    bench.apply(Event::hold(30.0), 500);
    assert_eq!(
        [bench.plant.i2c_read(true), bench.plant.i2c_read(false)],
        [0, 0]
    );
    assert!(bench.sense()[4] > 50.0);
}

#[test]
fn int_pulses_at_the_sample_rate_of_the_chip_s_own_clock() {
    // Clock source, low-pass, divider.
    for (chip, settings, hz) in [
        (Chip::Mpu6050, [1, 3, 4], 202),
        (Chip::Mpu6050, [0, 3, 4], 210),
        (Chip::Mpu6050, [1, 0, 7], 1010),
        (Chip::Mpu6500, [1, 0, 7], 8080),
    ] {
        let mut bench = Bench::awake(
            &quiet(|params| (params.sensor.chip, params.sensor.clock_error) = (chip, 0.01)),
            settings[1],
        );
        bench.write(0x6B, &[settings[0]]);
        bench.write(0x19, &[settings[2]]);
        bench.write(0x38, &[1]);
        let (end_ns, mut pulses) = (bench.plant.now_ns() + 1000 * MS, 0i32);
        while bench.plant.next_sensor_change_ns() < end_ns {
            bench.plant.advance_to(bench.plant.next_sensor_change_ns());
            pulses += i32::from(bench.plant.int_high());
        }
        assert!((pulses - hz).abs() <= 1, "{pulses} for {hz}");
    }
}

#[test]
fn a_latched_int_waits_for_the_status_to_be_read() {
    let mut bench = Bench::awake(&quiet(|_| ()), 3);
    bench.write(0x37, &[0xA0, 0x01]);
    bench.plant.advance_to(bench.plant.now_ns() + 1_500_000);
    bench.sense();
    assert!(!bench.plant.int_high());
    assert_eq!(bench.read(0x3A, 1), [1]);
    assert!(bench.plant.int_high());
}

#[test]
fn the_fifo_fills_overflows_and_repeats_its_last_byte() {
    let mut bench = Bench::awake(&quiet(|params| params.sensor.gyro_bias_deg_s[1] = 2.0), 3);
    bench.write(0x23, &[0x28]);
    bench.write(0x6A, &[0x40]);
    bench.wait(2);
    assert_eq!(bench.words(0x72, 1), [16.0]);
    assert_eq!(
        bench.words(0x74, 9),
        [
            0.0,
            0.0,
            16384.0,
            262.0,
            0.0,
            0.0,
            16384.0,
            262.0,
            f64::from(0x0606)
        ]
    );
    bench.wait(200);
    assert_eq!(
        (bench.words(0x72, 1)[0], bench.read(0x3A, 1)[0]),
        (1024.0, 0x11)
    );
    bench.write(0x6A, &[0x44]);
    assert_eq!(
        (bench.words(0x72, 1)[0], bench.read(0x6A, 1)[0]),
        (0.0, 0x40)
    );
}
