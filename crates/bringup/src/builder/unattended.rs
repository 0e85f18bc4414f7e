//! Answers given beforehand, and a builder who has nothing else.

use std::collections::BTreeMap;

use async_trait::async_trait;
use text::{closest, excerpt};

use super::{Answer, Builder, Question, Task};

/// Answers by their keys.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    questions: BTreeMap<&'static str, Answer>,
    tasks: BTreeMap<&'static str, bool>,
}

impl Answers {
    /// Adds `KEY=VALUE`, in place of any earlier answer. The error names the cause and the remedy.
    pub fn add(&mut self, assignment: &str) -> Result<(), String> {
        let Some((key, value)) = assignment.split_once(['=', ':']) else {
            let quoted = excerpt(assignment);
            return Err(format!(
                "`{quoted}` is no answer. Write KEY=VALUE, like supply=battery."
            ));
        };
        let key = key.trim().to_lowercase().replace('-', "_");
        let value = value.trim().trim_matches(['"', '\'']);
        let parse = |question: Question| {
            let (value_shown, allowed) = (excerpt(value), question.allowed());
            let refusal = || format!("`{value_shown}` does not answer {key}. Give {allowed}.");
            question.parse(value).ok_or_else(refusal)
        };
        if let Some(task) = Task::CONFIRMED.into_iter().find(|task| task.key() == key) {
            // Any question of yes or no reads these.
            let answer = parse(Question::PullDowns)?;
            self.tasks.insert(task.key(), answer.word() == "yes");
        } else if let Some(question) = Question::ALL.into_iter().find(|q| q.key() == key) {
            self.questions.insert(question.key(), parse(question)?);
        } else {
            return Err(unknown(&key));
        }
        Ok(())
    }

    /// Reads a file's text: one `KEY = VALUE` a line, and comments after `#`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut answers = Self::default();
        for (index, line) in text.lines().enumerate() {
            let line = line.split('#').next().unwrap_or(line).trim();
            if line.is_empty() {
                continue;
            }
            let before = answers.clone();
            let located = |error: String| format!("line {}: {error}", index + 1);
            answers.add(line).map_err(located)?;
            if let Some(key) = answers.contradicts(&before) {
                return Err(located(format!(
                    "{key} has two different answers. Delete one."
                )));
            }
        }
        Ok(answers)
    }

    fn contradicts(&self, earlier: &Self) -> Option<&'static str> {
        let question = earlier
            .questions
            .iter()
            .find(|(k, a)| self.questions[*k] != **a);
        let task = earlier.tasks.iter().find(|(k, a)| self.tasks[*k] != **a);
        question
            .map(|found| *found.0)
            .or(task.map(|found| *found.0))
    }

    /// The answer to a question, if one was given.
    pub fn to(&self, question: Question) -> Option<Answer> {
        self.questions.get(question.key()).copied()
    }

    /// Whether a task is said to be done, if that was said.
    pub fn on(&self, task: Task) -> Option<bool> {
        self.tasks.get(task.key()).copied()
    }
}

fn unknown(key: &str) -> String {
    let tasks = Task::CONFIRMED.map(Task::key).into_iter();
    let keys: Vec<_> = tasks.chain(Question::ALL.map(Question::key)).collect();
    let hint = match closest(key, keys.iter().copied()) {
        Some(meant) => format!("Did you mean {meant}?"),
        None => format!("They are {}.", keys.join(", ")),
    };
    format!("No question is called `{}`. {hint}", excerpt(key))
}

/// Nobody at the keyboard. What the answers do not cover is not checked.
///
/// The robot is taken to stand as asked, because the sensor can tell if it does not. No wheel
/// turns unless the answers say that the wheels are free, or `yes` says so of every task.
#[derive(Clone, Debug, Default)]
pub struct Unattended {
    pub answers: Answers,
    pub yes: bool,
}

#[async_trait(?Send)]
impl Builder for Unattended {
    async fn ask_to(&mut self, task: Task) -> bool {
        use Task::{Balance, PropLeaning, PropUpright, Rock, WatchMeter, WatchWheels};
        let harmless = matches!(
            task,
            PropUpright | PropLeaning | Balance | Rock | WatchWheels | WatchMeter
        );
        // The turn only refines a calibration, so it is not worth a wait in case someone is there.
        let assumed = harmless || (self.yes && task != Task::TurnRound);
        self.answers.on(task).unwrap_or(assumed)
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        self.answers.to(question)
    }
}
