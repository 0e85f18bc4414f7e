//! When the robot gets up from its skid, and when it parks. `control::skid` does both.

use control::skid::{self, Phase};
use protocol::codes::{Mode, Refusal};
use protocol::settings::Setting;

use crate::Robot;
use crate::board::Board;
use crate::requests::{Result, require};

/// It rests on its skid within this of `rest_angle_rad`: 6°, which allows for a slope.
const RESTING_RAD: f32 = 0.1;

impl Robot {
    #[inline(always)]
    pub(crate) fn is_on_skid(&self) -> bool {
        skid::is_near(&self.store.settings, &self.sensed.pitch_rad, RESTING_RAD)
    }

    #[inline(never)]
    pub(crate) fn get_up(&mut self, board: &mut impl Board) -> Result {
        if self.mode == Mode::Balancing {
            let skid = &self.balancer.skid;
            return require(
                skid.phase == Phase::Free || skid.is_getting_up(),
                Refusal::NotResting,
            );
        }
        require(
            self.store.settings.is_on(Setting::RestAngle),
            Refusal::NoSkid,
        )?;
        require(self.pins.are_given(), Refusal::NoPins)?;
        require(core::mem::take(&mut self.may_get_up), Refusal::NotResting)?;
        self.arm(board);
        self.enter(Mode::Balancing);
        self.balancer.skid.begin(Phase::Backing);
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn park(&mut self, board: &mut impl Board) -> Result {
        require(
            self.store.settings.is_on(Setting::RestAngle),
            Refusal::NoSkid,
        )?;
        if self.balancer.skid.phase != Phase::Free {
            return require(!self.balancer.skid.is_getting_up(), Refusal::Busy);
        }
        if self.mode == Mode::Balancing && !self.balancer.in_hand {
            self.halt();
            self.balancer.skid.begin(Phase::Halting);
        } else {
            self.hold(board, true);
        }
        Ok(())
    }
}
