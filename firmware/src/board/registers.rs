//! The ATmega328P's registers that the firmware uses, by their addresses in data space
//! (datasheet, "Register Summary"). `avr-device` has them too, but adds 75 s to each cold build.

#[derive(Clone, Copy)]
pub struct Register(pub u8);

impl Register {
    #[inline(always)]
    pub fn read(self) -> u8 {
        // SAFETY: the constants below are the only registers, and each can be read.
        unsafe { (usize::from(self.0) as *const u8).read_volatile() }
    }

    #[inline(always)]
    pub fn write(self, value: u8) {
        // SAFETY: as above; none of them is the stack pointer or holds Rust's memory.
        unsafe { (usize::from(self.0) as *mut u8).write_volatile(value) }
    }

    /// Sets or clears the bits of `mask`. Not atomic.
    #[inline(always)]
    pub fn put(self, mask: u8, set: bool) {
        if set {
            self.write(self.read() | mask)
        } else {
            self.write(self.read() & !mask)
        }
    }

    /// High byte first: writing the low one commits both ("Accessing 16-bit Registers").
    #[inline(always)]
    pub fn write_word(self, value: u16) {
        // SAFETY: as for a byte. For this chip the compiler keeps to that order.
        unsafe { (usize::from(self.0) as *mut u16).write_volatile(value) }
    }

    /// Low byte first, which latches the high one.
    #[inline(always)]
    pub fn read_word(self) -> u16 {
        // SAFETY: as above.
        unsafe { (usize::from(self.0) as *const u16).read_volatile() }
    }

    /// Its address for `in`, `out`, `sbi` and `cbi`.
    pub const fn io(self) -> u8 {
        self.0 - 0x20
    }
}

macro_rules! registers {
    ($($name:ident $address:literal),* $(,)?) => {
        $(pub const $name: Register = Register($address);)*
    };
}

registers! {
    PINB 0x23, DDRB 0x24, PORTB 0x25, PINC 0x26, DDRC 0x27, PORTC 0x28, PIND 0x29, DDRD 0x2A, PORTD 0x2B,
    GPIOR0 0x3E, GPIOR1 0x4A, GPIOR2 0x4B, EECR 0x3F, EEDR 0x40, EEAR 0x41,
    TCCR0A 0x44, TCCR0B 0x45, TCNT0 0x46, TIFR0 0x35, OCR0A 0x47, OCR0B 0x48, TIMSK0 0x6E,
    SMCR 0x53, MCUSR 0x54, SREG 0x5F, WDTCSR 0x60,
    ADC 0x78, ADCSRA 0x7A, ADMUX 0x7C,
    TCCR1A 0x80, TCCR1B 0x81, TCNT1 0x84, OCR1A 0x88, OCR1B 0x8A, TIMSK1 0x6F,
    TCCR2B 0xB1, TCNT2 0xB2, TIMSK2 0x70, GTCCR 0x43,
    PCICR 0x68, PCIFR 0x3B, PCMSK0 0x6B, PCMSK1 0x6C, PCMSK2 0x6D,
    TWBR 0xB8, TWSR 0xB9, TWDR 0xBB, TWCR 0xBC,
    UCSR0A 0xC0, UCSR0B 0xC1, UCSR0C 0xC2, UBRR0 0xC4, UDR0 0xC6,
}
