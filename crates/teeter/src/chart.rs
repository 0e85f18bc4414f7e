//! Line plots against time, for the terminal.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Alignment, Rect};
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::widgets::{Axis, Block, Chart, Dataset, GraphType, Widget};

/// Of a chart that is printed.
const COLUMNS: u16 = 72;

/// A chart with so many `labels` on its side. The first line is drawn over the others, which are yellow.
pub fn new<'a>(
    title: &'a str,
    lines: &[&'a [(f64, f64)]],
    span_s: [f64; 2],
    [low, high]: [f64; 2],
    labels: u8,
) -> Chart<'a> {
    let line = |(index, points): (usize, &&'a [(f64, f64)])| {
        let colour = if index == 0 {
            Color::Reset
        } else {
            Color::Yellow
        };
        let line = Dataset::default().data(points).style(colour);
        line.marker(Marker::Braille).graph_type(GraphType::Line)
    };
    let label = |index: u8| {
        let value = low + (high - low) * f64::from(index) / f64::from(labels - 1);
        format!("{:>5}", (1e3 * value).round() / 1e3)
    };
    let side = Axis::default()
        .bounds([low, high])
        .labels((0..labels).map(label));
    Chart::new(lines.iter().enumerate().rev().map(line).collect())
        .block(Block::new().title(title))
        .x_axis(
            Axis::default()
                .bounds(span_s)
                .labels(span_s.map(|time_s| format!("{time_s:.1} s"))),
        )
        .y_axis(side.labels_alignment(Alignment::Right))
}

/// A chart as plain lines of text. Its title and its time axis take three of the `rows`.
pub fn text(chart: Chart<'_>, rows: u16) -> String {
    let mut buffer = Buffer::empty(Rect::new(0, 0, COLUMNS, rows));
    chart.render(buffer.area, &mut buffer);
    let row = |cells: &[Cell]| {
        String::from_iter(cells.iter().map(Cell::symbol))
            .trim_end()
            .to_owned()
            + "\n"
    };
    buffer.content.chunks(COLUMNS.into()).map(row).collect()
}

/// From minus to plus the least of 1, 2, 5, 10, 20… that holds every point.
pub fn range<'a>(points: impl IntoIterator<Item = &'a (f64, f64)>) -> [f64; 2] {
    let peak = points
        .into_iter()
        .fold(0.0, |peak: f64, point| peak.max(point.1.abs()));
    let mut tops = (0..6).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    let top = tops.find(|&top| top >= peak).unwrap_or(1.0);
    [-top, top]
}

#[test]
fn a_line_runs_from_corner_to_corner_of_a_round_range() {
    let points = [(0.0, -48.0), (1.0, 48.0)];
    let drawn = text(new("Title", &[&points], [0.0, 1.0], range(&points), 3), 8);
    let rows = Vec::from_iter(drawn.lines().map(str::trim_start));
    assert!(
        rows[1].starts_with("50│ ") && !rows[1].ends_with('│'),
        "{drawn}"
    );
    assert!(
        rows[5].starts_with("-50│") && !rows[5].starts_with("-50│ "),
        "{drawn}"
    );
}
