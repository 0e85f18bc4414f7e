//! Which pins the motors are wired to. Nothing drives a pin until the builder has said.

use protocol::pins::{self, Label, OF_MOTORS};
use protocol::presets;
use protocol::settings::{Setting, Settings};

use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::{Answer, Motor, Question, Task};

/// STEP and DIR of motors A and B.
const QUESTIONS: [Question; 4] = [
    Question::StepPin(Motor::A),
    Question::DirPin(Motor::A),
    Question::StepPin(Motor::B),
    Question::DirPin(Motor::B),
];
/// The wires that a robot can do without.
const OPTIONAL: [Setting; 3] = [Setting::EnablePin, Setting::BEnablePin, Setting::BatteryPin];

/// What the board leaves to be asked about ENABLE.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Enable {
    Known,
    #[default]
    OnePin,
    MaybeOneEach,
}

/// An answer that names a pin, as that setting's value.
pub fn value(setting: Setting, answer: Answer) -> Step<f32> {
    records::value::parse(setting, answer.word()).map_err(|error| Stop::Skipped(error.to_string()))
}

async fn present(bench: &mut Bench<'_>) -> Step<Settings> {
    let more = [
        Setting::BatteryPin,
        Setting::BatteryDivider,
        Setting::PinsConfirmed,
    ];
    Ok(bench
        .session
        .some_settings(&[&OF_MOTORS[..], &more].concat())
        .await?)
}

/// A motor's name, with the pin that identifies it.
pub async fn name(bench: &mut Bench<'_>, motor: Motor) -> Step<String> {
    let step = OF_MOTORS[2 * motor as usize];
    let pin = bench.session.some_settings(&[step]).await?.choice(step);
    Ok(format!("Motor {motor:?} (STEP on {})", Label(pin)))
}

/// Asks for the board, or else for the pins. What goes unanswered stays as it is set.
pub async fn find(bench: &mut Bench<'_>, enable: &mut Enable) -> Finding {
    let before = present(bench).await?;
    let board = bench.builder.ask(Question::Board).await.map(Answer::word);
    let mut after = before;
    let mut told = board.is_some_and(|board| board != "other");
    if let Some(known) = presets::BOARDS
        .iter()
        .find(|known| Some(known.name) == board)
    {
        let wired = Settings::default().with(known.changes);
        let is_new = OF_MOTORS[..4].iter().any(|&pin| before[pin] != wired[pin]);
        for &(setting, value) in known.changes {
            // A builder may have added an ENABLE wire or changed the divider, and said so before.
            let is_sure = OF_MOTORS.contains(&setting) && value != 0.0;
            if is_sure || (is_new && setting == Setting::BatteryDivider) {
                after[setting] = value;
            }
        }
        if wired.is_on(Setting::EnablePin) {
            (*enable, after[Setting::BEnablePin]) = (Enable::Known, 0.0);
        }
    } else if told {
        for &pin in &OF_MOTORS[..4] {
            after[pin] = pin.definition().range.default;
        }
    } else {
        for (question, setting) in QUESTIONS.into_iter().zip(OF_MOTORS) {
            if let Some(answer) = bench.builder.ask(question).await {
                (after[setting], told) = (value(setting, answer)?, true);
            }
        }
    }
    let is_own_wiring = told && board.is_none_or(|board| board == "other");
    if is_own_wiring || after.is_on(Setting::BEnablePin) {
        *enable = Enable::MaybeOneEach;
    }
    if told {
        forget_optional_wires(&before, &mut after, *enable);
        after[Setting::PinsConfirmed] = 1.0;
    }
    store(bench, &before, &after).await?;
    let [a_step, a_dir, b_step, b_dir, ..] = pins::motor_pins(&after).map(Label);
    let how = if told { "" } else { "As it was set: " };
    Ok(format!(
        "{how}STEP and DIR are on {a_step} and {a_dir} for motor A, and on {b_step} and {b_dir} for B."
    ))
}

/// What was set for other pins says nothing of these. The next check asks again.
fn forget_optional_wires(before: &Settings, after: &mut Settings, enable: Enable) {
    if OF_MOTORS[..4].iter().any(|&pin| before[pin] != after[pin]) {
        let unknown = if enable == Enable::Known {
            &OPTIONAL[1..]
        } else {
            &OPTIONAL
        };
        unknown.iter().for_each(|&wire| after[wire] = 0.0);
    }
}

async fn store(bench: &mut Bench<'_>, before: &Settings, after: &Settings) -> Step<()> {
    if let Some(clash) = pins::Clash::find(after) {
        return Err(link::Error::Clash(clash).into());
    }
    let settings = protocol::settings::DEFINITIONS
        .iter()
        .map(|row| row.setting);
    let changed = settings.filter(|&setting| before[setting] != after[setting]);
    let changes: Vec<_> = changed.map(|setting| (setting, after[setting])).collect();
    if !changes.is_empty() {
        bench.store(&changes).await?;
    }
    Ok(())
}

/// Whether the robot may drive its motors' pins.
pub async fn are_confirmed(bench: &mut Bench<'_>) -> link::Result<bool> {
    let settings = bench
        .session
        .some_settings(&[Setting::PinsConfirmed])
        .await?;
    Ok(settings.is_on(Setting::PinsConfirmed))
}

/// Has the wheels raised. Whoever does that for a test also takes the pins as they are set.
pub async fn raise_wheels(bench: &mut Bench<'_>) -> Step<()> {
    bench.pose(Task::RaiseWheels).await?;
    if !are_confirmed(bench).await? {
        bench.store(&[(Setting::PinsConfirmed, 1.0)]).await?;
    }
    Ok(())
}
