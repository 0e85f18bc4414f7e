//! The Arduino UNO as a [`Board`]: all of the firmware's registers, interrupts and `unsafe`.
//!
//! No handler enables interrupts, so none is ever interrupted. State that a handler shares with
//! the main loop is a [`Shared`](shared::Shared).

mod bus;
mod clock;
mod eeprom;
mod flash;
mod noinit;
mod pins;
mod registers;
mod serial;
mod shared;
mod spare;
mod steps;

use protocol::settings::Range;
use robot::Robot;
use robot::board::{Board, Burst, BusError, Lane, MAX_TRANSFER, PinMode, Restart, Transfer};

core::arch::global_asm!(include_str!("float.s"), options(raw));

pub struct Uno(());

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    // In a static, the state is reached by address. `Robot::new()` would build it on the stack
    // first, for which there is no room.
    // SAFETY: a new `Robot` is all zeros, and the compiler checks here that those are a valid one.
    static mut ROBOT: Robot = unsafe { core::mem::zeroed() };

    pins::init();
    clock::start_watchdog();
    noinit::recall();
    eeprom::finish_write();
    serial::init();
    bus::init();
    let storage = &raw mut ROBOT;
    // SAFETY: `main` runs once, and nothing else names `ROBOT`.
    crate::run(unsafe { &mut *storage }, Uno(()))
}

/// An interrupt that nothing enabled. The start-up code would begin again with no reset.
#[unsafe(no_mangle)]
extern "C" fn __vector_default() -> ! {
    give_up()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    give_up()
}

/// Stops the motors, and waits for the watchdog.
#[inline(never)]
fn give_up() -> ! {
    shared::disable_interrupts();
    pins::enable_drivers(false);
    serial::stop();
    noinit::blame(Restart::Panic);
    loop {
        core::hint::spin_loop();
    }
}

impl Uno {
    pub fn start_ticking(&mut self) {
        steps::init();
        spare::init();
        clock::start();
    }

    /// Feeds the watchdog, and sleeps until the next sample has come or is overdue.
    pub fn wait_for_tick(&mut self) {
        clock::wait_for_tick();
    }
}

impl Board for Uno {
    #[inline(always)]
    fn queue(&mut self, lane: Lane, transfer: &Transfer) {
        bus::queue(lane, transfer);
    }

    #[inline(always)]
    fn collect(&mut self, lane: Lane) -> Result<&[u8; MAX_TRANSFER], BusError> {
        bus::collect(lane)
    }

    fn clear_bus(&mut self) {
        bus::clear();
    }

    #[inline(always)]
    fn step(&mut self, bursts: &[Burst; 2]) {
        steps::submit(bursts);
    }

    fn set_motor_pins(&mut self, numbers: &[u8; 6]) {
        shared::uninterrupted(|| {
            pins::assign(numbers);
            steps::follow_pins();
        });
    }

    fn enable_drivers(&mut self, on: bool) {
        shared::uninterrupted(|| pins::enable_drivers(on));
    }

    fn led(&mut self, on: bool) {
        pins::led(on);
    }

    fn analog(&mut self, channel: u8) -> u16 {
        pins::analog(channel)
    }

    fn set_pin(&mut self, pin: u8, mode: PinMode) {
        spare::set(pin, mode);
    }

    fn is_high(&self, pin: u8) -> bool {
        spare::is_high(pin)
    }

    fn send_pulse(&mut self, pin: u8, width_us: u16) {
        spare::send_pulse(pin, width_us);
    }

    fn time_pulse(&mut self, pin: u8) {
        spare::time_pulse(pin);
    }

    fn timed_pulse(&self) -> u16 {
        spare::timed_pulse()
    }

    #[inline(always)]
    fn receive(&mut self) -> Option<u8> {
        serial::receive()
    }

    fn send_room(&self) -> u8 {
        serial::send_room()
    }

    #[inline(always)]
    fn send(&mut self, byte: u8) {
        serial::send(byte);
    }

    fn set_baud_divisor(&mut self, divisor: u16) {
        serial::set_divisor(divisor);
    }

    fn eeprom_ready(&self) -> bool {
        eeprom::is_ready()
    }

    fn eeprom_read(&mut self, address: u16) -> u8 {
        eeprom::read(address)
    }

    fn eeprom_write(&mut self, address: u16, byte: u8) {
        eeprom::write(address, byte);
    }

    fn restart(&self) -> Restart {
        noinit::restart()
    }

    fn noinit(&self) -> u8 {
        noinit::get()
    }

    fn set_noinit(&mut self, byte: u8) {
        noinit::set(byte);
    }

    fn missed_ticks(&mut self) -> u8 {
        steps::take_missed()
    }

    #[inline(always)]
    fn range(&self, id: u8) -> Range {
        flash::range(id)
    }

    #[inline(always)]
    fn constant(&self, index: u8) -> u8 {
        flash::constant(index)
    }
}
