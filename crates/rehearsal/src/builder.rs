//! A builder for the twin, who does only what is asked and answers only from what can be seen.
//!
//! That is: the wheels' marks to a sixteenth of a turn, the motors' sound, the wires, a ruler and a meter.
//! It does not know the mounting, the plugs' order, the jumpers or anything that the firmware holds.

use std::f64::consts::TAU;

use async_trait::async_trait;
use bringup::Builder;
use bringup::builder::{Answer, Motor, Progress, Question, Task};
use plant::Event;
use plant::params::{Feed, Wiring};
use protocol::pins::Label;
use protocol::presets;
use protocol::settings::{Setting, Settings};
use twin::{Handle, Twin, as_built};

/// How finely a mark on a tyre can be read.
const READING_TURNS: f64 = 1.0 / 16.0;
/// A careful hand's tremor.
const TREMOR_DEG: f64 = 0.5;
/// Fewer steps than this make no sound that anyone would notice.
const AUDIBLE_STEPS: u64 = 10;
const SIDES: [&str; 2] = ["left", "right"];

/// The twin's [`Builder`]. Its tasks take the twin's time.
pub struct ScriptedBuilder {
    twin: Handle,
    /// Where the wheels' marks were when it was last told to watch them.
    marks_rad: [f64; 2],
    /// The full steps that the motors had lost by then.
    slipped_steps: [i64; 2],
    /// The steps that their drivers had taken.
    steps: [u64; 2],
    /// The lowest that its meter has read.
    lowest_v: f64,
}

impl ScriptedBuilder {
    pub fn new(twin: &Handle) -> Self {
        Self {
            twin: twin.clone(),
            marks_rad: [0.0; 2],
            slipped_steps: [0; 2],
            steps: [0; 2],
            lowest_v: 0.0,
        }
    }

    /// How far each wheel has turned since then.
    fn turns(&self, twin: &Twin) -> [f64; 2] {
        let wheel_rad = twin.state().wheel_rad;
        let read = |turns: f64| (turns / READING_TURNS).round() * READING_TURNS;
        [0, 1].map(|side| read((wheel_rad[side] - self.marks_rad[side]) / TAU))
    }

    /// A motor is heard if it is stepped while it carries current.
    fn heard_a_motor(&self, twin: &Twin) -> bool {
        (0..2).any(|side| twin.state().live_steps[side] > self.steps[side] + AUDIBLE_STEPS)
    }

    /// What a person at the bench would see, from which to answer `question`.
    pub fn sight(&self, question: Question) -> String {
        let twin = self.twin.lock();
        let (wiring, turns) = (twin.robot().wiring.clone(), self.turns(&twin));
        let sound = if self.heard_a_motor(&twin) {
            "A motor was heard."
        } else {
            "It was silent."
        };
        drop(twin);
        let seen = |question| self.look(question);
        let mark = |side: usize| match turns[side] {
            0.0 => format!("The {} wheel's mark is where it was.", SIDES[side]),
            turns => {
                let way = if turns > 0.0 { "front" } else { "back" };
                format!(
                    "The {} wheel's top went to the {way}, and its mark {} times round.",
                    SIDES[side],
                    turns.abs()
                )
            }
        };
        match question {
            Question::Board
            | Question::StepPin(_)
            | Question::DirPin(_)
            | Question::EnablePin
            | Question::BEnablePin => {
                let driver = |motor: Motor| {
                    let enable = wiring.enable_pins()[motor as usize]
                        .map_or("nowhere".into(), |pin| format!("to {}", Label(pin)));
                    format!(
                        "Driver {motor:?}'s STEP goes to {}, its DIR to {} and its ENABLE {enable}.",
                        seen(Question::StepPin(motor)),
                        seen(Question::DirPin(motor))
                    )
                };
                format!("{} {}", driver(Motor::A), driver(Motor::B))
            }
            Question::BatteryPin if wiring.divider_wired => format!(
                "Two resistors lead from the battery to A{}.",
                wiring.divider_pin
            ),
            Question::BatteryPin => "Nothing leads from the battery to an analog pin.".into(),
            Question::BatteryCells => format!("The pack's label says {}S.", seen(question)),
            Question::WheelDiameter | Question::Track | Question::SensorHeight => {
                format!("The ruler shows {} mm.", seen(question))
            }
            Question::SupplyVolts => format!("The meter went down to {} V.", seen(question)),
            Question::WhichWheel(_)
            | Question::WhichWay(_)
            | Question::Turns(_)
            | Question::TurnedForward
            | Question::TurnedBackward
            | Question::TurnsOfBoth
            | Question::Ramp => {
                format!("{} {} {sound}", mark(0), mark(1))
            }
            Question::Supply
            | Question::WheelsLoose
            | Question::PullDowns
            | Question::HasModule
            | Question::ModulePlugged => {
                let (yes, no) = match question {
                    Question::Supply => (
                        "The battery's leads go straight to the drivers.",
                        "A small board with a coil feeds the drivers.",
                    ),
                    Question::WheelsLoose => (
                        "Both wheels spin under your finger.",
                        "A wheel resists your finger.",
                    ),
                    Question::PullDowns => (
                        "A resistor goes from each STEP to ground.",
                        "The STEP wires have no resistor.",
                    ),
                    Question::HasModule => (
                        "A Bluetooth module lies on the bench.",
                        "There is no module.",
                    ),
                    _ => (
                        "The module is in its socket.",
                        "The module's socket is empty.",
                    ),
                };
                if matches!(seen(question).as_str(), "yes" | "battery") {
                    yes
                } else {
                    no
                }
                .into()
            }
        }
    }

    /// The right answer to `question`, as it would be typed.
    pub fn look(&self, question: Question) -> String {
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
            Question::Board => board(wiring).into(),
            Question::StepPin(motor) => {
                Label([wiring.a_step_pin, wiring.b_step_pin][motor as usize]).to_string()
            }
            Question::DirPin(motor) => {
                Label([wiring.a_dir_pin, wiring.b_dir_pin][motor as usize]).to_string()
            }
            Question::EnablePin => pin(wiring.enable_wired, Label(wiring.enable_pin).to_string()),
            Question::BEnablePin => wiring
                .b_enable_pin
                .map_or("none".into(), |pin| Label(pin).to_string()),
            Question::SensorHeight => (1000.0 * robot.sensor.height_m).round().to_string(),
            Question::SupplyVolts => format!("{:.1}", self.lowest_v),
            Question::BatteryPin => pin(wiring.divider_wired, format!("a{}", wiring.divider_pin)),
            Question::BatteryCells => as_built::battery_cells(robot).to_string(),
            Question::PullDowns => yes(wiring.step_pull_downs),
            Question::WheelsLoose => yes(twin.state().energised == [false; 2]),
            Question::HasModule => yes(true),
            Question::ModulePlugged => yes(plugged_in),
            Question::WheelDiameter => (1000.0 * robot.wheels.diameter_m).round().to_string(),
            Question::Track => (1000.0 * robot.wheels.track_m).round().to_string(),
            Question::WhichWheel(_) => match wheels(turns.map(|turns| turns.abs() > READING_TURNS))
            {
                "neither" if self.heard_a_motor(&twin) => "buzzed".into(),
                seen => seen.into(),
            },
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

/// The board that it would recognise from its wires.
fn board(wiring: &Wiring) -> &'static str {
    let Ok(pins) = as_built::motor_pins(wiring) else {
        return "other";
    };
    let has = |changes: &[(Setting, f32)], enable_too: bool| {
        let known = Settings::default().with(changes);
        let compared = if enable_too { 6 } else { 4 };
        pins[..compared]
            .iter()
            .all(|&(setting, pin)| known[setting] == pin)
    };
    match presets::BOARDS
        .iter()
        .find(|board| has(board.changes, true))
    {
        Some(board) => board.name,
        None if has(&[], false) && wiring.b_enable_pin.is_none() => "paper",
        None => "other",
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
                self.steps = twin.state().live_steps;
                return true;
            }
            Task::WatchMeter => {
                self.lowest_v = twin.state().supply_v;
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

    fn tell(&mut self, progress: Progress<'_>) {
        if matches!(progress, Progress::Loaded) {
            self.lowest_v = self.lowest_v.min(self.twin.lock().state().supply_v);
        }
    }
}
