//! Where the fall comes from: the robot, the twin, a saved record or a recording.

use diagnose::Source;
use miette::{IntoDiagnostic, Result, miette};
use protocol::EEPROM_BYTES;
use records::fall::Saved;
use records::recording;
use twin::scenario::Run;
use twin::{Setup, Twin, files};

use super::Args;
use crate::connect::{EepromFile, Purpose};
use crate::{note, twin_options};

/// The black box writes a record in 0.8 s.
const WRITING_S: f64 = 1.0;

pub async fn read(args: &Args) -> Result<Source> {
    let Some(path) = &args.file else {
        return from_robot(args).await;
    };
    let lines = text::Lines::open(path, recording::MAX_BYTES).into_diagnostic()?;
    let source = Source::from_file(lines).into_diagnostic()?;
    if let Some(warning) = &source.warning {
        note!("Warning: {warning}");
    }
    Ok(source)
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
    let mut source = Source::from_saved(robot.name, saved).into_diagnostic()?;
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
