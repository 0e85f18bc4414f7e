//! How the chips that are sold as an MPU-6050 differ.

use crate::params::Chip;

/// A low-pass setting's bandwidth in Hz and delay in ms.
pub type Response = (f64, f64);

const GYRO_6050: [Response; 8] = [
    (256.0, 0.98),
    (188.0, 1.9),
    (98.0, 2.8),
    (42.0, 4.8),
    (20.0, 8.3),
    (10.0, 13.4),
    (5.0, 18.6),
    (256.0, 0.98),
];
const ACCEL_6050: [Response; 8] = [
    (260.0, 0.0),
    (184.0, 2.0),
    (94.0, 3.0),
    (44.0, 4.9),
    (21.0, 8.5),
    (10.0, 13.8),
    (5.0, 19.0),
    (260.0, 0.0),
];
// The MPU-9250's figures stand for all the later chips.
const GYRO_LATER: [Response; 8] = [
    (250.0, 0.97),
    (184.0, 2.9),
    (92.0, 3.9),
    (41.0, 5.9),
    (20.0, 9.9),
    (10.0, 17.85),
    (5.0, 33.48),
    (3600.0, 0.17),
];
const ACCEL_LATER: [Response; 8] = [
    (218.0, 1.88),
    (218.0, 1.88),
    (99.0, 2.88),
    (44.8, 4.88),
    (21.2, 8.87),
    (10.2, 16.83),
    (5.05, 32.48),
    (420.0, 1.38),
];

#[derive(Clone, Debug)]
pub struct Traits {
    pub who_am_i: u8,
    /// Its accelerometer has its own filter, and at 8 kHz it ignores the rate divider.
    pub later: bool,
    /// What register 0x6B holds after a reset.
    pub power_at_reset: u8,
    pub accel_offsets: [usize; 3],
    pub gyro_responses: &'static [Response; 8],
    pub accel_responses: &'static [Response; 8],
    /// Counts for each °C, and the temperature that reads zero.
    pub thermometer: (f64, f64),
    pub fifo_bytes: usize,
    pub gyro_start_ns: u64,
}

impl Traits {
    pub fn of(chip: Chip) -> Self {
        let (who_am_i, power_at_reset, thermometer, fifo_bytes) = match chip {
            Chip::Mpu6050 => (0x68, 0x40, (340.0, 36.53), 1024),
            Chip::Mpu6500 => (0x70, 0x01, (333.87, 21.0), 512),
            Chip::Mpu9250 => (0x71, 0x01, (333.87, 21.0), 512),
            Chip::Mpu9255 => (0x73, 0x01, (333.87, 21.0), 512),
            Chip::Icm20689 => (0x98, 0x40, (326.8, 25.0), 512),
            Chip::Icm20608 => (0xAF, 0x40, (326.8, 25.0), 512),
            Chip::Icm20602 => (0x12, 0x41, (326.8, 25.0), 1008),
        };
        let later = chip != Chip::Mpu6050;
        Self {
            who_am_i,
            later,
            power_at_reset,
            accel_offsets: if later {
                [0x77, 0x7A, 0x7D]
            } else {
                [0x06, 0x08, 0x0A]
            },
            gyro_responses: if later { &GYRO_LATER } else { &GYRO_6050 },
            accel_responses: if later { &ACCEL_LATER } else { &ACCEL_6050 },
            thermometer,
            fifo_bytes,
            gyro_start_ns: if later { 100_000_000 } else { 30_000_000 },
        }
    }
}
