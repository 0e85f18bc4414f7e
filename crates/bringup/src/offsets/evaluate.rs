//! Works out a constant expression of C.

use std::cell::Cell;
use std::collections::HashMap;

use super::Error;
use super::names::{Definition, Program, Span};
use super::tokens::{Token, is_name};

/// Limits that end circular definitions, and those that double at each step.
const MAX_DEPTH: usize = 64;
const MAX_STEPS: usize = 100_000;
/// Binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 5] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", ">", "<=", ">="],
    &["+", "-"],
    &["*", "/"],
];
/// Words that pass a whole number on unchanged, as a cast or as a function.
const TRANSPARENT: [&str; 9] = [
    "int",
    "int16_t",
    "uint16_t",
    "int32_t",
    "short",
    "long",
    "static_cast",
    "pgm_read_word",
    "pgm_read_word_near",
];

/// A step into an array or a `struct`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Selector<'a> {
    Index(usize),
    Field(&'a str),
}

/// The value of an expression without names, if it is one.
pub fn constant(tokens: Vec<Token<'_>>) -> Option<f64> {
    let all = 0..tokens.len();
    let (program, clashes) = (Program::new(tokens), HashMap::new());
    Evaluator::new(&program, &clashes).value(all).ok()
}

pub struct Evaluator<'a> {
    program: &'a Program<'a>,
    clashes: &'a HashMap<&'a str, Error>,
    steps: Cell<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program<'a>, clashes: &'a HashMap<&'a str, Error>) -> Self {
        Self {
            program,
            clashes,
            steps: Cell::new(0),
        }
    }

    pub fn value(&self, span: Span) -> Result<f64, Error> {
        self.select(span, &[], 0)
    }

    fn line(&self, at: usize) -> usize {
        let tokens = &self.program.tokens;
        tokens.get(at).or(tokens.last()).map_or(1, |t| t.line)
    }

    fn unresolved(&self, at: usize, why: &str) -> Error {
        let word: String = self.program.text(at).chars().take(40).collect();
        Error::Unresolved {
            line: self.line(at),
            why: format!("`{word}` {why}"),
        }
    }

    /// The number that `path` leads to in the value of `span`.
    fn select(&self, span: Span, path: &[Selector<'a>], depth: usize) -> Result<f64, Error> {
        let (program, start) = (self.program, span.start);
        self.steps.set(self.steps.get() + 1 + span.len() / 64);
        if depth > MAX_DEPTH || self.steps.get() > MAX_STEPS {
            return Err(self.unresolved(start, "is defined in a circle, or too deeply"));
        }
        if program.text(start) == "{" {
            let (step, rest) = path.split_first().unwrap_or((&Selector::Index(0), &[]));
            return self.select(self.member(start, *step)?, rest, depth + 1);
        }
        if is_name(program.text(start)) && program.selectors(start).end == span.end {
            return self.lookup(start, path, depth + 1);
        }
        if !path.is_empty() {
            return Err(self.unresolved(start, "is not a list of constants"));
        }
        match self.operator(&span) {
            Some(at) => self.binary(span, at, depth + 1),
            None => self.unary(span, depth + 1),
        }
    }

    /// One value of the list that opens at `open`.
    fn member(&self, open: usize, step: Selector<'a>) -> Result<Span, Error> {
        let (program, items) = (self.program, self.program.items(open));
        let is_designated = |item: &Span| program.text(item.start) == ".";
        let found = match step {
            Selector::Field(name) if items.iter().any(is_designated) => items
                .iter()
                .find(|item| is_designated(item) && program.text(item.start + 1) == name)
                .map(|item| item.start + 3..item.end),
            Selector::Field(name) => program
                .place_of_field(name)
                .and_then(|place| items.get(place).cloned()),
            Selector::Index(place) => items.get(place).cloned(),
        };
        found.ok_or_else(|| self.unresolved(open, "opens a list that lacks the value asked for"))
    }

    /// The binary operator that is applied last.
    fn operator(&self, span: &Span) -> Option<usize> {
        let program = self.program;
        let (mut last, mut at, mut after_value) = (None, span.start, false);
        while at < span.end {
            let text = program.text(at);
            let level = LEVELS.iter().position(|level| level.contains(&text));
            if let Some(level) = level.filter(|_| after_value)
                && last.is_none_or(|(loosest, _)| level <= loosest)
            {
                last = Some((level, at));
            }
            let cast = self.cast_end(at);
            after_value = level.is_none() && cast.is_none() && text != "!";
            at = cast.unwrap_or(program.after(at));
        }
        last.map(|(_, at)| at)
    }

    /// Where the operand begins, if a cast begins at `at`.
    fn cast_end(&self, at: usize) -> Option<usize> {
        let is_type = |at| TRANSPARENT.contains(&self.program.text(at));
        match [0, 1, 2].map(|ahead| self.program.text(at + ahead)) {
            ["(", _, ")"] if is_type(at + 1) => Some(at + 3),
            [_, "(", _] if is_type(at) => Some(at + 1),
            [_, "<", _] if is_type(at) && is_type(at + 2) => Some(at + 4),
            _ => None,
        }
    }

    fn binary(&self, span: Span, at: usize, depth: usize) -> Result<f64, Error> {
        let left = self.select(span.start..at, &[], depth)?;
        let right = self.select(at + 1..span.end, &[], depth)?;
        Ok(match self.program.text(at) {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            // Whole or not, the quotient is cut on its way into the register.
            "/" => (left / right).trunc(),
            "||" => f64::from(left != 0.0 || right != 0.0),
            "&&" => f64::from(left != 0.0 && right != 0.0),
            "==" => f64::from(left == right),
            "!=" => f64::from(left != right),
            "<" => f64::from(left < right),
            ">" => f64::from(left > right),
            "<=" => f64::from(left <= right),
            _ => f64::from(left >= right),
        })
    }

    fn unary(&self, span: Span, depth: usize) -> Result<f64, Error> {
        let (program, start) = (self.program, span.start);
        let from = |start: usize| self.select(start..span.end, &[], depth);
        let refusal = || self.unresolved(start, "is not a constant");
        match (program.text(start), self.cast_end(start)) {
            _ if span.is_empty() => Err(refusal()),
            (_, Some(operand)) => from(operand),
            ("-", _) => Ok(-from(start + 1)?),
            ("+" | "&", _) => from(start + 1),
            ("!", _) => Ok(f64::from(from(start + 1)? == 0.0)),
            ("(", _) if program.after(start) == span.end => {
                self.select(program.inside(start), &[], depth)
            }
            (text, _) if span.len() == 1 => literal(text).ok_or_else(refusal),
            _ => Err(refusal()),
        }
    }

    fn path(&self, selectors: Span, depth: usize) -> Result<Vec<Selector<'a>>, Error> {
        let (mut path, mut at) = (Vec::new(), selectors.start);
        while at < selectors.end {
            if self.program.text(at) == "[" {
                let index = self.select(self.program.inside(at), &[], depth)?;
                path.push(Selector::Index(index as i64 as usize));
                at = self.program.after(at);
            } else {
                path.push(Selector::Field(self.program.text(at + 1)));
                at += 2;
            }
        }
        Ok(path)
    }

    /// The one value that the sketch gives to the name at `at`, with its selectors and then `more`.
    fn lookup(&self, at: usize, more: &[Selector<'a>], depth: usize) -> Result<f64, Error> {
        let name = self.program.text(at);
        if let Some(clash) = self.clashes.get(name) {
            return Err(clash.clone());
        }
        let mut path = self.path(self.program.selectors(at), depth)?;
        path.extend(more);
        let mut found: Option<(f64, usize)> = None;
        let definitions = self.program.definitions(at);
        self.steps.set(self.steps.get() + definitions.len());
        for definition in definitions {
            let Some(next) = self.defined(definition, &path, depth)? else {
                continue;
            };
            let first = *found.get_or_insert(next);
            if first.0.to_bits() != next.0.to_bits() && first.0 != next.0 {
                return Err(Error::conflict(name, first, next));
            }
        }
        let value = found.map(|(value, _)| value).or_else(|| literal(name));
        value.ok_or_else(|| self.unresolved(at, "gets no value in this file"))
    }

    /// The value and line of a definition, unless it concerns another member.
    fn defined(
        &self,
        definition: Definition,
        path: &[Selector<'a>],
        depth: usize,
    ) -> Result<Option<(f64, usize)>, Error> {
        match definition {
            Definition::Changed(at) => Err(self.unresolved(at, "changes as the sketch runs")),
            Definition::Counted { from, steps } => {
                let line = from.as_ref().map_or(1, |from| self.line(from.start));
                let base = from.map_or(Ok(0.0), |from| self.select(from, &[], depth))?;
                Ok(Some((base + steps as f64, line)))
            }
            Definition::Assigned { selectors, value } => {
                let line = self.line(value.start);
                let rest = path.strip_prefix(self.path(selectors, depth)?.as_slice());
                rest.map(|rest| Ok((self.select(value, rest, depth)?, line)))
                    .transpose()
            }
        }
    }
}

/// A number as C reads it.
pub fn literal(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let whole = text.trim_end_matches(['u', 'l']);
    let (digits, radix) = match whole.as_bytes() {
        b"true" => return Some(1.0),
        b"false" => return Some(0.0),
        [b'0', b'x', ..] => (&whole[2..], 16),
        [b'0', b'b', ..] => (&whole[2..], 2),
        [b'0', _, ..] if !whole.contains('.') => (whole, 8),
        [b'0'..=b'9', ..] => return whole.trim_end_matches('f').parse().ok(),
        _ => return None,
    };
    // Sixteen bits that are spelt out are the register's own, sign included.
    let bits = u32::from_str_radix(digits, radix).ok()?;
    Some(u16::try_from(bits).map_or(f64::from(bits), |bits| f64::from(bits.cast_signed())))
}
