//! A builder's own copy of the program for the sensor's DMP. It is InvenSense's, so teeter has none.

use crate::offsets::{literal, without_comments};

/// The largest file that is read, in bytes. The library's source files have about 60 KB.
pub const MAX_BYTES: u64 = 1 << 20;

/// Which program it is. Only its size tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// MotionApps 2.0: 1929 bytes.
    V2,
    /// MotionApps 6.12: 3062 bytes.
    V612,
}

impl Version {
    fn of_size(bytes: usize) -> Option<Self> {
        match bytes {
            1929 => Some(Self::V2),
            3062 => Some(Self::V612),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::V2 => "MotionApps 2.0",
            Self::V612 => "MotionApps 6.12",
        }
    }
}

/// The program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub version: Version,
    pub bytes: Vec<u8>,
}

/// Why a file gives no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("it has {0} bytes of program, where MotionApps 2.0 has 1929 and 6.12 has 3062")]
    WrongSize(usize),
    #[error("it is ambiguous: it holds more than one program")]
    Several,
    #[error("it is from a library of before mid 2019, whose program needs patches as it loads")]
    Unpatched,
}

impl Error {
    /// What to do about it.
    pub fn remedy(&self) -> &'static str {
        "Give MPU6050_6Axis_MotionApps20.cpp or MPU6050_6Axis_MotionApps612.cpp from a current \
         MPU6050 library, or a file of the program's bytes alone."
    }
}

/// Finds the program in a source file, or takes the bytes as they are.
pub fn parse(file: &[u8]) -> Result<Image, Error> {
    // Spelt out, either program needs more bytes than this.
    let text = text::decode(file);
    if Version::of_size(file.len()).is_some() || text.contains('\0') {
        return image(file.to_vec());
    }
    let code = without_comments(&text);
    let mut lists = byte_lists(&code);
    lists.sort_by_key(|list| (Version::of_size(list.len()).is_some(), list.len()));
    lists.dedup();
    let found = image(lists.pop().unwrap_or_default())?;
    if lists.pop().is_some_and(|other| image(other).is_ok()) {
        return Err(Error::Several);
    }
    if code.contains("dmpConfig[") {
        return Err(Error::Unpatched);
    }
    Ok(found)
}

fn image(bytes: Vec<u8>) -> Result<Image, Error> {
    let version = Version::of_size(bytes.len()).ok_or(Error::WrongSize(bytes.len()))?;
    Ok(Image { version, bytes })
}

/// Each unbroken run of bytes, in C, Rust or Python.
fn byte_lists(code: &str) -> Vec<Vec<u8>> {
    let byte = |word: &str| u8::try_from(literal(word)? as i64).ok();
    let list = |text: &str| {
        let lines = text.lines().filter_map(|line| line.split('#').next());
        let words = lines.flat_map(|line| line.split([',', ' ', '\t', '\\']));
        words.filter(|word| !word.is_empty()).map(byte).collect()
    };
    code.split(['{', '}', '[', ']']).filter_map(list).collect()
}
