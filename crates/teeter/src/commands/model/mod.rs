//! `teeter model`.

mod page;

use std::f64::consts::TAU;
use std::path::PathBuf;

use measure::push::Method;
use miette::{IntoDiagnostic, Result};
use protocol::settings::Settings;
use serde::Serialize;
use text::shown;
use tune::linear::{DELAY_S, Loop, Margins, Physics, Pole, STEP_M_S, Step};
use tune::page::{margin_rows, step_rows};

use crate::{Outcome, note, outputs, say, twin_options, ui};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A robot file, or a shipped robot's name [default: reference]
    #[arg(long, value_name = "FILE")]
    robot: Option<PathBuf>,
    /// Start from a named group of settings, such as `paper`
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Change a setting; may be given many times
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Where to leave NAME.model.html [default: the current folder]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Print the result as JSON, with the step response's points
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Model {
    robot: String,
    toppling_per_s2: f64,
    righting: f64,
    state_space: StateSpace,
    resonance_hz: f64,
    delay_s: f64,
    pull_out_rad_s2: f64,
    lean_load: f64,
    push_load: f64,
    robot_poles: Vec<Pole>,
    stable: bool,
    poles: Vec<Pole>,
    margins: Option<Margins>,
    step: Option<Step>,
    report: Option<String>,
}

/// The rigid robot, as x′ = a·x + b·u.
#[derive(Serialize)]
struct StateSpace {
    states: [&'static str; 4],
    input: &'static str,
    a: [[f64; 4]; 4],
    b: [f64; 4],
}

pub fn run(args: Args) -> Result<Outcome> {
    let options = twin_options::Options {
        robot: args.robot,
        preset: args.preset,
        set: args.set,
        ..Default::default()
    };
    let scenario = options.scenario()?;
    let changes: Vec<_> = scenario.settings.into_iter().collect();
    let physics = Physics::new(&scenario.robot);
    let settings = Settings::default().with(&changes);
    let mut model = Model::new(scenario.robot_name, &physics, &settings);
    let html = page::report(&model, &Loop::new(&physics, &settings)).to_html();
    let written =
        outputs::in_folder(args.out.as_deref(), &model.robot, ["model.html"]).and_then(|[path]| {
            text::write(&path, html)
                .into_diagnostic()
                .map(|()| shown(&path))
        });
    model.report = match written {
        // The model is still worth having in a folder that cannot be written to.
        Err(error) if args.out.is_none() => {
            note!("There is no report. {error}");
            None
        }
        written => Some(written?),
    };
    if args.json {
        ui::json(&model)?;
    } else {
        model.print();
        if let Some(report) = &model.report {
            say!("\nOpen {report} for its Bode, pole and step plots.");
        }
    }
    Ok(Outcome::Passed)
}

impl Model {
    fn new(robot: String, physics: &Physics, settings: &Settings) -> Self {
        let (toppling_per_s2, righting) = (physics.toppling_per_s2(), physics.righting());
        let cascade = Loop::new(physics, settings);
        let mut a = [[0.0; 4]; 4];
        (a[0][1], a[1][0], a[2][3]) = (1.0, toppling_per_s2, 1.0);
        Self {
            robot,
            toppling_per_s2,
            righting,
            state_space: StateSpace {
                states: ["pitch_rad", "pitch_rate_rad_s", "wheel_rad", "wheel_rad_s"],
                input: "accel_rad_s2",
                a,
                b: [0.0, -righting, 0.0, 1.0],
            },
            resonance_hz: physics.resonance_hz(),
            delay_s: DELAY_S,
            pull_out_rad_s2: physics.pull_out_rad_s2(),
            lean_load: physics.lean_load(),
            push_load: physics.push_load(Method::default().height_m),
            robot_poles: cascade.robot_poles(),
            stable: cascade.is_stable(),
            poles: cascade.poles(),
            margins: cascade.margins(),
            // A step is taken without position hold, which may be all that is unstable.
            step: Step::new(physics, settings).filter(|_| cascade.is_stable()),
            report: None,
        }
    }

    fn print(&self) {
        let (a, b) = (self.toppling_per_s2, self.righting);
        say!(
            "Robot `{}` near upright, with u its wheels' acceleration against the body:\n",
            self.robot
        );
        say!("  pitch″ = {a:.1}·pitch − {b:.3}·u\n");
        say!(
            "Left alone, a lean doubles every {:.0} ms.",
            1e3 * 2f64.ln() / a.sqrt()
        );
        say!(
            "The body rings on the motors at {:.1} Hz.",
            self.resonance_hz
        );
        say!("The controller acts {:.1} ms late.", 1e3 * self.delay_s);
        say!(
            "The motors stall when |u {:+.0}·pitch {:+.2}·push| passes {:.0} rad/s²,\n\
             where push is the pitch″ that a push adds.",
            self.lean_load,
            self.push_load,
            self.pull_out_rad_s2
        );
        print_poles("The robot alone", &self.robot_poles);
        print_poles("With its controller", &self.poles);
        let Some(margins) = self.margins else {
            return say!("\n{}", self.why_unstable());
        };
        say!("\nIt is stable.");
        print_rows(margin_rows(Some(margins)));
        say!(
            "Friction and the hubs' play are left out. `teeter bench --only margins` measures\n\
             the twin, which has them."
        );
        say!("\nAfter a step of {STEP_M_S} m/s in the wanted speed:");
        print_rows(step_rows(self.step.as_ref()));
    }

    fn why_unstable(&self) -> &'static str {
        let mut growing = self.poles.iter().filter(|pole| pole.real_per_s >= 0.0);
        if growing.all(|pole| pole.imaginary_rad_s > 0.7 * TAU * self.resonance_hz) {
            "It is unstable where it rings: it will buzz, unless friction, which this model leaves \
             out, holds that down. `teeter tune file` finds a damper_s and gains that suit this robot."
        } else {
            "It is unstable. `teeter tune file` finds gains that suit this robot."
        }
    }
}

fn print_rows<const N: usize>(rows: [(&str, String); N]) {
    let rows = rows.map(|(name, value)| [format!("  {name}"), value]);
    say!("{}", ui::table(rows, 0..0).trim_end());
}

fn print_poles(title: &str, poles: &[Pole]) {
    let row = |pole: &Pole| {
        // A slow integrator's pole would read as 0.00.
        let decimals = if pole.real_per_s.abs() < 0.01 { 5 } else { 2 };
        let pair = Some(pole.imaginary_rad_s).filter(|&part| part > 0.0);
        [
            format!("{:.decimals$}", pole.real_per_s),
            pair.map(|part| format!("± {part:.2}j")).unwrap_or_default(),
            format!("{:.2}", pole.natural_rad_s() / TAU),
            format!("{:.2}", pole.damping()),
            if pole.real_per_s > 0.0 { "grows" } else { "" }.into(),
        ]
    };
    let heading = ["  poles, 1/s", "", "Hz", "damping", ""].map(String::from);
    let rows = [heading].into_iter().chain(poles.iter().map(row));
    say!("\n{title}:\n{}", ui::table(rows, 0..4).trim_end());
}
