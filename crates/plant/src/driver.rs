//! A step-and-direction driver: from timed edges on its pins to the currents that it aims for.

use std::collections::VecDeque;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, TAU};
use std::sync::Arc;

use crate::maths::{TURN, nanoseconds, sin_cos, sin_cos_of_index};
use crate::motor::Command;
use crate::params::{Condition, Params};
use crate::rng::Rng;

/// The mean rate at which a floating STEP line picks up edges. An assumption: nobody has measured it.
const STRAY_STEPS_PER_S: f64 = 200.0;

/// What the board does with a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
    /// An input without its pull-up, as during a reset.
    Floating,
}

#[derive(Clone, Copy, Debug)]
pub enum Edge {
    Step(Level),
    /// STEP rises and falls.
    Pulse,
    Dir(Level),
    Enable(Level),
}

#[derive(Clone, Debug)]
pub struct Driver {
    pub condition: Condition,
    pub reversed: bool,
    /// Pulses taken, in either direction.
    pub steps: u64,
    pub live_steps: u64,
    pub last_step_ns: Option<u64>,
    /// Until then the outputs are off, as in a thermal shutdown.
    pub off_until_ns: u64,
    /// From home, in 256ths of an electrical turn; positive rolls forward.
    position: i64,
    stride: i64,
    /// The coils' shares of the peak current, at each position.
    currents: Arc<[(f64, f64); TURN as usize]>,
    edges: VecDeque<(u64, Edge)>,
    step_high: bool,
    dir_high: bool,
    enabled: bool,
    powered: bool,
    pulled_down: bool,
    enable_pulled_up: bool,
    next_stray_ns: u64,
    noise: Rng,
}

/// The microsteps crowd towards where the detent pulls too, so that the two errors add up.
fn currents(error_steps: f64) -> [(f64, f64); TURN as usize] {
    std::array::from_fn(|position| {
        let index = position as i64 + TURN / 8;
        let error_rad = -error_steps * FRAC_PI_2 * sin_cos_of_index(4 * index).0;
        sin_cos(index as f64 * (TAU / TURN as f64) + error_rad)
    })
}

impl Driver {
    pub fn new(params: &Params, reversed: bool, condition: Condition, noise: Rng) -> Self {
        let mut driver = Self {
            condition,
            reversed: reversed != params.driver.kind.reverses(),
            steps: 0,
            live_steps: 0,
            last_step_ns: None,
            off_until_ns: 0,
            position: 0,
            stride: TURN / 4 / i64::from(params.driver.microsteps.max(1)),
            currents: Arc::new(currents(params.driver.microstep_error)),
            edges: VecDeque::with_capacity(256),
            step_high: false,
            dir_high: false,
            enabled: !params.wiring.enable_pulled_up,
            enable_pulled_up: params.wiring.enable_pulled_up,
            powered: true,
            pulled_down: params.wiring.step_pull_downs,
            next_stray_ns: u64::MAX,
            noise,
        };
        driver.take(0, Edge::Step(Level::Floating));
        driver
    }

    /// Edges of the same time keep their order.
    #[inline]
    pub fn queue(&mut self, time_ns: u64, edge: Edge) {
        if self.edges.back().is_none_or(|last| last.0 <= time_ns) {
            self.edges.push_back((time_ns, edge));
        } else {
            self.edges.insert(
                self.edges.partition_point(|other| other.0 <= time_ns),
                (time_ns, edge),
            );
        }
    }

    /// Forgets the edges that lie after `time_ns`.
    pub fn cancel_after(&mut self, time_ns: u64) {
        self.edges
            .truncate(self.edges.partition_point(|edge| edge.0 <= time_ns));
    }

    /// Without its supply the driver ignores steps, and it comes back at the nearest home.
    #[inline]
    pub fn set_powered(&mut self, powered: bool) {
        if self.powered && !powered {
            self.position = (self.position + TURN / 2).div_euclid(TURN) * TURN;
        }
        self.powered = powered;
    }

    #[inline]
    pub fn live(&self, time_ns: u64) -> bool {
        self.enabled
            && self.powered
            && self.condition != Condition::Dead
            && time_ns >= self.off_until_ns
    }

    /// The commanded electrical angle. Home is at 45°, with both coils at 70.7%.
    #[inline]
    pub fn angle_rad(&self) -> f64 {
        self.position as f64 * (TAU / TURN as f64) + FRAC_PI_4
    }

    /// Takes the edges before `end_ns`, and returns the command averaged over the interval, so that
    /// each step counts from its own time.
    #[inline]
    pub fn run(&mut self, start_ns: u64, end_ns: u64) -> Command {
        while self.next_stray_ns < end_ns {
            self.queue(self.next_stray_ns, Edge::Pulse);
            self.next_stray_ns += self.stray_gap_ns();
        }
        let mut mean = self.command(start_ns);
        while let Some(&(time_ns, edge)) = self.edges.front().filter(|edge| edge.0 < end_ns) {
            self.edges.pop_front();
            let before = self.command(start_ns);
            self.take(time_ns, edge);
            let after = self.command(start_ns);
            let share =
                (end_ns - time_ns.max(start_ns)) as i64 as f64 / (end_ns - start_ns) as i64 as f64;
            mean.sin += share * (after.sin - before.sin);
            mean.cos += share * (after.cos - before.cos);
            mean.angle_rad += share * (after.angle_rad - before.angle_rad);
        }
        mean
    }

    #[inline]
    fn command(&self, time_ns: u64) -> Command {
        let (sin, cos) = if !self.live(time_ns) {
            (0.0, 0.0)
        } else if self.condition == Condition::Buzzing {
            // The field rocks about home instead of turning.
            (
                FRAC_1_SQRT_2 * (0.7 + 0.3 * sin_cos_of_index(self.position).0),
                FRAC_1_SQRT_2 * 0.7,
            )
        } else {
            self.currents[(self.position & (TURN - 1)) as usize]
        };
        Command {
            sin,
            cos,
            angle_rad: self.angle_rad(),
        }
    }

    fn stray_gap_ns(&mut self) -> u64 {
        nanoseconds(self.noise.between([0.01, 1.99]) / STRAY_STEPS_PER_S)
    }

    #[inline]
    fn take(&mut self, time_ns: u64, edge: Edge) {
        match edge {
            Edge::Pulse => self.step(time_ns),
            Edge::Step(level) => {
                if level == Level::High && !self.step_high {
                    self.step(time_ns);
                }
                self.step_high = level == Level::High;
                let strays = level == Level::Floating && !self.pulled_down;
                self.next_stray_ns = if strays {
                    time_ns + self.stray_gap_ns()
                } else {
                    u64::MAX
                };
            }
            // A floating DIR keeps its charge.
            Edge::Dir(Level::Floating) => {}
            Edge::Dir(level) => self.dir_high = level == Level::High,
            // Carrier boards pull ENABLE low, which is on. A shield's stronger pull-up wins.
            Edge::Enable(Level::Floating) => self.enabled = !self.enable_pulled_up,
            Edge::Enable(level) => self.enabled = level == Level::Low,
        }
    }

    #[inline]
    fn step(&mut self, time_ns: u64) {
        self.steps += 1;
        self.live_steps += u64::from(self.live(time_ns));
        self.last_step_ns = Some(time_ns);
        if self.powered {
            let high = self.dir_high && self.condition != Condition::OneWay;
            self.position += if high != self.reversed {
                self.stride
            } else {
                -self.stride
            };
        }
    }
}
