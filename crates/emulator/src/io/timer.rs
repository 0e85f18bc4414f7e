//! The three timer/counters, in every waveform mode.
//!
//! A counter is not stepped: it jumps from one count where something happens to the next. As in the
//! datasheet's timing diagrams, a match takes effect on the timer clock that leaves the count.

use super::registers::*;
use super::waveform::{Top, Wave, narrow_mode, wide_mode};
use crate::NEVER;

const OVERFLOW: u8 = 1;
const COMPARE: [u8; 2] = [2, 4];
const CAPTURE: u8 = 0x20;
/// The Arduino pins of compare outputs A and B.
const OUTPUT_PINS: [[u8; 2]; 3] = [[6, 5], [9, 10], [11, 3]];

#[derive(Clone)]
pub struct Timer {
    number: usize,
    control: [u8; 2],
    wave: Wave,
    top: Top,
    /// The prescaler divides by two to this power; `None` is stopped.
    shift: Option<u32>,
    prescaler_origin: u64,
    /// The count at cycle `counted_at`.
    count: u16,
    counted_at: u64,
    falling: bool,
    /// Writing the counter hides a match on the next timer clock.
    match_blocked: bool,
    compare: [u16; 2],
    /// What was written, which the PWM modes take over once a period.
    compare_buffer: [u16; 2],
    capture: u16,
    /// The TEMP register, through which 16-bit values pass.
    high_byte: u8,
    levels: [bool; 2],
    mask: u8,
    flags: u8,
    next_event: u64,
}

impl Timer {
    pub fn new(number: usize, now: u64) -> Self {
        Self {
            number,
            control: [0; 2],
            wave: Wave::Plain,
            top: Top::Fixed(if number == 1 { 0xffff } else { 0xff }),
            shift: None,
            prescaler_origin: now,
            count: 0,
            counted_at: now,
            falling: false,
            match_blocked: false,
            compare: [0; 2],
            compare_buffer: [0; 2],
            capture: 0,
            high_byte: 0,
            levels: [false; 2],
            mask: 0,
            flags: 0,
            next_event: NEVER,
        }
    }

    pub fn next_event(&self) -> u64 {
        self.next_event
    }

    /// Capture, compare A, compare B, overflow: the order of the vectors.
    pub fn requests(&self) -> u32 {
        let wanted = u32::from(self.flags & self.mask);
        wanted >> 5 | wanted & 6 | (wanted & 1) << 3
    }

    /// `request` is a bit number of [`Timer::requests`].
    pub fn acknowledge(&mut self, request: usize) {
        self.flags &= ![CAPTURE, COMPARE[0], COMPARE[1], OVERFLOW][request];
    }

    /// The pins that the compare outputs are connected to, and their levels.
    pub fn outputs(&self) -> impl Iterator<Item = (u8, bool)> {
        (0..2)
            .filter(|&channel| self.output_mode(channel) != 0)
            .map(|channel| (OUTPUT_PINS[self.number][channel], self.levels[channel]))
    }

    /// COMnx: 0 disconnected, 1 toggle, 2 clear, 3 set.
    /// The pins that it drives with PWM.
    pub fn pwm_pins(&self) -> impl Iterator<Item = u8> {
        let is_pwm = self.wave != Wave::Plain;
        self.outputs().filter(move |_| is_pwm).map(|(pin, _)| pin)
    }

    fn output_mode(&self, channel: usize) -> u8 {
        let mode = self.control[0] >> (6 - 2 * channel) & 3;
        let toggles =
            self.wave == Wave::Plain || channel == 0 && !matches!(self.top, Top::Fixed(_));
        if mode == 1 && !toggles { 0 } else { mode }
    }

    fn max(&self) -> u16 {
        if self.number == 1 { 0xffff } else { 0xff }
    }

    fn top(&self) -> u16 {
        match self.top {
            Top::Fixed(top) => top,
            Top::CompareA => self.compare[0],
            Top::Capture => self.capture,
        }
    }

    fn clocks_by(&self, cycle: u64) -> u64 {
        self.shift
            .map_or(0, |shift| (cycle - self.prescaler_origin) >> shift)
    }

    /// No event lies between `counted_at` and `now`, so the counter has only counted.
    fn count_at(&self, now: u64) -> u16 {
        let clocks = (self.clocks_by(now) - self.clocks_by(self.counted_at)) as u16;
        if self.falling {
            self.count.wrapping_sub(clocks)
        } else {
            self.count.wrapping_add(clocks)
        }
    }

    fn count_until(&mut self, now: u64) {
        let count = self.count_at(now);
        self.match_blocked &= count == self.count;
        (self.count, self.counted_at) = (count, now);
    }

    fn schedule(&mut self) {
        let [a, b] = self.compare;
        let distance = if self.falling {
            [a, b]
                .iter()
                .filter_map(|&at| self.count.checked_sub(at))
                .fold(self.count, u16::min)
        } else {
            let marks = [a, b, self.top()].into_iter();
            marks
                .filter_map(|at| at.checked_sub(self.count))
                .fold(self.max() - self.count, u16::min)
        };
        let clock = self.clocks_by(self.counted_at) + u64::from(distance) + 1;
        self.next_event = self
            .shift
            .map_or(NEVER, |shift| self.prescaler_origin + (clock << shift));
    }

    /// Takes the timer clock of the next event. Returns whether an output changed.
    pub fn act(&mut self) -> bool {
        let levels = self.levels;
        self.count_until(self.next_event - 1);
        self.counted_at = self.next_event;
        let blocked = std::mem::take(&mut self.match_blocked);
        let at_top = self.count == self.top() && !(blocked && self.top == Top::CompareA);
        let two_slopes = matches!(self.wave, Wave::PhaseCorrect | Wave::FrequencyCorrect);
        let at_bottom = self.falling && self.count == 0;
        self.falling = two_slopes && (at_top || self.falling) && self.count != 0;
        for (channel, flag) in COMPARE.into_iter().enumerate() {
            if self.count == self.compare[channel] && !blocked {
                self.flags |= flag;
                self.switch_output(channel, self.falling);
            }
        }
        if at_top && self.top == Top::Capture {
            self.flags |= CAPTURE;
        }
        let (overflows, updates) = match self.wave {
            Wave::Plain => (self.count == self.max(), false),
            Wave::Fast => (at_top, at_top),
            Wave::PhaseCorrect => (at_bottom, at_top),
            Wave::FrequencyCorrect => (at_bottom, at_bottom || at_top && self.count == 0),
        };
        self.flags |= if overflows { OVERFLOW } else { 0 };
        if updates {
            self.compare = self.compare_buffer;
        }
        for channel in 0..2 {
            if self.wave == Wave::Fast && at_top && self.output_mode(channel) >= 2 {
                self.switch_output(channel, true);
            }
        }
        self.count = match () {
            () if self.falling => self.count - 1,
            () if at_top => 0,
            () => self.count.wrapping_add(1) & self.max(),
        };
        self.schedule();
        self.levels != levels
    }

    fn switch_output(&mut self, channel: usize, inverted: bool) {
        self.levels[channel] = match self.output_mode(channel) {
            0 => self.levels[channel],
            1 => !self.levels[channel],
            mode => (mode == 3) != inverted,
        };
    }

    pub fn restart_prescaler(&mut self, now: u64) {
        self.count_until(now);
        self.prescaler_origin = now;
        self.schedule();
    }

    /// The 8-bit timers' registers, named as their counterparts in Timer1.
    fn as_timer1(&self, address: u8) -> u8 {
        const ORDER: [u8; 5] = [TCCR1A, TCCR1B, TCNT1L, OCR1AL, OCR1AL + 2];
        match address {
            TCCR0A..=OCR0B => ORDER[usize::from(address - TCCR0A)],
            TCCR2A..=OCR2B => ORDER[usize::from(address - TCCR2A)],
            _ => address,
        }
    }

    pub fn read(&self, address: u8, now: u64) -> u8 {
        match self.as_timer1(address) {
            TIFR0..=TIFR2 => self.flags,
            TIMSK0..=TIMSK2 => self.mask,
            TCCR1A => self.control[0],
            TCCR1B => self.control[1],
            TCNT1L => self.count_at(now) as u8,
            ICR1L => self.capture as u8,
            TCNT1H | ICR1H => self.high_byte,
            address @ OCR1AL..=OCR1BH => {
                let offset = usize::from(address - OCR1AL);
                self.compare_buffer[offset / 2].to_le_bytes()[offset % 2]
            }
            _ => 0,
        }
    }

    /// Reading a low byte puts the high one in TEMP ("Accessing 16-bit Registers").
    pub fn latch_high_byte(&mut self, address: u8, now: u64) {
        let value = if address == TCNT1L {
            self.count_at(now)
        } else {
            self.capture
        };
        self.high_byte = (value >> 8) as u8;
    }

    /// Returns whether the outputs may have changed.
    pub fn write(&mut self, address: u8, value: u8, now: u64) -> bool {
        self.count_until(now);
        let word = u16::from_le_bytes([value, self.high_byte]);
        let address = self.as_timer1(address);
        match address {
            TIFR0..=TIFR2 => self.flags &= !value,
            TIMSK0..=TIMSK2 => self.mask = value,
            TCCR1A => self.configure([value, self.control[1]]),
            TCCR1B if self.number == 1 => self.configure([self.control[0], value]),
            TCCR1B => {
                self.configure([self.control[0], value & 0x0f]);
                self.force_outputs(value);
            }
            TCCR1C => self.force_outputs(value),
            TCNT1L => (self.count, self.match_blocked) = (word, true),
            ICR1L if self.top == Top::Capture => self.capture = word,
            OCR1AL..=OCR1BH if address & 1 == 0 => {
                self.compare_buffer[usize::from(address - OCR1AL) / 2] = word;
            }
            TCNT1H..=OCR1BH if address & 1 == 1 => self.high_byte = value,
            _ => {}
        }
        if self.wave == Wave::Plain {
            self.compare = self.compare_buffer;
        }
        self.schedule();
        matches!(address, TCCR1A..=TCCR1C)
    }

    fn force_outputs(&mut self, value: u8) {
        for channel in 0..2 {
            if self.wave == Wave::Plain && value & 0x80 >> channel != 0 {
                self.switch_output(channel, false);
            }
        }
    }

    fn configure(&mut self, control: [u8; 2]) {
        self.control = control;
        let mode = control[0] & 3 | control[1] >> 1 & 0x0c;
        (self.wave, self.top) = if self.number == 1 {
            wide_mode(mode)
        } else {
            narrow_mode(mode)
        };
        self.falling &= matches!(self.wave, Wave::PhaseCorrect | Wave::FrequencyCorrect);
        let shifts: &[u32] = if self.number == 2 {
            &[0, 3, 5, 6, 7, 8, 10]
        } else {
            &[0, 3, 6, 8, 10]
        };
        let select = usize::from(control[1] & 7);
        self.shift = select
            .checked_sub(1)
            .and_then(|index| shifts.get(index).copied());
    }
}
