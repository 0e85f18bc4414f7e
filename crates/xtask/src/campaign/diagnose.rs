//! How often `diagnose` names the cause of a fall, and what a long recording costs it.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use diagnose::{Cause, Finder};
use lab::falls::{Score, Table, provoke};
use miette::{IntoDiagnostic, Result, ensure, miette};
use records::recording::{Reader, Row, Writer};
use twin::Firmware;

/// The rules were developed on seeds below 1000. Whoever changes them after looking at these
/// falls must move on to fresh seeds.
const HELD_OUT_SEED: u64 = 20_000;
/// The fewest beyond 200 that nine causes share equally, with and without a battery wire.
const FALLS: usize = 216;
const TEN_HOURS_S: f64 = 36_000.0;
/// What the allocator may take for reasons of its own.
const SLACK_KIB: u64 = 512;

pub fn accuracy(firmware: &Firmware) -> Result<()> {
    let scores = Score::measure(HELD_OUT_SEED, FALLS, firmware);
    ensure!(scores.len() == FALLS, "only {} robots fell", scores.len());
    for s in scores.iter().filter(|s| s.from_record != Some(s.cause)) {
        let (cause, named) = (
            s.cause.name(),
            s.from_record.map_or("not_sure", Cause::name),
        );
        println!(
            "--cause {cause} --seed {} gives {named}: {}",
            s.seed, s.about
        );
    }
    let record = |s: &Score| (s.cause, s.from_record);
    let records = Table(scores.iter().map(record).collect());
    let wired = scores.iter().filter(|s| s.battery_wire);
    let wired = Table(wired.map(record).collect()).right();
    let recordings = Table(scores.iter().map(|s| (s.cause, s.from_recording)).collect());
    let (right, recorded) = (records.right(), recordings.right());
    println!("\nFrom the black box: {right} of {FALLS}, {wired} with a battery wire\n\n{records}");
    println!("From a recording: {recorded} of {FALLS}\n\n{recordings}");
    ensure!(10 * right >= 9 * FALLS, "fewer than nine in ten");
    Ok(())
}

pub fn memory() -> Result<()> {
    let fallen = provoke(Cause::Push, 0, &Firmware::Native).ok_or(miette!("no robot fell"))?;
    let folder = tempfile::tempdir().into_diagnostic()?;
    let path = folder.path().join("ten-hours.csv");
    write_again_and_again(&path, &fallen.rows).into_diagnostic()?;
    let (mut finder, mut early_kib, mut most_kib) = (Finder::default(), 0, 0);
    for (index, row) in Reader::open(&path).into_diagnostic()?.enumerate() {
        finder.push(row.into_diagnostic()?);
        // The resident size, not its peak, which an earlier part of the campaign may have set.
        if index % 3000 == 2999 {
            most_kib = resident_kib()?.max(most_kib);
            early_kib = if early_kib == 0 { most_kib } else { early_kib };
        }
    }
    println!(
        "{} MB with {} falls: {early_kib} KiB resident after a minute's rows, {most_kib} at most",
        path.metadata().into_diagnostic()?.len() / 1_000_000,
        finder.falls
    );
    ensure!(finder.falls > 1000, "the falls were not found");
    ensure!(most_kib <= early_kib + SLACK_KIB, "memory grew");
    Ok(())
}

fn write_again_and_again(path: &Path, rows: &[Row]) -> std::io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let mut writer = Writer::new(&mut file)?;
    let times_s = (0..).map(|index| f64::from(index) * 0.02);
    let times_s = times_s.take_while(|&time_s| time_s < TEN_HOURS_S);
    for (time_s, &row) in times_s.zip(rows.iter().cycle()) {
        writer.write(&Row { time_s, ..row })?;
    }
    file.flush()
}

fn resident_kib() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.and_then(|line| line.split_whitespace().next()?.parse().ok())
        .ok_or(miette!("only Linux says how much memory is in use"))
}
