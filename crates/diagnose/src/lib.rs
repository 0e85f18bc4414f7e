//! From the record of a fall to its cause.
//!
//! The black box and a recording both become a [`Fall`]. [`diagnose`] then tries a short list of
//! rules on it, each of which looks for one cause's physical signs and says what it saw.

mod cause;
mod fall;
mod motion;
pub mod page;
mod recording;
mod rules;
mod slip;
pub mod source;

pub use cause::Cause;
pub use fall::{Accelerometer, Fall, Moment};
pub use recording::Finder;
pub use rules::diagnose;
pub use source::Source;

/// A cause, and the reasons for naming it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnosis {
    /// `None` is "not sure".
    pub cause: Option<Cause>,
    /// Other causes that leave the same signs.
    pub others: Vec<Cause>,
    /// A sentence or two each.
    pub evidence: Vec<String>,
    /// If it is not sure: the check that would tell.
    next_check: Option<&'static str>,
}

impl Diagnosis {
    /// The cause's name, or `not_sure`.
    pub fn name(&self) -> &'static str {
        self.cause.map_or("not_sure", Cause::name)
    }

    /// The answer in words.
    pub fn headline(&self) -> String {
        let names = self.others.iter().map(|c| c.name().replace('_', " "));
        let others = names.collect::<Vec<_>>().join(", or ");
        match (self.cause, others.is_empty()) {
            (Some(cause), true) => cause.text().into(),
            (Some(cause), false) => format!("{} Also possible: {others}.", cause.text()),
            (None, true) => "Not sure.".into(),
            (None, false) => format!("Not sure. Possible: {others}."),
        }
    }

    /// What to do next.
    pub fn remedy(&self) -> &'static str {
        let unsure = "Run `teeter doctor`, which checks each part in turn. If that passes, the \
                      settings may not suit this robot: run `teeter tune`.";
        self.cause
            .map(Cause::remedy)
            .or(self.next_check)
            .unwrap_or(unsure)
    }
}
