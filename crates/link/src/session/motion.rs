//! Moves and manoeuvres, each to its end.

use std::time::Duration;

use protocol::codes::{Fault, Mode, Refusal};
use protocol::messages::{GetUp, Move, MoveAt, Park, Status, Stop, flags};

use super::{PATIENCE, POLL_EVERY};
use crate::{Error, Result, Session};

/// From its top speed, a robot is parked in under 8 s. A move's last millimetres may take as long.
const ENDING: Duration = Duration::from_secs(20);
/// Slower than any robot's move that names no speed, and than its turn.
const SLOW_M_S: f32 = 0.1;
const SLOW_RAD_S: f32 = 0.3;

impl Session {
    /// Moves and turns at once. `speed_m_s` is 0.01 to 10.
    pub async fn move_by(
        &mut self,
        travel_m: f32,
        turn_rad: f32,
        speed_m_s: Option<f32>,
    ) -> Result<()> {
        match speed_m_s {
            Some(speed_m_s) => {
                self.call(&MoveAt {
                    travel_m,
                    turn_rad,
                    speed_m_s,
                })
                .await?
            }
            None => self.call(&Move { travel_m, turn_rad }).await?,
        };
        let slow_m_s = speed_m_s.map_or(SLOW_M_S, |speed_m_s| SLOW_M_S.min(speed_m_s / 2.0));
        let most_s = travel_m.abs() / slow_m_s + turn_rad.abs() / SLOW_RAD_S;
        still_up(
            self.finish("the move to end", ENDING + Duration::from_secs_f32(most_s))
                .await?,
        )
    }

    /// Gets up from the skid, as soon as the robot has lain still there for long enough.
    pub async fn get_up(&mut self) -> Result<()> {
        let deadline = self.now() + PATIENCE;
        while let Err(error) = self.call(&GetUp {}).await {
            if error.refusal() != Some(Refusal::NotResting) || self.now() >= deadline {
                return Err(error);
            }
            self.sleep(POLL_EVERY).await?;
        }
        still_up(self.finish("it to get up", ENDING).await?)
    }

    /// Sets the robot down on its skid, where it is then held.
    pub async fn park(&mut self) -> Result<()> {
        self.call(&Park {}).await?;
        let status = self.finish("it to park", ENDING).await?;
        self.holding = status.mode == Mode::Held;
        self.holding.then_some(()).ok_or(Error::Down(status.fault))
    }

    async fn finish(&mut self, what: &'static str, timeout: Duration) -> Result<Status> {
        let is_over =
            |status: &Status| status.mode != Mode::Balancing || status.flags & flags::BUSY == 0;
        let ending = self.wait_until(what, timeout, is_over).await;
        if matches!(ending, Err(Error::TimedOut(_))) {
            self.call(&Stop {}).await?;
        }
        ending
    }
}

fn still_up(status: Status) -> Result<()> {
    match (status.mode, status.fault) {
        (Mode::Balancing, _) => Ok(()),
        // Any other fault of a held robot is an old one.
        (Mode::Held, fault) if fault != Fault::BatteryEmpty => Err(Error::SwitchedOff),
        (_, fault) => Err(Error::Down(fault)),
    }
}
