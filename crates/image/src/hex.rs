//! Intel HEX, as tools write it and as editors, mail and forums pass it on.

use ihex::Record;

use crate::{ERASED, Image, Problem, place};

const RECORD_BYTES: usize = 16;

/// A line that is not a record is a comment or a banner, unless it is one that lost its colon.
fn is_record(line: &str) -> bool {
    line.starts_with(':') || line.len() >= 10 && line.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn parse(bytes: &[u8]) -> Result<Image, Problem> {
    let mut text = text::decode(bytes);
    if text.contains('\0') {
        return Err(Problem::NotText);
    }
    // Records have no spaces of their own, and their checksums still catch damage.
    text.retain(|c| c.is_ascii_graphic() || c == '\n');
    let lines = (1..).zip(text.lines()).filter(|(_, line)| is_record(line));
    let mut flash = Vec::new();
    let (mut base, mut ended) = (0, None);
    for (line, text) in lines {
        let record = Record::from_record_string(text).map_err(|error| match ended {
            None if !text[1..].bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                Problem::UnknownFormat
            }
            _ => Problem::DamagedLine {
                line,
                reason: error.to_string(),
            },
        })?;
        ended = Some(record == Record::EndOfFile);
        match record {
            Record::Data { offset, value } => {
                store(&mut flash, base + u64::from(offset), &value, line)?
            }
            Record::ExtendedSegmentAddress(segment) => base = u64::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => base = u64::from(upper) << 16,
            // A program and its bootloader are often two files joined end to end.
            Record::EndOfFile => base = 0,
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
        }
    }
    match ended {
        Some(true) => Ok(Image {
            flash,
            ..Image::default()
        }),
        Some(false) => Err(Problem::CutShort),
        None if text.trim().is_empty() => Err(Problem::NoProgram),
        None => Err(Problem::UnknownFormat),
    }
}

fn store(flash: &mut Vec<u8>, address: u64, bytes: &[u8], line: usize) -> Result<(), Problem> {
    let start = address as usize;
    let mut before = flash.iter().skip(start).zip(bytes);
    if let Some(offset) = before.position(|(&old, &new)| old != ERASED && old != new) {
        return Err(Problem::Overlap {
            line,
            address: start + offset,
        });
    }
    place(flash, address, bytes)
}

pub fn write(flash: &[u8]) -> String {
    let data = flash
        .chunks(RECORD_BYTES)
        .enumerate()
        .map(|(index, chunk)| Record::Data {
            offset: (index * RECORD_BYTES) as u16,
            value: chunk.to_vec(),
        });
    let records: Vec<_> = data.chain([Record::EndOfFile]).collect();
    ihex::create_object_file_representation(&records).expect("short records, and one end")
}
