//! teeter's firmware for the ATmega328P. It only connects `robot` to the chip.
#![no_std]
#![no_main]
#![feature(abi_avr_interrupt, asm_experimental_arch)]

#[allow(unsafe_code)]
mod board;

use board::Uno;
use robot::Robot;

// Cargo watches this, and so links again when it changes.
const _: &str = include_str!("../link.x");

#[inline(always)]
fn run(robot: &mut Robot, mut board: Uno) -> ! {
    robot.start(&mut board);
    board.start_ticking();
    loop {
        board.wait_for_tick();
        robot.tick(&mut board);
    }
}
