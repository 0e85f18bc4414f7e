//! Guards the battery, where its divider is wired: warns, slows, then stops.

use control::math::{limit, round};
use control::{Command, ROUND_HZ};
use protocol::float::{Operand, load};
use protocol::pins::{self, NONE};
use protocol::settings::{Setting, Settings};
use protocol::wire::Half;

use crate::board::{Board, PinMode};
use crate::counters::{count, count_byte, count_down};

/// A level must last this long to count, so that a motor's brief sag does not.
const PATIENCE_ROUNDS: u16 = 3 * ROUND_HZ as u16;
/// After it is empty, the longest that the robot may take to come to a halt.
const HALTING_ROUNDS: u16 = 5 * ROUND_HZ as u16;
/// Readings are summed over about this many rounds.
const SMOOTHING: u16 = 8;
const VOLTS_PER_LEVEL: f32 = 5.0 / 1024.0 / SMOOTHING as f32;

#[derive(Clone, Debug, Default)]
pub struct Battery {
    /// The pin that reads it, if any does.
    pin: u8,
    /// Rounds measured, as far as 255.
    age_rounds: u8,
    /// These are smoothed readings.
    level: u16,
    lowest: u16,
    warn: u16,
    stop: u16,
    volts_per_level: f32,
    /// These rise while the level is below the threshold, and fall while it is well above.
    low_rounds: u16,
    empty_rounds: u16,
}

impl Battery {
    pub fn configure(&mut self, board: &mut impl Board, settings: &Settings) {
        let pin = pins::battery_pin(settings);
        if pin != self.pin {
            *self = Self::default();
            self.pin = pin;
            // It may have been a spare output.
            board.set_pin(pin, PinMode::Input);
        }
        settings
            .times(VOLTS_PER_LEVEL, Setting::BatteryDivider)
            .store(&mut self.volts_per_level);
        let levels_per_cell_volt =
            load(&settings[Setting::BatteryCells]).over(&self.volts_per_level);
        self.warn = level(settings.times(levels_per_cell_volt, Setting::BatteryWarn));
        self.stop = level(settings.times(levels_per_cell_volt, Setting::BatteryStop));
    }

    pub fn pin(&self) -> u8 {
        self.pin
    }

    /// Once a round, with what its pin reads.
    #[inline(always)]
    pub fn measure(&mut self, reading: u16) {
        if self.pin == NONE {
            return;
        }
        if count_byte(&mut self.age_rounds) <= 2 {
            // The first reading may be of no conversion at all; the second starts the filter.
            self.level = reading * SMOOTHING;
            self.lowest = self.level;
            // A battery that is empty from the start must not be balanced on for three seconds.
            self.empty_rounds = if self.level < self.stop {
                PATIENCE_ROUNDS / 2
            } else {
                0
            };
            return;
        }
        self.level = self.level - self.level / SMOOTHING + reading;
        if self.level < self.lowest {
            self.lowest = self.level;
        }
        // A pack recovers a little once unloaded, which must not start the robot again.
        let recovered = self.warn + self.warn / 64;
        judge(
            &mut self.low_rounds,
            self.level < self.warn,
            self.level > recovered,
        );
        judge(
            &mut self.empty_rounds,
            self.level < self.stop,
            self.level > recovered,
        );
    }

    /// Whether it is below the warning level just now.
    pub fn is_sagging(&self) -> bool {
        self.pin > 0 && self.level < self.warn
    }

    pub fn is_low(&self) -> bool {
        self.low_rounds >= PATIENCE_ROUNDS
    }

    pub fn is_empty(&self) -> bool {
        self.empty_rounds >= PATIENCE_ROUNDS
    }

    /// Whether the motors must go off now.
    pub fn must_stop(&self, rolling: bool) -> bool {
        self.is_empty() && (!rolling || self.empty_rounds >= PATIENCE_ROUNDS + HALTING_ROUNDS)
    }

    /// What a battery that is not empty allows of a command.
    #[inline(always)]
    pub fn restrain(&self, settings: &Settings, mut command: Command) -> Command {
        if self.is_low() {
            command.speed_rad_s =
                limit(command.speed_rad_s, settings.times(0.5, Setting::MaxSpeed));
        }
        command
    }

    pub fn volts(&self) -> Half {
        self.to_volts(self.level)
    }

    pub fn lowest_volts(&self) -> Half {
        self.to_volts(self.lowest)
    }

    #[inline(never)]
    fn to_volts(&self, level: u16) -> Half {
        Half::new(f32::from(level).times(&self.volts_per_level))
    }
}

#[inline(never)]
fn level(level: f32) -> u16 {
    round(limit(level, 16_384.0)) as u16
}

/// Counts the time below a threshold. Once that has lasted, only a real recovery clears it.
#[inline(never)]
fn judge(rounds: &mut u16, below: bool, recovered: bool) {
    if recovered {
        *rounds = 0;
    } else if below || *rounds >= PATIENCE_ROUNDS {
        count(rounds);
    } else {
        count_down(rounds);
    }
}
