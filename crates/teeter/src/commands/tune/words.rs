//! The result of tuning from a description, for the terminal.

use bringup::Verdict;
use tune::described::{Performance, Tuned};
use tune::linear::STEP_M_S;
use tune::page::{SIDES, changed, checks, summary, tables};
use twin::files::RobotFile;

use super::trial;
use crate::chart;
use crate::ui::wrapped;

pub fn words(robot: &RobotFile, tuned: &Tuned, uncertainty: f64) -> String {
    let mut text = wrapped(&summary(robot, tuned, uncertainty), 0) + "\n\n";
    text += &trial::in_columns(changed(&tuned.before.settings, &tuned.changes()));
    for table in tables(tuned) {
        text += &format!("\n{}", trial::in_columns(table));
    }
    text += &format!(
        "\nIts speed for 5 s after it is asked for {STEP_M_S} m/s:\n{}\n",
        sketch(tuned)
    );
    for check in checks(robot, tuned) {
        text += &format!("{:7} {}\n", Verdict::of(check.passed), check.name);
        for detail in check.details {
            text += &format!("{}\n", wrapped(&format!("        {detail}"), 8));
        }
    }
    text
}

/// The two step responses.
fn sketch(tuned: &Tuned) -> String {
    let draw = |(side, performance): (&str, &Performance)| {
        let Some(step) = &performance.step else {
            return format!("{side}: unstable\n");
        };
        let points = Vec::from_iter(
            step.time_s
                .iter()
                .copied()
                .zip(step.speed_m_s.iter().copied()),
        );
        let span_s = [0.0, points.last().map_or(0.0, |last| last.0)];
        chart::text(
            chart::new(side, &[&points], span_s, [-STEP_M_S, 2.0 * STEP_M_S], 4),
            10,
        )
    };
    SIDES
        .into_iter()
        .zip([&tuned.before, &tuned.after])
        .map(draw)
        .collect()
}
