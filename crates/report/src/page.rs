//! The page around the plots.

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use crate::{Check, Report, Table};

const STYLE: &str = include_str!("../assets/report.css");
const SCRIPTS: [&str; 2] = [
    include_str!("../assets/scene.js"),
    include_str!("../assets/report.js"),
];

impl Report {
    /// The whole page.
    pub fn to_html(&self) -> String {
        let playable = self.animation.as_ref().filter(|run| run.frames.len() > 1);
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · teeter" }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    (self.header())
                    main {
                        .top { @if playable.is_some() { (stage()) } (self.results()) }
                        .plots {
                            @for plot in &self.plots { (plot) }
                            @for table in &self.tables { (table) }
                        }
                    }
                    footer { @for note in &self.notes { p { (prose(note)) } } }
                    @if let Some(run) = playable {
                        script #run type="application/json" { (PreEscaped(run.to_json())) }
                        script type="module" { (PreEscaped(SCRIPTS.concat())) }
                    }
                }
            }
        };
        // HTML cannot hold control codes, escaped or not.
        page.0
            .replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{fffd}")
    }

    fn header(&self) -> Markup {
        let total = self.checks.len();
        let failed = self.checks.iter().filter(|check| !check.passed).count();
        html! {
            header {
                p.brand { "teeter" }
                .headline {
                    h1 { (prose(&self.title)) }
                    @if failed > 0 {
                        p.verdict.fail { (failed) " of " (total) " not as expected" }
                    } @else if total > 0 {
                        p.verdict.pass { (total) " of " (total) " as expected" }
                    }
                }
                p.summary { (prose(&self.summary)) }
                dl {
                    @for (name, value) in &self.facts {
                        div { dt { (prose(name)) } dd { (prose(value)) } }
                    }
                }
            }
        }
    }

    fn results(&self) -> Markup {
        html! {
            @if !self.checks.is_empty() {
                section.card.results { h2 { "Results" } ol { @for check in &self.checks { (check) } } }
            }
            @for (heading, sentences) in &self.lists {
                section.card.results {
                    h2 { (prose(heading)) }
                    ol { @for sentence in sentences { li { (prose(sentence)) } } }
                }
            }
        }
    }
}

/// Text, with what stands between two backticks as code.
fn prose(mut text: &str) -> Markup {
    let mut pairs = Vec::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) = rest.split_once('`')
    {
        pairs.push((before, code));
        text = after;
    }
    html! { @for (before, code) in pairs { (before) code { (code) } } (text) }
}

fn stage() -> Markup {
    html! {
        section.card.stage {
            canvas role="img" aria-label="An animation of the robot" {}
            p #readout {}
            .controls {
                button #play { "Play" }
                input #time type="range" step="any" aria-label="Time";
                select #rate aria-label="Playback speed" {
                    @for rate in ["0.1", "0.25", "1", "4"] {
                        option value=(rate) selected[rate == "1"] { (rate) "×" }
                    }
                }
            }
        }
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        html! {
            section.card { table {
                tr { @for cell in &self.head { th { (prose(cell)) } } }
                @for row in &self.rows { tr { @for cell in row { td { (prose(cell)) } } } }
            } }
        }
    }
}

impl Render for Check {
    fn render(&self) -> Markup {
        let (class, sign) = [("fail", "✕"), ("pass", "✓")][usize::from(self.passed)];
        html! {
            li {
                span.sign.(class) role="img" aria-label=(class) { (sign) }
                div { (prose(&self.name)) @for detail in &self.details { small { (prose(detail)) } } }
                @if let Some(at_s) = self.at_s {
                    button data-seek=(at_s) title="Play from here" { (format!("{at_s:.1} s")) }
                }
            }
        }
    }
}
