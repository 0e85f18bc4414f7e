//! Records and recordings, sound and broken. `lab` measures how often the answer is right.

mod record;
mod recording;

use diagnose::Fall;
use records::fall::Saved;

/// What the first firmware kept of a push, in the first format of the file. It must always read.
const SAMPLE: &str = include_str!("push-format-1.toml");

fn sample() -> Saved {
    Saved::parse(SAMPLE).unwrap()
}

fn pushed() -> Fall {
    Fall::from_record(&sample()).unwrap()
}
