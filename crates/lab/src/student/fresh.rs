//! A student's program on the bench, where a twin settles once and is copied for each trial.
//!
//! A process cannot be copied. So each copy starts its own, and tells it all the readings so far,
//! which brings it to the state that the first was in.

use std::sync::{Arc, OnceLock};

use protocol::settings::Settings;
use twin::Firmware;

use super::{ABOUT, Error, PATIENCE, Student};
use crate::paper::{Law, Reading, Sketch};

/// A program that is started anew for each copy of its twin.
pub struct Fresh {
    command: Arc<str>,
    /// The first of any copy.
    failure: Arc<OnceLock<Error>>,
    readings: Vec<Reading>,
    running: Option<Student>,
}

impl Clone for Fresh {
    fn clone(&self) -> Self {
        Self {
            command: Arc::clone(&self.command),
            failure: Arc::clone(&self.failure),
            readings: self.readings.clone(),
            running: None,
        }
    }
}

impl Fresh {
    /// Nothing is started until there is a reading to answer.
    pub fn new(command: &str) -> Self {
        Self {
            command: command.into(),
            failure: Arc::default(),
            readings: Vec::new(),
            running: None,
        }
    }

    pub fn firmware(&self) -> Firmware {
        Firmware::hosted(ABOUT, Sketch::new(self.clone()))
    }

    /// The first failure of any copy. From then on all their wheels stand still.
    pub fn check(&self) -> Result<(), Error> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    fn ask(&mut self, settings: &Settings, reading: &Reading) -> Result<[f32; 2], Error> {
        self.check()?;
        let student = match &mut self.running {
            Some(student) => student,
            none => {
                let student = none.insert(Student::start(&self.command, PATIENCE)?);
                for earlier in &self.readings {
                    student.wheels_rad_s(settings, earlier);
                }
                student
            }
        };
        self.readings.push(*reading);
        let wheels_rad_s = student.wheels_rad_s(settings, reading);
        student.check().map(|()| wheels_rad_s)
    }
}

impl Law for Fresh {
    const HAS_GAINS: bool = false;

    fn wheels_rad_s(&mut self, settings: &Settings, reading: &Reading) -> [f32; 2] {
        self.ask(settings, reading).unwrap_or_else(|error| {
            self.failure.get_or_init(|| error);
            [0.0; 2]
        })
    }
}
