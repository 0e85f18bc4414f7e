//! What every procedure works with: the robot, the builder, and the report so far.

use link::{Error, Session};
use protocol::codes::Refusal;
use protocol::messages::{Trial, flags};
use protocol::pins::Label;
use protocol::settings::Setting;

use crate::builder::{Answer, Builder, Progress, Question, Task};
use crate::{Check, Fault, Report, Verdict};

/// Why a check did not pass.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The robot has this fault; with the evidence.
    Failed(Fault, String),
    /// There is no telling; with the reason.
    Skipped(String),
    Link(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Restarted => Fault::Restarted.shown_by("The UNO restarted during the check."),
            error if error.refusal() == Some(Refusal::NoSensor) => {
                Fault::NoSensor.shown_by("The sensor stopped answering.")
            }
            Error::Clash(clash) => {
                let [first, second] = clash.settings.map(|setting| setting.definition().name);
                Fault::PinClash.shown_by(format!(
                    "`{first}` and `{second}` would both be {}.",
                    Label(clash.pin)
                ))
            }
            error => Self::Link(error),
        }
    }
}

impl Fault {
    pub(crate) fn shown_by(self, evidence: impl Into<String>) -> Stop {
        Stop::Failed(self, evidence.into())
    }
}

/// A part of a check.
pub(crate) type Step<T> = Result<T, Stop>;
/// A whole check: if it passes, a sentence on what it found.
pub(crate) type Finding = Step<String>;

pub(crate) struct Bench<'a> {
    pub session: &'a mut Session,
    pub builder: &'a mut dyn Builder,
    pub report: Report,
    /// How the builder was last asked to place the robot, so as not to ask twice running.
    pose: Option<Task>,
}

impl<'a> Bench<'a> {
    pub async fn hold(
        session: &'a mut Session,
        builder: &'a mut dyn Builder,
    ) -> link::Result<Self> {
        session.hold().await?;
        session.stream(0, 0).await?;
        Ok(Self {
            session,
            builder,
            report: Report::default(),
            pose: None,
        })
    }

    /// The same, for a procedure that streams the sensor's samples.
    pub async fn hold_on_fast_line(
        session: &'a mut Session,
        builder: &'a mut dyn Builder,
    ) -> link::Result<Self> {
        session.hold().await?;
        session.need_fast_line().await?;
        Self::hold(session, builder).await
    }

    /// Runs a check if those that it `needs` have passed, and says whether it passed itself.
    pub async fn check(
        &mut self,
        name: &'static str,
        needs: &[&str],
        run: impl AsyncFnOnce(&mut Self) -> Finding,
    ) -> link::Result<bool> {
        let unmet = needs.iter().find(|need| !self.report.has_passed(need));
        let finding = match unmet {
            Some(need) => Err(Stop::Skipped(format!("It needs `{need}` to pass."))),
            None => run(self).await,
        };
        let (verdict, fault, detail) = match finding {
            Ok(detail) => (Verdict::Passed, None, detail),
            Err(Stop::Failed(fault, detail)) => (Verdict::Failed, Some(fault), detail),
            Err(Stop::Skipped(detail)) => (Verdict::Skipped, None, detail),
            Err(Stop::Link(error)) => return Err(error),
        };
        self.session.stream(0, 0).await?;
        let check = Check {
            name,
            verdict,
            fault,
            detail,
            remedy: fault.map(Fault::remedy),
        };
        self.builder.tell(Progress::Checked(&check));
        self.report.add(check);
        Ok(verdict == Verdict::Passed)
    }

    pub fn say(&mut self, text: &str) {
        self.builder.tell(Progress::Doing(text));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.report.warnings.push(text.into());
    }

    pub fn figure(&mut self, name: &'static str, value: impl Into<serde_json::Value>) {
        self.report.figures.insert(name, value.into());
    }

    pub async fn ask_to(&mut self, task: Task) -> Step<()> {
        if !self.builder.ask_to(task).await {
            let reason = format!("Nobody confirmed `{}`.", task.key());
            return Err(Stop::Skipped(reason));
        }
        // A person can take minutes, and may switch the power meanwhile.
        self.session.status().await?;
        Ok(())
    }

    /// Has the robot placed, unless it stands so already.
    pub async fn pose(&mut self, task: Task) -> Step<()> {
        if self.pose.take() != Some(task) {
            self.ask_to(task).await?;
        }
        self.pose = Some(task);
        Ok(())
    }

    pub async fn ask(&mut self, question: Question) -> Step<Answer> {
        let unanswered = || Stop::Skipped(format!("Nobody answered `{}`.", question.key()));
        self.builder.ask(question).await.ok_or_else(unanswered)
    }

    /// Uses settings for a measurement. If the command is interrupted, the robot undoes them.
    pub async fn try_out(&mut self, changes: &[(Setting, f32)]) -> link::Result<()> {
        self.session.put_on_trial(changes, u8::MAX).await
    }

    /// Ends [`Self::try_out`], and goes back to these values.
    pub async fn restore(&mut self, before: &[(Setting, f32)]) -> link::Result<()> {
        self.session.set_all(before).await?;
        self.session.call(&Trial { seconds: 0 }).await.map(drop)
    }

    /// Saves settings, and notes those that changed.
    pub async fn store(&mut self, changes: &[(Setting, f32)]) -> link::Result<()> {
        let mut changed = Vec::new();
        for &(setting, value) in changes {
            if self.session.get(setting).await? != value {
                changed.push((setting, value));
            }
        }
        if !changed.is_empty() || self.session.status().await?.flags & flags::UNSAVED != 0 {
            self.session.store(changes).await?;
        }
        self.report.stored.extend(changed);
        Ok(())
    }
}
