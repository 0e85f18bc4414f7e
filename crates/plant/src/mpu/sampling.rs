//! The signal path: convert and clip, filter, add the offsets, and hand on at the sample rate.

use super::Mpu;
use super::registers::*;
use crate::maths::{limit, nanoseconds, seconds};
use crate::mechanics::Motion;

const DATA_READY: u8 = 0x01;
const DMP_READY: u8 = 0x02;
const FIFO_OVERFLOW: u8 = 0x10;
const FIFO_ON: u8 = 0x40;
const DMP_ON: u8 = 0x80;
const FULL_SCALE: f64 = 32_767.0;
/// Counts for each g or °/s, by range.
const ACCEL_COUNTS: [f64; 4] = [16_384.0, 8_192.0, 4_096.0, 2_048.0];
const GYRO_COUNTS: [f64; 4] = [131.0, 65.5, 32.8, 16.4];
/// How far out a gyro is as it begins to start up. An assumption.
const STARTING_ERROR_DEG_S: f64 = 30.0;

impl Mpu {
    /// The gyro runs at 8 kHz with the low-pass off, and all else at 1 kHz.
    fn fast(&self) -> bool {
        matches!(self.registers[CONFIG] & 7, 0 | 7)
    }

    /// Follows a change of the clock, the filters or sleep.
    pub(super) fn configure(&mut self, now_ns: u64) {
        let rate_hz = if self.fast() { 8_000.0 } else { 1_000.0 };
        let accel_setting = self.registers[if self.traits.later {
            ACCEL_FILTER
        } else {
            CONFIG
        }] & 7;
        self.filters[0].tune(
            self.traits.accel_responses[usize::from(accel_setting)],
            1_000.0,
        );
        self.filters[1].tune(
            self.traits.gyro_responses[usize::from(self.registers[CONFIG] & 7)],
            rate_hz,
        );
        let clock = self.registers[POWER] & 7;
        let error = self.params.clock_error * if clock == 0 { 5.0 } else { 1.0 };
        self.sample_period_ns = nanoseconds(1.0 / (rate_hz * (1.0 + error)));
        // Clock source 7 stops the clock.
        if self.asleep() || clock == 7 {
            self.next_sample_ns = u64::MAX;
        } else if self.next_sample_ns == u64::MAX {
            self.next_sample_ns = now_ns + self.sample_period_ns;
            self.gyro_ready_ns = now_ns + self.traits.gyro_start_ns;
        }
    }

    /// Takes the sample that is due.
    pub fn sample(&mut self, motion: &Motion) {
        let now_ns = self.next_sample_ns;
        self.next_sample_ns += self.sample_period_ns;
        self.samples += 1;
        let counts = [
            ACCEL_COUNTS[usize::from(self.registers[ACCEL_CONFIG] >> 3 & 3)],
            GYRO_COUNTS[usize::from(self.registers[GYRO_CONFIG] >> 3 & 3)],
        ];
        let mut values = self.element.sense(
            seconds(now_ns),
            motion,
            [self.filters[0].noise_hz, self.filters[1].noise_hz],
        );
        if (self.registers[ACCEL_CONFIG] | self.registers[GYRO_CONFIG]) & 0xE0 != 0 {
            self.add_self_test(&mut values);
        }
        if now_ns < self.gyro_ready_ns {
            let left = (self.gyro_ready_ns - now_ns) as f64 / self.traits.gyro_start_ns as f64;
            values[3..]
                .iter_mut()
                .for_each(|value| *value += STARTING_ERROR_DEG_S * left.powi(4));
        }
        let mut clipped = false;
        let first = usize::from(self.fast() && !self.samples.is_multiple_of(8));
        for part in first..2 {
            let range = FULL_SCALE / counts[part];
            let input = [0, 1, 2].map(|axis| values[3 * part + axis]);
            clipped |= input.iter().any(|value| value.abs() > range);
            let output = self.filters[part].run(input.map(|value| limit(value, range)));
            self.filtered[3 * part..3 * part + 3].copy_from_slice(&output);
        }
        self.clipped_samples += u64::from(clipped);

        let delayed = self.extra_delay.run(now_ns, self.filtered);
        if self.countdown > 0 {
            self.countdown -= 1;
            return;
        }
        self.countdown = if self.traits.later && self.fast() {
            0
        } else {
            self.registers[RATE_DIVIDER]
        };
        self.publish(now_ns, delayed, counts);
    }

    /// Each enabled axis moves by its factory trim (register map, "Self Test Registers"), and a weak
    /// one by less: that is what the test is for.
    fn add_self_test(&self, values: &mut [f64; 6]) {
        for (n, value) in values.iter_mut().enumerate() {
            if self.registers[if n < 3 { ACCEL_CONFIG } else { GYRO_CONFIG }] & (0x80 >> (n % 3))
                == 0
            {
                continue;
            }
            let code = f64::from(SELF_TEST_CODES[n]) - 1.0;
            let response = if self.traits.later {
                2_620.0 * 1.01f64.powi(i32::from(Self::later_self_test_code(n)) - 1)
                    / if n < 3 {
                        ACCEL_COUNTS[0]
                    } else {
                        GYRO_COUNTS[0]
                    }
            } else if n < 3 {
                0.34 * (0.92f64 / 0.34).powf(code / 30.0)
            } else {
                25.0 * 1.046f64.powf(code) * if n == 4 { -1.0 } else { 1.0 }
            };
            let scale_error = [self.params.accel_scale_error, self.params.gyro_scale_error];
            *value += response * (1.0 + scale_error[n / 3][n % 3]);
        }
    }

    /// What the offset registers add to a channel, in g or °/s.
    fn offset(&self, channel: usize) -> f64 {
        if channel < 3 {
            // Bit 0 is not part of the number, and the factory's trim is what gives no error.
            let change = f64::from(self.word(self.traits.accel_offsets[channel]) & !1)
                - f64::from(self.params.accel_trim[channel] & !1);
            change / ACCEL_COUNTS[3]
        } else {
            f64::from(self.word(GYRO_OFFSETS + 2 * (channel - 3))) * (1.0 / GYRO_COUNTS[2])
        }
    }

    fn publish(&mut self, now_ns: u64, values: [f64; 6], counts: [f64; 2]) {
        // `as` saturates, as the registers do.
        let round = |value: f64| (value + 0.5f64.copysign(value)) as i16;
        if now_ns >= self.faults.frozen_until_ns {
            for (n, value) in values.into_iter().enumerate() {
                let standby = self.registers[STANDBY] & (0x20 >> n) != 0;
                let live = if standby {
                    0
                } else {
                    round((value + self.offset(n)) * counts[n / 3])
                };
                let at = DATA + 2 * (n + n / 3);
                self.registers[at..at + 2]
                    .copy_from_slice(&self.faults.dead[n].unwrap_or(live).to_be_bytes());
            }
            let (per_degree, zero_c) = self.traits.thermometer;
            let temperature = round((self.element.temperature_c() - zero_c) * per_degree);
            self.registers[DATA + 6..DATA + 8].copy_from_slice(&temperature.to_be_bytes());
        }
        self.excused &= now_ns < self.gyro_ready_ns.max(self.reset_ns + 1_000_000_000);
        self.raise(now_ns, DATA_READY);
        if self.registers[USER_CONTROL] & FIFO_ON != 0 {
            self.feed_fifo(now_ns);
        }
    }

    fn feed_fifo(&mut self, now_ns: u64) {
        // Accelerometer, temperature, then each axis of the gyro: enable bit, and place in the data.
        for (bit, bytes) in [
            (0x08, 0..6),
            (0x80, 6..8),
            (0x40, 8..10),
            (0x20, 10..12),
            (0x10, 12..14),
        ] {
            if self.registers[FIFO_SOURCES] & bit != 0 {
                bytes.for_each(|n| self.enqueue(now_ns, &[self.registers[DATA + n]]));
            }
        }
        if self.registers[USER_CONTROL] & DMP_ON != 0 {
            let readings = std::array::from_fn(|n| self.word(DATA + 2 * (n + n / 3)));
            if let Some(packet) = self.dmp.run(self.word(PROGRAM_START), readings) {
                self.enqueue(now_ns, &packet);
                self.raise(now_ns, DMP_READY);
            }
        }
    }

    /// An overflow drops the oldest bytes.
    pub(super) fn enqueue(&mut self, now_ns: u64, bytes: &[u8]) {
        self.fifo.extend(bytes);
        if self.fifo.len() > self.traits.fifo_bytes {
            self.fifo.drain(..self.fifo.len() - self.traits.fifo_bytes);
            self.raise(now_ns, FIFO_OVERFLOW);
        }
    }
}
