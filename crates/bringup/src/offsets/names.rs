//! Where a sketch gives each of its names a value.
//!
//! Scopes and the order of statements are ignored, apart from a function's parameters. That can
//! only make a clear sketch look ambiguous, never the reverse.

use std::collections::HashMap;
use std::ops::Range;

use super::tokens::{Token, is_name};

/// Some of a program's tokens.
pub type Span = Range<usize>;

/// One place where a name gets a value.
#[derive(Clone, Debug)]
pub enum Definition {
    /// `name[..].field = value`, with the selectors and the value.
    Assigned { selectors: Span, value: Span },
    /// A member of an `enum`, so many after the last one with a value.
    Counted { from: Option<Span>, steps: usize },
    /// It is changed as the sketch runs, at this token.
    Changed(usize),
}

struct Function<'a> {
    name: &'a str,
    parameters: Vec<&'a str>,
    body: Span,
}

/// A program's tokens, indexed.
#[derive(Default)]
pub struct Program<'a> {
    pub tokens: Vec<Token<'a>>,
    /// For an opening bracket, the index of its partner; for any other token, its own.
    partners: Vec<usize>,
    definitions: HashMap<&'a str, Vec<Definition>>,
    /// The places of each field among those of its `struct`s.
    fields: HashMap<&'a str, Vec<usize>>,
    functions: Vec<Function<'a>>,
    calls: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Program<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        let mut partners: Vec<usize> = (0..tokens.len()).collect();
        let mut open = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open.pop().into_iter().for_each(|from| partners[from] = at),
                _ => {}
            }
        }
        let mut program = Self {
            tokens,
            partners,
            ..Self::default()
        };
        for at in 0..program.tokens.len() {
            if is_name(program.text(at)) {
                program.index(at);
            }
        }
        program
    }

    /// A token's text; empty beyond either end.
    pub fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    /// The text of the token before.
    pub fn before(&self, at: usize) -> &'a str {
        self.text(at.wrapping_sub(1))
    }

    /// What lies between the bracket at `open` and its partner.
    pub fn inside(&self, open: usize) -> Span {
        open + 1..self.after(open).saturating_sub(1).max(open + 1)
    }

    /// The index after a token, or after its partner if it is an opening bracket.
    pub fn after(&self, at: usize) -> usize {
        self.partners.get(at).unwrap_or(&at) + 1
    }

    /// The items of the list that opens at `open`, which commas or semicolons part.
    pub fn items(&self, open: usize) -> Vec<Span> {
        let (mut items, list) = (Vec::new(), self.inside(open));
        let mut at = list.start;
        while at < list.end {
            let item = self.item(at);
            at = item.end + 1;
            items.push(item);
        }
        items
    }

    fn item(&self, start: usize) -> Span {
        /// No constant is longer, and a log full of `=` would take quadratic time without a limit.
        const MAX_WORDS: usize = 64;
        let mut end = start;
        for _ in 0..MAX_WORDS {
            if matches!(self.text(end), "" | "," | ";" | ")" | "]" | "}") {
                break;
            }
            end = self.after(end);
        }
        start..end
    }

    /// The indexes and fields that follow the name at `at`.
    pub fn selectors(&self, at: usize) -> Span {
        let mut end = at + 1;
        loop {
            end = match self.text(end) {
                "[" => self.after(end),
                "." | "->" if is_name(self.text(end + 1)) => end + 2,
                _ => return at + 1..end,
            };
        }
    }

    /// Every place that can give its value to the name at `at`.
    pub fn definitions(&self, at: usize) -> Vec<Definition> {
        let name = self.text(at);
        let mut found = self.definitions.get(name).cloned().unwrap_or_default();
        let before = self.functions.partition_point(|f| f.body.start <= at);
        if let Some(function) = self.functions[..before].last()
            && function.body.contains(&at)
            && let Some(place) = function.parameters.iter().position(|&p| p == name)
        {
            found.retain(|definition| match definition {
                Definition::Assigned { value, .. } => function.body.contains(&value.start),
                Definition::Changed(at) => function.body.contains(at),
                Definition::Counted { .. } => false,
            });
            let calls = self.calls.get(function.name).into_iter().flatten();
            let passed = calls.filter_map(|&open| self.items(open).into_iter().nth(place));
            found.extend(passed.map(|value| Definition::Assigned {
                selectors: 0..0,
                value,
            }));
        }
        found
    }

    /// A field's place in a list of initial values, if every `struct` agrees on it.
    pub fn place_of_field(&self, name: &str) -> Option<usize> {
        let (first, others) = self.fields.get(name)?.split_first()?;
        others.iter().all(|place| place == first).then_some(*first)
    }

    fn define(&mut self, at: usize, definition: Definition) {
        let name = self.text(at);
        self.definitions.entry(name).or_default().push(definition);
    }

    fn index(&mut self, at: usize) {
        let body = (at + 1..at + 6).find(|&next| matches!(self.text(next), "{" | ";" | "="));
        match (self.text(at), body.filter(|&open| self.text(open) == "{")) {
            ("enum", Some(open)) => self.index_enum(open),
            ("struct", Some(open)) => self.index_struct(open),
            _ if self.text(at + 1) == "(" => self.index_function(at),
            _ if matches!(self.before(at), "." | "->" | "struct" | "enum" | "class") => {}
            _ => self.index_variable(at),
        }
    }

    fn index_variable(&mut self, at: usize) {
        let selectors = self.selectors(at);
        let next = selectors.end + usize::from(self.text(selectors.end) == "PROGMEM");
        let start = match self.text(next) {
            "=" => next + 1,
            "{" => next,
            "++" | "--" | "+=" | "-=" | "*=" | "/=" | "|=" | "&=" | "^=" => {
                return self.define(at, Definition::Changed(at));
            }
            _ if matches!(self.before(at), "++" | "--") => {
                return self.define(at, Definition::Changed(at));
            }
            _ => return,
        };
        // Brackets before a list give the array's size, not an index.
        let selectors = if self.text(start) == "{" {
            0..0
        } else {
            selectors
        };
        let value = self.item(start);
        self.define(at, Definition::Assigned { selectors, value });
    }

    fn index_enum(&mut self, open: usize) {
        let (mut from, mut steps) = (None, 0);
        for item in self.items(open) {
            if self.text(item.start + 1) == "=" {
                (from, steps) = (Some(item.start + 2..item.end), 0);
            } else {
                let from = from.clone();
                self.define(item.start, Definition::Counted { from, steps });
            }
            steps += 1;
        }
    }

    fn index_struct(&mut self, open: usize) {
        for (place, item) in self.items(open).into_iter().enumerate() {
            let name = self.declared(item);
            self.fields.entry(name).or_default().push(place);
        }
    }

    /// The name in a declaration such as `const int16_t trim[3]`.
    fn declared(&self, item: Span) -> &'a str {
        let words = item.map(|at| self.text(at));
        let words = words.take_while(|&word| !matches!(word, "[" | "=" | "{" | "("));
        words.filter(|word| is_name(word)).last().unwrap_or("")
    }

    fn index_function(&mut self, at: usize) {
        let (name, open) = (self.text(at), at + 1);
        let has_type = is_name(self.before(at)) && !matches!(self.before(at), "else" | "return");
        if has_type && self.text(self.after(open)) == "{" {
            let parameters = self.items(open).into_iter();
            self.functions.push(Function {
                name,
                parameters: parameters.map(|item| self.declared(item)).collect(),
                body: self.inside(self.after(open)),
            });
        } else if !has_type {
            self.calls.entry(name).or_default().push(open);
            self.index_outputs(name, open);
        }
    }

    /// Notes what a call can overwrite, as `EEPROM.get(0, trim)` and `measure(&trim)` do.
    fn index_outputs(&mut self, name: &str, open: usize) {
        let fills = matches!(name, "get" | "memcpy" | "readBytes" | "eeprom_read_block");
        for item in self.items(open) {
            let by_address = self.text(item.start) == "&" && !name.starts_with("pgm_read");
            if by_address || fills {
                let at = item.start + usize::from(by_address);
                self.define(at, Definition::Changed(at));
            }
        }
    }
}
