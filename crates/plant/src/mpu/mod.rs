//! The MPU-6050 and its clones, at the level of registers (InvenSense register map 4.2).

mod bus;
mod chip;
mod dmp;
mod element;
mod filter;
mod registers;
mod sampling;

use std::collections::VecDeque;

use crate::params::Sensor;
use crate::rng::{Rng, Stream};
use bus::Phase;
use chip::Traits;
use dmp::Dmp;
use element::Element;
use filter::{Delay, LowPass};

/// How firmware used the sensor before it was ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EarlyUse {
    #[error("register {0:#04x} was written within 100 ms of the sensor's power-up or reset")]
    WrittenWhileStarting(u8),
    #[error("the sensor's data was read while it was asleep")]
    ReadAsleep,
    #[error("the gyro was read before it had started")]
    ReadWhileWaking,
}

/// What has been done to the sensor. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// SCL pulses until it lets go of SDA.
    pub stuck_clocks: u8,
    pub shorted_until_ns: u64,
    pub silent_until_ns: u64,
    pub frozen_until_ns: u64,
    pub deaf_until_ns: u64,
    pub corrupt_next: bool,
    pub dead: [Option<i16>; 6],
}

#[derive(Clone, Debug)]
pub struct Mpu {
    pub faults: Faults,
    pub element: Element,
    pub early_use: Option<EarlyUse>,
    params: Sensor,
    traits: Traits,
    registers: [u8; 128],
    phase: Phase,
    pointer: u8,
    /// The data registers as they were when this read began.
    latched: [u8; registers::DATA_LEN],
    fifo: VecDeque<u8>,
    last_fifo_byte: u8,
    dmp: Dmp,
    /// Accelerometer, gyro.
    filters: [LowPass; 2],
    /// The filters' outputs: the accelerometer's in g, then the gyro's in °/s.
    filtered: [f64; 6],
    extra_delay: Delay,
    reset_ns: u64,
    ignores_writes_until_ns: u64,
    gyro_ready_ns: u64,
    /// A fault reset the chip or swallowed a write, so the firmware cannot know its state.
    excused: bool,
    next_sample_ns: u64,
    sample_period_ns: u64,
    /// Internal samples so far, and until the next one that reaches the registers.
    samples: u64,
    countdown: u8,
    int_pulse_until_ns: u64,
    clipped_samples: u64,
    bus_noise: Rng,
}

impl Mpu {
    pub fn new(params: &Sensor, seed: u64) -> Self {
        let mut faults = Faults::default();
        if let Some(axis) = params.dead_axis {
            faults.dead[axis as usize] = Some(params.dead_counts);
        }
        if !params.plugged_in {
            faults.silent_until_ns = u64::MAX;
        }
        let mut mpu = Self {
            faults,
            element: Element::new(params, seed),
            early_use: None,
            params: params.clone(),
            traits: Traits::of(params.chip),
            registers: [0; 128],
            phase: Phase::Idle,
            pointer: 0,
            latched: [0; registers::DATA_LEN],
            fifo: VecDeque::new(),
            last_fifo_byte: 0,
            dmp: Dmp::default(),
            filters: Default::default(),
            filtered: [0.0; 6],
            extra_delay: Delay::new(params.extra_delay_s),
            reset_ns: 0,
            ignores_writes_until_ns: 0,
            gyro_ready_ns: 0,
            excused: false,
            next_sample_ns: u64::MAX,
            sample_period_ns: 0,
            samples: 0,
            countdown: 0,
            int_pulse_until_ns: 0,
            clipped_samples: 0,
            bus_noise: Rng::on_stream(seed, Stream::Bus),
        };
        mpu.reset(0, params.deaf_s);
        mpu
    }

    /// A dip in the supply, which also frees the bus.
    pub fn lose_power(&mut self, now_ns: u64) {
        self.reset(now_ns, self.params.deaf_s);
        (self.phase, self.faults.stuck_clocks, self.excused) = (Phase::Idle, 0, true);
    }

    /// When [`Mpu::sample`] is next due.
    #[inline]
    pub fn next_sample_ns(&self) -> u64 {
        self.next_sample_ns
    }

    pub fn clipped_samples(&self) -> u64 {
        self.clipped_samples
    }
}
