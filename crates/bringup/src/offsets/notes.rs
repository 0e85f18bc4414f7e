//! Offsets that are named one by one, as in a builder's notes or a sketch's header.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::log::{MAX_LINE, axis_named, pattern};
use super::{Claim, Error};

/// More than two sets are readings.
const MOST: usize = 12;

/// Words, and then a number.
static NAMED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"([a-z][a-z0-9_ ]*?)[\s:=(\x22]+([-+]?\d+(?:\.\d+)?)\b"));

/// All six, or none.
pub fn claims(text: &str, warnings: &mut Vec<String>) -> Result<Vec<Claim>, Error> {
    let mut claims = Vec::new();
    for (line, text) in (1..)
        .zip(text.lines())
        .filter(|(_, text)| text.len() <= MAX_LINE)
    {
        for found in NAMED.captures_iter(&text.to_lowercase()) {
            let name = found[1].replace("offset", " ").replace('_', " ");
            let name = Vec::from_iter(name.split_whitespace()).join(" ");
            if let (Some(axis), Ok(value)) = (axis_named(&name), found[2].parse::<i16>()) {
                claims.push(Claim::new(axis, value.into(), line)?);
            }
        }
        if claims.len() > MOST {
            return Ok(Vec::new());
        }
    }
    if !(0..6).all(|axis| claims.iter().any(|claim| claim.axis == axis)) {
        return Ok(Vec::new());
    }
    warnings.push(
        "Nothing in the file shows that these reach the sensor's registers, so they were taken to. \
         If your sketch subtracts them itself, run `teeter calibrate` without --import."
            .to_owned(),
    );
    Ok(claims)
}
