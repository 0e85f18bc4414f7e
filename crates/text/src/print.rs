//! Text from a user or a robot, made fit for a message.

use std::path::Path;

/// A path, fit to print.
pub fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// Text from a file or a robot, with the codes that could command a terminal, or reorder what it
/// shows, replaced.
pub fn printable(text: &str) -> String {
    let harmful = |c: char| {
        c.is_control() && !matches!(c, '\n' | '\t')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(harmful, "\u{fffd}")
}

/// The start of `text`, printable and on one line, to quote in a message.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let start: String = text.chars().take(MAX_CHARS).collect();
    let more = if start.len() < text.len() { "…" } else { "" };
    printable(&start).replace('\n', " ") + more
}

/// The one of `names` that `typed` was most likely meant to be, if any is close.
pub fn closest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = excerpt(typed).to_lowercase();
    let scored = names
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&typed, &name.to_lowercase()), name));
    scored
        .filter(|&(score, _)| score > 0.8)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, name)| name)
}
