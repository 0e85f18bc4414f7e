//! USART0, asynchronous, with eight data bits.
//!
//! The receiver samples the waveform on D0 at its own rate, so a wrong baud rate garbles bytes
//! just as it does on a wire.

use std::collections::VecDeque;

use super::registers::{UBRR0H, UBRR0L, UCSR0A, UCSR0B, UCSR0C, UDR0};
use crate::violation::Violations;
use crate::{CLOCK_HZ, NEVER, Violation, Wiring};

// UCSR0A. The first three are also their interrupts' enable bits in UCSR0B.
const RECEIVED: u8 = 0x80;
const SENT: u8 = 0x40;
const EMPTY: u8 = 0x20;
const FRAME_ERROR: u8 = 0x10;
const OVERRUN: u8 = 0x08;
const DOUBLE_SPEED: u8 = 0x02;
// UCSR0B
const RECEIVER: u8 = 0x10;
const TRANSMITTER: u8 = 0x08;
// UCSR0C
const TWO_STOP_BITS: u8 = 0x08;

/// Two bytes of buffer, and one more that waits in the shift register.
const RECEIVER_HOLDS: usize = 3;

#[derive(Clone, Copy)]
struct Sending {
    byte: u8,
    bit_cycles: u64,
    ends: u64,
}

#[derive(Clone)]
pub struct Uart {
    double_speed: bool,
    sent: bool,
    control: u8,
    format: u8,
    divisor: u16,
    queued: Option<u8>,
    sending: Option<Sending>,
    /// Bytes, with their error flags.
    received: VecDeque<(u8, u8)>,
    overrun: bool,
    /// The cycle of the start bit of the frame that is being sampled.
    receiving: Option<u64>,
    /// The edges still to come on D0, falling and rising by turns; the line rests high.
    edges: VecDeque<(u64, bool)>,
    line_free_at: f64,
}

impl Default for Uart {
    fn default() -> Self {
        Self {
            double_speed: false,
            sent: false,
            control: 0,
            format: 0x06,
            divisor: 0,
            queued: None,
            sending: None,
            received: VecDeque::new(),
            overrun: false,
            receiving: None,
            edges: VecDeque::new(),
            line_free_at: 0.0,
        }
    }
}

impl Uart {
    /// The sender knows nothing of the reset, and goes on.
    pub fn reset(&mut self) {
        let edges = std::mem::take(&mut self.edges);
        *self = Self {
            edges,
            line_free_at: self.line_free_at,
            ..Self::default()
        };
    }

    fn bit_cycles(&self) -> u64 {
        (u64::from(self.divisor) + 1) * if self.double_speed { 8 } else { 16 }
    }

    pub fn listening_baud(&self) -> Option<f64> {
        (self.control & RECEIVER != 0).then(|| CLOCK_HZ as f64 / self.bit_cycles() as f64)
    }

    pub fn transmitter_on(&self) -> bool {
        self.control & TRANSMITTER != 0
    }

    fn status(&self) -> u8 {
        self.received
            .front()
            .map_or(0, |(_, errors)| RECEIVED | errors)
            | if self.sent { SENT } else { 0 }
            | if self.queued.is_none() { EMPTY } else { 0 }
            | if self.double_speed { DOUBLE_SPEED } else { 0 }
    }

    /// Received, buffer empty, sent: the order of the vectors.
    pub fn requests(&self) -> u32 {
        let wanted = u32::from(self.status() & self.control);
        wanted >> 7 | wanted >> 4 & 6
    }

    pub fn acknowledge_sent(&mut self) {
        self.sent = false;
    }

    pub fn read(&self, address: u8) -> u8 {
        match address {
            UCSR0A => self.status(),
            UCSR0B => self.control,
            UCSR0C => self.format,
            UBRR0L => self.divisor as u8,
            UBRR0H => (self.divisor >> 8) as u8,
            UDR0 => self.received.front().map_or(0, |(byte, _)| *byte),
            _ => 0,
        }
    }

    pub fn take_received(&mut self) {
        self.received.pop_front();
    }

    /// Returns whether the UART took or released a pin.
    pub fn write(&mut self, address: u8, value: u8, now: u64) -> bool {
        let control = self.control;
        match address {
            UCSR0A => {
                self.double_speed = value & DOUBLE_SPEED != 0;
                self.sent &= value & SENT == 0;
            }
            UCSR0B => self.control = value,
            UCSR0C => self.format = value,
            UBRR0L => self.divisor = self.divisor & 0xf00 | u16::from(value),
            UBRR0H => self.divisor = self.divisor & 0xff | u16::from(value & 15) << 8,
            UDR0 if self.transmitter_on() && self.queued.is_none() => self.queued = Some(value),
            _ => {}
        }
        if self.control & RECEIVER == 0 {
            self.received.clear();
            self.receiving = None;
        }
        self.retime_sending(now);
        self.send_next(now);
        (control ^ self.control) & (RECEIVER | TRANSMITTER) != 0
    }

    /// "Ongoing transmissions will be corrupted if the baud rate is changed": the bits still to
    /// go take the new rate, and a listener at either rate no longer finds them.
    fn retime_sending(&mut self, now: u64) {
        let bit_cycles = self.bit_cycles();
        let Some(sending) = self
            .sending
            .as_mut()
            .filter(|byte| byte.bit_cycles != bit_cycles)
        else {
            return;
        };
        let bits_left = (sending.ends - now).div_ceil(sending.bit_cycles);
        sending.byte ^= (0xff00_u16 >> bits_left.saturating_sub(1).min(8)) as u8;
        (sending.bit_cycles, sending.ends) = (bit_cycles, now + bits_left * bit_cycles);
    }

    fn send_next(&mut self, now: u64) {
        if self.sending.is_none() {
            let bit_cycles = self.bit_cycles();
            let bits = if self.format & TWO_STOP_BITS == 0 {
                10
            } else {
                11
            };
            let ends = now + bits * bit_cycles;
            self.sending = self.queued.take().map(|byte| Sending {
                byte,
                bit_cycles,
                ends,
            });
        }
    }

    pub fn put_on_line(&mut self, start: u64, byte: u8, baud: f64) {
        let bit_cycles = CLOCK_HZ as f64 / baud.max(1.0);
        let start = self.line_free_at.max(start as f64);
        self.line_free_at = start + 10.0 * bit_cycles;
        let frame = u16::from(byte) << 1 | 1 << 9;
        let mut level = true;
        for bit in 0..10 {
            if (frame >> bit & 1 != 0) != level {
                level = !level;
                self.edges
                    .push_back(((start + f64::from(bit) * bit_cycles) as u64, level));
            }
        }
    }

    fn next_reception(&self) -> u64 {
        match self.receiving {
            Some(start) => start + self.bit_cycles() * 19 / 2,
            None => self.edges.front().map_or(NEVER, |(cycle, _)| *cycle),
        }
    }

    pub fn next_event(&self) -> u64 {
        self.sending
            .map_or(NEVER, |sending| sending.ends)
            .min(self.next_reception())
    }

    pub fn act(&mut self, now: u64, wiring: &mut impl Wiring, violations: &mut Violations) {
        if let Some(sending) = self.sending.take_if(|sending| sending.ends <= now) {
            wiring.serial(
                now,
                sending.byte,
                CLOCK_HZ as f64 / sending.bit_cycles as f64,
            );
            self.sent |= self.queued.is_none();
            self.send_next(now);
        }
        if self.next_reception() > now {
            return;
        }
        match self.receiving.take() {
            Some(start) => self.sample_frame(start),
            None => self.watch_for_start(now, violations),
        }
    }

    fn watch_for_start(&mut self, now: u64, violations: &mut Violations) {
        let Some((edge, rising)) = self.edges.pop_front() else {
            return;
        };
        // A start bit that is over by its middle is taken for noise.
        let middle = edge + self.bit_cycles() / 2;
        let too_short = self
            .edges
            .iter()
            .take_while(|(at, _)| *at <= middle)
            .count()
            % 2
            == 1;
        if rising || too_short || self.control & RECEIVER == 0 {
            return;
        }
        if self.received.len() == RECEIVER_HOLDS {
            self.received.pop_back();
            self.overrun = true;
            violations.note(now, Violation::UartOverrun);
        }
        self.receiving = Some(edge);
    }

    fn sample_frame(&mut self, start: u64) {
        let (mut level, mut frame) = (false, 0_u16);
        for bit in 0..9 {
            let middle = start + self.bit_cycles() * (2 * bit + 3) / 2;
            while let Some((_, next)) = self.edges.pop_front_if(|(at, _)| *at <= middle) {
                level = next;
            }
            frame |= u16::from(level) << bit;
        }
        let errors = if level { 0 } else { FRAME_ERROR }
            | if std::mem::take(&mut self.overrun) {
                OVERRUN
            } else {
                0
            };
        self.received.push_back((frame as u8, errors));
    }
}
