//! Shows a procedure as it goes.

use std::io::{self, IsTerminal, Write};

use async_trait::async_trait;
use bringup::Builder;
use bringup::builder::{Answer, Answers, Progress, Question, Task};

use crate::ui::wrapped;
use crate::{note, say};

/// The live angle's gauge has this many cells to each side, each of so many degrees.
const GAUGE_CELLS: f64 = 18.0;
const CELL_DEG: f64 = 2.5;
/// Without a terminal, only one angle in so many gets a line.
const LOGGED_ANGLES: usize = 10;

/// Stands between a procedure and its builder.
pub struct Narrator {
    builder: Box<dyn Builder>,
    answers: Answers,
    /// Whether to show requests and answers, which a person at the keyboard sees anyway.
    echo: bool,
    json: bool,
    angles: usize,
    pub went_unanswered: bool,
}

impl Narrator {
    pub fn new(builder: Box<dyn Builder>, answers: Answers, echo: bool, json: bool) -> Self {
        Self {
            builder,
            answers,
            echo,
            json,
            angles: 0,
            went_unanswered: false,
        }
    }

    fn show_angle(&mut self, degrees: f64) {
        let cell = (degrees / CELL_DEG)
            .round()
            .clamp(-GAUGE_CELLS, GAUGE_CELLS);
        let [back, front] = [cell, -cell].map(|cell| "-".repeat((GAUGE_CELLS + cell) as usize));
        let gauge = format!("  {degrees:+6.1}°  back {back}|{front} forward");
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{gauge}");
        } else if self.angles.is_multiple_of(LOGGED_ANGLES) {
            note!("{gauge}");
        }
        self.angles += 1;
    }
}

fn remark(text: &str) {
    note!("{}", wrapped(&format!("  {text}"), 2));
}

#[async_trait(?Send)]
impl Builder for Narrator {
    async fn ask_to(&mut self, task: Task) -> bool {
        let done = self.answers.on(task) != Some(false) && self.builder.ask_to(task).await;
        if self.echo && done && task != Task::WatchWheels {
            remark(task.text());
        }
        self.went_unanswered |= !done;
        done
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        let answer = match self.answers.to(question) {
            None => self.builder.ask(question).await,
            given => given,
        };
        if let Some(answer) = answer.filter(|_| self.echo) {
            remark(&format!("{} > {answer}", question.text()));
        }
        self.went_unanswered |= answer.is_none();
        answer
    }

    fn tell(&mut self, progress: Progress<'_>) {
        self.builder.tell(progress);
        if let Progress::Pitch { degrees } = progress {
            return self.show_angle(degrees);
        }
        if std::mem::take(&mut self.angles) > 0 && io::stderr().is_terminal() {
            note!("");
        }
        match progress {
            Progress::Doing(text) => remark(text),
            Progress::Checked(check) if self.json => note!("{check}"),
            Progress::Checked(check) => say!("{}", wrapped(&check.to_string(), 8)),
            Progress::Pitch { .. } | Progress::Loaded => {}
        }
    }
}
