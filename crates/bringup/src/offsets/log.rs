//! Offsets in what a calibration sketch printed.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::evaluate::literal;
use super::{AXES, Claim, Error};

/// How far two runs on one sensor in one pose can differ: 31 mg, which is 1.8° of tilt, and
/// 0.5 °/s. Beyond that they are different calibrations, and the builder must choose.
const REPEATABILITY: [i32; 6] = [64, 64, 64, 16, 16, 16];
/// The readings that IMU_Zero aims at: 1 g on Z, at ±2 g.
const TARGETS: [f64; 6] = [0.0, 0.0, 16384.0, 0.0, 0.0, 0.0];
/// The widest bracket of a search that has as good as ended.
const NARROW: f64 = 4.0;
/// No layout has a longer line.
pub const MAX_LINE: usize = 1000;
/// The words that may label a set. "Sensor readings with offsets" is none.
const LABEL_WORDS: [&str; 10] = [
    "define", "offsets", "offset", "your", "my", "the", "are", "active", "final", "new",
];

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

/// The stamps of the Arduino IDE, PlatformIO, minicom, Tera Term and phone terminals.
static TIMESTAMP: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"^\s*[\[(]?(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ t,]+)?\d\d?:\d\d:\d\d([.:]\d+|,\d{3}\b)?",
        r"( ?[ap]m|z)?[\])]?\s*(->|>|:)?|^\s*\[\s*\d+\.\d+\]",
    ))
});
/// `[low,high] --> [reading,reading]`
static BRACKET: LazyLock<Regex> = LazyLock::new(|| {
    let pair = r"\[\s*(-?\d+)\s*,\s*(-?\d+)\s*\]";
    pattern(&format!(r"{pair}\s*-+>\s*{pair}"))
});
/// An axis in a row of headings: "ax", "X Accel", "acelX", "gyro_z".
static HEADING: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"\b(?:([xyz])[ _]?([ag])(?:cc?el|yro|iro)|([ag])(?:cc?el|cc|yro|iro)?[ _]?([xyz]))\b")
});

/// `(7)`, which is how accountants' spreadsheets write -7.
static BRACKETED: LazyLock<Regex> = LazyLock::new(|| pattern(r"\(\s*\d[\d.]*\s*\)"));

/// Which program printed a set, which tells how far to trust it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    /// After a label such as `Your offsets:`.
    Labelled,
    /// `PrintActiveOffsets()` without its label.
    Bare,
    /// One of the ever better estimates with which IMU_Zero begins.
    Estimate,
    /// A line of IMU_Zero's search.
    Search,
    /// Six numbers, which may as well be readings.
    Plain,
}

#[derive(Clone, Debug)]
struct Set {
    layout: Layout,
    values: [Option<f64>; 6],
    line: usize,
    /// Counts the sketch's restarts.
    run: usize,
}

#[derive(Default)]
struct Reader {
    sets: Vec<Set>,
    run: usize,
    /// Whether the last words announced an estimate.
    estimating: bool,
    /// The axis of each column, if a row of headings has said so.
    columns: Option<[usize; 6]>,
    /// If those headings are some of a wider table's: its separator, and the places of their cells.
    table: Option<(char, Vec<usize>)>,
    /// A row of brackets so far, which a terminal or a forum may have wrapped.
    brackets: String,
    /// The last line, if any, that began a result and did not finish it.
    unfinished: Option<Error>,
}

/// The text without the codes that a terminal's capture holds.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    if !text.contains('\x1b') {
        return text.into();
    }
    pattern(r"\x1b\[[0-9;?]*[A-Za-z]").replace_all(text, "")
}

/// The lines of `code`, and those of `text` that only look like a comment.
pub fn outside_comments(text: &str, code: &str) -> String {
    let is_data = |line: &str| {
        let rest = line.trim_start().strip_prefix("//");
        rest.is_some_and(|rest| rest.trim_start().starts_with("OFFSETS"))
    };
    let lines = text.lines().zip(code.lines());
    let lines: Vec<_> = lines
        .map(|(text, code)| if is_data(text) { text } else { code })
        .collect();
    lines.join("\n")
}

/// The log's final set. In a sketch, numbers without a label do not count.
pub fn claims(
    text: &str,
    is_sketch: bool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Claim>, Error> {
    let mut reader = Reader::default();
    for (index, line) in text.lines().enumerate() {
        if line.len() <= MAX_LINE {
            reader.read(&line.to_lowercase(), index + 1);
        }
    }
    let mut sets = reader.sets;
    if is_sketch || sets.iter().any(|set| set.layout != Layout::Plain) {
        sets.retain(|set| set.layout != Layout::Plain);
    }
    let Some((last, earlier)) = sets.split_last() else {
        return reader
            .unfinished
            .filter(|_| !is_sketch)
            .map_or(Ok(Vec::new()), Err);
    };
    let claims = last.claims()?;
    if let Some(unfinished) = reader.unfinished {
        warnings.push(format!("Used line {}, and not {unfinished}.", last.line));
    }
    if differ_a_little(earlier, last)? {
        let (count, line) = (sets.len(), last.line);
        warnings.push(format!(
            "The file has {count} results that nearly agree. The last, on line {line}, was used."
        ));
    }
    warnings.extend(last.layout.warning().map(str::to_owned));
    Ok(claims)
}

/// Whether any earlier result differs from the last; an error if one differs much.
fn differ_a_little(earlier: &[Set], last: &Set) -> Result<bool, Error> {
    let mut differ = false;
    for set in earlier {
        for (axis, pair) in set.values.iter().zip(last.values).enumerate() {
            let (&Some(old), Some(new)) = pair else {
                continue;
            };
            // Rows of readings nearly agree too, so plain rows must agree exactly.
            let slack = REPEATABILITY[axis] * i32::from(set.layout != Layout::Plain);
            if (old - new).abs() > f64::from(slack) {
                let (old, new) = ((old, set.line), (new, last.line));
                return Err(Error::conflict(AXES[axis], old, new));
            }
            differ |= old != new;
        }
    }
    Ok(differ)
}

impl Layout {
    fn warning(self) -> Option<&'static str> {
        match self {
            Self::Bare | Self::Estimate => Some(
                "If the Electronic Cats library printed these, az may be about 2048 too high: its \
                 CalibrateAccel() has aimed at 2 g.",
            ),
            Self::Plain => Some("The numbers have no label, so they were taken to be offsets."),
            Self::Labelled | Self::Search => None,
        }
    }
}

impl Set {
    fn claims(&self) -> Result<Vec<Claim>, Error> {
        let values = self.values.iter().enumerate();
        values
            .filter_map(|(axis, value)| Some(Claim::new(axis, (*value)?, self.line)))
            .collect()
    }
}

impl Reader {
    fn read(&mut self, stamped: &str, line: usize) {
        let has_stamp = stamped.matches(':').count() >= 2 || stamped.trim().starts_with('[');
        let stamp = has_stamp.then(|| TIMESTAMP.find(stamped)).flatten();
        let text = stamped[stamp.map_or(0, |stamp| stamp.end())..].trim();
        let continues = !self.brackets.is_empty()
            && text
                .chars()
                .all(|c| "[,]-> \t".contains(c) || c.is_ascii_digit())
            && BRACKET.find_iter(text).count() < 6;
        if !continues {
            self.brackets.clear();
        }
        if continues || text.contains('[') && (text.contains("->") || text.starts_with("..")) {
            return self.read_brackets(text, line);
        }
        let narrowed = self.table.as_ref().map(|(separator, places)| {
            let cells: Vec<_> = text.split(*separator).collect();
            let chosen = places.iter().filter_map(|&place| cells.get(place).copied());
            chosen.collect::<Vec<_>>().join(" ")
        });
        let is_read = self.read_numbers(narrowed.as_deref().unwrap_or(text), line);
        let under_headings = self.columns.is_some() && text.contains(|c: char| c.is_ascii_digit());
        if under_headings && self.sets.is_empty() {
            let what = "there should be six plain numbers under the headings";
            self.unfinished
                .get_or_insert(Error::Incomplete { line, what });
        }
        if is_read {
            return;
        }
        if text.contains("initializing i2c") || text.contains("- done -") {
            self.run += 1;
        }
        if text.contains(char::is_alphabetic) {
            self.estimating = text.ends_with("readings");
            self.columns = text.contains('z').then(|| headings(text)).flatten();
            self.table = self.columns.and_then(|_| wider_table(text));
        }
    }

    fn push(&mut self, layout: Layout, values: [Option<f64>; 6], line: usize) {
        let (run, refines) = (self.run, |l| matches!(l, Layout::Estimate | Layout::Search));
        self.sets
            .pop_if(|last| last.run == run && refines(last.layout) && refines(layout));
        self.unfinished = None;
        self.sets.push(Set {
            layout,
            values,
            line,
            run,
        });
    }

    fn read_brackets(&mut self, text: &str, line: usize) {
        let numbers = |found: regex_lite::Captures<'_>| {
            let (_, numbers) = found.extract::<4>();
            numbers.map(|number| number.parse().unwrap_or(f64::INFINITY))
        };
        self.brackets += text;
        let groups: Vec<[f64; 4]> = BRACKET.captures_iter(&self.brackets).map(numbers).collect();
        if groups.len() >= 6 || self.brackets.len() > MAX_LINE {
            self.brackets.clear();
        }
        let is_narrow = |[low, high, ..]: &[f64; 4]| (high - low).abs() <= NARROW;
        // The search starts from [0,0], where the readings do not yet straddle their targets.
        let has_begun = groups
            .iter()
            .any(|[low, high, ..]| low != high || *low != 0.0);
        if groups.len() == 6 && has_begun && groups.iter().all(is_narrow) {
            let nearer = |axis: usize| {
                let [low, high, at_low, at_high] = groups[axis];
                let miss = |reading: f64| (reading - TARGETS[axis]).abs();
                Some(if miss(at_low) <= miss(at_high) {
                    low
                } else {
                    high
                })
            };
            self.push(Layout::Search, std::array::from_fn(nearer), line);
        } else if !groups.is_empty() {
            let what = "IMU_Zero's search had not finished";
            self.unfinished = Some(Error::Incomplete { line, what });
        }
    }

    /// Whether the line is a row of numbers, with or without a label.
    fn read_numbers(&mut self, text: &str, line: usize) -> bool {
        let row = text.trim_start_matches(|c: char| c.is_whitespace() || "/#>*.".contains(c));
        let has_progress = text[..text.len() - row.len()].contains(">.");
        let row = row.split("//").next().unwrap_or(row);
        let row = row.split('#').next().unwrap_or(row);
        let is_gap = |c: char| c.is_whitespace() || ",;:|\"'[]{}()".contains(c);
        let words: Vec<&str> = row.split(is_gap).filter(|word| !word.is_empty()).collect();
        let label = words.iter().take_while(|word| LABEL_WORDS.contains(word));
        let (label, words) = words.split_at(label.count());
        let is_labelled = label.iter().any(|word| word.starts_with("offset"));
        let values: Option<Vec<_>> = words.iter().map(|word| number(word)).collect();
        let Some(values) = values.filter(|values| !values.is_empty()) else {
            return false;
        };
        let is_printed = has_progress || words.iter().all(|word| word.ends_with(".00000"));
        let layout = match () {
            () if is_labelled => Layout::Labelled,
            () if self.estimating && is_printed => Layout::Estimate,
            () if is_printed => Layout::Bare,
            () => Layout::Plain,
        };
        if values.len() == 6 && BRACKETED.is_match(row) {
            let what = "a number in round brackets may be negative, so write it without them";
            self.unfinished = Some(Error::Incomplete { line, what });
        } else if values.len() == 6 {
            let columns = self.columns.unwrap_or([0, 1, 2, 3, 4, 5]);
            self.push(layout, columns.map(|column| values[column]), line);
        } else if layout != Layout::Plain {
            let what = "there should be six offsets, ax, ay, az, gx, gy and gz";
            self.unfinished = Some(Error::Incomplete { line, what });
        }
        true
    }
}

/// A printed number, or `Some(None)` for an offset that is left unset.
fn number(word: &str) -> Option<Option<f64>> {
    let digits = word.trim_start_matches(['-', '+']);
    let sign = if word.starts_with('-') { -1.0 } else { 1.0 };
    match digits.as_bytes() {
        b"null" | b"unset" => Some(None),
        [b'0', b'x', ..] => literal(digits).map(|value| Some(sign * value)),
        _ => word.parse().ok().map(Some),
    }
}

/// The axes that a line names, in its order.
fn axes_named(text: &str) -> Vec<usize> {
    let axis = |found: regex_lite::Captures<'_>| {
        let part = |a, b| found.get(a).or(found.get(b)).map_or("", |m| m.as_str());
        let name = format!("{}{}", part(2, 3), part(1, 4));
        AXES.iter().position(|&axis| axis == name)
    };
    HEADING.captures_iter(text).filter_map(axis).collect()
}

/// The last axis that these words name.
pub fn axis_named(words: &str) -> Option<usize> {
    axes_named(words).pop()
}

/// The column of each axis, if the line names each once.
fn headings(text: &str) -> Option<[usize; 6]> {
    let axes = axes_named(text);
    let columns = [0, 1, 2, 3, 4, 5].map(|axis| axes.iter().position(|&named| named == axis));
    (axes.len() == 6 && !columns.contains(&None)).then(|| columns.map(Option::unwrap_or_default))
}

/// The separator and the places of the axes' cells, if a row of headings has other cells too.
fn wider_table(text: &str) -> Option<(char, Vec<usize>)> {
    [',', ';', '\t'].into_iter().find_map(|separator| {
        let cells: Vec<_> = text.split(separator).collect();
        let is_axis = |&place: &usize| HEADING.is_match(cells[place]);
        let places: Vec<_> = (0..cells.len()).filter(is_axis).collect();
        let is_named = |cell: &&&str| cell.contains(char::is_alphabetic);
        let is_wider = cells.iter().filter(is_named).count() > 6;
        (places.len() == 6 && is_wider).then_some((separator, places))
    })
}
