//! Offsets in a sketch: whatever reaches i2cdevlib's setters.

use super::evaluate::Evaluator;
use super::names::Program;
use super::tokens::Preprocessed;
use super::{Claim, Error};

const SETTERS: [&str; 6] = [
    "setxacceloffset",
    "setyacceloffset",
    "setzacceloffset",
    "setxgyrooffset",
    "setygyrooffset",
    "setzgyrooffset",
];

/// Whether text without comments is source code, where a row of numbers may be anything.
pub fn looks_like_code(code: &str) -> bool {
    let is_directive = |line: &str| line.starts_with("#include") || line.starts_with("#define");
    has_statements(code) || code.lines().map(str::trim).any(is_directive)
}

/// Whether it is more than a header of constants.
pub fn has_statements(code: &str) -> bool {
    code.contains(");") || code.contains("};")
}

/// The value of each call of a setter.
pub fn claims(code: &str, warnings: &mut Vec<String>) -> Result<Vec<Claim>, Error> {
    let lower = code.to_ascii_lowercase();
    // A long log without a setter is spared the preprocessor, and its limit on words.
    if !SETTERS.iter().any(|setter| lower.contains(setter)) {
        return Ok(Vec::new());
    }
    let source = Preprocessed::new(code)?;
    let program = Program::new(source.tokens);
    let evaluator = Evaluator::new(&program, &source.clashes);
    let mut claims = Vec::new();
    for (at, token) in program.tokens.iter().enumerate() {
        let name = token.text.to_ascii_lowercase();
        // Before 2014 the gyro's setters ended in "User".
        let name = name.strip_suffix("user").unwrap_or(&name);
        let Some(axis) = SETTERS.iter().position(|&setter| setter == name) else {
            continue;
        };
        if program.text(at + 1) != "(" || matches!(program.before(at), "void" | "::") {
            continue;
        }
        match evaluator.value(program.inside(at + 1)) {
            Ok(value) => claims.push(Claim::new(axis, value, token.line)?),
            // One calibration sketch prints advice that ends in "setXAccelOffset(youroffset)".
            Err(_) if program.text(program.after(at + 1)) != ";" && !looks_like_code(code) => {}
            Err(error) => return Err(error),
        }
    }
    if !claims.is_empty() && (lower.contains("calibrateaccel") || lower.contains("calibrategyro")) {
        warnings.push(
            "The sketch also calls CalibrateAccel() or CalibrateGyro(), so these may only be where \
             its calibration starts. Its PrintActiveOffsets() line has the values that it used."
                .to_owned(),
        );
    }
    Ok(claims)
}
