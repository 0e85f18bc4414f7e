//! I2C at 400 kHz, by interrupt. Nothing waits for the bus: a transfer that has not ended by the
//! time that it is collected has failed.

use core::arch::naked_asm;

use robot::board::{BusError, Lane, MAX_TRANSFER, Transfer};

use super::clock;
use super::registers::*;
use super::shared::{Shared, spin, uninterrupted};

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
struct Slot {
    state: Shared<State>,
    address: Shared<u8>,
    write: Shared<bool>,
    len: Shared<u8>,
    /// The register's number, then the data.
    bytes: [Shared<u8>; 1 + MAX_TRANSFER],
}

static SLOTS: [Slot; 2] = [const {
    Slot {
        state: Shared::new(State::Failed),
        address: Shared::new(0),
        write: Shared::new(false),
        len: Shared::new(0),
        bytes: [const { Shared::new(0) }; 1 + MAX_TRANSFER],
    }
}; 2];
/// The transfer on the bus.
static ACTIVE: Shared<Option<&Slot>> = Shared::new(None);
/// Its next byte.
static CURSOR: Shared<*const Shared<u8>> = Shared::new(core::ptr::null());
/// The low byte of where the cursor stops: after the last byte to write, or at the last to read.
static LAST: Shared<u8> = Shared::new(0);

fn slot(lane: Lane) -> &'static Slot {
    &SLOTS[lane as usize]
}

pub fn init() {
    // The chip's own pull-ups help the sensor board's, which reach only 3.3 V.
    PORTC.write(SDA | SCL);
    TWSR.write(0);
    // 16 MHz / (16 + 2·12).
    TWBR.write(12);
    TWCR.write(TWEN);
}

#[inline(never)]
pub fn queue(lane: Lane, transfer: &Transfer) {
    let slot = slot(lane);
    slot.address.set(transfer.address << 1);
    slot.write.set(transfer.write);
    slot.len.set(transfer.len.clamp(1, MAX_TRANSFER as u8));
    slot.bytes[0].set(transfer.register);
    if transfer.write {
        for (byte, &value) in slot.bytes[1..].iter().zip(&transfer.data) {
            byte.set(value);
        }
    }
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

#[inline(never)]
pub fn collect(lane: Lane, data: &mut [u8; MAX_TRANSFER]) -> Result<(), BusError> {
    let slot = slot(lane);
    match slot.state.get() {
        State::Done => {
            for (value, byte) in data.iter_mut().zip(&slot.bytes[1..]) {
                *value = byte.get();
            }
            Ok(())
        }
        State::Refused => Err(BusError::Nack),
        State::Failed | State::Queued => Err(BusError::Stuck),
    }
}

/// Frees a bus whose sensor was cut off in the middle of a byte. It takes 0.12 ms at most.
#[inline(never)]
pub fn clear() {
    uninterrupted(|| {
        TWCR.write(TWINT);
        ACTIVE.set(None);
        slot(Lane::Sample).state.set(State::Failed);
    });
    for _ in 0..9 {
        if PINC.read() & SDA != 0 {
            break;
        }
        pull_low(SCL, true);
        pull_low(SCL, false);
    }
    // A START and a STOP, with SCL high, end whatever the sensor thought was going on.
    pull_low(SDA, true);
    pull_low(SDA, false);
    TWCR.write(TWEN);
}

/// Works a line as an open drain, never driving it high, and holds it for half of a slow clock.
#[inline(never)]
fn pull_low(line: u8, low: bool) {
    if low {
        PORTC.put(line, false);
        DDRC.put(line, true);
    } else {
        DDRC.put(line, false);
        PORTC.put(line, true);
    }
    spin(18);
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
    let end = |state| {
        TWCR.write(TWINT | TWEN | TWSTO);
        slot.state.set(state);
        ACTIVE.set(None);
        clock::call_for_tick();
    };
    let cursor = CURSOR.get();
    let done = cursor.addr() as u8 == LAST.get();
    match TWSR.read() {
        status::STARTED => {
            TWDR.write(slot.address.get());
            TWCR.write(GO);
            let first = slot.bytes.as_ptr();
            CURSOR.set(first);
            LAST.set(
                (first.addr() as u8)
                    .wrapping_add(1)
                    .wrapping_add(if slot.write.get() { slot.len.get() } else { 0 }),
            );
        }
        status::WRITE_ADDRESS_TAKEN | status::BYTE_TAKEN if !done => {
            // SAFETY: the cursor is within the slot until it reaches `LAST`.
            TWDR.write(unsafe { &*cursor }.get());
            TWCR.write(GO);
            CURSOR.set(cursor.wrapping_add(1));
        }
        status::BYTE_TAKEN if slot.write.get() => end(State::Done),
        status::BYTE_TAKEN => TWCR.write(GO | TWSTA),
        status::RESTARTED => {
            TWDR.write(slot.address.get() | 1);
            TWCR.write(GO);
            LAST.set((slot.bytes.as_ptr().addr() as u8).wrapping_add(slot.len.get()));
        }
        status::READ_ADDRESS_TAKEN => TWCR.write(if done { GO } else { GO | TWEA }),
        status::LAST_BYTE_READ => {
            // SAFETY: the cursor has stopped at the slot's last byte.
            unsafe { &*cursor }.set(TWDR.read());
            end(State::Done);
        }
        status::WRITE_ADDRESS_REFUSED | status::BYTE_REFUSED | status::READ_ADDRESS_REFUSED => {
            end(State::Refused)
        }
        // A bus error or lost arbitration: noise on the lines.
        _ => end(State::Failed),
    }
}
