//! A person who answers for the twin's builder.

use async_trait::async_trait;
use bringup::Builder;
use bringup::builder::{Answer, Progress, Question, Task};
use rehearsal::ScriptedBuilder;

use crate::note;
use crate::ui::wrapped;

/// The scripted builder's hands, and a person's judgement.
pub struct Rehearsal<P> {
    hands: ScriptedBuilder,
    person: P,
    /// What was last shown, which several questions may be about.
    shown: String,
}

impl<P> Rehearsal<P> {
    pub fn new(hands: ScriptedBuilder, person: P) -> Self {
        Self {
            hands,
            person,
            shown: String::new(),
        }
    }
}

#[async_trait(?Send)]
impl<P: Builder> Builder for Rehearsal<P> {
    async fn ask_to(&mut self, task: Task) -> bool {
        note!(
            "\n{}",
            wrapped(&format!("{} (Done for you.)", task.text()), 0)
        );
        self.shown.clear();
        self.hands.ask_to(task).await
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        let sight = self.hands.sight(question);
        if sight != self.shown {
            note!("{}", wrapped(&format!("You see: {sight}"), 2));
            self.shown = sight;
        }
        self.person.ask(question).await
    }

    fn tell(&mut self, progress: Progress<'_>) {
        self.hands.tell(progress);
    }
}
