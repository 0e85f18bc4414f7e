//! Moves, getting up and parking.

use lab::moves::{self, Arrival};
use lab::skid::{self, Ending, Parked};
use measure::batch::{self, QUIET};
use miette::{IntoDiagnostic, Result};
use plant::Params;
use twin::{Firmware, Setup};

use super::robust::tally;

/// The manoeuvres were made on robots with lower seeds.
const FIRST_SEED: u64 = 1000;

/// The median and the largest of a figure.
fn spread<T>(all: &[T], figure: fn(&T) -> f64) -> String {
    let values = Vec::from_iter(all.iter().map(figure));
    let most = values.iter().copied().fold(0.0, f64::max);
    format!("{:.2}, at most {most:.2}", batch::median(&values))
}

pub fn moves() -> Result<()> {
    let robot = twin::files::robot("typical")?.params;
    let mut misses = Vec::new();
    for (message, speed_m_s) in [("Move", None), ("MoveAt", Some(0.4))] {
        let arrivals = batch::run(&Vec::from_iter(0..40), QUIET, |&seed: &u64| {
            let setup = Setup {
                robot: robot.clone(),
                seed,
                ..Setup::default()
            };
            let travel_m = if seed % 2 == 0 {
                moves::TRAVEL_M
            } else {
                -moves::TRAVEL_M
            };
            moves::arrival(measure::push::settled(&setup), travel_m, speed_m_s)
        });
        let all: Vec<Arrival> = arrivals
            .into_iter()
            .collect::<Result<_, _>>()
            .into_diagnostic()?;
        println!(
            "  {message}: takes {} s; off by {}%, and in the next 3 s by {}%",
            spread(&all, |one| one.took_s),
            spread(&all, |one| one.error_percent),
            spread(&all, |one| one.later_percent),
        );
        misses.extend(all.iter().map(|one| {
            (one.took_s > moves::TARGET_S || one.error_percent > moves::TARGET_PERCENT)
                .then(|| format!("{message}: {one:?}"))
        }));
    }
    tally(misses)
}

pub fn skid() -> Result<()> {
    type Group = (&'static str, fn(u64) -> Params, f64, Firmware, u64);
    let groups: [Group; 8] = [
        ("builds", population::build, 25.0, Firmware::Image, 40),
        ("builds", population::build, 35.0, Firmware::Image, 40),
        ("builds", population::build, 25.0, Firmware::Native, 400),
        ("builds", population::build, 30.0, Firmware::Native, 400),
        ("builds", population::build, 35.0, Firmware::Native, 400),
        ("builds", population::build, 40.0, Firmware::Native, 400),
        ("bodies", population::any_body, 15.0, Firmware::Native, 400),
        ("bodies", population::any_body, 25.0, Firmware::Native, 400),
    ];
    let mut misses = Vec::new();
    for (name, robot, angle_deg, firmware, count) in groups {
        let tries = batch::run(
            &Vec::from_iter(FIRST_SEED..FIRST_SEED + count),
            QUIET,
            |&seed| {
                // Half of the skids are behind.
                let angle_deg = if seed % 2 == 0 { angle_deg } else { -angle_deg };
                Parked::new(robot(seed), angle_deg, firmware.clone(), seed)
                    .and_then(Parked::up_and_down)
            },
        );
        let tries: Vec<(Ending, Option<Ending>)> = tries
            .into_iter()
            .collect::<Result<_, _>>()
            .into_diagnostic()?;
        let parks = Vec::from_iter(tries.iter().filter_map(|one| one.1));
        let failures = Vec::from_iter(tries.iter().map(|one| one.0).filter(|rise| !rise.rose));
        let title = format!("{name} from {angle_deg}°, {}", firmware.tier());
        println!(
            "  {title}: {} of {count} get up; {} of those park, at {} rad/s, and go {} m",
            parks.len(),
            parks.iter().filter(|park| park.is_parked()).count(),
            spread(&parks, |park| park.touchdown_rad_s),
            spread(&parks, |park| park.furthest_m),
        );
        let fallers = count as usize - parks.len() - failures.len();
        if fallers > 0 {
            println!("    {fallers} rise, and fall later");
        }
        if !failures.is_empty() {
            println!(
                "    the others give up after {} s, and {} m; {} of them stay on the skid",
                spread(&failures, |rise| rise.stepped_s),
                spread(&failures, |rise| rise.furthest_m),
                failures.iter().filter(|rise| rise.on_skid).count(),
            );
        }
        let is_short = name == "builds"
            && angle_deg == 25.0
            && 100.0 * (parks.len() as f64) < skid::TARGET_PERCENT * count as f64;
        misses.push(is_short.then(|| format!("{title}: too few get up")));
        let late = tries
            .iter()
            .zip(FIRST_SEED..)
            .filter(|((rise, _), _)| !rise.rose && !rise.gave_up_safely());
        misses
            .extend(late.map(|((rise, _), seed)| Some(format!("{title}, seed {seed}: {rise:?}"))));
    }
    tally(misses)
}
