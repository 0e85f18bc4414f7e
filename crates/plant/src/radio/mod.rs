//! The Bluetooth module on D0 and D1, and the link between it and a phone.
//!
//! Times given to one [`Radio`] must not run backwards.

mod air;
mod dialect;

use std::collections::VecDeque;

use crate::maths::nanoseconds;
use crate::params;
use crate::rng::{Rng, Stream};
use air::Air;
use dialect::Change;

/// The longest AT command that a module keeps.
const COMMAND_BYTES: usize = 64;
/// What waits to be sent to the board; more is lost.
const UART_BUFFER: usize = 1024;

/// What a UART at `heard_baud` makes of one byte sent at `sent_baud` on an otherwise idle line:
/// the byte itself if the rates are close, and otherwise none, one or several others.
pub fn garble(byte: u8, sent_baud: u32, heard_baud: u32) -> impl Iterator<Item = u8> {
    // In the sender's bits: the start bit, eight of data, then the stop bit and the idle line.
    let high = move |at: f64| at >= 9.0 || (at >= 1.0 && byte >> (at as u32 - 1) & 1 == 1);
    let bit = f64::from(sent_baud.max(1)) / f64::from(heard_baud.max(1));
    let mut from = 0.0;
    std::iter::from_fn(move || {
        let falls = |at: &f64| *at >= from && !high(*at) && (*at == 0.0 || high(at - 1.0));
        let start = (0..9)
            .map(f64::from)
            .filter(falls)
            .find(|at| !high(at + 0.5 * bit))?;
        from = start + 9.5 * bit;
        Some((0..8).fold(0, |heard, n| {
            heard | u8::from(high(start + (f64::from(n) + 1.5) * bit)) << n
        }))
    })
}

/// A Bluetooth serial module. It keeps its settings without power.
#[derive(Clone, Debug)]
pub struct Radio {
    /// With the present baud rate, plug and connection.
    params: params::Radio,
    /// The rate that it will have after its next power-up.
    stored_baud: u32,
    name: String,
    booted_ns: u64,
    command: Vec<u8>,
    last_heard_ns: u64,
    /// Bytes for the board: when each one's stop bit ends, and its baud rate.
    uart: VecDeque<(u64, u8, u32)>,
    uart_free_ns: u64,
    /// The rate of the byte that the board took last, until a later call finds no byte.
    sent_baud: Option<u32>,
    inbound: Air,
    outbound: Air,
    noise: Rng,
}

impl Radio {
    pub(crate) fn new(params: &params::Radio, seed: u64) -> Self {
        Self {
            params: params.clone(),
            stored_baud: params.baud,
            name: dialect::factory_name(params.module).to_owned(),
            booted_ns: nanoseconds(params.boot_s),
            command: Vec::new(),
            last_heard_ns: 0,
            uart: VecDeque::new(),
            uart_free_ns: 0,
            sent_baud: None,
            inbound: Air::default(),
            outbound: Air::default(),
            noise: Rng::on_stream(seed, Stream::Radio),
        }
    }

    /// The rate of the byte that [`Radio::to_board`] has just given; otherwise the present rate.
    pub fn baud(&self) -> u32 {
        self.sent_baud.unwrap_or(self.params.baud)
    }

    /// The name that a phone sees.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// While it is plugged in, USB cannot reach D0.
    pub fn plugged_in(&self) -> bool {
        self.params.plugged_in
    }

    pub fn connected(&self) -> bool {
        self.params.connected
    }

    fn running(&self, time_ns: u64) -> bool {
        self.params.plugged_in && time_ns >= self.booted_ns
    }

    /// The board has sent a byte on D1, at its true baud rate.
    pub fn from_board(&mut self, time_ns: u64, byte: u8, baud: u32) {
        self.catch_up(time_ns);
        if !self.running(time_ns) {
            return;
        }
        for heard in garble(byte, baud, self.params.baud) {
            if self.params.connected {
                self.outbound
                    .send(time_ns, heard, &self.params, &mut self.noise);
            }
            if self.command.len() < COMMAND_BYTES {
                self.command.push(heard);
            }
            self.last_heard_ns = time_ns;
            if heard == b'\n' && dialect::pause_ns(self.params.module).is_none() {
                self.obey(time_ns);
            }
        }
    }

    /// The next byte for D0 whose stop bit has ended by `time_ns`, and when it did.
    pub fn to_board(&mut self, time_ns: u64) -> Option<(u64, u8)> {
        self.catch_up(time_ns);
        let next = self.uart.pop_front_if(|next| next.0 <= time_ns);
        self.sent_baud = next.map(|(_, _, baud)| baud);
        next.map(|(at_ns, byte, _)| (at_ns, byte))
    }

    /// The phone sends. Without a connection the bytes are lost.
    pub fn from_phone(&mut self, time_ns: u64, bytes: &[u8]) {
        self.catch_up(time_ns);
        if self.running(time_ns) && self.params.connected {
            for &byte in bytes {
                self.inbound
                    .send(time_ns, byte, &self.params, &mut self.noise);
            }
        }
    }

    /// The next byte that has reached the phone by `time_ns`.
    pub fn to_phone(&mut self, time_ns: u64) -> Option<u8> {
        self.outbound.receive(time_ns).map(|(_, byte)| byte)
    }

    fn catch_up(&mut self, time_ns: u64) {
        if !self.command.is_empty()
            && let Some(pause_ns) = dialect::pause_ns(self.params.module)
            && time_ns >= self.last_heard_ns + pause_ns
        {
            self.obey(self.last_heard_ns + pause_ns);
        }
        while let Some((at_ns, byte)) = self.inbound.receive(time_ns) {
            self.transmit(at_ns, byte);
        }
    }

    fn transmit(&mut self, time_ns: u64, byte: u8) {
        if self.uart.len() < UART_BUFFER {
            self.uart_free_ns =
                self.uart_free_ns.max(time_ns) + 10_000_000_000 / u64::from(self.params.baud);
            self.uart
                .push_back((self.uart_free_ns, byte, self.params.baud));
        }
    }

    /// Acts on the command that has just ended.
    fn obey(&mut self, time_ns: u64) {
        let command = String::from_utf8_lossy(&self.command).into_owned();
        self.command.clear();
        let Some((reply, change)) = dialect::answer(&self.params, &command) else {
            return;
        };
        let reply_ns = time_ns + nanoseconds(self.noise.between([0.010, 0.035]));
        reply.bytes().for_each(|byte| self.transmit(reply_ns, byte));
        match change {
            Change::None => {}
            Change::Name(name) => self.name = name,
            Change::Baud { baud, at_once } => {
                self.stored_baud = baud;
                if at_once {
                    self.params.baud = baud;
                }
            }
            Change::Disconnect => self.connect(false),
            Change::Restart => self.boot(self.uart_free_ns),
        }
    }

    fn boot(&mut self, time_ns: u64) {
        self.params.baud = self.stored_baud;
        self.booted_ns = time_ns + nanoseconds(self.params.boot_s);
    }

    /// A power cycle, which drops the link.
    pub(crate) fn restart(&mut self, time_ns: u64) {
        self.catch_up(time_ns);
        self.connect(false);
        self.uart.clear();
        self.uart_free_ns = time_ns;
        self.boot(time_ns);
    }

    pub(crate) fn plug(&mut self, time_ns: u64, plugged_in: bool) {
        if plugged_in != self.params.plugged_in {
            self.restart(time_ns);
            self.params.plugged_in = plugged_in;
        }
    }

    /// A phone connects or leaves, which some modules announce.
    pub(crate) fn meet_phone(&mut self, time_ns: u64, connected: bool) {
        self.catch_up(time_ns);
        if self.running(time_ns) && connected != self.params.connected {
            let notice = dialect::notice(self.params.module, connected);
            notice.bytes().for_each(|byte| self.transmit(time_ns, byte));
        }
        self.connect(connected);
    }

    /// What is in the air when the link is cut is lost.
    fn connect(&mut self, connected: bool) {
        self.params.connected = connected;
        self.command.clear();
        if !connected {
            (self.inbound, self.outbound) = Default::default();
        }
    }

    pub(crate) fn stall_until(&mut self, time_ns: u64) {
        (
            self.inbound.stalled_until_ns,
            self.outbound.stalled_until_ns,
        ) = (time_ns, time_ns);
    }

    pub(crate) fn set_loss(&mut self, share: f64) {
        self.params.loss = share;
    }
}
