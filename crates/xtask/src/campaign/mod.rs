//! The large populations and long soaks, of which CI runs only a slice.

mod diagnose;
mod faults;
mod fuzz;
mod installs;
mod manoeuvres;
mod misbuilt;
mod real;
mod robust;
mod tiers;
mod tuning;

use std::time::Instant;

use lab::tuning::Wrong;
use miette::{Result, bail};

/// One check. It prints its figures, and returns an error if it misses its target.
struct Part {
    name: &'static str,
    about: &'static str,
    run: fn(&Args) -> Result<()>,
}

const PARTS: &[Part] = &[
    Part {
        name: "diagnose",
        about: "540 falls of real builds on the native tier, and what `diagnose` makes of them",
        run: |_| diagnose::accuracy(&twin::Firmware::Native),
    },
    Part {
        name: "diagnose-image",
        about: "the same on the image",
        run: |_| diagnose::accuracy(&twin::Firmware::Image),
    },
    Part {
        name: "long-recording",
        about: "the memory that `diagnose` takes for a recording of ten hours",
        run: |_| diagnose::memory(),
    },
    Part {
        name: "install",
        about: "`cargo install` of the last commit, tried with no checkout, tool or variable",
        run: |_| installs::cargo(),
    },
    Part {
        name: "archive",
        about: "the Linux archive, unpacked elsewhere and tried with no tool or variable",
        run: |_| installs::archive(),
    },
    Part {
        name: "windows",
        about: "the Windows archive, under Wine",
        run: |_| installs::windows(),
    },
    Part {
        name: "misbuilt",
        about: "60 misbuilt robots from a blank chip to driving, on the image",
        run: |_| misbuilt::run(),
    },
    Part {
        name: "interruptions",
        about: "the app's procedures, with the link lost and the page closed at every step",
        run: |_| {
            crate::shell::run(
                std::process::Command::new("web/check")
                    .arg("campaign")
                    .current_dir(crate::shell::root()),
            )
        },
    },
    Part {
        name: "bench",
        about: "every figure of `teeter bench` against its target, on the image",
        run: |_| robust::bench(),
    },
    Part {
        name: "bodies",
        about: "the default settings on 400 real builds of any body, on the native tier",
        run: |_| real::bodies(),
    },
    Part {
        name: "released",
        about: "the first release's saved gains on the builds that it stood, on the native tier",
        run: |_| real::released(),
    },
    Part {
        name: "steady",
        about: "7 speeds by 7 steerings on 3 floors, held and then changed, on the native tier",
        run: |args| real::steady("reference", args.hold.into()),
    },
    Part {
        name: "steady-typical",
        about: "the same on a typical build",
        run: |args| real::steady("typical", args.hold.into()),
    },
    Part {
        name: "family",
        about: "the default settings on 500 random robots, on the native tier",
        run: |_| robust::family(),
    },
    Part {
        name: "sticks",
        about: "472 abrupt drivers, on the native tier",
        run: |_| robust::sticks(),
    },
    Part {
        name: "moves",
        about: "half a metre on a typical build, 40 times with each message, on the image",
        run: |_| manoeuvres::moves(),
    },
    Part {
        name: "skid",
        about: "real builds get up from 25° to 40° and park again, on the native tier, and from 25° and 35° on the image",
        run: |_| manoeuvres::skid(),
    },
    Part {
        name: "tune",
        about: "150 real builds of any body, tuned from descriptions that are 15% wrong in everything",
        run: |_| tuning::from_descriptions(Wrong::All),
    },
    Part {
        name: "tune-body",
        about: "the same, with only the body's mass, heights and inertia 15% wrong",
        run: |_| tuning::from_descriptions(Wrong::Body),
    },
    Part {
        name: "identify",
        about: "10 ideal robots and 10 real builds identify themselves and try their new settings, on the image",
        run: |_| tuning::from_robots(),
    },
    Part {
        name: "tiers",
        about: "the whole push benchmark on both tiers, and with half the time step",
        run: |_| tiers::push(),
    },
    Part {
        name: "seeds",
        about: "every shipped scenario with 20 seeds, on the native tier",
        run: |_| tiers::seeds(),
    },
    Part {
        name: "faults",
        about: "10,000 random robots with random faults, on the native tier",
        run: |_| faults::native(),
    },
    Part {
        name: "faults-image",
        about: "300 more on the image",
        run: |_| faults::image(),
    },
    Part {
        name: "paper",
        about: "the scenarios of faults on the robot as the paper wired it, on the image",
        run: |_| faults::paper(),
    },
    Part {
        name: "hour",
        about: "an hour of driving, pushes and glitches, on the image",
        run: |_| faults::hour(),
    },
    Part {
        name: "fuzz",
        about: "damaged input for every parser",
        run: |_| fuzz::run(),
    },
];

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The parts to run [default: all]
    parts: Vec<String>,
    /// List the parts, and run none
    #[arg(long)]
    list: bool,
    /// For how many seconds the `steady` parts hold each command
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    hold: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let known = |name: &&String| PARTS.iter().any(|part| part.name == *name);
    if let Some(name) = args.parts.iter().find(|name| !known(name)) {
        bail!(
            help = "`cargo xtask campaign --list` names them.",
            "no part is called `{name}`"
        );
    }
    let chosen = |part: &&Part| args.parts.is_empty() || args.parts.iter().any(|n| n == part.name);
    let mut failed = Vec::new();
    for part in PARTS.iter().filter(chosen) {
        println!("{}: {}", part.name, part.about);
        if args.list {
            continue;
        }
        let began = Instant::now();
        match (part.run)(args) {
            Ok(()) => println!("passed in {:.0} s\n", began.elapsed().as_secs_f64()),
            Err(error) => {
                println!("FAILED {error:?}\n");
                failed.push(part.name);
            }
        }
    }
    if !failed.is_empty() {
        bail!("these parts failed: {}", failed.join(", "));
    }
    Ok(())
}
