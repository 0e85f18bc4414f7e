//! Faults of the sensor and its bus.

use plant::params::Channel;
use plant::{Event, Params};

use crate::bench::*;

#[test]
fn a_reset_in_mid_read_locks_the_bus_until_nine_clocks() {
    let mut bench = Bench::awake(&Params::default(), 2);
    assert!(bench.begin_read(0x3B));
    bench.plant.release_pins();
    for _ in 0..9 {
        assert!(bench.plant.sda_low() && !bench.begin_read(0x75));
        bench.plant.scl_pulse();
    }
    assert_eq!(bench.read(0x6B, 1), [1]);
    bench.plant.release_pins();
    assert!(!bench.plant.sda_low());
}

#[test]
fn timed_faults_of_the_bus_end() {
    for event in [
        Event::SensorSilent { for_s: Some(0.02) },
        Event::BusShorted { for_s: Some(0.02) },
    ] {
        let mut bench = Bench::awake(&Params::default(), 2);
        assert!(bench.begin_read(0x3B));
        bench.apply(event, 19);
        assert_eq!(
            bench.plant.i2c_read(true),
            if bench.plant.sda_low() { 0 } else { 0xFF }
        );
        (0..9).for_each(|_| bench.plant.scl_pulse());
        assert!(!bench.begin_read(0x75));
        bench.wait(1);
        assert!(bench.begin_read(0x75));
    }
}

#[test]
fn readings_freeze_corrupt_and_stick() {
    let mut bench = Bench::awake(&Params::default(), 2);
    let before = bench.sense();
    bench.apply(Event::CorruptSample, 0);
    assert_ne!(bench.sense(), before);
    bench.apply(Event::SensorFrozen { for_s: None }, 500);
    assert_eq!(bench.sense(), before);
    bench.apply(Event::SensorMended, 0);
    bench.apply(
        Event::DeadAxis {
            axis: Channel::GyroX,
            counts: 131,
        },
        0,
    );
    let moving = bench
        .record(50, 2)
        .map(|channel| mean_and_deviation(&channel).1 > 0.0);
    assert_eq!(moving, [true, true, true, false, true, true]);
}

#[test]
fn a_sensor_that_resets_forgets_its_settings_and_the_firmware_is_not_blamed() {
    let mut bench = Bench::awake(&Params::default(), 2);
    bench.apply(Event::SensorReset, 2);
    assert_eq!((bench.sense(), bench.read(0x1A, 1)[0]), ([0.0; 6], 0));
    bench.write(0x6B, &[1]);
    assert_eq!(bench.read(0x6B, 1), [0x40]);
    assert_eq!(bench.plant.take_early_use(), None);
    bench.wait(30);
    bench.write(0x6B, &[1]);
    bench.apply(Event::SensorDeaf { for_s: Some(0.1) }, 0);
    bench.write(0x1A, &[3]);
    assert_eq!(
        (bench.read(0x6B, 1), bench.read(0x1A, 1)),
        (vec![1], vec![0])
    );
}
