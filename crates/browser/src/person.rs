//! Whoever has the page, as a procedure's builder.

use async_trait::async_trait;
use bringup::Builder;
use bringup::builder::{Answer, Progress, Question, Task};
use serde_json::json;

use crate::page;

#[derive(Default)]
pub struct Person {
    /// The answer to [`Question::Board`], if it was given beforehand.
    pub board: Option<String>,
}

/// Asks for a task. Nobody need say when one is done that is `watched`.
pub async fn ask_to(task: Task, watched: bool) -> bool {
    let message =
        json!({ "type": "task", "key": task.key(), "text": task.text(), "watched": watched });
    page::ask(&message).await.unwrap_or(false)
}

/// Offers some words, and says whether the first was chosen.
pub async fn agrees(text: &str, words: &[&str]) -> bool {
    let message =
        json!({ "type": "question", "key": null, "text": text, "words": words, "note": "" });
    page::ask::<String>(&message)
        .await
        .is_ok_and(|word| word == words[0])
}

#[async_trait(?Send)]
impl Builder for Person {
    async fn ask_to(&mut self, task: Task) -> bool {
        ask_to(task, task.is_watched()).await
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        if let (Question::Board, Some(board)) = (question, &self.board) {
            return question.parse(board);
        }
        let mut note = String::new();
        loop {
            let message = json!({
                "type": "question",
                "key": question.key(),
                "text": question.text(),
                "words": question.words(),
                "note": note,
            });
            let typed: String = page::ask::<Option<_>>(&message).await.ok()??;
            match question.parse(&typed) {
                Some(answer) => return Some(answer),
                None => {
                    note = format!(
                        "It takes {}, not “{}”.",
                        question.allowed(),
                        text::excerpt(&typed)
                    )
                }
            }
        }
    }

    fn tell(&mut self, progress: Progress<'_>) {
        match progress {
            Progress::Doing(text) => page::doing(text, None),
            Progress::Pitch { degrees } => {
                page::tell(&json!({ "type": "pitch", "degrees": degrees }))
            }
            Progress::Checked(check) => page::tell(
                &json!({ "type": "checked", "name": check.name, "verdict": check.verdict }),
            ),
            Progress::Loaded => {}
        }
    }
}
