//! How often `diagnose` names the cause of a fall, and what a long recording costs it.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use diagnose::{Cause, Finder};
use lab::falls::{Kind, Score, Table, Unlisted, provoke};
use miette::{IntoDiagnostic, Result, ensure, miette};
use records::recording::{Reader, Row, Writer};
use twin::Firmware;

/// The rules were developed on seeds below 1000. Whoever changes them after looking at these
/// falls must move on to fresh seeds.
const HELD_OUT_SEED: u64 = 30_000;
/// Falls of the twelve known causes. Half as many again are of unlisted kinds.
const KNOWN_FALLS: usize = 360;
const TEN_HOURS_S: f64 = 36_000.0;
/// What the allocator may take for reasons of its own.
const SLACK_KIB: u64 = 512;

pub fn accuracy(firmware: &Firmware) -> Result<()> {
    let mut scores = Score::measure(
        &Cause::PHYSICAL.map(Kind::Known),
        HELD_OUT_SEED,
        KNOWN_FALLS,
        firmware,
    );
    scores.extend(Score::measure(
        &Unlisted::HELD_OUT.map(Kind::Unlisted),
        HELD_OUT_SEED,
        KNOWN_FALLS / 2,
        firmware,
    ));
    ensure!(
        2 * scores.len() == 3 * KNOWN_FALLS,
        "only {} robots fell",
        scores.len()
    );
    for s in scores.iter().filter(|s| s.from_record != s.kind.cause()) {
        let named = s.from_record.map_or("not_sure", Cause::name);
        println!(
            "{} with seed {} gives {named}: {}",
            s.kind.name(),
            s.seed,
            s.about
        );
    }
    let records = Table(scores.iter().map(|s| (s.kind, s.from_record)).collect());
    let recordings = Table(scores.iter().map(|s| (s.kind, s.from_recording)).collect());
    println!("\nFrom the black box:\n\n{records}\nFrom a recording:\n\n{recordings}");
    ensure!(records.right() >= 0.9, "fewer than nine in ten are right");
    ensure!(
        records.confidently_wrong() <= 0.05,
        "more than one in twenty are confidently wrong"
    );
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
