//! A diagnosis for the terminal, and as JSON.

use diagnose::{Diagnosis, Fall, Moment};
use serde_json::{Value, json};

use super::source::Source;
use crate::chart;
use crate::commands::status::{counted, counters};

const LABEL: usize = 10;
const WIDTH: usize = 79;

/// What is known without any reasoning, each with a label.
pub fn facts(source: &Source, fall: &Fall) -> Vec<(String, String)> {
    let from = match source.falls {
        Some((1, at_s)) => format!("{}, at {at_s:.1} s", source.name),
        Some((n, at_s)) => format!("{}, at {at_s:.1} s: the last of {n} falls", source.name),
        None => format!("{}: the last fall on record", source.name),
    };
    let mut facts = vec![
        ("From", from),
        ("Ending", fall.ending.meaning().text.into()),
    ];
    if !fall.moments.is_empty() {
        facts.push(("Balanced", format!("{:.1} s", fall.balanced_s)));
        let volts = fall
            .lowest_battery_v
            .map(|v| format!("{v:.1} V at its lowest"));
        facts.push(("Battery", volts.unwrap_or("Not measured".into())));
        facts.extend(fall.status.map(|status| ("Counted", counted(&status))));
    }
    let owned = |(label, text): (&str, String)| (label.into(), text);
    facts.into_iter().map(owned).collect()
}

pub fn in_words(source: &Source, fall: &Fall, diagnosis: &Diagnosis) -> String {
    let mut text = String::new();
    for (label, fact) in facts(source, fall) {
        text += &paragraph(&label, &fact);
    }
    if fall.moments.len() > 1 {
        let moments = &fall.moments;
        text += &plot("Pitch, degrees", moments, |m| m.pitch_rad.to_degrees());
        text += &plot("Wheels as stepped, rad/s", moments, |m| m.speed_rad_s);
    }
    text += "\n";
    text += &paragraph("Cause", &diagnosis.headline());
    for (n, evidence) in diagnosis.evidence.iter().enumerate() {
        text += &paragraph(if n == 0 { "Evidence" } else { "" }, evidence);
    }
    text + &paragraph("Remedy", diagnosis.remedy())
}

/// Text beside a label, broken into lines.
fn paragraph(label: &str, text: &str) -> String {
    let (first, rest) = (format!("{label:LABEL$}"), " ".repeat(LABEL));
    let options = textwrap::Options::new(WIDTH).initial_indent(&first);
    textwrap::fill(text, options.subsequent_indent(&rest)) + "\n"
}

fn plot(title: &str, moments: &[Moment], value: fn(&Moment) -> f64) -> String {
    let points = Vec::from_iter(moments.iter().map(|moment| (moment.time_s, value(moment))));
    let chart = chart::new(
        title,
        &[&points],
        [moments[0].time_s, 0.0],
        chart::range(&points),
        3,
    );
    format!("\n{}", chart::text(chart, 8))
}

pub fn nothing_as_json(source: &Source, why_not: &str) -> Value {
    json!({
        "source": source.name,
        "fall": null,
        "cause": null,
        "other_causes": [],
        "summary": why_not,
        "evidence": [],
        "remedy": null,
    })
}

pub fn as_json(source: &Source, fall: &Fall, diagnosis: &Diagnosis) -> Value {
    let others: Vec<_> = diagnosis.others.iter().map(|cause| cause.name()).collect();
    json!({
        "source": source.name,
        "fall": {
            "ending": fall.ending.meaning().name,
            "balanced_s": fall.balanced_s,
            "lowest_battery_v": fall.lowest_battery_v,
            "counters": fall.status.map(|status| Value::from_iter(counters(&status))),
            "at_s": source.falls.map(|(_, at_s)| at_s),
        },
        "cause": diagnosis.name(),
        "other_causes": others,
        "summary": diagnosis.headline(),
        "evidence": diagnosis.evidence,
        "remedy": diagnosis.remedy(),
    })
}
