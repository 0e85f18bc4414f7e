//! What goes on a run's report.

use protocol::messages::Telemetry;
use protocol::wire::Half;
use records::value;
use rehearsal::scene;
use report::{Animation, Check, Kind, Mark, Plot, Report};
use twin::Setup;
use twin::scenario::{Action, Outcome, Scenario, UPRIGHT_DEG, Verdict};

use super::trace::{Moment, Trace};
use crate::twin_options::describe;

/// More marks than this would hide the lines.
const MAX_MARKS: usize = 40;
/// A blow's first moments belong to the fall, though the robot is still upright.
const FALL_MOMENTS: usize = 10;

pub fn title(scenario: &Scenario) -> &str {
    if scenario.title.is_empty() {
        &scenario.name
    } else {
        &scenario.title
    }
}

pub fn report(scenario: &Scenario, setup: &Setup, trace: &Trace, outcome: &Outcome) -> Report {
    let mut plots = motion(trace);
    if trace
        .moments
        .iter()
        .any(|moment| moment.telemetry.is_some())
    {
        plots.extend(loops(trace));
    }
    for plot in plots.iter_mut().filter(|plot| plot.kind == Kind::Time) {
        plot.marks = marks(scenario);
    }
    Report {
        title: title(scenario).to_owned(),
        summary: scenario.about.clone(),
        facts: facts(scenario, setup),
        checks: checks(outcome, setup.firmware.is_ours()),
        animation: Some(Animation {
            shape: scene::shape(&setup.robot),
            frames: trace.frames(scenario),
        }),
        plots,
        notes: vec![format!(
            "Simulated by teeter {}: nothing on this page was measured on a real robot. Pitch is positive leaning forward. \
             Click a plot to go to that moment.",
            env!("CARGO_PKG_VERSION")
        )],
        ..Report::default()
    }
}

fn facts(scenario: &Scenario, setup: &Setup) -> Vec<(String, String)> {
    let changes = scenario
        .settings
        .iter()
        .filter(|(setting, value)| setting.definition().range.default != **value);
    let changes: Vec<_> = changes
        .map(|(&setting, &number)| {
            format!(
                "{}={}",
                setting.definition().name,
                value::show(setting, number)
            )
        })
        .collect();
    let (body, wheels) = (&setup.robot.body, &setup.robot.wheels);
    let mass_kg = body.mass_kg + 2.0 * wheels.mass_kg;
    [
        (
            "Robot",
            format!(
                "{}: {mass_kg:.2} kg, {:.0} mm wheels",
                scenario.robot_name,
                1e3 * wheels.diameter_m
            ),
        ),
        ("Running", describe(&setup.firmware).to_owned()),
        ("Seed", setup.seed.to_string()),
        (
            "Settings",
            if changes.is_empty() {
                "the defaults".into()
            } else {
                changes.join(", ")
            },
        ),
    ]
    .map(|(name, fact)| (name.to_owned(), fact))
    .into()
}

fn checks(outcome: &Outcome, ours: bool) -> Vec<Check> {
    let judged = outcome
        .checks
        .iter()
        .filter(|check| check.verdict != Verdict::Skipped);
    let results = judged.map(|check| Check {
        name: check.name.clone(),
        details: vec![check.summary()],
        passed: check.verdict == Verdict::Passed,
        at_s: Some(check.from_s),
    });
    let rules = outcome.violations.iter().map(|violation| Check {
        name: format!(
            "{}: {}",
            if ours { "Broken rule" } else { "Warning" },
            violation.rule
        ),
        details: vec![violation.text.clone()],
        passed: !ours,
        at_s: Some(violation.at_s),
    });
    results.chain(rules).collect()
}

fn marks(scenario: &Scenario) -> Vec<Mark> {
    // A stop's label would crowd out that of the next event.
    let is_stop = |action: &Action| matches!(action, Action::Send(text) if text == "mov0,0");
    let events = scenario
        .events
        .iter()
        .filter(|timed| !is_stop(&timed.action))
        .take(MAX_MARKS);
    let mut marks: Vec<_> = events
        .map(|timed| Mark {
            at: timed.at_s,
            label: timed.action.label(),
        })
        .collect();
    marks.sort_by(|a, b| a.at.total_cmp(&b.at));
    marks
}

/// A line's name, and its value at a moment if it has one.
type Line<'a> = (&'a str, &'a dyn Fn(&Moment) -> Option<f64>);

/// A plot of each named line. Its scale suits the robot upright, which a fall would dwarf.
fn plot(trace: &Trace, title: &str, unit: &str, lines: &[Line<'_>]) -> Plot {
    let mut plot = Plot::over_time(title, unit);
    for (name, read) in lines {
        let points: Vec<_> = trace
            .moments
            .iter()
            .filter_map(|moment| Some([moment.pose.time_s, read(moment)?]))
            .collect();
        if !points.is_empty() {
            plot = plot.with(*name, points);
        }
    }
    let is_upright = |moment: &Moment| moment.state.pitch_rad.to_degrees().abs() < UPRIGHT_DEG;
    let periods = trace
        .moments
        .windows(FALL_MOMENTS)
        .filter(|period| period.iter().all(is_upright));
    let upright = periods.map(|period| &period[0]);
    let values = upright.flat_map(|moment| lines.iter().filter_map(|(_, read)| read(moment)));
    plot.scaled_to(values)
}

fn told(moment: &Moment, field: fn(Telemetry) -> Half) -> Option<f64> {
    Some(f64::from(field(moment.telemetry?).get()))
}

fn motion(trace: &Trace) -> Vec<Plot> {
    let pitch = plot(
        trace,
        "Pitch",
        "degrees",
        &[
            ("true", &|m| Some(m.state.pitch_rad.to_degrees())),
            ("estimated", &|m| {
                told(m, |t| t.pitch_rad).map(f64::to_degrees)
            }),
            ("target", &|m| {
                told(m, |t| t.target_pitch_rad).map(f64::to_degrees)
            }),
        ],
    );
    let speed = plot(
        trace,
        "Speed",
        "m/s",
        &[("speed", &|m| Some(m.state.speed_m_s))],
    );
    let wheels = plot(
        trace,
        "Wheels, as stepped",
        "rad/s",
        &[
            ("left", &|m| Some(m.state.command_rad_s[0])),
            ("right", &|m| Some(m.state.command_rad_s[1])),
        ],
    );
    let travel = plot(
        trace,
        "Travel",
        "m",
        &[("travel", &|m| Some(m.state.travel_m))],
    );
    let heading = plot(
        trace,
        "Heading",
        "degrees",
        &[("heading", &|m| Some(m.state.yaw_rad.to_degrees()))],
    );
    let floor = trace
        .moments
        .iter()
        .map(|m| [m.state.x_m, m.state.y_m])
        .collect();
    let path = Plot {
        kind: Kind::Map,
        x_label: "ahead, m".into(),
        ..Plot::over_time("Path, from above", "left, m").with("path", floor)
    };
    vec![pitch, speed, path, wheels, travel, heading]
}

fn loops(trace: &Trace) -> [Plot; 2] {
    [
        plot(
            trace,
            "Angle loop",
            "rad/s²",
            &[
                ("P", &|m| told(m, |t| t.angle_p)),
                ("I", &|m| told(m, |t| t.angle_i)),
                ("D", &|m| told(m, |t| t.angle_d)),
                ("sum, limited", &|m| told(m, |t| t.accel_rad_s2)),
            ],
        ),
        plot(
            trace,
            "Speed loop",
            "rad",
            &[
                ("P", &|m| told(m, |t| t.speed_p)),
                ("I", &|m| told(m, |t| t.speed_i)),
                ("D", &|m| told(m, |t| t.speed_d)),
            ],
        ),
    ]
}
