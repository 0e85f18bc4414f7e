//! A diagnosis for the terminal, and as JSON.

use diagnose::page::facts;
use diagnose::{Diagnosis, Fall, Moment, Source};
use records::counters::counters;
use serde_json::{Value, json};

use crate::chart;

const LABEL: usize = 10;
const WIDTH: usize = 79;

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
