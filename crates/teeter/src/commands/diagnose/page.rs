//! A diagnosis as an HTML report.

use diagnose::{Diagnosis, Fall, Moment};
use protocol::fall::events;
use report::{Mark, Plot, Report};

use super::source::Source;
use super::words;

pub fn html(source: &Source, fall: &Fall, diagnosis: &Diagnosis) -> String {
    let title = match diagnosis.cause {
        Some(cause) => format!("Why it fell: {}", cause.name().replace('_', " ")),
        None => "Why it fell: not sure".into(),
    };
    Report {
        title,
        summary: diagnosis.headline(),
        facts: words::facts(source, fall),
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
    .to_html()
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
