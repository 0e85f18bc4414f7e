//! The result of tuning from a description, as a report.

use measure::push::Push;
use population::family;
use protocol::settings::{Setting, Settings};
use records::value;
use report::{Check, Plot, Report, Series, Table};
use twin::files::RobotFile;

use crate::described::{Performance, Tuned, push_responses};
use crate::linear::{Margins, STEP_M_S, Step};

pub const SIDES: [&str; 2] = ["before", "after"];
const LINEAR: &str = "The linear model leaves out friction and the hubs' play, so its margins differ from the twin's.";

type Rows = Vec<(&'static str, String)>;

/// Before and after, in groups.
pub fn tables(tuned: &Tuned) -> Vec<Table> {
    let table = |title: &str, rows: fn(&Performance) -> Rows| {
        let pairs = rows(&tuned.before).into_iter().zip(rows(&tuned.after));
        Table {
            head: [title, SIDES[0], SIDES[1]].map(String::from).into(),
            rows: pairs
                .map(|((name, before), (_, after))| vec![name.into(), before, after])
                .collect(),
        }
    };
    vec![
        table("Its variants, in the twin", |performance| {
            let pushes = &performance.variant_pushes_n_s;
            let least = pushes.iter().copied().fold(f64::INFINITY, f64::min);
            vec![
                (
                    "Standing",
                    format!("{} of {}", performance.variants_standing, pushes.len()),
                ),
                (
                    "Without buzzing",
                    format!("{} of {}", performance.variants_calm, pushes.len()),
                ),
                (
                    "Largest push, median",
                    format!("{:.2} N·s", performance.median_push_n_s),
                ),
                ("Largest push, weakest", format!("{least:.2} N·s")),
            ]
        }),
        table("As described, in the twin", |performance| {
            let margins = performance.twin_margins;
            vec![
                (
                    "Largest push",
                    format!("{:.2} N·s", performance.described_push_n_s),
                ),
                ("Gain margin, up", format!("{:.1} dB", margins.gain_up_db)),
                (
                    "Gain margin, down",
                    format!("{:.1} dB", margins.gain_down_db),
                ),
                ("Delay margin", format!("{:.0} ms", 1e3 * margins.delay_s)),
            ]
        }),
        table("In the linear model", |performance| {
            let margins = margin_rows(performance.margins).into_iter();
            margins
                .chain(step_rows(performance.step.as_ref()))
                .collect()
        }),
    ]
}

pub fn checks(robot: &RobotFile, tuned: &Tuned) -> Vec<Check> {
    let check = |name: String, passed, details| Check {
        name,
        details,
        passed,
        at_s: None,
    };
    let (seen, push) = (&tuned.confirmation, Push::of(&robot.params));
    let on = if seen.tier == "image" {
        "on the firmware image"
    } else {
        "on the native tier"
    };
    let broken = seen.violations.iter().map(ToString::to_string).collect();
    let pushed = format!(
        "It takes {:.2} N·s, {:.2} m up, {on}",
        push.impulse_n_s, push.height_m
    );
    vec![
        check(
            format!("It stands {on}"),
            seen.stands && seen.violations.is_empty(),
            broken,
        ),
        check(pushed, seen.takes_push, Vec::new()),
        check(
            format!("It stays up at full stick, both ways, {on}"),
            seen.drives,
            Vec::new(),
        ),
        check(
            "The motors are strong enough".into(),
            !tuned.is_too_weak(),
            strength(tuned),
        ),
    ]
}

fn strength(tuned: &Tuned) -> Vec<String> {
    let percent = 100.0 * tuned.strength;
    let takes = format!("It takes {percent:.0}% of the push that a robot of its weight should.");
    if !tuned.is_too_weak() {
        return vec![takes];
    }
    let remedies = tuned.remedies.iter();
    let remedies =
        remedies.map(|remedy| format!("{}: {:.0}%.", remedy.change, 100.0 * remedy.strength));
    let verdict =
        format!("The motors are too weak for this robot. {takes} What a change would bring:");
    [verdict].into_iter().chain(remedies).collect()
}

pub fn summary(robot: &RobotFile, tuned: &Tuned, uncertainty: f64) -> String {
    let verdict = match (tuned.kept_gains, tuned.kept_sizes) {
        (false, _) => "",
        (true, false) => " That shows no sure gain, so it keeps its gains and gets only its sizes.",
        (true, true) => " That shows no sure gain, so it keeps its gains and its sizes.",
    };
    format!(
        "Robot `{}`: {}. Its variants are sixteen real builds that differ from that by {uncertainty}%. \
         With newly designed settings their push changes by {:+.0}%, {} of them would lose more than a \
         tenth of it, and their buzz changes by {:+.0}%.{verdict}",
        robot.name,
        family::describe(&robot.params),
        tuned.design.gain_percent,
        tuned.design.losers,
        tuned.design.buzz_percent,
    )
}

pub fn report(robot: &RobotFile, tuned: &Tuned, uncertainty: f64) -> Report {
    let mut tables = tables(tuned);
    tables.push(changed(&tuned.before.settings, &tuned.changes()));
    Report {
        title: format!("Tuning {}", robot.name),
        summary: summary(robot, tuned, uncertainty),
        checks: checks(robot, tuned),
        plots: plots(robot, tuned),
        tables,
        notes: vec![
            LINEAR.into(),
            "All of this ran in the twin, and none of it on a real robot.".into(),
        ],
        ..Report::default()
    }
}

fn plots(robot: &RobotFile, tuned: &Tuned) -> Vec<Plot> {
    let push_n_s = Push::of(&robot.params).impulse_n_s;
    let mut plots = [
        (format!("Model: a step of {STEP_M_S} m/s"), "m/s"),
        ("Model: pitch after that step".into(), "°"),
        (
            format!("Pitch after a push of {push_n_s:.2} N·s, in the twin"),
            "°",
        ),
        ("Travel after that push".into(), "mm"),
    ]
    .map(|(title, unit)| Plot::over_time(title, unit));
    let performances = [&tuned.before, &tuned.after];
    let pushes = push_responses(
        &robot.params,
        &performances.map(|performance| performance.settings),
    );
    for ((side, performance), push) in SIDES.into_iter().zip(performances).zip(pushes) {
        let stepped = |value: fn(&Step, usize) -> f64| -> Vec<_> {
            let steps = performance.step.iter();
            steps
                .flat_map(|step| {
                    (0..step.time_s.len()).map(move |n| [step.time_s[n], value(step, n)])
                })
                .collect()
        };
        let lines = [
            stepped(|step, n| step.speed_m_s[n]),
            stepped(|step, n| step.pitch_rad[n].to_degrees()),
            push.iter()
                .map(|&[time_s, pitch_rad, _]| [time_s, pitch_rad.to_degrees()])
                .collect(),
            push.iter()
                .map(|&[time_s, _, travel_m]| [time_s, 1e3 * travel_m])
                .collect(),
        ];
        for (plot, points) in plots.iter_mut().zip(lines) {
            let name = if points.is_empty() {
                format!("{side}: unstable")
            } else {
                side.into()
            };
            plot.series.push(Series { name, points });
        }
    }
    plots.into()
}

/// The margins in words.
pub fn margin_rows(margins: Option<Margins>) -> [(&'static str, String); 6] {
    let show = |pick: fn(Margins) -> f64, unit: &str| match margins.map(pick) {
        None => "unstable".into(),
        Some(value) if value.is_finite() => format!("{value:.1}{unit}"),
        Some(_) => "no limit".into(),
    };
    [
        ("Gain margin, up", show(|margins| margins.gain_up_db, " dB")),
        (
            "Gain margin, down",
            show(|margins| margins.gain_down_db, " dB"),
        ),
        (
            "Damper's margin, up",
            show(|margins| margins.damper_up_db, " dB"),
        ),
        (
            "Damper's margin, down",
            show(|margins| margins.damper_down_db, " dB"),
        ),
        ("Phase margin", show(|margins| margins.phase_deg, "°")),
        ("Delay margin", show(|margins| 1e3 * margins.delay_s, " ms")),
    ]
}

/// The step response in words.
pub fn step_rows(step: Option<&Step>) -> [(&'static str, String); 3] {
    let show = |words: fn(&Step) -> String| step.map_or("unstable".into(), words);
    fn time(time_s: Option<f64>) -> String {
        time_s.map_or("over 5 s".into(), |time_s| format!("{time_s:.2} s"))
    }
    [
        ("Rise to 90%", show(|step| time(step.rise_s))),
        (
            "Overshoot",
            show(|step| format!("{:.0}%", step.overshoot_percent)),
        ),
        ("Settled within 5%", show(|step| time(step.settling_s))),
    ]
}

/// Those of `changes` that differ from `before`.
pub fn changed(before: &Settings, changes: &[(Setting, f32)]) -> Table {
    let differs = |&&(setting, to): &&(Setting, f32)| before[setting] != to;
    let row = |&(setting, to): &(Setting, f32)| {
        let [from, to] = [before[setting], to].map(|value| value::show(setting, value));
        vec![setting.definition().name.into(), from, to]
    };
    Table {
        head: ["Settings", "before", "after"].map(String::from).into(),
        rows: changes.iter().filter(differs).map(row).collect(),
    }
}
