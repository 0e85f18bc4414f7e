//! Feeds every parser of ours with damaged copies of what it is meant to read. None may panic, and
//! what one accepts must be fit for use.

mod targets;

use std::panic::{AssertUnwindSafe, catch_unwind};

use measure::batch::{self, QUIET};
use miette::{Result, ensure};
use plant::Rng;

use targets::TARGETS;

/// How many times its share of inputs each parser gets in the campaign.
const EFFORT: u32 = 200;

/// What is put in place of a stretch of the input.
#[rustfmt::skip]
const SPLINTERS: [&str; 24] = [
    "nan", "-inf", "1e999", "1e-320", "-0", "0x", "65536", "-32769", "4294967296",
    "99999999999999999999", "\"", "\\", "[", "]", "{", "(", ",", "=", "\n", "\r", "\0", "é",
    "\u{feff}", "/*",
];

/// One parser.
struct Target {
    name: &'static str,
    /// How many inputs take about as long as a thousand of a quick parser's.
    share: u32,
    samples: fn() -> Vec<Vec<u8>>,
    /// Whether it accepted the input. It panics if it went wrong.
    parse: fn(&[u8]) -> bool,
}

/// How a parser fared.
#[derive(Clone, Debug, Default)]
struct Verdict {
    accepted: u32,
    refused: u32,
    /// The first input on which it panicked.
    crash: Option<Vec<u8>>,
}

impl Target {
    /// Tries `effort` times its share of inputs.
    fn fuzz(&self, seed: u64, effort: u32) -> Verdict {
        let (samples, mut random) = ((self.samples)(), Rng::new(seed));
        let mut verdict = Verdict::default();
        for sample in samples.iter().cycle().take((effort * self.share) as usize) {
            let input = mutated(sample, &mut random);
            match catch_unwind(AssertUnwindSafe(|| (self.parse)(&input))) {
                Ok(true) => verdict.accepted += 1,
                Ok(false) => verdict.refused += 1,
                Err(_) => {
                    verdict.crash = Some(input);
                    break;
                }
            }
        }
        verdict
    }
}

pub fn run() -> Result<()> {
    all(2, EFFORT)
}

fn all(seed: u64, effort: u32) -> Result<()> {
    let verdicts = batch::run(TARGETS, QUIET, |target| target.fuzz(seed, effort));
    for (Target { name, .. }, verdict) in TARGETS.iter().zip(verdicts) {
        let (accepted, refused) = (verdict.accepted, verdict.refused);
        println!("  {name}: {accepted} accepted, {refused} refused");
        if let Some(input) = verdict.crash {
            miette::bail!("{name} panicked on b\"{}\"", input.escape_ascii());
        }
        ensure!(
            accepted > 0 && refused > 0,
            "the inputs of {name} test only one side of it"
        );
    }
    Ok(())
}

/// A copy with up to four changes.
fn mutated(sample: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut below = |count: usize| random.below(count);
    let mut bytes = sample.to_vec();
    for _ in 0..below(5) {
        // A file's head and tail hold its structure.
        let (len, near) = (bytes.len(), below(bytes.len().min(600) + 1));
        let at = [below(len + 1), near, len - near][below(3)];
        let end = (at + [0, 1, 1, below(12)][below(4)]).min(len);
        let new = match below(16) {
            0 => {
                bytes.truncate(at);
                continue;
            }
            1 | 2 => Vec::new(),
            3 | 4 => bytes[at..end].repeat(2 + below(300)),
            5..=9 => SPLINTERS[below(SPLINTERS.len())].into(),
            10..=12 => (at..end).map(|_| b'0' + below(10) as u8).collect(),
            _ => (at..end).map(|_| below(256) as u8).collect(),
        };
        bytes.splice(at..end, new);
    }
    bytes
}

#[test]
fn no_damage_makes_a_parser_panic() {
    all(1, 3).unwrap();
}
