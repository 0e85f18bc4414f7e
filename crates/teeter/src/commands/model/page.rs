//! The linear model, as plots.

use report::{Kind, Plot, Report, Table};
use tune::linear::{Loop, Pole, Response, STEP_M_S, Step};
use tune::page::{margin_rows, step_rows};

use super::Model;

/// The poles that shape how it moves are within this of the origin. Beyond, it only rings.
const SLOW_RAD_S: f64 = 25.0;

pub fn report(model: &Model, cascade: &Loop) -> Report {
    let responses = cascade.bode();
    let mut plots = vec![
        bode("Bode plot: gain", "dB", &responses, |at| at.gain_db),
        bode("Bode plot: phase", "degrees", &responses, |at| at.phase_deg),
        poles("All poles", model, f64::INFINITY),
        poles("The slow poles", model, SLOW_RAD_S),
    ];
    plots.extend(model.step.iter().flat_map(step));
    let facts = [
        (
            "Rigid robot",
            format!(
                "pitch″ = {:.1}·pitch − {:.3}·u",
                model.toppling_per_s2, model.righting
            ),
        ),
        ("Rings at", format!("{:.1} Hz", model.resonance_hz)),
        ("Delay", format!("{:.1} ms", 1e3 * model.delay_s)),
    ];
    Report {
        title: format!("The linear model of {}", model.robot),
        summary: if model.stable { "With its controller it is stable." } else { model.why_unstable() }.into(),
        facts: facts.map(|(name, fact)| (name.into(), fact)).into(),
        plots,
        tables: vec![
            table("Margins", &margin_rows(model.margins)),
            table("Step", &step_rows(model.step.as_ref())),
        ],
        notes: vec![
            "The open loop is cut between the sensor and the steps, where the phase and delay margins are taken. \
             The robot alone is its pitch in rad for u, the wheels' acceleration in rad/s². It is unstable, so \
             the loop has a least gain as well as a greatest."
                .into(),
            "Friction and the hubs' play are left out. Nothing on this page was measured on a real robot.".into(),
        ],
        ..Report::default()
    }
}

fn bode(
    title: &str,
    unit: &str,
    [open, robot]: &[Vec<Response>; 2],
    value: fn(&Response) -> f64,
) -> Plot {
    let line = |sweep: &[Response]| sweep.iter().map(|at| [at.hz.log10(), value(at)]).collect();
    let plot = Plot {
        kind: Kind::Frequency,
        x_label: "frequency, Hz".into(),
        ..Plot::over_time(title, unit)
    };
    plot.with("open loop", line(open))
        .with("robot alone", line(robot))
}

fn poles(title: &str, model: &Model, within_rad_s: f64) -> Plot {
    let crosses = |poles: &[Pole]| {
        let shown = poles
            .iter()
            .filter(|pole| pole.natural_rad_s() < within_rad_s);
        shown
            .flat_map(|pole| [1.0, -1.0].map(|half| [pole.real_per_s, half * pole.imaginary_rad_s]))
            .collect()
    };
    let plot = Plot {
        kind: Kind::Crosses,
        x_label: "real, 1/s".into(),
        ..Plot::over_time(title, "imaginary, rad/s")
    };
    plot.with("with its controller", crosses(&model.poles))
        .with("robot alone", crosses(&model.robot_poles))
}

fn step(step: &Step) -> [Plot; 2] {
    let plot = |title: String, unit: &str, values: &[f64], scale: f64| {
        let points = step
            .time_s
            .iter()
            .zip(values)
            .map(|(&time_s, value)| [time_s, scale * value]);
        Plot::over_time(title, unit).with(unit, points.collect())
    };
    [
        plot(
            format!("Speed after a step of {STEP_M_S} m/s"),
            "m/s",
            &step.speed_m_s,
            1.0,
        ),
        plot(
            "Pitch after that step".into(),
            "degrees",
            &step.pitch_rad,
            1_f64.to_degrees(),
        ),
    ]
}

fn table(title: &str, rows: &[(&str, String)]) -> Table {
    Table {
        head: vec![title.into(), String::new()],
        rows: rows
            .iter()
            .map(|(name, value)| vec![(*name).into(), value.clone()])
            .collect(),
    }
}
