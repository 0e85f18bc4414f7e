//! Answers and imported files. The procedures need a robot, so `lab` tests them.

mod dmp;
mod offsets;

use bringup::builder::{Answer, Answers, Motor, Question, Task, Unattended};
use bringup::{Builder, Fault};
use pollster::FutureExt;

#[test]
fn answers_are_read_as_people_type_them() {
    let (wheel, turns) = (Question::WhichWheel(Motor::A), Question::Turns(Motor::A));
    for (question, text, answer) in [
        (wheel, " L ", Answer::Word("left")),
        (wheel, "none", Answer::Word("neither")),
        (Question::EnablePin, "5", Answer::Word("d5")),
        (Question::EnablePin, "no", Answer::Word("none")),
        (turns, "1/4", Answer::Number(0.25)),
        (turns, "0,5 turn", Answer::Number(0.5)),
        (Question::Track, "170 mm", Answer::Number(170.0)),
        (Question::BatteryCells, "3S", Answer::Number(3.0)),
    ] {
        assert_eq!(question.parse(text), Some(answer), "{text}");
    }
    for (question, text) in [
        (wheel, "b"),
        (wheel, ""),
        (turns, "1/0"),
        (turns, "nan"),
        (Question::WheelDiameter, "0.08"),
        (Question::WheelDiameter, "80 cm"),
        (Question::BatteryCells, "2.5"),
    ] {
        assert_eq!(question.parse(text), None, "{text}");
    }
}

#[test]
fn a_file_of_answers_is_read_or_its_mistake_named() {
    let answers =
        Answers::parse("# mine\n\nSupply = \"Buck\"  # LM2596\nwheels-free: false").unwrap();
    let mut builder = Unattended { answers, yes: true };
    assert_eq!(
        builder.ask(Question::Supply).block_on(),
        Some(Answer::Word("buck"))
    );
    assert_eq!(builder.ask(Question::Ramp).block_on(), None);
    assert!(
        builder.ask_to(Task::TipForward).block_on()
            && !builder.ask_to(Task::RaiseWheels).block_on()
    );
    for (text, words) in [
        (
            "\nsuply = buck",
            "line 2: No question is called `suply`. Did you mean supply?",
        ),
        ("supply = mains", "Give battery, buck"),
        ("supply", "KEY=VALUE"),
        (
            "tip = yes\ntip = no",
            "line 2: tip has two different answers",
        ),
    ] {
        let error = Answers::parse(text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_manual_has_every_key_and_every_fault() {
    let manual = include_str!("../../../../docs/reference/checks.md");
    let faults = Fault::ALL
        .iter()
        .map(|fault| serde_json::to_string(fault).unwrap());
    let keys = Question::ALL
        .map(Question::key)
        .into_iter()
        .chain(Task::CONFIRMED.map(Task::key));
    for name in faults.chain(keys.map(str::to_owned)) {
        assert!(
            manual.contains(&format!("`{}`", name.trim_matches('"'))),
            "{name}"
        );
    }
}
