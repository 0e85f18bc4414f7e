//! What a builder can be asked. Every answer is a fact about the hardware, whatever the settings
//! are, so that one file of answers can serve a robot again and again.

use protocol::presets;
use protocol::settings::{Kind, Setting};

/// A motor, by the settings that give its pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motor {
    A,
    B,
}

/// Something to look at, or to measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Board,
    StepPin(Motor),
    DirPin(Motor),
    BEnablePin,
    SensorHeight,
    /// At the drivers, while they are on.
    SupplyVolts,
    Supply,
    EnablePin,
    WheelsLoose,
    BatteryPin,
    BatteryCells,
    PullDowns,
    WheelDiameter,
    Track,
    WhichWheel(Motor),
    WhichWay(Motor),
    Turns(Motor),
    TurnedForward,
    TurnedBackward,
    /// How far both wheels turned for `--steps`.
    TurnsOfBoth,
    Ramp,
    HasModule,
    ModulePlugged,
}

/// An answer that suits its question.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Word(&'static str),
    Number(f64),
}

impl Answer {
    /// The word, or an empty one for a number.
    pub fn word(self) -> &'static str {
        match self {
            Self::Word(word) => word,
            Self::Number(_) => "",
        }
    }

    /// The number, or NaN for a word.
    pub fn number(self) -> f64 {
        match self {
            Self::Word(_) => f64::NAN,
            Self::Number(number) => number,
        }
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Word(word) => word.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

enum Form {
    Words(Vec<&'static str>),
    Between(f64, f64),
}

impl Question {
    /// Every question, in the order in which they come.
    pub const ALL: [Self; 28] = [
        Self::Board,
        Self::StepPin(Motor::A),
        Self::DirPin(Motor::A),
        Self::StepPin(Motor::B),
        Self::DirPin(Motor::B),
        Self::EnablePin,
        Self::BEnablePin,
        Self::WheelsLoose,
        Self::BatteryPin,
        Self::BatteryCells,
        Self::PullDowns,
        Self::WhichWheel(Motor::A),
        Self::WhichWay(Motor::A),
        Self::Turns(Motor::A),
        Self::WhichWheel(Motor::B),
        Self::WhichWay(Motor::B),
        Self::Turns(Motor::B),
        Self::TurnedForward,
        Self::TurnedBackward,
        Self::SupplyVolts,
        Self::WheelDiameter,
        Self::Track,
        Self::SensorHeight,
        Self::Supply,
        Self::TurnsOfBoth,
        Self::Ramp,
        Self::HasModule,
        Self::ModulePlugged,
    ];

    /// Its name in a report, and in `--answer`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Board => "board",
            Self::StepPin(motor) => ["a_step_pin", "b_step_pin"][motor as usize],
            Self::DirPin(motor) => ["a_dir_pin", "b_dir_pin"][motor as usize],
            Self::BEnablePin => "b_enable_pin",
            Self::SensorHeight => "sensor_height_mm",
            Self::SupplyVolts => "supply_v",
            Self::Supply => "supply",
            Self::EnablePin => "enable_pin",
            Self::WheelsLoose => "wheels_loose",
            Self::BatteryPin => "battery_pin",
            Self::BatteryCells => "battery_cells",
            Self::PullDowns => "pull_downs",
            Self::WheelDiameter => "wheel_diameter_mm",
            Self::Track => "track_mm",
            Self::WhichWheel(motor) => ["a_wheel", "b_wheel"][motor as usize],
            Self::WhichWay(motor) => ["a_way", "b_way"][motor as usize],
            Self::Turns(motor) => ["a_turns", "b_turns"][motor as usize],
            Self::TurnedForward => "turned_forward",
            Self::TurnedBackward => "turned_backward",
            Self::TurnsOfBoth => "both_turns",
            Self::Ramp => "ramp",
            Self::HasModule => "has_module",
            Self::ModulePlugged => "module_plugged",
        }
    }

    /// The question, in words.
    pub fn text(self) -> &'static str {
        match self {
            Self::Supply => {
                "What feeds the drivers: the battery itself, or a buck converter (LM2596)?"
            }
            Self::Board => {
                "Whose wiring has it? The paper's is also teeter's own: STEP on D9 and D7, DIR on D8 and D6."
            }
            Self::StepPin(Motor::A) => "Call either driver A. Which pin is wired to its STEP?",
            Self::StepPin(Motor::B) => "Which pin is wired to driver B's STEP?",
            Self::DirPin(Motor::A) => "Which pin is wired to driver A's DIR?",
            Self::DirPin(Motor::B) => "Which pin is wired to driver B's DIR?",
            Self::EnablePin => "Which pin is wired to both drivers' ENABLE, or to driver A's?",
            Self::BEnablePin => "If driver B's ENABLE has a pin of its own, which is it?",
            Self::SensorHeight => {
                "How many mm is the sensor above the motors' shafts? Below them is negative."
            }
            Self::SupplyVolts => "What was the lowest that the meter read, in volts?",
            Self::WheelsLoose => "Do both wheels turn easily by hand?",
            Self::BatteryPin => "Which pin reads the battery, through a divider?",
            Self::BatteryCells => "How many cells has the battery? A 3S pack has 3.",
            Self::PullDowns => "Has each STEP wire a resistor to ground?",
            Self::WheelDiameter => "What is a wheel's diameter in mm, tyre included?",
            Self::Track => "How many mm lie between the middles of the tyres?",
            Self::WhichWheel(_) => "Which wheel turned, as seen from behind the robot?",
            Self::WhichWay(_) => "Which way would that roll the robot?",
            Self::Turns(_) => "How many turns did it make? A part of one is like 1/4 or 0.5.",
            Self::TurnedForward => "Which wheels made exactly one turn, forward?",
            Self::TurnedBackward => "Which wheels made exactly one turn, backward?",
            Self::TurnsOfBoth => "How many turns did they make? If they differ, give the fewer.",
            Self::Ramp => "Which wheels ran smoothly, and ended with the mark where it began?",
            Self::HasModule => "Have you a Bluetooth module for it?",
            Self::ModulePlugged => "Is the Bluetooth module plugged into D0 and D1?",
        }
    }

    fn form(self) -> Form {
        let words = |words: &[&'static str]| Form::Words(words.to_vec());
        let choices = |setting: Setting| match setting.definition().kind {
            Kind::Choice(choices) => Form::Words(choices.iter().map(|choice| choice.1).collect()),
            _ => Form::Words(Vec::new()),
        };
        let range = |setting: Setting, scale: f64| {
            let range = setting.definition().range;
            let [min, max] = [range.min, range.max].map(|end| (f64::from(end) * scale).round());
            Form::Between(min, max)
        };
        match self {
            Self::Supply => words(&["battery", "buck"]),
            Self::Board => {
                let known = presets::BOARDS.iter().map(|board| board.name);
                Form::Words(
                    ["paper"]
                        .into_iter()
                        .chain(known)
                        .chain(["other"])
                        .collect(),
                )
            }
            Self::StepPin(_) | Self::DirPin(_) => choices(Setting::AStepPin),
            Self::EnablePin | Self::BEnablePin => choices(Setting::EnablePin),
            Self::SensorHeight => range(Setting::SensorHeight, 1000.0),
            Self::SupplyVolts => Form::Between(0.0, 45.0),
            Self::BatteryPin => choices(Setting::BatteryPin),
            Self::BatteryCells => range(Setting::BatteryCells, 1.0),
            Self::WheelsLoose | Self::PullDowns | Self::HasModule | Self::ModulePlugged => {
                words(&["yes", "no"])
            }
            Self::WheelDiameter => range(Setting::WheelRadius, 2000.0),
            Self::Track => range(Setting::Track, 1000.0),
            Self::WhichWheel(_) => words(&["left", "right", "both", "neither", "buzzed", "again"]),
            Self::WhichWay(_) => words(&["forward", "backward"]),
            Self::Turns(_) => Form::Between(0.1, 10.0),
            Self::TurnsOfBoth => Form::Between(0.0, 1000.0),
            Self::TurnedForward | Self::TurnedBackward | Self::Ramp => {
                words(&["both", "left", "right", "neither", "again"])
            }
        }
    }

    /// The words that it takes; none if it takes a number.
    pub fn words(self) -> Vec<&'static str> {
        match self.form() {
            Form::Words(words) => words,
            Form::Between(..) => Vec::new(),
        }
    }

    /// The answers that it takes, in words.
    pub fn allowed(self) -> String {
        match self.form() {
            Form::Words(words) => words.join(", "),
            Form::Between(min, max) => format!("{min} to {max}"),
        }
    }

    /// Reads an answer as people type it: in any case, cut short, as a fraction, or with its unit.
    pub fn parse(self, text: &str) -> Option<Answer> {
        let text = match text.trim().to_lowercase() {
            text if text == "true" => "yes".to_owned(),
            text if text == "false" => "no".to_owned(),
            text if text == "none" && self.allowed().contains("neither") => "neither".to_owned(),
            text => text,
        };
        match self.form() {
            Form::Words(words) => {
                let (pin, text) = (format!("d{text}"), text.replace([' ', '_'], "-"));
                let fits = |word: &&str| word.starts_with(&text) || **word == pin;
                let mut fitting = words.into_iter().filter(fits);
                let only = fitting.next().filter(|_| fitting.next().is_none());
                only.map(Answer::Word)
            }
            Form::Between(min, max) => {
                let unit = match self {
                    Self::WheelDiameter | Self::Track | Self::SensorHeight => "mm",
                    Self::SupplyVolts => "v",
                    Self::BatteryCells => "s",
                    _ => "turns",
                };
                let number = fraction(text.trim_end_matches(|c| unit.contains(c)))?;
                let is_whole = self != Self::BatteryCells || number.fract() == 0.0;
                ((min..=max).contains(&number) && is_whole).then_some(Answer::Number(number))
            }
        }
    }
}

fn fraction(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().replace(',', ".").parse::<f64>().ok();
    match text.split_once('/') {
        Some((over, under)) => Some(number(over)? / number(under)?),
        None => number(text),
    }
}
