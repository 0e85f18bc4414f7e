//! Words out. Results go to standard output, remarks and progress to standard error.
//!
//! Nothing here panics on a closed pipe, as `println!` does, and the command goes on to finish
//! its work: a motor test must not be abandoned halfway because `head` has seen enough.

use std::fmt::Display;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::ops::Range;

use comfy_table::{CellAlignment, Table, presets};
use indicatif::{ProgressBar, ProgressStyle};
use text::printable;

/// Prints a line of results. Takes what `format!` takes.
#[macro_export]
macro_rules! say {
    () => { $crate::ui::line("") };
    ($($format:tt)+) => { $crate::ui::line(format_args!($($format)+)) };
}

/// Prints a remark on standard error, where it does not disturb `--json`.
#[macro_export]
macro_rules! note {
    ($($format:tt)+) => { $crate::ui::remark(format_args!($($format)+)) };
}

/// See [`say!`].
pub fn line(text: impl Display) {
    let _ = writeln!(io::stdout(), "{}", printable(&text.to_string()));
}

/// See [`note!`].
pub fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(&text.to_string()));
}

/// A line from the user, trimmed and in lower case. `None` at the end of the input.
pub fn ask(prompt: &str) -> Option<String> {
    ask_on(&mut io::stdin().lock(), &mut io::stderr(), prompt)
}

/// The same on any terminal. With nobody to read the question, no answer to it can be trusted.
pub fn ask_on(input: &mut impl BufRead, output: &mut impl Write, prompt: &str) -> Option<String> {
    const MAX_LINE: u64 = 1000;
    write!(output, "{} ", printable(prompt)).ok()?;
    output.flush().ok()?;
    let mut line = Vec::new();
    if input.take(MAX_LINE).read_until(b'\n', &mut line).ok()? == 0 {
        writeln!(output).ok()?;
        return None;
    }
    Some(text::decode(&line).trim().to_lowercase())
}

/// Whether the user answers yes.
pub fn agrees(question: &str) -> bool {
    let answer = ask(&format!("{question} [y/N]"));
    matches!(answer.as_deref(), Some("y" | "yes"))
}

/// Prints a drawing in black on white, whatever the terminal's colours: a QR code needs that.
pub fn black_on_white(drawing: &str) {
    let (on, off) = if io::stdout().is_terminal() {
        ("\x1b[30;107m", "\x1b[0m")
    } else {
        ("", "")
    };
    for row in printable(drawing).lines() {
        let _ = writeln!(io::stdout(), "{on}{row}{off}");
    }
}

/// Prints `value` as JSON.
pub fn json(value: &impl serde::Serialize) -> miette::Result<()> {
    let text = serde_json::to_string_pretty(value).map_err(|error| miette::miette!("{error}"))?;
    line(text);
    Ok(())
}

/// Prints an error with its source line and remedy.
pub fn error(error: &miette::Report) {
    let _ = writeln!(io::stderr(), "{error:?}");
}

/// Prints an error as JSON, on one line: it may end a stream of such lines.
pub fn json_error(error: &miette::Report) {
    let causes = error.chain().map(ToString::to_string);
    let help = error.help().map(|help| help.to_string());
    let words: Vec<_> = causes.chain(help).collect();
    line(serde_json::json!({ "error": words.join(" ") }));
}

/// A bar of `total` steps, or a count if `total` is 0. It shows only on a terminal, and clears
/// itself when dropped.
pub fn progress(label: &str, total: u64) -> ProgressBar {
    let bar = ProgressBar::no_length().with_message(label.to_owned());
    bar.set_style(style("{msg} {spinner} {pos} {elapsed}"));
    advance(&bar, 0, (total > 0).then_some(total));
    bar
}

/// Shows a batch's progress, as [`measure::batch::Progress`] reports it.
pub fn advance(bar: &ProgressBar, done: u64, total: Option<u64>) {
    if let Some(total) = total.filter(|_| total != bar.length()) {
        bar.set_style(style("{msg} {bar:30} {pos}/{len} {elapsed}"));
        bar.set_length(total);
    }
    bar.set_position(done);
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

/// Breaks each line between words to fit 80 columns, and indents what runs over.
pub fn wrapped(text: &str, indent: usize) -> String {
    let indent = " ".repeat(indent);
    let options = textwrap::Options::new(79).subsequent_indent(&indent);
    let lines = text.lines().map(|line| textwrap::fill(line, &options));
    lines.collect::<Vec<_>>().join("\n")
}

/// Rows in columns, with no rules. Those in `figures` are aligned to the right.
pub fn table<Row: Into<comfy_table::Row>>(
    rows: impl IntoIterator<Item = Row>,
    figures: Range<usize>,
) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if figures.contains(&index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}
