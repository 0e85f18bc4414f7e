//! A builder for the twin, who does only what is asked and answers only from what can be seen.
//!
//! That is: the wheels' marks to a sixteenth of a turn, the motors' sound, the wires, and a ruler.
//! It does not know the mounting, the plugs' order, the jumpers or anything that the firmware holds.

use std::f64::consts::TAU;

use async_trait::async_trait;
use bringup::Builder;
use bringup::builder::{Answer, Question, Task};
use plant::Event;
use plant::params::{Condition, Feed};
use twin::{Handle, Twin};

/// How finely a mark on a tyre can be read.
const READING_TURNS: f64 = 1.0 / 16.0;
/// A careful hand's tremor.
const TREMOR_DEG: f64 = 0.5;
const SIDES: [&str; 2] = ["left", "right"];

/// The twin's [`Builder`]. Its tasks take the twin's time.
pub struct ScriptedBuilder {
    twin: Handle,
    /// Where the wheels' marks were when it was last told to watch them.
    marks_rad: [f64; 2],
    /// The full steps that the motors had lost by then.
    slipped_steps: [i64; 2],
}

impl ScriptedBuilder {
    pub fn new(twin: &Handle) -> Self {
        Self {
            twin: twin.clone(),
            marks_rad: [0.0; 2],
            slipped_steps: [0; 2],
        }
    }

    /// How far each wheel has turned since then.
    fn turns(&self, twin: &Twin) -> [f64; 2] {
        let wheel_rad = twin.state().wheel_rad;
        let read = |turns: f64| (turns / READING_TURNS).round() * READING_TURNS;
        [0, 1].map(|side| read((wheel_rad[side] - self.marks_rad[side]) / TAU))
    }

    fn look(&self, question: Question) -> String {
        let mut twin = self.twin.lock();
        let plugged_in = twin.radio().plugged_in();
        let (robot, turns) = (twin.robot(), self.turns(&twin));
        let wiring = &robot.wiring;
        let yes = |yes: bool| if yes { "yes" } else { "no" }.to_owned();
        let pin = |wired: bool, name: String| if wired { name } else { "none".into() };
        let furthest = turns[usize::from(turns[1].abs() > turns[0].abs())];
        match question {
            Question::Supply if robot.power.feed == Feed::Buck => "buck".into(),
            Question::Supply => "battery".into(),
            Question::EnablePin => pin(wiring.enable_wired, format!("d{}", wiring.enable_pin)),
            Question::BatteryPin => pin(wiring.divider_wired, format!("a{}", wiring.divider_pin)),
            // As its label gives it: the fewest cells that can have this voltage.
            Question::BatteryCells => (robot.power.battery_v / 4.25).ceil().to_string(),
            Question::PullDowns => yes(wiring.step_pull_downs),
            Question::WheelsLoose => yes(twin.state().energised == [false; 2]),
            Question::HasModule => yes(true),
            Question::ModulePlugged => yes(plugged_in),
            Question::WheelDiameter => (1000.0 * robot.wheels.diameter_m).round().to_string(),
            Question::Track => (1000.0 * robot.wheels.track_m).round().to_string(),
            Question::WhichWheel(motor) => {
                let condition = [wiring.a_motor, wiring.b_motor][motor as usize];
                let powered = twin.state().supply_v >= robot.driver.kind.lowest_supply_v();
                match wheels(turns.map(|turns| turns.abs() > READING_TURNS)) {
                    "neither" if powered && condition != Condition::Dead => "buzzed".into(),
                    seen => seen.into(),
                }
            }
            Question::WhichWay(_) if furthest > 0.0 => "forward".into(),
            Question::WhichWay(_) => "backward".into(),
            Question::Turns(_) => furthest.abs().to_string(),
            Question::TurnsOfBoth => turns[0].min(turns[1]).abs().to_string(),
            Question::TurnedForward => wheels(turns.map(|turns| turns == 1.0)).into(),
            Question::TurnedBackward => wheels(turns.map(|turns| turns == -1.0)).into(),
            // A wheel that stops for whole turns is seen to, wherever its mark ends up.
            Question::Ramp => wheels([0, 1].map(|side| {
                let lost_steps =
                    twin.state().slipped_steps[side].abs_diff(self.slipped_steps[side]);
                let ran = turns[side] >= 1.0 && lost_steps < robot.motor.full_steps.into();
                ran && turns[side].fract() == 0.0
            }))
            .into(),
        }
    }
}

fn wheels(which: [bool; 2]) -> &'static str {
    match which {
        [true, true] => "both",
        [false, false] => "neither",
        [_, right] => SIDES[usize::from(right)],
    }
}

/// Moves the body to a pitch: against something firm if there is no tremor, or else in the hand.
fn hold(pitch_deg: f64, tremor_deg: f64) -> Event {
    Event::Hold {
        pitch_deg,
        over_s: 1.2,
        tremor_deg,
        firm: tremor_deg == 0.0,
    }
}

#[async_trait(?Send)]
impl Builder for ScriptedBuilder {
    async fn ask_to(&mut self, task: Task) -> bool {
        let mut twin = self.twin.lock();
        let (feed, balance_deg) = (twin.robot().power.feed, twin.robot().body.balance_point_deg);
        let turn = |rate_deg_s| Event::Turn { rate_deg_s };
        let (events, takes_s) = match task {
            Task::PropUpright => (vec![hold(0.0, 0.0), Event::SetDown], 1.5),
            Task::PropLeaning => (vec![hold(30.0, 0.0), Event::SetDown], 1.5),
            Task::TurnRound => (vec![hold(2.0, TREMOR_DEG), turn(45.0)], 0.0),
            Task::Balance => (vec![hold(balance_deg, TREMOR_DEG), turn(0.0)], 1.5),
            Task::TipForward => (vec![hold(40.0, TREMOR_DEG)], 0.0),
            Task::Rock => (vec![hold(0.0, 20.0)], 0.0),
            Task::RaiseWheels => (
                vec![hold(0.0, 0.0), Event::lift(), Event::Power { feed }],
                1.5,
            ),
            Task::MotorPowerOff => (vec![Event::Power { feed: Feed::Usb }], 0.5),
            Task::UnplugModule => (vec![Event::RadioPlugged(false)], 0.5),
            Task::PlugModule => (vec![Event::RadioPlugged(true)], 0.5),
            Task::WatchWheels => {
                self.marks_rad = twin.state().wheel_rad;
                self.slipped_steps = twin.state().slipped_steps;
                return true;
            }
            Task::PowerCycle => {
                twin.apply(&hold(90.0, 0.0));
                twin.advance(1.5);
                twin.apply(&Event::Power { feed });
                twin.power_cycle();
                (Vec::new(), 30.0)
            }
            Task::StandUp => {
                twin.stand_up();
                (Vec::new(), 1.0)
            }
        };
        events.iter().for_each(|event| twin.apply(event));
        twin.advance(takes_s);
        true
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        question.parse(&self.look(question))
    }
}
