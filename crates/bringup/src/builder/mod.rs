//! Whoever stands at the bench. The motors have no encoders, so only a person can see a wheel turn.

mod question;
mod task;
mod unattended;

pub use question::{Answer, Motor, Question};
pub use task::Task;
pub use unattended::{Answers, Unattended};

use async_trait::async_trait;

use crate::Check;

/// The hands and eyes of a procedure.
#[async_trait(?Send)]
pub trait Builder {
    /// Has something done, and says whether it was. A task that [`Task::is_watched`] by the
    /// sensor need only have begun.
    async fn ask_to(&mut self, task: Task) -> bool;

    /// An answer that [`Question::parse`] gave, or `None` if there is no telling.
    async fn ask(&mut self, question: Question) -> Option<Answer>;

    /// Hears how the work goes.
    fn tell(&mut self, _progress: Progress<'_>) {}
}

/// News of a procedure.
#[derive(Clone, Copy, Debug)]
pub enum Progress<'a> {
    /// What it is doing or waiting for, in a sentence.
    Doing(&'a str),
    /// The robot's pitch, many times a second.
    Pitch { degrees: f64 },
    /// The drivers are on for a builder's meter, many times a second.
    Loaded,
    /// A check has ended.
    Checked(&'a Check),
}
