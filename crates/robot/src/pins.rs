//! Which pins the motors get. On another board's wiring a guess would drive an output against a
//! sensor, or step a motor, so they get none until the settings are confirmed and agree.

use protocol::codes::{Fault, Mode};
use protocol::pins::{self, NONE};
use protocol::settings::Setting;

use crate::Robot;
use crate::board::Board;

#[derive(Clone, Debug, Default)]
pub struct Pins {
    /// Those that the board has been given.
    given: [u8; 6],
    /// Whether it has been armed since the reset, which counts as confirming them.
    pub armed: bool,
    pub clash: bool,
}

impl Pins {
    pub fn are_given(&self) -> bool {
        self.given[0] != NONE
    }

    /// Whether the motors have their pins, and this is none of them.
    #[inline(always)]
    pub fn leaves(&self, pin: u8) -> bool {
        self.are_given() && self.given.iter().all(|&given| given != pin)
    }
}

impl Robot {
    /// Follows a change of the settings.
    #[inline(never)]
    pub(crate) fn assign_pins(&mut self, board: &mut impl Board) {
        let settings = &self.store.settings;
        let mut wanted = pins::motor_pins(settings);
        self.pins.clash = pins::shared(&wanted, pins::battery_pin(settings)).is_some();
        let confirmed = self.pins.armed || settings.is_on(Setting::PinsConfirmed);
        if !confirmed {
            self.enter(Mode::Held);
        }
        if self.pins.clash || !confirmed {
            wanted = [NONE; 6];
        }
        // A change of several pins passes through clashes, which are not worth remembering.
        if !self.pins.clash && self.fault == Fault::PinClash {
            self.fault = Fault::None;
        }
        if wanted != self.pins.given {
            self.pins.given = wanted;
            self.spin.stop();
            board.set_motor_pins(&self.pins.given);
        }
    }
}
