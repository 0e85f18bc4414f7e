//! What is wrong with a file, where, and what to do.

use std::ops::Range;
use std::path::Path;

use miette::{Diagnostic, SourceSpan};
use text::{closest, excerpt, printable, shown};

/// A file with a longer line is not quoted, since the quote would bury the message.
const LONGEST_QUOTED_LINE: usize = 400;

/// A robot or a scenario that cannot be used.
#[derive(Debug, thiserror::Error, Diagnostic)]
pub enum Error {
    #[error(transparent)]
    Unreadable(#[from] text::Error),
    #[error("There is no {kind} `{name}`, as a file or among the shipped ones.")]
    Unknown {
        kind: &'static str,
        name: String,
        #[help]
        remedy: String,
    },
    #[error(transparent)]
    #[diagnostic(transparent)]
    Mistake(Box<Mistake>),
}

/// A mistake at a place in a file.
#[derive(Debug, thiserror::Error, Diagnostic)]
#[error("{file}, line {line}: {problem}")]
pub struct Mistake {
    pub file: String,
    pub line: usize,
    pub problem: String,
    #[help]
    pub remedy: String,
    #[source_code]
    text: String,
    #[label]
    span: Option<SourceSpan>,
}

/// A mistake that does not know its file yet.
#[derive(Debug)]
pub struct Problem {
    pub span: Range<usize>,
    pub problem: String,
    pub remedy: String,
}

impl Problem {
    pub fn new(span: Range<usize>, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            span,
            problem: problem.into(),
            remedy: remedy.into(),
        }
    }

    /// From a message whose first sentence is the problem, and whose rest is the remedy.
    pub fn told(span: Range<usize>, message: impl ToString) -> Self {
        let message = message.to_string();
        match message.split_once(". ") {
            Some((problem, remedy)) => Self::new(span, format!("{problem}."), remedy),
            None => Self::new(span, message, "Change the value, or delete the line."),
        }
    }

    /// `typed` is no `what`, and `known` are.
    pub fn unknown<'a>(
        span: Range<usize>,
        what: &str,
        typed: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let remedy = match closest(typed, known.iter().copied()) {
            Some(guess) => format!("Did you mean `{guess}`?"),
            None if known.is_empty() => "Delete it.".into(),
            None => format!("The choices are: {}.", known.join(", ")),
        };
        Self::new(
            span,
            format!("There is no {what} `{}` here.", excerpt(typed)),
            remedy,
        )
    }

    /// Puts serde's complaint in our words. `also` are names that we handle before serde does.
    pub fn of_serde(error: &toml::de::Error, within: Range<usize>, also: &[&str]) -> Self {
        let (span, message) = (error.span().unwrap_or(within.clone()), error.message());
        let mut quoted = message.split('`').skip(1).step_by(2);
        let first = quoted.next().unwrap_or_default();
        if message.starts_with("unknown ") {
            let what = if message.starts_with("unknown field") {
                "key"
            } else {
                "choice"
            };
            return Self::unknown(span, what, first, quoted.chain(also.iter().copied()));
        }
        // toml's own words, for the details of an action.
        let keys = message.strip_prefix("unexpected keys in table: ");
        if let Some((typed, known)) = keys.and_then(|keys| keys.rsplit_once(", available keys: ")) {
            let typed = typed.split(", ").next().unwrap_or(typed);
            return Self::unknown(span, "key", typed, known.split(", "));
        }
        if message.starts_with("missing field") {
            return Self::new(
                span,
                format!("`{first}` is missing."),
                format!("Add `{first} = ...`."),
            );
        }
        let (found, wanted) = message.rsplit_once(", expected ").unwrap_or((message, ""));
        let found = excerpt(found.split_once(": ").map_or(found, |(_, found)| found));
        let remedy = match wanted {
            "f64" | "f32" => "Write a number, with a decimal point and with no quotes or unit.",
            "u8" => "Write a whole number from 0 to 255.",
            "u16" | "u32" | "u64" => "Write a whole number that is not negative.",
            "i16" => "Write a whole number from -32768 to 32767.",
            "a boolean" => "Write `true` or `false`.",
            "a string" => "Put the words in quotes.",
            "struct Bound" => {
                "Write `{ max = 1 }`, `{ min = 0, max = 1 }` or `{ near = 1, percent = 5 }`."
            }
            "an array of length 3" => "Write three numbers: `[x, y, z]`.",
            _ if wanted.starts_with("struct") => "Write a table: `{ key = value }`.",
            _ => "docs/reference/robots.md and docs/reference/scenarios.md give each key's form.",
        };
        Self::new(
            span,
            format!("This value has the wrong form: {found}."),
            remedy,
        )
    }

    pub fn in_file(self, path: &Path, text: &str) -> Error {
        let quotable = text.lines().all(|line| line.len() <= LONGEST_QUOTED_LINE);
        // Of the same length as the text, so that the span still fits.
        let harmless = |c: char| match printable(c.encode_utf8(&mut [0; 4])) {
            same if same.starts_with(c) => same,
            _ => "?".repeat(c.len_utf8()),
        };
        let before = text.bytes().take(self.span.start);
        let first_line = text
            .get(self.span.clone())
            .and_then(|part| part.lines().next());
        Error::Mistake(Box::new(Mistake {
            file: shown(path),
            line: 1 + before.filter(|&byte| byte == b'\n').count(),
            problem: printable(&self.problem),
            remedy: printable(&self.remedy),
            text: text.chars().filter(|_| quotable).map(harmless).collect(),
            span: (quotable && self.span.start < text.len())
                .then(|| (self.span.start, first_line.map_or(0, str::len)).into()),
        }))
    }
}
