//! A person at a keyboard.

use std::io::{BufRead, Write};

use async_trait::async_trait;
use bringup::builder::{Answer, Answers, Builder, Question, Task};

use crate::ui::{ask_on, wrapped};

/// After so many answers that make no sense, a question is skipped.
const MAX_TRIES: usize = 10;

/// Asks on `output` whatever `answers` leave open, and reads `input`. `skip`, or the end of the
/// input, leaves a check unmade.
#[derive(Debug)]
pub struct Terminal<I, O> {
    pub input: I,
    pub output: O,
    pub answers: Answers,
}

impl<I: BufRead, O: Write> Terminal<I, O> {
    /// Asks until the answer suits `question`.
    fn insist(&mut self, prompt: &str, question: Question) -> Option<Answer> {
        let again = format!("  Please answer {}, or skip:", question.allowed());
        for attempt in 0..MAX_TRIES {
            let line = self.prompt(if attempt == 0 { prompt } else { &again })?;
            if let Some(answer) = question.parse(&line) {
                return Some(answer);
            }
        }
        None
    }

    fn prompt(&mut self, text: &str) -> Option<String> {
        ask_on(&mut self.input, &mut self.output, text).filter(|line| line != "skip")
    }
}

#[async_trait(?Send)]
impl<I: BufRead, O: Write> Builder for Terminal<I, O> {
    async fn ask_to(&mut self, task: Task) -> bool {
        if let Some(done) = self
            .answers
            .on(task)
            .filter(|&done| !done || !task.is_watched())
        {
            return done;
        }
        if writeln!(self.output, "\n{}", wrapped(task.text(), 0)).is_err() {
            return false;
        }
        if task == Task::RaiseWheels {
            // A stray Enter must not pass for the word that it is safe to run the motors.
            let prompt = "  Are the wheels free? [yes, no]";
            return self.insist(prompt, Question::WheelsLoose) == Some(Answer::Word("yes"));
        }
        let is_consent = |line: String| "yes".starts_with(&line) || line == "ok";
        task.is_watched()
            || self
                .prompt("  Enter when ready, or skip:")
                .is_some_and(is_consent)
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        if let Some(answer) = self.answers.to(question) {
            return Some(answer);
        }
        let prompt = format!(
            "{}\n  [{}]",
            wrapped(question.text(), 0),
            question.allowed()
        );
        self.insist(&prompt, question)
    }
}

#[cfg(test)]
mod tests {
    use pollster::FutureExt;

    use super::*;

    fn typing(input: &str) -> Terminal<&[u8], Vec<u8>> {
        Terminal {
            input: input.as_bytes(),
            output: Vec::new(),
            answers: Answers::default(),
        }
    }

    #[test]
    fn the_terminal_asks_again_and_takes_silence_for_no_answer() {
        let mut terminal = typing("b\nbuck\nskip\n");
        assert_eq!(
            terminal.ask(Question::Supply).block_on(),
            Some(Answer::Word("buck"))
        );
        assert!(String::from_utf8_lossy(&terminal.output).contains("Please answer battery, buck"));
        assert_eq!(terminal.ask(Question::Track).block_on(), None);
        assert_eq!(terminal.ask(Question::Track).block_on(), None);
        assert!(
            typing("\n").ask_to(Task::PropUpright).block_on()
                && typing("\ny\n").ask_to(Task::RaiseWheels).block_on()
        );
        for refusal in ["", "\n", "no\n", "skip\n"] {
            assert!(!typing(refusal).ask_to(Task::RaiseWheels).block_on());
        }
    }
}
