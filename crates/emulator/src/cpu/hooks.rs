//! What the decoder calls when an instruction reaches beyond the registers and RAM.

use std::ffi::{c_int, c_void};

use simavr_ffi::{avr_io_t, avr_t};

use super::{Effect, Machine, SPH, SPL};
use crate::FLASH_BYTES;
use crate::io::Io;

const RETI: u16 = 0x9518;

/// # Safety
/// `avr` is the pointer that `Cpu::run` gave the decoder, and the result ends with the hook.
unsafe fn hooked<'a>(avr: *mut avr_t) -> &'a mut Machine {
    // SAFETY: `avr` is the first field of a `Machine`, and the decoder waits while a hook runs.
    unsafe { &mut *avr.cast() }
}

pub unsafe extern "C" fn on_read(avr: *mut avr_t, address: u16, _: *mut c_void) -> u8 {
    // SAFETY: the decoder calls this within `Cpu::run`, which holds the borrow behind `io`.
    let (io, machine) = unsafe { (&*(*avr.cast::<Machine>()).io, hooked(avr)) };
    if Io::read_has_effect(address as u8) {
        machine.read = Some((address as u8, machine.avr.cycle));
        machine.avr.run_cycle_count = 0;
    }
    io.read(address as u8, machine.avr.cycle)
}

pub unsafe extern "C" fn on_write(avr: *mut avr_t, address: u16, value: u8, _: *mut c_void) {
    // SAFETY: the decoder calls this within `Cpu::run`.
    unsafe { hooked(avr) }.stop(Effect::Write {
        address: address as u8,
        value,
    });
}

pub unsafe extern "C" fn on_write_bit(
    avr: *mut avr_t,
    bit: u8,
    set: u8,
    param: *mut c_void,
) -> c_int {
    // SAFETY: the decoder calls this within `Cpu::run`.
    let machine = unsafe { hooked(avr) };
    machine.stop(Effect::WriteBit {
        address: param.addr() as u8,
        bit,
        set: set != 0,
    });
    1
}

/// Every push, pop, call and return comes here, so the stack's depth is exact.
pub unsafe extern "C" fn on_stack_pointer(
    avr: *mut avr_t,
    address: u16,
    value: u8,
    _: *mut c_void,
) {
    // SAFETY: the decoder calls this within `Cpu::run`.
    let machine = unsafe { hooked(avr) };
    let low = usize::from(address) == SPL;
    machine.data[if low { SPL } else { SPH }] = value;
    let pc = machine.avr.pc as usize % FLASH_BYTES;
    let opcode = u16::from_le_bytes([machine.flash[pc], machine.flash[pc + 1]]);
    // Half a pointer means nothing. Compilers `out` the low byte last; the decoder writes it first.
    let is_out = opcode & 0xf800 == 0xb800;
    if low == is_out {
        machine.lowest_stack_pointer = machine.lowest_stack_pointer.min(machine.stack_pointer());
        if opcode == RETI {
            machine.stop(Effect::Reti);
        }
    }
}

pub unsafe extern "C" fn on_ioctl(module: *mut avr_io_t, code: u32, _: *mut c_void) -> c_int {
    // SAFETY: the decoder calls this within `Cpu::run`, which has set `module.avr`.
    let machine = unsafe { hooked((*module).avr) };
    match &code.to_be_bytes() {
        b"wdtr" => machine.stop(Effect::WatchdogKick),
        b"fspm" => machine.stop(Effect::Spm),
        _ => {}
    }
    0
}
