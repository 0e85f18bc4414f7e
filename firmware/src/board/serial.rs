//! The UART, by interrupt, with a ring of bytes each way.

use core::arch::naked_asm;
use core::mem::offset_of;

use robot::board::{RECEIVE_BUFFER, SEND_BUFFER};

use super::registers::*;
use super::shared::Shared;

const DOUBLE_SPEED: u8 = 0x02;
const FRAMING_ERROR_BIT: u8 = 4;
/// Receiver and transmitter on, with the receiver's interrupt.
const LISTENING: u8 = 0x98;
/// The same, with the transmitter's interrupt too.
const SENDING: u8 = LISTENING | 0x20;
/// 117,647 baud, the nearest to 115200 that 16 MHz gives.
const DIVISOR_115200: u16 = 16;

/// `head` and `tail` stay within the ring. One side only writes `head`, and the other only
/// `tail`, so neither needs interrupts off.
struct Ring<const N: usize> {
    head: Shared<u8>,
    tail: Shared<u8>,
    bytes: [Shared<u8>; N],
}

impl<const N: usize> Ring<N> {
    const fn new() -> Self {
        Self {
            head: Shared::new(0),
            tail: Shared::new(0),
            bytes: [const { Shared::new(0) }; N],
        }
    }

    #[inline(always)]
    fn after(index: u8) -> u8 {
        let next = index + 1;
        if next == N as u8 { 0 } else { next }
    }

    #[inline(always)]
    fn byte(&self, index: u8) -> &Shared<u8> {
        // SAFETY: `index` is `head` or `tail`.
        unsafe { self.bytes.get_unchecked(usize::from(index)) }
    }

    #[inline(always)]
    fn push(&self, byte: u8) {
        let head = self.head.get();
        self.byte(head).set(byte);
        let next = Self::after(head);
        if next != self.tail.get() {
            self.head.set(next);
        }
    }

    #[inline(always)]
    fn pop(&self) -> Option<u8> {
        let tail = self.tail.get();
        (tail != self.head.get()).then(|| {
            let byte = self.byte(tail).get();
            self.tail.set(Self::after(tail));
            byte
        })
    }

    #[inline(always)]
    fn room(&self) -> u8 {
        let room = self
            .tail
            .get()
            .wrapping_sub(self.head.get())
            .wrapping_sub(1);
        if room < N as u8 {
            room
        } else {
            room.wrapping_add(N as u8)
        }
    }
}

type ReceiveRing = Ring<{ RECEIVE_BUFFER as usize + 1 }>;
type SendRing = Ring<{ SEND_BUFFER as usize + 1 }>;

// The receiver's handler wraps its index with a mask, and `Ring::room` tells a wrap by size.
const _: () = assert!((RECEIVE_BUFFER + 1).is_power_of_two() && SEND_BUFFER < 128);

static RECEIVED: ReceiveRing = Ring::new();
static TO_SEND: SendRing = Ring::new();

#[inline(always)]
pub fn init() {
    const EIGHT_BITS_NO_PARITY: u8 = 0x06;
    UCSR0A.write(DOUBLE_SPEED);
    UCSR0C.write(EIGHT_BITS_NO_PARITY);
    UBRR0.write_word(DIVISOR_115200);
    UCSR0B.write(LISTENING);
}

/// Writing the divisor restarts the bit clock and spoils a byte under way, so only a change does.
#[inline(always)]
pub fn set_divisor(divisor: u16) {
    if UBRR0.read_word() != divisor {
        UBRR0.write_word(divisor);
    }
}

#[inline(always)]
pub fn receive() -> Option<u8> {
    RECEIVED.pop()
}

#[inline(never)]
pub fn send_room() -> u8 {
    TO_SEND.room()
}

#[inline(always)]
pub fn send(byte: u8) {
    TO_SEND.push(byte);
    UCSR0B.write(SENDING);
}

/// A byte has come. Unless it is broken, this is [`Ring::push`] in 50 cycles, where the compiler
/// takes 66.
// SAFETY: it restores all that it uses, and `head` is always within the ring.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_18() {
    naked_asm!(
        "push r30",
        "in r30, {sreg}",
        "push r30",
        "push r31",
        "push r24",
        "lds r31, {ucsra}",
        "lds r24, {udr}",
        "sbrc r31, {broken}",
        "rjmp 1f",
        "lds r30, {ring} + {head}",
        "ldi r31, 0",
        "subi r30, lo8(-({ring} + {bytes}))",
        "sbci r31, hi8(-({ring} + {bytes}))",
        "st Z+, r24",
        "subi r30, lo8({ring} + {bytes})",
        "andi r30, {mask}",
        "lds r31, {ring} + {tail}",
        "cpse r30, r31",
        "sts {ring} + {head}, r30",
        "1: pop r24",
        "pop r31",
        "pop r30",
        "out {sreg}, r30",
        "pop r30",
        "reti",
        ring = sym RECEIVED,
        head = const offset_of!(ReceiveRing, head),
        tail = const offset_of!(ReceiveRing, tail),
        bytes = const offset_of!(ReceiveRing, bytes),
        mask = const RECEIVE_BUFFER,
        sreg = const SREG.io(),
        ucsra = const UCSR0A.0,
        udr = const UDR0.0,
        broken = const FRAMING_ERROR_BIT,
    )
}

/// The transmitter has room. This is [`Ring::pop`] in 46 cycles, where the compiler takes 63.
// SAFETY: it restores all that it uses, and `tail` is always within the ring.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_19() {
    naked_asm!(
        "push r30",
        "in r30, {sreg}",
        "push r30",
        "push r31",
        "lds r30, {ring} + {tail}",
        "lds r31, {ring} + {head}",
        "cp r30, r31",
        "breq 2f",
        "mov r31, r30",
        "inc r31",
        "cpi r31, {size}",
        "brne 3f",
        "ldi r31, 0",
        "3: sts {ring} + {tail}, r31",
        "ldi r31, 0",
        "subi r30, lo8(-({ring} + {bytes}))",
        "sbci r31, hi8(-({ring} + {bytes}))",
        "ld r30, Z",
        "sts {udr}, r30",
        "1: pop r31",
        "pop r30",
        "out {sreg}, r30",
        "pop r30",
        "reti",
        "2: ldi r30, {listening}",
        "sts {ucsrb}, r30",
        "rjmp 1b",
        ring = sym TO_SEND,
        head = const offset_of!(SendRing, head),
        tail = const offset_of!(SendRing, tail),
        bytes = const offset_of!(SendRing, bytes),
        size = const SEND_BUFFER + 1,
        sreg = const SREG.io(),
        udr = const UDR0.0,
        ucsrb = const UCSR0B.0,
        listening = const LISTENING,
    )
}

/// Switches the UART off, for when nothing will read it again: it would overrun.
pub fn stop() {
    UCSR0B.write(0);
}
