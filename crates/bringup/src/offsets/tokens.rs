//! From a sketch's text to the words that its compiler would see.

use std::collections::HashMap;

use logos::Logos;

use super::{Error, evaluate};

/// The most words that a file may come to, with its macros expanded.
const MAX_TOKENS: usize = 1_000_000;
/// How deep one macro may lead into others.
const MAX_EXPANSION_DEPTH: usize = 16;
/// How the headers of the usual libraries begin. They define none of a builder's switches.
const LIBRARIES: [&str; 4] = ["mpu6050", "i2cdev", "wire", "arduino"];

/// What the compiler does not see as code. A string that is never closed ends with its line.
#[derive(Logos, PartialEq)]
enum Part {
    #[regex(r"//[^\n]*", allow_greedy = true)]
    #[regex(r"/\*([^*]|\*+[^*/])*(\*+/?)?")]
    #[regex(r#""([^"\\\n]|\\[^\n])*"?|'"'"#)]
    Hidden,
    #[regex(r#"include ?"|(?s:.)"#, priority = 0)]
    Code,
}

/// A name, a number, an operator of two signs, or any other sign.
#[derive(Logos)]
#[logos(skip r"\s+")]
enum Word {
    #[regex(r"[a-zA-Z_\u{c0}-\u{167f}\u{3041}-\u{d7ff}][0-9a-zA-Z_\u{c0}-\u{167f}\u{3041}-\u{d7ff}]*|[0-9][0-9a-zA-Z_.]*")]
    #[regex(r"->|::|&&|\|\||\+\+|--|[-+*/|&^=!<>]=")]
    #[regex(r"\S", priority = 0)]
    Any,
}

/// A name, a number or an operator.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

/// Whether a token is an identifier or a keyword.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The text with comments and literal strings blanked, line for line.
pub fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    for (part, span) in Part::lexer(text).spanned() {
        if part == Ok(Part::Hidden) {
            code.push(' ');
            code.extend(text[span].matches('\n'));
        } else {
            code += &text[span];
        }
    }
    code
}

fn split(text: &str, line: usize) -> impl Iterator<Item = Token<'_>> {
    let words = Word::lexer(text).spanned();
    words.map(move |(_, span)| Token {
        text: &text[span],
        line,
    })
}

/// A macro without arguments.
struct Macro<'a> {
    body: Vec<Token<'a>>,
    line: usize,
}

/// One level of `#if`. A condition that the file does not settle keeps every branch, so that
/// branches that disagree are refused.
struct Branch {
    live: bool,
    settled: bool,
}

/// A sketch after its preprocessor.
#[derive(Default)]
pub struct Preprocessed<'a> {
    pub tokens: Vec<Token<'a>>,
    /// Macros with two definitions, which are left unexpanded.
    pub clashes: HashMap<&'a str, Error>,
    macros: HashMap<&'a str, Macro<'a>>,
    branches: Vec<Branch>,
    /// Whether it includes a header of the builder's own, which could define anything.
    has_unseen_header: bool,
    expansions: usize,
}

impl<'a> Preprocessed<'a> {
    pub fn new(code: &'a str) -> Result<Self, Error> {
        let mut this = Self::default();
        let mut words = Vec::new();
        for (index, text) in code.lines().enumerate() {
            let continued = text.trim_end().strip_suffix('\\');
            words.extend(split(continued.unwrap_or(text), index + 1));
            if continued.is_none() {
                this.line(&words, text)?;
                words.clear();
            }
        }
        Ok(this)
    }

    fn line(&mut self, words: &[Token<'a>], text: &str) -> Result<(), Error> {
        match words {
            [hash, directive, rest @ ..] if hash.text == "#" => {
                self.directive(&directive.text.to_ascii_lowercase(), rest, text)
            }
            _ if self.is_live() => {
                let expanded = self.expand(words, 0)?;
                self.tokens.extend(expanded);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn is_live(&self) -> bool {
        self.branches.last().is_none_or(|branch| branch.live)
    }

    fn directive(&mut self, name: &str, rest: &[Token<'a>], text: &str) -> Result<(), Error> {
        match (name, rest) {
            ("if" | "ifdef" | "ifndef", _) => {
                let settled = !self.is_live();
                let holds = self.condition(name, rest)?;
                self.enter(settled, holds);
            }
            ("elif" | "else", _) => {
                let holds = self.condition(name, rest)?;
                if let Some(Branch { settled, .. }) = self.branches.pop() {
                    self.enter(settled, holds);
                }
            }
            ("endif", _) => drop(self.branches.pop()),
            _ if !self.is_live() => {}
            ("include", [quote, header, ..]) if quote.text == "\"" => {
                let header = header.text.to_ascii_lowercase();
                self.has_unseen_header |= !LIBRARIES.iter().any(|name| header.starts_with(name));
            }
            ("undef", [name]) => drop(self.macros.remove(name.text)),
            ("define", [name, body @ ..]) if !text.contains(&format!("{}(", name.text)) => {
                self.define(*name, body);
            }
            _ => {}
        }
        Ok(())
    }

    fn enter(&mut self, settled: bool, holds: Option<bool>) {
        self.branches.push(Branch {
            live: !settled && holds != Some(false),
            settled: settled || holds == Some(true),
        });
    }

    fn define(&mut self, name: Token<'a>, body: &[Token<'a>]) {
        let written = |body: &[Token<'_>]| -> String {
            body.iter().take(40).map(|token| token.text).collect()
        };
        if let Some(old) = self.macros.get(name.text)
            && written(&old.body) != written(body)
        {
            let (first, second) = ((written(&old.body), old.line), (written(body), name.line));
            self.clashes
                .insert(name.text, Error::conflict(name.text, first, second));
        }
        let (body, line) = (body.to_vec(), name.line);
        self.macros.insert(name.text, Macro { body, line });
    }

    fn is_defined(&self, name: &str) -> Option<bool> {
        let from_toolchain = ["_", "ARDUINO", "ESP"].iter().any(|p| name.starts_with(p));
        let in_file = self.macros.contains_key(name);
        (in_file || !(from_toolchain || self.has_unseen_header)).then_some(in_file)
    }

    /// Whether a condition holds, if the file settles it.
    fn condition(&mut self, directive: &str, words: &[Token<'a>]) -> Result<Option<bool>, Error> {
        let defined = words.first().and_then(|name| self.is_defined(name.text));
        match directive {
            "else" => return Ok(Some(true)),
            "ifdef" => return Ok(defined),
            "ifndef" => return Ok(defined.map(|defined| !defined)),
            _ => {}
        }
        let (mut plain, mut asking) = (Vec::new(), false);
        for &word in words {
            if word.text == "defined" {
                asking = true;
            } else if is_name(word.text) && std::mem::take(&mut asking) {
                let Some(defined) = self.is_defined(word.text) else {
                    return Ok(None);
                };
                let text = if defined { "1" } else { "0" };
                plain.push(Token { text, ..word });
            } else {
                plain.push(word);
            }
        }
        let expanded = self.expand(&plain, 0)?;
        Ok(evaluate::constant(expanded).map(|value| value != 0.0))
    }

    fn expand(&mut self, words: &[Token<'a>], depth: usize) -> Result<Vec<Token<'a>>, Error> {
        self.expansions += words.len();
        if self.expansions > MAX_TOKENS {
            return Err(Error::TooLarge);
        }
        let mut expanded = Vec::new();
        for word in words {
            let plain = depth == MAX_EXPANSION_DEPTH || self.clashes.contains_key(word.text);
            match self.macros.get(word.text).filter(|_| !plain) {
                Some(found) => {
                    let line = word.line;
                    let body: Vec<_> = found.body.iter().map(|&t| Token { line, ..t }).collect();
                    expanded.extend(self.expand(&body, depth + 1)?);
                }
                None => expanded.push(*word),
            }
        }
        Ok(expanded)
    }
}
