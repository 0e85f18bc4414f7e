//! I2C at 400 kHz, by interrupt. Nothing waits for the bus: a transfer that has not ended by the
//! time that it is collected has failed.

use core::arch::naked_asm;
use core::mem::offset_of;

use robot::board::{BusError, Lane, MAX_TRANSFER, Transfer};

use super::clock;
use super::registers::*;
use super::shared::{Buffer, Shared, barrier, spin, uninterrupted};

const SDA: u8 = 1 << 4;
const SCL: u8 = 1 << 5;

const TWINT: u8 = 0x80;
const TWEA: u8 = 0x40;
const TWSTA: u8 = 0x20;
const TWSTO: u8 = 0x10;
const TWEN: u8 = 0x04;
const TWIE: u8 = 0x01;
const GO: u8 = TWINT | TWEN | TWIE;

/// Values of TWSR ("Status Codes for Master Transmitter Mode", and "Receiver").
mod status {
    pub const STARTED: u8 = 0x08;
    pub const RESTARTED: u8 = 0x10;
    pub const WRITE_ADDRESS_TAKEN: u8 = 0x18;
    pub const WRITE_ADDRESS_REFUSED: u8 = 0x20;
    pub const BYTE_TAKEN: u8 = 0x28;
    pub const BYTE_REFUSED: u8 = 0x30;
    pub const READ_ADDRESS_TAKEN: u8 = 0x40;
    pub const READ_ADDRESS_REFUSED: u8 = 0x48;
    pub const BYTE_READ: u8 = 0x50;
    pub const LAST_BYTE_READ: u8 = 0x58;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Never started, never ended, or broken off.
    Failed,
    Queued,
    Done,
    Refused,
}

/// A lane's transfer. The handler has it from its start until its state changes.
#[repr(C)]
struct Slot {
    state: Shared<State>,
    transfer: Buffer<Transfer>,
}

impl Slot {
    const fn new() -> Self {
        Self {
            state: Shared::new(State::Failed),
            transfer: Buffer::new(Transfer {
                address: 0,
                len: 0,
                write: false,
                register: 0,
                data: [0; MAX_TRANSFER],
            }),
        }
    }
}

// The register's number and the data go out as one run of bytes.
const _: () = assert!(offset_of!(Transfer, data) == offset_of!(Transfer, register) + 1);

static SAMPLE: Slot = Slot::new();
static ERRAND: Slot = Slot::new();
/// The transfer on the bus.
static ACTIVE: Shared<Option<&Slot>> = Shared::new(None);
/// Its next byte.
static CURSOR: Shared<*mut u8> = Shared::new(core::ptr::null_mut());
/// The low byte of where the cursor stops: after the last byte to write, or at the last to read.
static LAST: Shared<u8> = Shared::new(0);

#[inline(always)]
fn slot(lane: Lane) -> &'static Slot {
    match lane {
        Lane::Sample => &SAMPLE,
        Lane::Errand => &ERRAND,
    }
}

#[inline(always)]
pub fn init() {
    // The chip's own pull-ups help the sensor board's, which reach only 3.3 V.
    PORTC.write(SDA | SCL);
    TWSR.write(0);
    // 16 MHz / (16 + 2·12).
    TWBR.write(12);
    TWCR.write(TWEN);
}

#[inline(always)]
pub fn queue(lane: Lane, transfer: &Transfer) {
    let slot = slot(lane);
    slot.state.set(State::Failed);
    barrier();
    // SAFETY: the lane's last transfer has ended. If it hangs instead, and wakes now, the handler
    // only moves wrong bytes within the slot.
    let kept = unsafe { slot.transfer.borrow() };
    (kept.address, kept.register) = (transfer.address, transfer.register);
    (kept.len, kept.write) = (transfer.len, transfer.write);
    if transfer.write {
        kept.data = transfer.data;
    }
    barrier();
    slot.state.set(State::Queued);
    if lane == Lane::Errand {
        uninterrupted(|| start(slot));
    }
}

/// From a handler: starts the queued sample, and says whether it did.
#[inline(always)]
pub fn start_sample() -> bool {
    let slot = slot(Lane::Sample);
    slot.state.get() == State::Queued && start(slot)
}

#[inline(always)]
fn start(slot: &'static Slot) -> bool {
    slot.state.set(State::Failed);
    let idle = ACTIVE.get().is_none();
    if idle {
        ACTIVE.set(Some(slot));
        TWCR.write(GO | TWSTA);
    }
    idle
}

#[inline(always)]
pub fn collect(lane: Lane) -> Result<&'static [u8; MAX_TRANSFER], BusError> {
    let slot = slot(lane);
    match slot.state.get() {
        State::Done => {
            barrier();
            // SAFETY: the handler has finished with it, and `Uno` ends this loan before the next `queue`.
            Ok(&unsafe { slot.transfer.borrow() }.data)
        }
        State::Refused => Err(BusError::Nack),
        State::Failed | State::Queued => Err(BusError::Stuck),
    }
}

/// Frees a bus whose sensor was cut off in the middle of a byte. It takes 0.12 ms at most.
#[inline(always)]
pub fn clear() {
    uninterrupted(|| {
        TWCR.write(TWINT);
        ACTIVE.set(None);
        slot(Lane::Sample).state.set(State::Failed);
    });
    for _ in 0..9u8 {
        if PINC.read() & SDA != 0 {
            break;
        }
        pulse_low(SCL);
    }
    // A START and a STOP, with SCL high, end whatever the sensor thought was going on.
    pulse_low(SDA);
    TWCR.write(TWEN);
}

/// One slow clock on a line, worked as an open drain: it is never driven high.
#[inline(always)]
fn pulse_low(line: u8) {
    const HALF_CLOCK: u8 = 26;
    // A handler may write the same port, for a DIR on A0 to A3.
    uninterrupted(|| PORTC.put(line, false));
    DDRC.put(line, true);
    spin(HALF_CLOCK);
    DDRC.put(line, false);
    uninterrupted(|| PORTC.put(line, true));
    spin(HALF_CLOCK);
}

/// The TWI interrupt. Two thirds of these only store a byte that was read, which takes 49 cycles
/// here and twice that with a compiled handler's prologue. The rest go on to [`advance`].
// SAFETY: it restores all that it uses. The status follows only a byte that we
// acknowledged, which we do only while `CURSOR` is short of `LAST`, within its slot.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_24() {
    naked_asm!(
        "push r24",
        "push r30",
        "lds r24, {twsr}",
        "ldi r30, {byte_read}",
        // Unlike a comparison, `cpse` leaves the flags alone.
        "cpse r24, r30",
        "rjmp 2f",
        "push r31",
        "lds r30, {cursor}",
        "lds r31, {cursor} + 1",
        "lds r24, {twdr}",
        "st Z+, r24",
        "sts {cursor}, r30",
        "sts {cursor} + 1, r31",
        // Acknowledge the next byte unless it is the last.
        "lds r31, {last}",
        "ldi r24, {go}",
        "cpse r30, r31",
        "ldi r24, {go} | {twea}",
        "sts {twcr}, r24",
        "pop r31",
        "pop r30",
        "pop r24",
        "reti",
        "2: pop r30",
        "pop r24",
        "jmp {advance}",
        twsr = const TWSR.0,
        twdr = const TWDR.0,
        twcr = const TWCR.0,
        byte_read = const status::BYTE_READ,
        go = const GO,
        twea = const TWEA,
        cursor = sym CURSOR,
        last = sym LAST,
        advance = sym advance,
    )
}

extern "avr-interrupt" fn advance() {
    let Some(slot) = ACTIVE.get() else {
        return TWCR.write(TWINT | TWEN);
    };
    let transfer = slot.transfer.as_ptr();
    let first = transfer
        .cast::<u8>()
        .wrapping_add(offset_of!(Transfer, register));
    // SAFETY: an active slot is the handler's.
    let (address, len, write) =
        unsafe { (&(*transfer).address, &(*transfer).len, &(*transfer).write) };
    // The mask keeps the cursor within the slot, whatever the length.
    let last_data =
        || (first.addr() as u8).wrapping_add(1 + (len.wrapping_sub(1) & (MAX_TRANSFER as u8 - 1)));
    let cursor = CURSOR.get();
    let done = cursor.addr() as u8 == LAST.get();
    let state = match TWSR.read() {
        status::STARTED => {
            TWDR.write(address << 1);
            TWCR.write(GO);
            CURSOR.set(first);
            return LAST.set(
                if *write {
                    last_data()
                } else {
                    first.addr() as u8
                }
                .wrapping_add(1),
            );
        }
        status::WRITE_ADDRESS_TAKEN | status::BYTE_TAKEN if !done => {
            // SAFETY: the cursor is within the slot until it reaches `LAST`.
            TWDR.write(unsafe { cursor.read() });
            TWCR.write(GO);
            return CURSOR.set(cursor.wrapping_add(1));
        }
        status::BYTE_TAKEN if *write => State::Done,
        status::BYTE_TAKEN => return TWCR.write(GO | TWSTA),
        status::RESTARTED => {
            TWDR.write(address << 1 | 1);
            TWCR.write(GO);
            return LAST.set(last_data());
        }
        status::READ_ADDRESS_TAKEN => return TWCR.write(if done { GO } else { GO | TWEA }),
        status::LAST_BYTE_READ => {
            // SAFETY: the cursor has stopped at the slot's last byte.
            unsafe { cursor.write(TWDR.read()) };
            State::Done
        }
        status::WRITE_ADDRESS_REFUSED | status::BYTE_REFUSED | status::READ_ADDRESS_REFUSED => {
            State::Refused
        }
        // A bus error or lost arbitration: noise on the lines.
        _ => State::Failed,
    };
    TWCR.write(TWINT | TWEN | TWSTO);
    slot.state.set(state);
    ACTIVE.set(None);
    clock::call_for_tick();
}
