//! A stand-in for the DMP. It stores whatever program it is given and runs none of it: a Mahony
//! filter of the chip's own readings fills the packets, so they carry its delay and its offsets.

use crate::maths::{Vector, add_scaled, cross, dot};

const BANKS: usize = 12;
/// The word that divides the packet rate: bank 2, offset 0x16.
const RATE_DIVIDER: usize = 0x216;
/// The programs assume 200 samples a second, and a range of ±2000 °/s.
const DT_S: f64 = 0.005;
const GYRO_COUNTS: f64 = 16.4;
/// The real filter is secret. This one settles quickly at first, then trusts the gyro.
const SETTLING_SAMPLES: u32 = 400;
const SETTLING_PER_S: f64 = 4.0;
const CORRECTION_PER_S: f64 = 0.4;
const LEARNING_PER_S2: f64 = 0.04;

#[derive(Clone, Debug)]
pub struct Dmp {
    memory: Vec<u8>,
    /// w, x, y, z; turns the chip's axes into the world's.
    attitude: [f64; 4],
    bias_rad_s: Vector,
    last_rate_rad_s: Vector,
    samples: u32,
    countdown: u16,
}

impl Default for Dmp {
    fn default() -> Self {
        let mut memory = vec![0; BANKS * 256];
        memory[RATE_DIVIDER + 1] = 1;
        Self {
            memory,
            attitude: [1.0, 0.0, 0.0, 0.0],
            bias_rad_s: [0.0; 3],
            last_rate_rad_s: [0.0; 3],
            samples: 0,
            countdown: 0,
        }
    }
}

impl Dmp {
    pub fn cell(&mut self, bank: u8, offset: u8) -> Option<&mut u8> {
        self.memory
            .get_mut(usize::from(bank) * 256 + usize::from(offset))
    }

    /// The attitude lives in the program's memory, so it survives this.
    pub fn restart(&mut self) {
        self.countdown = 0;
    }

    /// Takes a sample (accelerometer, then gyro), and returns a packet when one is due. The
    /// program's start address tells which layout it has.
    pub fn run(&mut self, start_address: i16, readings: [i16; 6]) -> Option<Vec<u8>> {
        if !matches!(start_address, 0x0300 | 0x0400) {
            return None;
        }
        self.fuse(readings.map(f64::from));
        if self.countdown > 0 {
            self.countdown -= 1;
            return None;
        }
        self.countdown =
            u16::from_be_bytes([self.memory[RATE_DIVIDER], self.memory[RATE_DIVIDER + 1]]);
        let mut packet: Vec<u8> = self
            .attitude
            .iter()
            .flat_map(|part| ((part * f64::from(1 << 30)) as i32).to_be_bytes())
            .collect();
        if start_address == 0x0400 {
            // MotionApps 6.12.
            packet.extend(readings.iter().flat_map(|reading| reading.to_be_bytes()));
        } else {
            // MotionApps 2.0, whose accelerometer has half the counts.
            packet.extend(
                readings[3..]
                    .iter()
                    .flat_map(|&gyro| (i32::from(gyro) << 16).to_be_bytes()),
            );
            packet.extend(
                readings[..3]
                    .iter()
                    .flat_map(|&accel| (i32::from(accel) << 15).to_be_bytes()),
            );
            packet.extend([0, 0]);
        }
        Some(packet)
    }

    fn fuse(&mut self, [ax, ay, az, gx, gy, gz]: [f64; 6]) {
        let [w, x, y, z] = self.attitude;
        let up = [
            2.0 * (x * z - w * y),
            2.0 * (y * z + w * x),
            1.0 - 2.0 * (x * x + y * y),
        ];
        let length = dot([ax, ay, az], [ax, ay, az]).sqrt().max(1.0);
        let error = cross([ax, ay, az].map(|part| part / length), up);
        self.samples = self.samples.saturating_add(1);
        let settling = self.samples < SETTLING_SAMPLES;
        if !settling {
            self.bias_rad_s = add_scaled(self.bias_rad_s, -LEARNING_PER_S2 * DT_S, error);
        }
        let rate = add_scaled(
            [gx, gy, gz].map(|counts| (counts / GYRO_COUNTS).to_radians()),
            -1.0,
            self.bias_rad_s,
        );
        let gain = if settling {
            SETTLING_PER_S
        } else {
            CORRECTION_PER_S
        };
        // The mean of two rates, since the newest alone would make up half a period of the delay.
        let mean = add_scaled(rate, 1.0, self.last_rate_rad_s).map(|part| part / 2.0);
        self.last_rate_rad_s = rate;
        let [p, q, r] = add_scaled(mean, gain, error).map(|part| part * DT_S / 2.0);
        let turned = [
            w - x * p - y * q - z * r,
            x + w * p + y * r - z * q,
            y + w * q - x * r + z * p,
            z + w * r + x * q - y * p,
        ];
        let norm = turned.iter().map(|part| part * part).sum::<f64>().sqrt();
        self.attitude = turned.map(|part| part / norm);
    }
}
