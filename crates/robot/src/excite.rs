//! Shakes the balancing robot gently, so that the host can identify it.

use control::{Balancer, Sensed};
use protocol::float::{Operand, is_beyond};
use protocol::messages;

use crate::counters::{count, count_down};

const MAX_AMPLITUDE_RAD_S2: f32 = 100.0;
const ABORT_LEAN_RAD: f32 = 0.15;
const ABORT_SPEED_RAD_S: f32 = 15.0;

#[derive(Clone, Debug, Default)]
pub struct Excite {
    /// Runs that ended early.
    pub aborted: u16,
    accel_rad_s2: f32,
    half_period: u8,
    to_flip: u8,
    remaining: u16,
}

impl Excite {
    /// Returns false if the request is out of range.
    pub fn start(&mut self, request: &messages::Excite) -> bool {
        if is_beyond(request.amplitude_rad_s2, MAX_AMPLITUDE_RAD_S2)
            || request.half_period == 0
            || request.duration == 0
        {
            return false;
        }
        self.accel_rad_s2 = request.amplitude_rad_s2;
        self.half_period = request.half_period;
        // Half a pulse first, so that the wheels' speed swings evenly about zero.
        self.to_flip = request.half_period.div_ceil(2);
        self.remaining = request.duration;
        true
    }

    #[inline(never)]
    pub fn stop(&mut self) {
        self.accel_rad_s2 = 0.0;
        self.remaining = 0;
    }

    pub fn is_running(&self) -> bool {
        self.remaining > 0
    }

    pub fn accel_rad_s2(&self) -> f32 {
        self.accel_rad_s2
    }

    /// In each tick.
    #[inline(always)]
    pub fn advance(&mut self, sensed: &Sensed, balancer: &Balancer) {
        if !self.is_running() {
            return;
        }
        self.to_flip -= 1;
        if self.to_flip == 0 {
            self.to_flip = self.half_period;
            self.accel_rad_s2 = -self.accel_rad_s2;
        }
        let lean_rad = balancer.balance_point_rad().minus(&sensed.pitch_rad);
        if is_beyond(lean_rad, ABORT_LEAN_RAD) || is_beyond(balancer.speed_rad_s, ABORT_SPEED_RAD_S)
        {
            count(&mut self.aborted);
            self.stop();
        }
        if count_down(&mut self.remaining) {
            self.stop();
        }
    }
}
