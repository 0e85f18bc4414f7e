//! The procedures, the tuner and the native twin as WebAssembly, for the app.
//!
//! Each instance lives in a worker of its own and does one job, which its first message names. To
//! cancel a job, the page ends the worker. `web/src/engine/messages.ts` is the other end.

#[allow(unsafe_code)]
mod exports;
mod fall;
mod page;
mod person;
mod port;
mod setup;
mod tuning;

use std::collections::BTreeMap;

use link::Session;
use protocol::settings::{DEFINITIONS, Setting};
use rehearsal::simulator::{Build, Simulator};
use report::Report;
use serde::Deserialize;
use serde_json::json;
use twin::Firmware;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// Settings' values by name, as they are on the wire.
type Values = BTreeMap<String, f32>;

#[derive(Deserialize)]
struct Order {
    job: Job,
    /// The first and the last sequence number that it may use.
    sequences: [u8; 2],
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Job {
    Twin {
        build: Build,
    },
    Flash,
    Doctor {
        board: Option<String>,
    },
    Calibrate,
    /// The file's bytes are the next message. So are those of `Open`.
    Import {
        name: String,
    },
    TestSensor,
    TestMotors,
    SetUpModule,
    TestBluetooth,
    Store {
        changes: Values,
    },
    Describe {
        name: String,
        text: String,
        present: Values,
    },
    Identify,
    Try {
        changes: Values,
    },
    Diagnose,
    Open {
        name: String,
    },
}

/// What a job came to.
#[derive(Default)]
struct Outcome {
    passed: bool,
    report: Report,
    /// Settings that it proposes.
    changes: Vec<(Setting, f32)>,
    /// A file that is worth keeping.
    file: Option<String>,
}

impl Outcome {
    fn said(passed: bool, summary: impl Into<String>) -> Self {
        let report = Report {
            summary: summary.into(),
            ..Report::default()
        };
        Self {
            passed,
            report,
            ..Self::default()
        }
    }
}

fn listed(values: &Values) -> Vec<(Setting, f32)> {
    DEFINITIONS
        .iter()
        .filter_map(|row| Some((row.setting, *values.get(row.name)?)))
        .collect()
}

async fn main() {
    page::tell(&match work().await {
        Ok(outcome) => {
            let changes = outcome
                .changes
                .iter()
                .map(|&(setting, value)| (setting.definition().name, value));
            json!({
                "type": "done",
                "passed": outcome.passed,
                "report": outcome.report.to_json(),
                "changes": BTreeMap::from_iter(changes),
                "file": outcome.file,
            })
        }
        Err(error) => json!({ "type": "failed", "problem": error.to_string() }),
    });
}

async fn work() -> Result<Outcome> {
    let Order { job, sequences } = page::next().await?;
    let connect = async || Session::connect_within(Box::new(port::Line), 0, sequences).await;
    match job {
        Job::Twin { build } => simulate(&build).await,
        Job::Flash => setup::flash().await,
        Job::Doctor { board } => setup::doctor(&mut connect().await?, board).await,
        Job::Calibrate => setup::calibrate(&mut connect().await?, None).await,
        Job::Import { name } => {
            let import = setup::import(&name, &page::file().await)?;
            setup::calibrate(&mut connect().await?, Some(import)).await
        }
        Job::TestSensor => setup::test_sensor(&mut connect().await?).await,
        Job::TestMotors => setup::test_motors(&mut connect().await?).await,
        Job::SetUpModule => setup::set_up_module(&mut connect().await?).await,
        Job::TestBluetooth => setup::test_bluetooth(&mut connect().await?).await,
        Job::Store { changes } => {
            connect().await?.store(&listed(&changes)).await?;
            Ok(Outcome::said(true, "Saved on the robot."))
        }
        Job::Describe {
            name,
            text,
            present,
        } => tuning::describe(&name, &text, &listed(&present)),
        Job::Identify => tuning::identify(&mut connect().await?).await,
        Job::Try { changes } => tuning::try_out(&mut connect().await?, &listed(&changes)).await,
        Job::Diagnose => fall::from_robot(&mut connect().await?).await,
        Job::Open { name } => fall::from_file(&name, page::file().await),
    }
}

/// It ends only with its worker.
async fn simulate(build: &Build) -> Result<Outcome> {
    let mut simulator = Simulator::new(build, Firmware::Native)?;
    let mut reply = simulator.started();
    loop {
        reply = simulator.obey(page::ask(&reply).await?);
    }
}
