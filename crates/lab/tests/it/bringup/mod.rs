//! The set-up procedures, with a scripted builder.

mod buck;
mod calibrate;
mod doctor;
mod misbuilt;
mod parts;
mod pins;

use async_trait::async_trait;
use bringup::builder::{Answer, Progress, Question, Task};
use bringup::{Builder, Report};
use link::Session;
use plant::{Event, Params};
use pollster::FutureExt;
use protocol::settings::{Setting, Settings};
use rehearsal::ScriptedBuilder;
use twin::{Firmware, Handle, Link, Release, Setup, Twin};

/// A newly flashed robot on USB, and a builder who can be made to slip up.
pub struct Rig {
    twin: Handle,
    script: ScriptedBuilder,
    /// What also happens when a task is done.
    events: Vec<(Task, Event)>,
    /// Answers in place of the true ones, each given once.
    lies: Vec<(Question, &'static str)>,
    told: Vec<String>,
}

fn rig(build: impl FnOnce(&mut Params)) -> Rig {
    let mut setup = Setup {
        firmware: Firmware::Native,
        release: Release::Never,
        ..Setup::default()
    };
    (setup.robot.radio.plugged_in, setup.robot.radio.connected) = (false, false);
    build(&mut setup.robot);
    let flashed =
        Settings::default().with(&[(Setting::StartHeld, 1.0), (Setting::PinsConfirmed, 0.0)]);
    let twin = Handle::new(Twin::new(&setup.with_settings(&flashed)));
    Rig {
        script: ScriptedBuilder::new(&twin),
        twin,
        events: Vec::new(),
        lies: Vec::new(),
        told: Vec::new(),
    }
}

impl Rig {
    fn during(mut self, task: Task, event: Event) -> Self {
        self.events.push((task, event));
        self
    }

    fn lying(mut self, question: Question, answer: &'static str) -> Self {
        self.lies.push((question, answer));
        self
    }

    /// Opening the port resets the board, so the session sees only what has been saved.
    fn connect(&self) -> Session {
        Session::connect(self.twin.open(Link::Usb))
            .block_on()
            .unwrap()
    }

    fn saved(&self) -> Settings {
        let mut session = self.connect();
        session.hold().block_on().unwrap();
        session.settings().block_on().unwrap()
    }

    fn run(
        &mut self,
        procedure: impl AsyncFnOnce(&mut Session, &mut dyn Builder) -> link::Result<Report>,
    ) -> Report {
        let report = procedure(&mut self.connect(), self).block_on().unwrap();
        let broken = self.twin.lock().violations().to_vec();
        assert!(broken.is_empty(), "{broken:?}");
        report
    }
}

#[async_trait(?Send)]
impl Builder for Rig {
    async fn ask_to(&mut self, task: Task) -> bool {
        self.script.ask_to(task).await;
        for (_, event) in self.events.iter().filter(|fault| fault.0 == task) {
            self.twin.lock().apply(event);
        }
        true
    }

    async fn ask(&mut self, question: Question) -> Option<Answer> {
        match self.lies.iter().position(|lie| lie.0 == question) {
            Some(at) => question.parse(self.lies.remove(at).1),
            None => self.script.ask(question).await,
        }
    }

    fn tell(&mut self, progress: Progress<'_>) {
        self.script.tell(progress);
        self.told.push(format!("{progress:?}"));
    }
}

fn shaky(pitch_deg: f64, tremor_deg: f64) -> Event {
    Event::Hold {
        pitch_deg,
        over_s: 1.0,
        tremor_deg,
        firm: false,
    }
}
