//! Large populations of real builds, and long drives.

use lab::bench::{self, Trial};
use lab::{released, steady};
use measure::Entrant;
use measure::batch::{self, QUIET};
use miette::Result;
use population::family;
use protocol::settings::Settings;
use twin::Firmware;
use twin::scenario::Scenario;

use super::robust::{judge, tally};

pub fn bodies() -> Result<()> {
    let reference = Entrant::new(&Scenario::default(), Firmware::Native);
    let buzzes = batch::run(&Vec::from_iter(0..bench::NATIVE_BODIES), QUIET, |&index| {
        let body = reference.any_body(index);
        let (buzz, robot) = (body.buzz_after_a_push(), &body.setup.robot);
        if bench::is_loud(buzz) {
            let ending = buzz.map_or("fell".into(), |deg_s| format!("{deg_s:.0} °/s"));
            let (body, sensor_mm) = (family::describe(robot), 1e3 * robot.sensor.height_m);
            println!("  body {index}: {body}, sensor {sensor_mm:.0} mm up: {ending}");
        }
        buzz
    });
    judge(Trial::by_name("bodies"), bench::figures_of_bodies(&buzzes))
}

pub fn steady(robot: &str, hold_s: f64) -> Result<()> {
    let robot = twin::files::robot(robot)?;
    let settings = Settings::default().with(&robot.settings);
    let scenario = Scenario {
        robot: robot.params,
        settings: robot.settings.into_iter().collect(),
        ..Scenario::default()
    };
    let entrant = Entrant::new(&scenario, Firmware::Native);
    tally(batch::run(&steady::cases(), QUIET, |case| {
        let what = case.drive(entrant.settled(), &settings, hold_s).err()?;
        Some(format!("{case}: {what}"))
    }))
}

pub fn released() -> Result<()> {
    let stood = released::stood();
    let today = batch::run(&stood, QUIET, released::Stood::today);
    let before = Vec::from_iter(stood.iter().map(|robot| robot.buzz_deg_s));
    let now = Vec::from_iter(
        today
            .iter()
            .map(|buzz| *buzz.as_ref().unwrap_or(&f64::INFINITY)),
    );
    println!(
        "  median buzz: {:.1} °/s, and {:.1} with the release",
        batch::median(&now),
        batch::median(&before)
    );
    // The promise is for builds. Other bodies are reported.
    let (bodies, builds): (Vec<_>, Vec<_>) = stood
        .iter()
        .zip(today)
        .partition(|(robot, _)| robot.any_body);
    let worse = Vec::from_iter(bodies.iter().filter_map(|(_, today)| today.as_ref().err()));
    println!(
        "  {} of {} other bodies are worse off",
        worse.len(),
        bodies.len()
    );
    worse.iter().for_each(|how| println!("    {how}"));
    tally(builds.into_iter().map(|(_, today)| today.err()).collect())
}
