//! Line plots, as SVG that the page's style sheet colours. plotters would not do: its colours
//! cannot follow a dark page, and it brings wasm-bindgen into the app.

use maud::{Markup, Render, html};

use crate::axis::{Axis, extent};

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 210.0;
const LEFT: f64 = 50.0;
const TOP: f64 = 20.0;
const RIGHT: f64 = 12.0;
const BOTTOM: f64 = 38.0;
/// The style sheet has this many colours.
const COLOURS: usize = 5;
/// Lines that can be told apart: each colour, and then each again in dashes.
pub const MAX_SERIES: usize = 2 * COLOURS;

/// What a plot's axes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Seconds from left to right. A cursor follows the animation.
    Time,
    /// The floor from above, to the same scale both ways. A dot follows the animation.
    Map,
    /// A point's x is the common logarithm of a frequency.
    Frequency,
    /// Each point is a cross, and no line joins them.
    Crosses,
}

/// One line.
#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    /// `[x, y]`. Points that are not finite are skipped.
    pub points: Vec<[f64; 2]>,
}

/// A labelled vertical line.
#[derive(Clone, Debug)]
pub struct Mark {
    pub at: f64,
    pub label: String,
}

/// Lines on one pair of axes.
#[derive(Clone, Debug)]
pub struct Plot {
    pub title: String,
    pub kind: Kind,
    pub x_label: String,
    pub y_label: String,
    /// Cuts the lines off above and below, for when a fall would dwarf all that came before.
    pub y_range: Option<[f64; 2]>,
    pub series: Vec<Series>,
    pub marks: Vec<Mark>,
}

impl Plot {
    /// An empty plot of `unit` against time.
    pub fn over_time(title: impl Into<String>, unit: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            kind: Kind::Time,
            x_label: "time, s".into(),
            y_label: unit.into(),
            y_range: None,
            series: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// Adds a line.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, points: Vec<[f64; 2]>) -> Self {
        self.series.push(Series {
            name: name.into(),
            points,
        });
        self
    }

    /// Sets [`Self::y_range`] to the span of these values, if there are any.
    #[must_use]
    pub fn scaled_to(mut self, values: impl Iterator<Item = f64>) -> Self {
        let widen = |[low, high]: [f64; 2], [value, _]: [f64; 2]| [low.min(value), high.max(value)];
        self.y_range = values.map(|value| [value; 2]).reduce(widen);
        self
    }

    fn axes(&self) -> (Axis, Axis) {
        let points = || self.series.iter().flat_map(drawable);
        let x_margin = if matches!(self.kind, Kind::Map | Kind::Crosses) {
            0.08
        } else {
            0.0
        };
        let [low, high] = extent(points().map(|point| point[0]), x_margin);
        let mut x = Axis {
            low,
            high,
            from: LEFT,
            to: WIDTH - RIGHT,
        };
        let [low, high] = match self.y_range {
            Some(range) => extent(range.into_iter(), 0.08),
            None => extent(points().map(|point| point[1]), 0.08),
        };
        let mut y = Axis {
            low,
            high,
            from: HEIGHT - BOTTOM,
            to: TOP,
        };
        if self.kind == Kind::Map {
            let pixels = |axis: &Axis| (axis.to - axis.from).abs();
            let per_pixel = |axis: &Axis| (axis.high - axis.low) / pixels(axis);
            let common = per_pixel(&x).max(per_pixel(&y));
            for axis in [&mut x, &mut y] {
                let (middle, half) = ((axis.low + axis.high) / 2.0, common * pixels(axis) / 2.0);
                (axis.low, axis.high) = (middle - half, middle + half);
            }
        }
        (x, y)
    }

    fn grid(&self, x: &Axis, y: &Axis) -> Markup {
        let x_ticks = if self.kind == Kind::Frequency {
            x.decades()
        } else {
            x.ticks(44.0)
        };
        html! {
            @for (value, label) in y.ticks(20.0) {
                @let (at, class) = (y.pixel(value), if value == 0.0 { "zero" } else { "grid" });
                path.(class) d=(format!("M{LEFT} {at:.1}H{}", x.to)) {}
                (text(LEFT - 7.0, at + 4.0, "end", &label))
            }
            @for (value, label) in x_ticks {
                @let at = x.pixel(value);
                @let class = if value == 0.0 && self.kind == Kind::Crosses { "zero" } else { "grid" };
                path.(class) d=(format!("M{at:.1} {TOP}V{}", y.from + 4.0)) {}
                (text(at, y.from + 17.0, "middle", &label))
            }
            (text(x.to, HEIGHT - 4.0, "end", &self.x_label))
            (text(0.0, 11.0, "start", &self.y_label))
        }
    }

    /// A label that would run into the one before it is left out.
    fn mark_lines(&self, x: &Axis, y: &Axis) -> Markup {
        let width = |words: &str| 5.6 * words.chars().count() as f64;
        let mut free_from = width(&self.y_label);
        let mut label = |at: f64, words: &str| {
            let half = width(words) / 2.0;
            let middle = at.min(x.to + RIGHT - half);
            (middle - half > free_from).then(|| {
                free_from = middle + half + 3.0;
                text(middle, 11.0, "middle", words)
            })
        };
        html! {
            @for mark in self.marks.iter().filter(|mark| (x.low..=x.high).contains(&mark.at)) {
                @let at = x.pixel(mark.at);
                path.mark d=(format!("M{at:.1} {}V{}", TOP - 4.0, y.from)) {}
                (label(at, &mark.label).unwrap_or_default())
            }
        }
    }
}

impl Render for Plot {
    fn render(&self) -> Markup {
        let (x, y) = self.axes();
        let (width, height) = (x.to - x.from, y.from - y.to);
        let scale = |axis: &Axis| format!("{} {} {} {}", axis.low, axis.high, axis.from, axis.to);
        let coloured = || {
            self.series.iter().enumerate().map(|(n, one)| {
                (
                    format!(
                        "s{}{}",
                        n % COLOURS,
                        if n < COLOURS { "" } else { " dashed" }
                    ),
                    one,
                )
            })
        };
        html! {
            figure.card {
                figcaption {
                    h2 { (self.title) }
                    @if self.series.len() > 1 {
                        @for (colour, series) in coloured() { span.key.(colour) { (series.name) } }
                    }
                }
                svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(self.title)
                    data-kind=(format!("{:?}", self.kind)) data-x=(scale(&x)) data-y=(scale(&y)) {
                    (self.grid(&x, &y))
                    (self.mark_lines(&x, &y))
                    // This clips the lines. The first matters most, so it is drawn last.
                    svg x=(LEFT) y=(TOP) width=(width) height=(height)
                        viewBox=(format!("{LEFT} {TOP} {width} {height}")) {
                        @for (colour, series) in coloured().rev() {
                            @if self.kind == Kind::Crosses {
                                path.crosses.(colour) d=(crosses(series, &x, &y)) {}
                            } @else {
                                polyline.(colour) points=(points(series, &x, &y)) {}
                            }
                        }
                        @match self.kind {
                            Kind::Time => path.cursor d={ "M0 " (TOP) "V" (y.from) } {},
                            Kind::Map => circle.cursor r="5" {},
                            Kind::Frequency | Kind::Crosses => {},
                        }
                    }
                }
            }
        }
    }
}

fn drawable(series: &Series) -> impl Iterator<Item = &[f64; 2]> {
    (series.points.iter()).filter(|point| point.iter().all(|value| value.abs() < 1e15))
}

fn points(series: &Series, x: &Axis, y: &Axis) -> String {
    drawable(series)
        .map(|&[a, b]| format!("{:.1},{:.1} ", x.pixel(a), y.pixel(b).clamp(-1e4, 1e4)))
        .collect()
}

fn crosses(series: &Series, x: &Axis, y: &Axis) -> String {
    drawable(series)
        .map(|&[a, b]| format!("M{:.1} {:.1}m-4-4l8 8m0-8l-8 8", x.pixel(a), y.pixel(b)))
        .collect()
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> Markup {
    html! { text x=(format!("{x:.1}")) y=(format!("{y:.1}")) text-anchor=(anchor) { (words) } }
}
