//! Measures an image on the emulator: where its cycles go, and how fast the twin runs it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use image::Image;
use miette::{IntoDiagnostic, Result, ensure, miette};
use twin::emulated::{Emulated, Profile, Usage, VECTOR_NAMES};
use twin::scenario::{Run, Scenario};
use twin::{Firmware, files};

/// One of teeter's control periods.
const PERIOD_CYCLES: f64 = 16.0 * robot::board::PERIOD_US as f64;
const SPEED_RUNS: usize = 3;
const LEAST_SPEED: f64 = 3.0;
const LEAST_NATIVE_SPEED: f64 = 100.0;

#[derive(Debug, clap::Args)]
pub struct Subject {
    /// A scenario file, or a shipped scenario's name
    #[arg(default_value = "experiment")]
    scenario: PathBuf,
    /// An ELF or HEX file [default: our firmware]
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// A robot file
    #[arg(long, value_name = "FILE")]
    robot: Option<PathBuf>,
}

impl Subject {
    fn load(&self) -> Result<(Scenario, Firmware)> {
        let robot = self.robot.as_ref().map(files::robot).transpose()?;
        let scenario = files::scenario(&self.scenario, robot.as_ref())?;
        let Some(path) = &self.image else {
            return Ok((scenario, Firmware::Image));
        };
        let image = Image::read(path).into_diagnostic()?;
        Ok((scenario, Firmware::from_image(image).into_diagnostic()?))
    }
}

#[derive(Debug, clap::Args)]
pub struct ProfileArgs {
    #[command(flatten)]
    subject: Subject,
    /// Measure from this second of the scenario
    #[arg(long, default_value_t = 5.0)]
    from: f64,
    /// And until this one [default: its end]
    #[arg(long)]
    to: Option<f64>,
    /// Profile only the longest tick of that time
    #[arg(long)]
    longest: bool,
    /// How many functions to list
    #[arg(long, default_value_t = 40)]
    top: usize,
}

pub fn profile(args: &ProfileArgs) -> Result<()> {
    let (scenario, firmware) = args.subject.load()?;
    let to_s = args.to.unwrap_or(scenario.duration_s);
    ensure!(
        0.0 <= args.from && args.from + 0.01 <= to_s && to_s <= scenario.duration_s,
        "Give --from before --to, both within the scenario's {} s.",
        scenario.duration_s
    );
    let setup = scenario.setup(firmware);
    let (from_s, to_s) = if args.longest {
        longest_tick(Run::new(&scenario, &setup), args.from, to_s)?
    } else {
        (args.from, to_s)
    };
    let mut run = Run::new(&scenario, &setup);
    run.advance_to(from_s);
    emulated(&mut run)?.emulator().restart_usage();
    emulated(&mut run)?.emulator().start_profile();
    run.advance_to(to_s);

    let emulated = emulated(&mut run)?;
    let usage = emulated.emulator().usage();
    let profile = emulated.emulator().take_profile().unwrap_or_default();
    println!(
        "`{}` from {from_s:.4} to {to_s:.4} s. A period is {PERIOD_CYCLES} cycles.\n",
        scenario.name
    );
    print_totals(emulated.image(), &usage);
    print_interrupts(&usage);
    print_functions(emulated.image(), &profile, &usage, args.top);
    for violation in run.twin().violations() {
        println!("{violation}");
    }
    Ok(())
}

/// The period that ends with the longest tick. A run repeats exactly, so it can be run again.
fn longest_tick(mut run: Run<'_>, from_s: f64, to_s: f64) -> Result<(f64, f64)> {
    const LOOK_S: f64 = 50e-6;
    run.advance_to(from_s);
    emulated(&mut run)?.emulator().restart_usage();
    let (mut longest, mut end_s) = (0, to_s);
    for look in 1..=((to_s - from_s) / LOOK_S) as u64 {
        let now_s = from_s + look as f64 * LOOK_S;
        run.advance_to(now_s);
        let cycles = emulated(&mut run)?.emulator().usage().longest_awake_cycles;
        if cycles > longest {
            (longest, end_s) = (cycles, now_s);
        }
    }
    Ok((end_s - f64::from(robot::board::PERIOD_US) * 1e-6, end_s))
}

fn emulated<'a>(run: &'a mut Run<'_>) -> Result<&'a mut Emulated> {
    run.twin()
        .chip()
        .ok_or_else(|| miette!("The twin is not on its image tier."))
}

fn percent(cycles: u64, usage: &Usage) -> f64 {
    100.0 * cycles as f64 / usage.cycles as f64
}

fn print_totals(image: &Image, usage: &Usage) {
    let (variables, longest) = (
        image.static_ram_bytes().unwrap_or(0),
        usage.longest_awake_cycles,
    );
    println!("flash          {} bytes", image.flash().len());
    println!(
        "RAM            {variables} bytes of variables, {} of stack",
        usage.deepest_stack_bytes
    );
    println!(
        "longest tick   {longest} cycles, {:.1}%",
        100.0 * longest as f64 / PERIOD_CYCLES
    );
    println!(
        "awake          {:.1}%",
        100.0 - percent(usage.asleep_cycles, usage)
    );
    println!(
        "in interrupts  {:.1}%",
        percent(usage.interrupt_cycles, usage)
    );
}

fn print_interrupts(usage: &Usage) {
    println!(
        "\n{:14} {:>9} {:>6} {:>6} {:>6}",
        "interrupt", "count", "mean", "worst", "share"
    );
    for (name, vector) in VECTOR_NAMES
        .iter()
        .zip(usage.vectors)
        .filter(|(_, used)| used.count > 0)
    {
        let (count, worst, share) = (
            vector.count,
            vector.worst_cycles,
            percent(vector.cycles, usage),
        );
        println!(
            "{name:14} {count:9} {:6} {worst:6} {share:5.1}%",
            vector.cycles / count
        );
    }
}

/// A function's own cycles, without those of what it calls.
fn print_functions(image: &Image, profile: &Profile, usage: &Usage, top: usize) {
    let mut by_function = BTreeMap::new();
    for (word, (main, interrupts)) in (0..).zip(profile.main.iter().zip(&profile.interrupts)) {
        let function = image.function_at(2 * word);
        let key = function.map_or(("(no symbol)", 0), |function| {
            (&function.name, function.size)
        });
        *by_function.entry(key).or_insert(0) += main + interrupts;
    }
    let mut rows: Vec<_> = by_function
        .into_iter()
        .filter(|(_, cycles)| *cycles > 0)
        .collect();
    rows.sort_by_key(|(_, cycles)| Reverse(*cycles));
    println!(
        "\n{:>8} {:>6} {:>6}  function",
        "a period", "share", "bytes"
    );
    for ((name, bytes), cycles) in rows.into_iter().take(top) {
        let share = percent(cycles, usage);
        let name = text::printable(name);
        println!(
            "{:8.0} {share:5.1}% {bytes:6}  {name}",
            share / 100.0 * PERIOD_CYCLES
        );
    }
}

/// The best of a few runs, since other work on the machine only ever slows one.
pub fn speed(subject: &Subject) -> Result<()> {
    let (scenario, firmware) = subject.load()?;
    let native = firmware
        .is_ours()
        .then_some((Firmware::Native, LEAST_NATIVE_SPEED));
    for (firmware, least) in native.into_iter().chain([(firmware, LEAST_SPEED)]) {
        let once = |_| {
            let began = Instant::now();
            scenario.run(firmware.clone());
            scenario.duration_s / began.elapsed().as_secs_f64()
        };
        let best = (0..SPEED_RUNS).map(once).fold(0.0, f64::max);
        let (name, tier) = (&scenario.name, firmware.tier());
        println!("`{name}` runs on the {tier} tier at {best:.1} times real time, on one core.");
        ensure!(best >= least, "That is under the target of {least}.");
    }
    Ok(())
}
