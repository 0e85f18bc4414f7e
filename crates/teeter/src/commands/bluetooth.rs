//! `teeter bluetooth`.
//!
//! The module and USB share D0/D1, so the host cannot take part. It leaves a request in the EEPROM,
//! the firmware does the work at the next power-up, and running the command again reads the result.

use miette::{IntoDiagnostic, Result, ensure};
use protocol::codes::Radio;
use protocol::settings::Setting;
use serde_json::json;

use super::status::explain;
use crate::connect::{Options, Purpose};
use crate::{Outcome, note};

/// The most that an HM-10 takes.
const NAME_LEN: usize = 12;
const DEFAULT_NAME: &str = "teeter";
/// The firmware's search through every baud rate and dialect, with room to spare.
const SET_UP_TAKES_S: f64 = 30.0;
/// A module that changes its rate only as it starts needs a second one.
const POWER_UPS: usize = 2;
/// The rate of a new module, which is what the reference twin is given.
const FACTORY_BAUD: u32 = 9600;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The name that phones will see: up to 12 letters, digits and dashes. It also sets up a
    /// module again, or a new one [default: teeter]
    #[arg(long, value_parser = name)]
    name: Option<String>,
    #[command(flatten)]
    connection: Options,
}

fn name(text: &str) -> Result<String, String> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-';
    if (1..=NAME_LEN).contains(&text.len()) && text.chars().all(allowed) {
        return Ok(text.into());
    }
    Err(format!(
        "a name has 1 to {NAME_LEN} letters (A to Z), digits and dashes"
    ))
}

pub async fn run(args: Args) -> Result<Outcome> {
    let options = &args.connection;
    let mut robot = options
        .connect_with(Purpose::SetUp, |setup| {
            if options.robot.is_none() {
                setup.robot.radio.baud = FACTORY_BAUD;
            }
        })
        .await?;
    robot.session.wait_until_stored().await.into_diagnostic()?;
    let settings = robot
        .session
        .some_settings(&[Setting::Baud])
        .await
        .into_diagnostic()?;
    ensure!(
        !settings.is_on(Setting::Baud),
        "The setting `baud` is 9600, so the robot leaves its module alone. To set one up, first run `teeter settings set baud=115200`."
    );
    let mut identity = robot.session.greet().await.into_diagnostic()?;
    let requesting = args.name.is_some() || identity.radio == Radio::NotFound;
    let name = requesting.then(|| args.name.as_deref().unwrap_or(DEFAULT_NAME));
    if let Some(name) = name {
        robot
            .session
            .request_radio_set_up(name)
            .await
            .into_diagnostic()?;
        identity = robot.session.greet().await.into_diagnostic()?;
    }
    for _ in 0..POWER_UPS {
        let (Some(twin), Radio::Requested) = (&robot.twin, identity.radio) else {
            break;
        };
        note!("The request is stored. Plugging the twin's module in, and switching off and on…");
        twin.power_up_with_module(SET_UP_TAKES_S);
        identity = robot.session.greet().await.into_diagnostic()?;
        robot.session.hold().await.into_diagnostic()?;
    }
    robot.keep_eeprom()?;

    let set_up = identity.radio.is_set_up();
    let found_at_baud =
        (identity.radio_found_at != 0).then(|| u32::from(identity.radio_found_at) * 100);
    // On a real robot, storing the request is all that this run could do.
    let just_requested = requesting && robot.twin.is_none();
    let passed = set_up || just_requested;
    let json = json!({
        "passed": passed,
        "port": robot.name,
        "radio": identity.radio.meaning().name,
        "set_up": set_up,
        "name": name,
        "found_at_baud": found_at_baud,
    });
    options.report(&json, || match identity.radio {
        Radio::Requested if just_requested => format!("The request is stored. Now:\n{}", steps()),
        Radio::Requested => format!(
            "No module has answered yet. Check that TX and RX are crossed and that no phone is \
             connected to it; an HC-05 also needs KEY held high. Then:\n{}\nA module that takes \
             no commands still drives the robot at its own 9600 baud: run `teeter settings set baud=9600`.",
            steps()
        ),
        radio if set_up => done(radio, name, found_at_baud),
        radio => explain(radio.meaning()),
    })?;
    Ok(Outcome::of(passed))
}

fn steps() -> String {
    format!(
        "  1. Lay the robot down, switch it off, and unplug USB.\n  \
           2. Plug the module in: its TX to D0, and its RX to D1 through the divider.\n  \
           3. With no phone connected to it, switch on and wait {SET_UP_TAKES_S} s. Some modules need that twice.\n  \
           4. Pair with it, or unplug it and go back to USB. `teeter bluetooth` then shows the result."
    )
}

fn done(radio: Radio, name: Option<&str>, found_at_baud: Option<u32>) -> String {
    let found = found_at_baud.map_or(String::new(), |baud| {
        format!(" It was found at {baud} baud.")
    });
    let next = match radio {
        Radio::Hm10 | Radio::Bt05 => "Connect to it from the app; it needs no pairing.",
        _ => "Pair with it; its PIN is usually 1234.",
    };
    let name = match name {
        Some(name) => format!("It is named {name}."),
        None => "To rename it, or to set up another module, add --name.".into(),
    };
    format!(
        "{}{found} It now runs at {}.\n{next} {name}",
        radio.meaning().text,
        protocol::BAUD
    )
}
