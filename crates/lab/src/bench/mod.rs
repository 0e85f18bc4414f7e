//! Every published figure, for any firmware. docs/reference/figures.md has each method in words.

mod driving;
mod figures;
mod model;
mod real;
mod robust;
mod standing;

use measure::Entrant;
use measure::batch::{self, Progress};

pub use figures::{Better, Figure, TRIALS, Trial, Value, Verdict};
pub use real::{NATIVE_BODIES, figures_of_bodies, is_loud};

impl Trial {
    /// The values of its figures, in their order.
    pub fn measure(&self, entrant: &Entrant) -> Vec<Value> {
        let mut values = (self.run)(entrant);
        values.resize(self.figures.len(), Value::Failed);
        values
    }
}

/// The largest of some values, of which `None` is a failure.
fn worst(values: impl IntoIterator<Item = Option<f64>>) -> Value {
    let values: Option<Vec<f64>> = values.into_iter().collect();
    values.map_or(Value::Failed, |values| {
        Value::Number(values.into_iter().fold(0.0, f64::max))
    })
}

/// For each entrant, the values of all these trials' figures, in order.
pub fn run(entrants: &[&Entrant], trials: &[&Trial], progress: Progress<'_>) -> Vec<Vec<Value>> {
    let jobs: Vec<_> = entrants
        .iter()
        .flat_map(|&entrant| trials.iter().map(move |&trial| (entrant, trial)))
        .collect();
    let values = batch::run(&jobs, progress, |(entrant, trial)| trial.measure(entrant));
    values
        .chunks(trials.len().max(1))
        .map(<[_]>::concat)
        .collect()
}
