//! The paper's DMP test, with the builder's own copy of the DMP's program.

use std::time::Duration;

use link::Session;

use super::readings::{self, Vector, in_robot, pitch_deg};
use super::registers::{self, CHUNK, read, write};
use crate::Fault;
use crate::bench::{Bench, Finding, Step};
use crate::builder::Task;
use crate::dmp::{Image, Version};

const BANK: usize = 256;
/// The bank and offset of the word that divides the packet rate, and its value for 100 a second.
const RATE_WORD: [u8; 2] = [2, 0x16];
const EVERY_OTHER_SAMPLE: [u8; 2] = [0, 1];
/// USER_CTRL: the DMP and the FIFO on, and the bits that reset them.
const RUNNING: u8 = 0xC0;
const RESET_DMP: u8 = 0x08;
const RESET_FIFO: u8 = 0x04;
/// The DMP starts level and creeps toward gravity, which can take this long.
const SETTLING: Duration = Duration::from_secs(40);
const AGREEMENT_DEG: f64 = 2.0;
/// A DMP that does nothing reads level, so nearer to upright than this, agreement says little.
const TELLING_DEG: f64 = 10.0;

/// Its low-pass filter, its start address, and the bytes in a packet.
fn layout(version: Version) -> (u8, u16, i16) {
    match version {
        Version::V2 => (3, 0x0300, 42),
        Version::V612 => (1, 0x0400, 28),
    }
}

async fn load(session: &mut Session, image: &Image) -> Step<()> {
    let (low_pass, start, _) = layout(image.version);
    // Both programs assume 200 samples a second, ±2000 °/s and ±2 g.
    write(session, registers::RATE_DIVIDER, &[4, low_pass, 0x18, 0x00]).await?;
    write(session, registers::FIFO_SOURCES, &[0]).await?;
    for (bank, bytes) in (0..).zip(image.bytes.chunks(BANK)) {
        write(session, registers::DMP_ADDRESS, &[bank, 0]).await?;
        for chunk in bytes.chunks(CHUNK) {
            write(session, registers::DMP_DATA, chunk).await?;
        }
        write(session, registers::DMP_ADDRESS, &[bank, 0]).await?;
        for chunk in bytes.chunks(CHUNK) {
            if read(session, registers::DMP_DATA, chunk.len()).await? != chunk {
                let seen = format!("Bank {bank} of its memory reads back differently.");
                return Err(Fault::DmpFailed.shown_by(seen));
            }
        }
    }
    write(session, registers::DMP_ADDRESS, &RATE_WORD).await?;
    write(session, registers::DMP_DATA, &EVERY_OTHER_SAMPLE).await?;
    write(session, registers::DMP_START, &start.to_be_bytes()).await?;
    Ok(write(
        session,
        registers::USER_CONTROL,
        &[RUNNING | RESET_DMP | RESET_FIFO],
    )
    .await?)
}

/// "Up" in the chip's axes, from a fresh packet, if one comes and holds a unit quaternion.
async fn up(session: &mut Session, version: Version) -> Step<Option<Vector>> {
    // The link is too slow to keep up with the FIFO, so empty it and take the first packet.
    write(session, registers::USER_CONTROL, &[RUNNING | RESET_FIFO]).await?;
    session.sleep(Duration::from_millis(25)).await?;
    if registers::read_word(session, registers::FIFO_COUNT).await? < layout(version).2 {
        return Ok(None);
    }
    let bytes = read(session, registers::FIFO_DATA, CHUNK).await?;
    let part = |at: usize| f64::from(i32::from_be_bytes(bytes.as_chunks().0[at]));
    let [w, x, y, z] = [0, 1, 2, 3].map(|at| part(at) / f64::from(1 << 30));
    let is_unit = (w * w + x * x + y * y + z * z - 1.0).abs() < 0.02;
    let up = [x * z - w * y, y * z + w * x, 0.5 - x * x - y * y];
    Ok(is_unit.then_some(up.map(|half| 2.0 * half)))
}

/// The DMP's pitch, once it has agreed with ours for three seconds running, or has had its time.
async fn settle(bench: &mut Bench<'_>, version: Version, ours_deg: f64) -> Step<Option<f64>> {
    let (mounting, deadline) = (
        readings::mounting(bench).await?,
        bench.session.now() + SETTLING,
    );
    let (mut theirs_deg, mut agreed) = (None, 0);
    while agreed < 3 && bench.session.now() < deadline {
        bench.session.sleep(Duration::from_secs(1)).await?;
        if let Some(up) = up(bench.session, version).await? {
            let degrees = *theirs_deg.insert(pitch_deg(in_robot(mounting, up)));
            agreed = if (degrees - ours_deg).abs() <= AGREEMENT_DEG {
                agreed + 1
            } else {
                0
            };
        }
    }
    Ok(theirs_deg)
}

pub async fn run(bench: &mut Bench<'_>, image: &Image) -> Finding {
    bench.pose(Task::PropLeaning).await?;
    readings::require_pitch(bench).await?;
    let ours_deg = readings::settled_pitch_deg(bench).await?;
    bench.session.stream(0, 0).await?;
    let name = image.version.name();
    bench.say(&format!("Loading {name}. Leave the robot as it is."));
    let theirs_deg = registers::borrow(bench, async |bench| {
        load(bench.session, image).await?;
        bench.say("Loaded and verified. Waiting for its angle to settle.");
        settle(bench, image.version, ours_deg).await
    })
    .await?;
    let silent =
        || Fault::DmpFailed.shown_by(format!("{name} loaded, but sends no sound packets."));
    let theirs_deg = theirs_deg.ok_or_else(silent)?;
    bench.figure("pitch_deg", ours_deg);
    bench.figure("dmp_pitch_deg", theirs_deg);
    let detail = format!("{name} says {theirs_deg:.1}°, and teeter {ours_deg:.1}°.");
    if (theirs_deg - ours_deg).abs() > AGREEMENT_DEG {
        return Err(Fault::DmpFailed.shown_by(detail));
    }
    if ours_deg.abs() < TELLING_DEG {
        bench.warn("The robot stood nearly upright. A lean of 30° makes a sterner test.");
    }
    Ok(detail)
}
