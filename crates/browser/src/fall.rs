//! Why it fell.

use std::io::Cursor;
use std::path::Path;

use diagnose::Source;
use link::Session;
use records::fall::Saved;
use records::recording;
use text::Lines;

use crate::{Outcome, Result};

pub async fn from_robot(session: &mut Session) -> Result<Outcome> {
    let saved = Saved {
        bytes: session.read_fall().await?,
        settings: session.settings().await?,
    };
    let file = saved.write();
    let outcome = explain(Source::from_saved("The robot".into(), saved)?);
    Ok(Outcome {
        file: outcome.passed.then_some(file),
        ..outcome
    })
}

pub fn from_file(name: &str, bytes: Vec<u8>) -> Result<Outcome> {
    Ok(explain(Source::from_file(Lines::new(
        Path::new(name),
        Cursor::new(bytes),
        recording::MAX_BYTES,
    ))?))
}

fn explain(source: Source) -> Outcome {
    let mut outcome = match &source.fall {
        Ok(fall) => Outcome {
            passed: true,
            report: diagnose::page::report(&source, fall, &diagnose::diagnose(fall)),
            ..Outcome::default()
        },
        Err(why_not) => Outcome::said(false, why_not),
    };
    outcome.report.notes.extend(source.warning);
    outcome
}
