//! A diagnosis as a report.

use protocol::fall::events;
use records::counters::counted;
use report::{Mark, Plot, Report};

use crate::{Diagnosis, Fall, Moment, Source};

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

pub fn report(source: &Source, fall: &Fall, diagnosis: &Diagnosis) -> Report {
    let title = match diagnosis.cause {
        Some(cause) => format!("Why it fell: {}", cause.name().replace('_', " ")),
        None => "Why it fell: not sure".into(),
    };
    Report {
        title,
        summary: diagnosis.headline(),
        facts: facts(source, fall),
        lists: vec![
            ("Evidence".into(), diagnosis.evidence.clone()),
            ("Remedy".into(), vec![diagnosis.remedy().into()]),
        ],
        plots: plots(fall),
        notes: vec![
            "The plots show what the firmware believed, up to the last moment before it stopped \
             the wheels. The rules were measured on simulated falls, not on a real robot."
                .into(),
        ],
        ..Report::default()
    }
}

fn plots(fall: &Fall) -> Vec<Plot> {
    let line = |value: &dyn Fn(&Moment) -> Option<f64>| -> Vec<[f64; 2]> {
        let point = |moment: &Moment| Some([moment.time_s, value(moment)?]);
        fall.moments.iter().filter_map(point).collect()
    };
    let single = |title: &str, unit: &str, value: &dyn Fn(&Moment) -> Option<f64>| {
        Plot::over_time(title, unit).with(title, line(value))
    };
    let balance_point = line(&|_| Some(fall.balance_point_rad.to_degrees()));
    let mut plots = vec![
        single("Pitch", "degrees", &|m| Some(m.pitch_rad.to_degrees()))
            .with("Balance point, as learnt", balance_point),
        single("Wheels, as stepped", "rad/s", &|m| Some(m.speed_rad_s)),
        single("Pitch rate", "rad/s", &|m| Some(m.rate_rad_s)),
        single("Level acceleration", "m/s²", &|m| {
            Some(m.accel?.forward_m_s2)
        }),
        single("Gyro's buzz", "rad/s a tick", &|m| Some(m.buzz_rad_s)),
        single("Vertical shaking", "g a tick", &|m| Some(m.accel?.shake_g)),
    ];
    plots.retain(|plot| plot.series[0].points.len() > 1);
    let firsts = [
        (0, events::GAP, "first gap"),
        (1, events::STALL, "first stall"),
        (3, events::SAG, "battery sags"),
    ];
    for (index, event, label) in firsts {
        let first = fall.moments.iter().find(|moment| moment.has(event));
        if let (Some(plot), Some(moment)) = (plots.get_mut(index), first) {
            let (at, label) = (moment.time_s, label.into());
            plot.marks.push(Mark { at, label });
        }
    }
    plots
}
