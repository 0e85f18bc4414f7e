//! Tests the clocks and counters that are too slow for a scenario to wear out: one robot starts
//! with them near their ends, and must do just what a new one does.

extern crate std;

use std::vec::Vec;

use protocol::codes::Mode;

use crate::Robot;
use crate::board::{Board, Burst, BusError, Lane, MAX_TRANSFER, PinMode, Restart, Transfer};

/// A board with an upright sensor that is noisy, and now and then silent, clipped or reset.
struct Rig {
    tick: u32,
    noise: u32,
    registers: [u8; 128],
    lanes: [Transfer; 2],
    /// Each period's steps and LED.
    outputs: Vec<([Burst; 2], bool)>,
    lit: bool,
}

impl Rig {
    fn sample(&mut self) {
        let rest = [0, 0, 2048, 0, 0, 0, 0i16];
        for (index, value) in rest.into_iter().enumerate() {
            self.noise = self.noise.wrapping_mul(1_664_525).wrapping_add(1);
            let clipped = index == 1 && self.tick > 1500 && self.tick % 100 == 50;
            let noisy = value + (self.noise >> 29) as i16;
            let word = if clipped { i16::MAX } else { noisy };
            self.registers[0x3B + 2 * index..][..2].copy_from_slice(&word.to_be_bytes());
        }
        if self.tick > 1500 && self.tick.is_multiple_of(400) {
            self.registers[0x1B] = 0;
        }
    }
}

impl Board for Rig {
    fn queue(&mut self, lane: Lane, transfer: &Transfer) {
        self.lanes[lane as usize] = *transfer;
    }
    fn collect(&mut self, lane: Lane) -> Result<&[u8; MAX_TRANSFER], BusError> {
        if self.tick > 1500 && self.tick.is_multiple_of(100) {
            return Err(BusError::Nack);
        }
        let transfer = &mut self.lanes[lane as usize];
        let len = usize::from(transfer.len);
        let registers = &mut self.registers[transfer.register.into()..][..len];
        if transfer.write {
            registers.copy_from_slice(&transfer.data[..len]);
        }
        transfer.data[..len].copy_from_slice(registers);
        Ok(&transfer.data)
    }
    fn clear_bus(&mut self) {}
    fn step(&mut self, bursts: &[Burst; 2]) {
        self.outputs.push((*bursts, self.lit));
    }
    fn set_motor_pins(&mut self, _: &[u8; 6]) {}
    fn enable_drivers(&mut self, _: bool) {}
    fn led(&mut self, on: bool) {
        self.lit = on;
    }
    fn analog(&mut self, _: u8) -> u16 {
        0
    }
    fn set_pin(&mut self, _: u8, _: PinMode) {}
    fn is_high(&self, _: u8) -> bool {
        false
    }
    fn send_pulse(&mut self, _: u8, _: u16) {}
    fn time_pulse(&mut self, _: u8) {}
    fn timed_pulse(&self) -> u16 {
        0
    }
    fn receive(&mut self) -> Option<u8> {
        None
    }
    fn send_room(&self) -> u8 {
        0
    }
    fn send(&mut self, _: u8) {}
    fn set_baud_divisor(&mut self, _: u16) {}
    fn eeprom_ready(&self) -> bool {
        true
    }
    fn eeprom_read(&mut self, _: u16) -> u8 {
        0xFF
    }
    fn eeprom_write(&mut self, _: u16, _: u8) {
        panic!("nothing happened that is worth a record");
    }
    fn restart(&self) -> Restart {
        Restart::PowerOn
    }
    fn noinit(&self) -> u8 {
        0
    }
    fn set_noinit(&mut self, _: u8) {}
    fn missed_ticks(&mut self) -> u8 {
        u8::from(self.tick > 1500)
    }
}

/// Long enough for every 16-bit count of rounds to run out by itself.
const TICKS: u32 = 340_000;

fn run(prepare: impl FnOnce(&mut Robot)) -> (Robot, Rig) {
    let mut rig = Rig {
        tick: 0,
        noise: 1,
        registers: [0; 128],
        lanes: Default::default(),
        outputs: Vec::new(),
        lit: false,
    };
    rig.registers[0x75] = 0x68;
    let mut robot = Robot::new();
    robot.start(&mut rig);
    prepare(&mut robot);
    for tick in 0..TICKS {
        rig.tick = tick;
        rig.sample();
        robot.tick(&mut rig);
        if robot.mode == Mode::Balancing {
            // No wheel can move this body, so the firmware must never think it has been let go.
            robot.estimator.calibrate(false);
        }
    }
    (robot, rig)
}

#[test]
fn nothing_happens_when_the_clock_wraps_and_the_counters_fill() {
    const NEARLY: u16 = u16::MAX - 3;
    let (_, new) = run(|_| {});
    let (robot, old) = run(|robot| {
        robot.ticks = u32::MAX - 2000;
        robot.missed_ticks = NEARLY;
        robot.sensor.bus_errors = NEARLY;
        robot.sensor.clipped = NEARLY;
        robot.sensor.setup.resets = NEARLY;
    });
    assert!(new.outputs == old.outputs);
    let last = &old.outputs[TICKS as usize - 500..];
    assert!(last.iter().any(|(bursts, _)| bursts[0].steps > 0));
    assert_eq!((robot.mode, robot.ticks), (Mode::Balancing, TICKS - 2001));
    let counters = [
        robot.missed_ticks,
        robot.sensor.bus_errors,
        robot.sensor.clipped,
        robot.sensor.setup.resets,
        robot.undriven_rounds,
        robot.silent_rounds,
    ];
    assert_eq!(counters, [u16::MAX; 6]);
}
