//! Where the fall comes from: the robot, the twin, a saved record or a recording.

use diagnose::{Fall, Finder};
use miette::{IntoDiagnostic, Result, WrapErr, ensure, miette};
use protocol::EEPROM_BYTES;
use records::fall::{Error, Record, Saved};
use records::recording::{self, Reader};
use text::{Lines, shown};
use twin::scenario::Run;
use twin::{Setup, Twin, files};

use super::Args;
use crate::connect::{EepromFile, Purpose};
use crate::{note, twin_options};

/// The black box writes a record in 0.8 s.
const WRITING_S: f64 = 1.0;
/// A saved record's line is its second. This leaves room for a title or notes above it.
const LINES_SEARCHED: usize = 200;

pub struct Source {
    pub name: String,
    /// The fall, or why there is none.
    pub fall: Result<Fall, String>,
    pub saved: Option<Saved>,
    /// In a recording: how many falls there are, and when the last was.
    pub falls: Option<(u64, f64)>,
}

pub async fn read(args: &Args) -> Result<Source> {
    let Some(path) = &args.file else {
        return from_robot(args).await;
    };
    let mut lines = text::Lines::open(path, recording::MAX_BYTES).into_diagnostic()?;
    if lines.peek(LINES_SEARCHED).any(Saved::is_record_line) {
        from_saved_file(shown(path), lines)
    } else {
        from_recording(shown(path), lines)
    }
}

fn from_saved_file(name: String, lines: Lines) -> Result<Source> {
    let text = lines.rest(text::MAX_BYTES).into_diagnostic()?;
    let saved = Saved::parse(&text).into_diagnostic();
    let saved = saved.wrap_err_with(|| name.clone())?;
    // Only whole records are saved, so this one was damaged in its file.
    ensure!(
        !matches!(
            Record::parse(&saved.bytes),
            Err(Error::Blank | Error::Damaged)
        ),
        "{name}: its `fall_record` has been changed. Copy the file again, or ask the robot."
    );
    from_saved(name, saved)
}

fn from_saved(name: String, saved: Saved) -> Result<Source> {
    let fall = match Fall::from_record(&saved) {
        Ok(fall) => Ok(fall),
        Err(none @ (Error::Blank | Error::Damaged)) => Err(none.to_string()),
        Err(error) => return Err(error).into_diagnostic(),
    };
    Ok(Source {
        name,
        fall,
        saved: Some(saved),
        falls: None,
    })
}

fn from_recording(name: String, lines: Lines) -> Result<Source> {
    let mut finder = Finder::default();
    let mut rows = Reader::new(lines).into_diagnostic()?;
    for row in &mut rows {
        finder.push(row.into_diagnostic()?);
    }
    if let Some(line) = rows.cut_line() {
        note!("Warning: {name} ends in the middle of line {line}, so that row is left out.");
    }
    let none = "There is no fall in this recording. If the robot fell after it ended, connect \
                the robot and run `teeter diagnose`.";
    Ok(Source {
        name,
        falls: finder.last.as_ref().map(|(at_s, _)| (finder.falls, *at_s)),
        fall: finder.last.map(|(_, fall)| fall).ok_or(none.into()),
        saved: None,
    })
}

async fn from_robot(args: &Args) -> Result<Source> {
    let fallen = fallen_twin(args)?;
    // The fallen twin is switched off and carried to the bench: only its EEPROM tells of the fall.
    let carry = |setup: &mut Setup| {
        if let Some(twin) = &fallen {
            setup.eeprom = *twin.eeprom();
        }
    };
    let mut robot = args.options.connect_with(Purpose::Look, carry).await?;
    let saved = Saved {
        bytes: robot.session.read_fall().await.into_diagnostic()?,
        settings: robot.session.settings().await.into_diagnostic()?,
    };
    let mut source = from_saved(robot.name, saved)?;
    if let (Err(why_not), None, true) = (&mut source.fall, fallen, args.options.sim) {
        *why_not += " To make the twin fall first, add `--cause push` or `--scenario fall`.";
    }
    Ok(source)
}

fn fallen_twin(args: &Args) -> Result<Option<Twin>> {
    let options = &args.options;
    let firmware = || twin_options::firmware(options.image.as_deref(), options.native);
    if let Some(cause) = args.cause {
        let fallen = lab::falls::provoke(cause, args.seed, &firmware()?)
            .ok_or_else(|| miette!("No robot fell. Try another --seed."))?;
        note!(
            "The twin's fault, which its record does not hold: {}.",
            fallen.about
        );
        return Ok(Some(fallen.twin));
    }
    let Some(name) = &args.scenario else {
        return Ok(None);
    };
    let robot = options.robot.as_ref().map(files::robot).transpose()?;
    let scenario = files::scenario(name, robot.as_ref())?;
    let mut setup = scenario.setup(firmware()?);
    let own = setup.eeprom;
    EepromFile::load(options.eeprom.as_deref(), &mut setup)?;
    if setup.eeprom == [0xFF; EEPROM_BYTES] {
        setup.eeprom = own;
    } else if !scenario.settings.is_empty() {
        note!(
            "It runs with the settings in the EEPROM, and not with those in the scenario or the robot file."
        );
    }
    let mut run = Run::new(&scenario, &setup);
    run.advance_to(scenario.duration_s);
    run.twin().advance(WRITING_S);
    Ok(Some(run.twin().clone()))
}
