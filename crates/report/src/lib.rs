//! Self-contained HTML reports: results, plots and an animation of the robot.
//!
//! Fill in a [`Report`] and call [`Report::to_html`]. The plots are SVG and need no script; the
//! script only plays the animation. All text is escaped, and the page loads nothing. Outside the
//! plots, text between backticks shows as code.

mod animation;
mod axis;
mod page;
mod plot;

use maud::Render;
use serde::Serialize;

pub use animation::{Animation, Frame, Pose, Shape};
pub use plot::{Kind, MAX_SERIES, Mark, Plot, Series};

/// One page. Parts that are empty are left out.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub title: String,
    /// A paragraph under the title.
    pub summary: String,
    /// Short labelled facts, such as the robot's name and the seed.
    pub facts: Vec<(String, String)>,
    pub checks: Vec<Check>,
    /// Headings, each with its sentences. They stand beside the checks.
    pub lists: Vec<(String, Vec<String>)>,
    pub animation: Option<Animation>,
    pub plots: Vec<Plot>,
    pub tables: Vec<Table>,
    /// Small print at the foot, a paragraph each.
    pub notes: Vec<String>,
}

impl Report {
    /// For the app, which lays it out itself. The plots are escaped markup, and all else is plain text.
    pub fn to_json(&self) -> serde_json::Value {
        let plots = Vec::from_iter(self.plots.iter().map(|plot| plot.render().into_string()));
        serde_json::json!({
            "title": self.title,
            "summary": self.summary,
            "facts": self.facts,
            "checks": self.checks,
            "lists": self.lists,
            "plots": plots,
            "tables": self.tables,
            "notes": self.notes,
        })
    }
}

/// Figures in columns. The first cell of a row names it.
#[derive(Clone, Debug, Serialize)]
pub struct Table {
    pub head: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// One result.
#[derive(Clone, Debug, Serialize)]
pub struct Check {
    pub name: String,
    /// What was measured and what was wanted, a line each.
    pub details: Vec<String>,
    pub passed: bool,
    /// Where a click on it takes the animation.
    pub at_s: Option<f64>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_everywhere() {
        let text = || "</title><img src=x onerror='x'>\"".to_owned();
        let mut plot = Plot::over_time(text(), text()).with(text(), vec![[0.0, 1.0], [1.0, 2.0]]);
        plot = plot.with(text(), vec![[0.0, 0.0]]);
        plot.marks.push(Mark {
            at: 0.5,
            label: text(),
        });
        let check = Check {
            name: text(),
            details: vec![text()],
            passed: true,
            at_s: None,
        };
        let report = Report {
            title: text(),
            summary: text(),
            facts: vec![(text(), text())],
            checks: vec![check],
            lists: vec![(text(), vec![text()])],
            animation: None,
            plots: vec![plot],
            tables: vec![Table {
                head: vec![text()],
                rows: vec![vec![text()]],
            }],
            notes: vec![text()],
        };
        let html = report.to_html();
        assert!(!html.contains("<img"));
        assert!(html.matches("&lt;img").count() >= 14);
    }

    #[test]
    fn backticks_make_code_of_text_that_is_still_escaped() {
        let report = Report {
            summary: "<i>`<b>` & `x` or `<u>".into(),
            ..Report::default()
        };
        let html = "&lt;i&gt;<code>&lt;b&gt;</code> &amp; <code>x</code> or `&lt;u&gt;";
        assert!(report.to_html().contains(html));
    }

    #[test]
    fn empty_flat_and_broken_series_still_plot() {
        let cases = [
            vec![],
            vec![[1.0, 1.0]],
            vec![[0.0, f64::NAN], [f64::INFINITY, 1e300]],
        ];
        for points in cases {
            let svg = Plot::over_time("a", "b")
                .with("c", points)
                .render()
                .into_string();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        }
    }
}
