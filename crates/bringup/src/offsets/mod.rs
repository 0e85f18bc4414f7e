//! The sensor offsets that a builder already has: in a sketch, or in a calibration sketch's output.
//!
//! They are contents of the sensor's offset registers, not biases to subtract, so a number in a
//! sketch counts only if it reaches one of i2cdevlib's six setters.
//!
//! ```
//! let found = bringup::offsets::parse("mpu.setZGyroOffset(-12);").unwrap();
//! assert_eq!(found.offsets, [None, None, None, None, None, Some(-12)]);
//! ```

mod evaluate;
mod log;
mod names;
mod notes;
mod sketch;
mod tokens;

pub(crate) use evaluate::literal;
pub(crate) use tokens::without_comments;

/// The axes, in the order of [`Offsets`].
pub const AXES: [&str; 6] = ["ax", "ay", "az", "gx", "gy", "gz"];

/// The largest file that is read, in bytes: hours of a serial monitor's output.
pub const MAX_BYTES: usize = 8 << 20;

/// The six registers. `None` keeps the factory's value, which is not the same as 0.
pub type Offsets = [Option<i16>; 6];

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub offsets: Offsets,
    /// Reasons to doubt them, in whole sentences.
    pub warnings: Vec<String>,
}

/// Why a file gives no offsets.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("it holds no sensor offsets")]
    NotFound,
    #[error("none of its numbers reaches a setter such as setXAccelOffset()")]
    NeverSet,
    #[error("it is ambiguous: {name} is {} on line {} and {} on line {}",
        first.value, first.line, second.value, second.line)]
    Conflict {
        name: String,
        first: Located,
        second: Located,
    },
    #[error("line {line}: {axis} is {value}, but an offset is a whole number from -32767 to 32767")]
    OutOfRange {
        line: usize,
        axis: &'static str,
        value: String,
    },
    #[error("line {line}: the value cannot be worked out, because {why}")]
    Unresolved { line: usize, why: String },
    #[error("line {line}: {what}")]
    Incomplete { line: usize, what: &'static str },
    #[error("it is too large: the limits are 8 MiB, and a million words of code")]
    TooLarge,
}

/// A value as text, and where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Located {
    pub value: String,
    pub line: usize,
}

impl Error {
    /// What to do about it.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::NotFound => {
                "Give a sketch that calls setXAccelOffset() and its kin, a calibration sketch's \
                 output, or one line of six numbers: ax, ay, az, gx, gy, gz."
            }
            Self::NeverSet => {
                "If this is a header, paste it into the sketch that includes it, and give that. \
                 Offsets that a sketch subtracts itself are not the sensor's registers, and cannot \
                 be imported. `teeter calibrate` without --import measures new ones."
            }
            Self::Conflict { .. } => "Delete the one that you do not want from a copy of the file.",
            Self::Unresolved { .. } | Self::TooLarge => {
                "Put the six numbers on one line in a new file: ax, ay, az, gx, gy, gz."
            }
            Self::OutOfRange { .. } | Self::Incomplete { .. } => {
                "Check the file against its source, or let `teeter calibrate` measure new offsets."
            }
        }
    }

    fn conflict(name: &str, first: (impl ToString, usize), second: (impl ToString, usize)) -> Self {
        Self::Conflict {
            name: name.to_owned(),
            first: Located {
                value: first.0.to_string(),
                line: first.1,
            },
            second: Located {
                value: second.0.to_string(),
                line: second.1,
            },
        }
    }
}

/// One register's value, and the line that gives it.
#[derive(Clone, Copy, Debug)]
struct Claim {
    axis: usize,
    value: i16,
    line: usize,
}

impl Claim {
    /// Refuses what no register holds, and -32768, which the settings use for "unset".
    fn new(axis: usize, value: f64, line: usize) -> Result<Self, Error> {
        if value.fract() == 0.0 && value.abs() <= f64::from(i16::MAX) {
            let value = value as i16;
            return Ok(Self { axis, value, line });
        }
        let value = if value.abs() < 1e12 {
            value.to_string()
        } else {
            format!("{value:e}")
        };
        let axis = AXES[axis];
        Err(Error::OutOfRange { line, axis, value })
    }
}

/// [`parse`] for a file's bytes.
pub fn read(file: &[u8]) -> Result<Import, Error> {
    // A board that resets puts zeros on the line, and a capture of the port keeps them.
    parse(&text::decode(file).replace('\0', ""))
}

/// Finds the offsets in the text of a sketch or of a serial monitor.
pub fn parse(text: &str) -> Result<Import, Error> {
    if text.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    // Word processors and forums turn a minus into a dash.
    let text = text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{2212}', '\u{2013}', '\u{2011}'], "-");
    let text = log::without_colours(&text);
    let code = tokens::without_comments(&text);
    let mut warnings = Vec::new();
    let mut claims = sketch::claims(&code, &mut warnings)?;
    let is_sketch = !claims.is_empty() || sketch::looks_like_code(&code);
    if is_sketch {
        let live = log::outside_comments(&text, &code);
        claims.extend(log::claims(&live, true, &mut warnings)?);
        if claims.is_empty() && !sketch::has_statements(&code) {
            claims = notes::claims(&code, &mut warnings)?;
        }
        if claims.is_empty() {
            claims = log::claims(&text, true, &mut warnings)?;
            warnings.extend(claims.first().map(|Claim { line, .. }| {
                format!("These are from a comment, on line {line}. The code may use others.")
            }));
        }
    } else {
        claims = log::claims(&text, false, &mut warnings)?;
        if claims.is_empty() {
            claims = notes::claims(&code, &mut warnings)?;
        }
    }
    if claims.is_empty() {
        let has_biases = is_sketch && code.to_ascii_lowercase().contains("offset");
        return Err(if has_biases {
            Error::NeverSet
        } else {
            Error::NotFound
        });
    }
    let offsets = agree(&claims)?;
    warnings.extend(doubts(&offsets));
    Ok(Import { offsets, warnings })
}

fn agree(claims: &[Claim]) -> Result<Offsets, Error> {
    let mut kept: [Option<Claim>; 6] = [None; 6];
    for claim in claims {
        let first = *kept[claim.axis].get_or_insert(*claim);
        if first.value != claim.value {
            let (first, second) = ((first.value, first.line), (claim.value, claim.line));
            return Err(Error::conflict(AXES[claim.axis], first, second));
        }
    }
    Ok(kept.map(|claim| claim.map(|claim| claim.value)))
}

/// What the values themselves give away.
fn doubts(offsets: &Offsets) -> Vec<String> {
    /// The datasheet's worst gyro bias, 20 °/s and as much again with temperature, at 32.8 a °/s.
    const LARGEST_GYRO: i16 = 1312;
    let (accel, gyro) = offsets.split_at(3);
    [
        (
            gyro == [Some(220), Some(76), Some(-85)] || accel == [None, None, Some(1788)],
            "Gyro 220, 76, -85 and az 1788 are the defaults of the MPU6050_DMP6 example, not \
             measurements of your sensor. `teeter calibrate` without --import measures yours.",
        ),
        (
            accel.contains(&Some(0)),
            "An accelerometer offset of 0 is not neutral: it wipes out the factory's trim.",
        ),
        (
            gyro.iter().flatten().any(|g| g.abs() > LARGEST_GYRO),
            "A gyro offset is beyond 40 °/s, more than a sound sensor needs. Check that the order \
             is ax, ay, az, gx, gy, gz.",
        ),
    ]
    .into_iter()
    .filter(|(applies, _)| *applies)
    .map(|(_, text)| text.to_owned())
    .collect()
}
