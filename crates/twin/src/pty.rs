//! A pseudo-terminal that leads to a twin in real time, as an UNO's USB port does.

use std::io;
use std::os::fd::OwnedFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{self, Mode, OFlags};
use rustix::io::{Errno, read, write};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

use crate::line::byte_ns;
use crate::{Link, Reset, Twin};

/// A USB adapter hands its bytes over once a frame.
const FRAME: Duration = Duration::from_millis(1);
/// If the computer falls further behind, the twin's clock slips instead of racing to catch up.
const MAX_LAG: Duration = Duration::from_millis(250);
/// What the adapter takes in ahead of the wire. The rest waits in the terminal, so none is lost.
const ADAPTER_BYTES: usize = 256;

/// What a program did to the port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// That has reset the board, as DTR does.
    Opened,
    Closed,
}

/// The twin's end of the terminal.
pub struct Terminal {
    master: OwnedFd,
    name: String,
    openings: Openings,
    is_open: bool,
    last_turn: Instant,
    /// When the bytes taken from the terminal will all have reached the board.
    wire_free_ns: u64,
}

impl Terminal {
    /// A new terminal: raw, at 115200 baud.
    pub fn new() -> io::Result<Self> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
        fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        let name = ptsname(&master, Vec::new())?.to_string_lossy().into_owned();
        // Once its far end has been opened and closed, the master hangs up whenever it is unused.
        let slave = fs::open(
            &name,
            OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
            Mode::empty(),
        )?;
        let mut settings = tcgetattr(&slave)?;
        settings.make_raw();
        settings.set_speed(protocol::BAUD)?;
        tcsetattr(&slave, OptionalActions::Now, &settings)?;
        drop(slave);
        let openings = Openings::watch(&name)?;
        Ok(Self {
            master,
            name,
            openings,
            is_open: false,
            last_turn: Instant::now(),
            wire_free_ns: 0,
        })
    }

    /// The path that programs open.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Passes bytes both ways, waits a millisecond, and brings the twin up to the wall clock. What
    /// the twin says meanwhile goes out in the next turn, so the caller can store its EEPROM first.
    pub fn turn(&mut self, twin: &mut Twin) -> io::Result<Option<Change>> {
        let change = self.look()?;
        let output: Vec<u8> = twin.received(Link::Usb).collect();
        if change == Some(Change::Opened) {
            twin.reset(Reset::Button);
        } else if self.is_open && !output.is_empty() {
            // Like a serial driver, the terminal loses what nobody reads.
            unless_idle(write(&self.master, &output))?;
        }
        self.take_input(twin)?;

        std::thread::sleep(FRAME.saturating_sub(self.last_turn.elapsed()));
        let before = std::mem::replace(&mut self.last_turn, Instant::now());
        twin.advance((self.last_turn - before).min(MAX_LAG).as_secs_f64());
        Ok(change)
    }

    fn look(&mut self) -> io::Result<Option<Change>> {
        let opened = self.openings.take()?;
        let mut watched = [PollFd::new(&self.master, PollFlags::IN)];
        unless_idle(poll(&mut watched, Some(&Timespec::default())))?;
        let is_open = !watched[0].revents().contains(PollFlags::HUP);
        let was_open = std::mem::replace(&mut self.is_open, is_open);
        Ok(match (was_open, is_open) {
            _ if opened => {
                self.is_open = true;
                Some(Change::Opened)
            }
            (false, true) => {
                self.openings.take()?;
                Some(Change::Opened)
            }
            (true, false) => Some(Change::Closed),
            _ => None,
        })
    }

    fn take_input(&mut self, twin: &mut Twin) -> io::Result<()> {
        // A rate of 0 only hangs the line up.
        let baud = tcgetattr(&self.master)?.output_speed().max(50);
        twin.set_usb_baud(baud);
        self.wire_free_ns = self.wire_free_ns.max(twin.now_ns());
        let queued = (self.wire_free_ns - twin.now_ns()) / byte_ns(baud).max(1);
        let mut buffer = [0; ADAPTER_BYTES];
        let room = ADAPTER_BYTES.saturating_sub(queued as usize);
        let count = unless_idle(read(&self.master, &mut buffer[..room]))?;
        twin.send(Link::Usb, &buffer[..count]);
        self.wire_free_ns += count as u64 * byte_ns(baud);
        Ok(())
    }
}

/// Nothing to read, no room, and no program at the far end all count as no bytes.
fn unless_idle(result: rustix::io::Result<usize>) -> io::Result<usize> {
    match result {
        Err(Errno::AGAIN | Errno::IO | Errno::INTR) => Ok(0),
        other => Ok(other?),
    }
}

/// Sees a port closed and opened again within one turn, which the hang-up does not show.
struct Openings(#[cfg(target_os = "linux")] OwnedFd);

#[cfg(target_os = "linux")]
impl Openings {
    fn watch(name: &str) -> io::Result<Self> {
        use fs::inotify::{CreateFlags, WatchFlags, add_watch, init};
        let events = init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC)?;
        add_watch(&events, name, WatchFlags::OPEN)?;
        Ok(Self(events))
    }

    fn take(&mut self) -> io::Result<bool> {
        Ok(unless_idle(read(&self.0, &mut [0; 4096]))? > 0)
    }
}

#[cfg(not(target_os = "linux"))]
impl Openings {
    fn watch(_: &str) -> io::Result<Self> {
        Ok(Self())
    }

    fn take(&mut self) -> io::Result<bool> {
        Ok(false)
    }
}
