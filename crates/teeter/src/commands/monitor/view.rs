//! What the monitor shows.

use std::collections::VecDeque;

use protocol::codes::{Fault, Mode};
use protocol::messages::Telemetry;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Max};
use ratatui::layout::Layout;
use ratatui::style::{Color, Stylize};
use ratatui::text::Text;
use ratatui::widgets::{Paragraph, Wrap};
use records::recording::Row;

use crate::chart;
use crate::commands::status::{explain, flag_names};

/// How much of the past the plots show.
const WINDOW_S: f64 = 10.0;
/// Ten seconds at the fastest rate.
const MAX_ROWS: usize = 1000;

/// A quantity to plot, with what the controller wants it to be.
struct Trace {
    title: &'static str,
    values: fn(&Telemetry) -> [f32; 2],
}

const TRACES: [Trace; 2] = [
    Trace {
        title: "Pitch in °, and its target in yellow",
        values: |t| [t.pitch_rad, t.target_pitch_rad].map(|angle| angle.get().to_degrees()),
    },
    Trace {
        title: "Wheel speed in rad/s, and its target in yellow",
        values: |t| [t.speed_rad_s.get(), t.target_speed_rad_s.get()],
    },
];

/// The last seconds of telemetry.
#[derive(Default)]
pub struct View {
    rows: VecDeque<Row>,
}

impl View {
    pub fn push(&mut self, row: Row) {
        let stale = |old: &Row| old.time_s < row.time_s - WINDOW_S;
        while self.rows.len() >= MAX_ROWS || self.rows.front().is_some_and(stale) {
            self.rows.pop_front();
        }
        self.rows.push_back(row);
    }

    /// The whole screen, between a `title` and a `footer`.
    pub fn draw(&self, screen: &mut Frame<'_>, title: &str, footer: &str) {
        let [top, state, fault, figures, plots @ .., bottom] = Layout::vertical([
            Length(1),
            Max(2),
            Max(2),
            Max(2),
            Fill(1),
            Fill(1),
            Length(2),
        ])
        .areas::<7>(screen.area());
        screen.render_widget(title.bold(), top);
        screen.render_widget(Text::from(footer), bottom);
        let Some(&Row {
            time_s: now_s,
            telemetry: now,
        }) = self.rows.back()
        else {
            return;
        };
        let (words, colour) = match now.mode {
            // The usual remedy, `teeter arm`, would find the port busy.
            Mode::Held => (
                format!("{} Press a to arm it.", now.mode.meaning().text),
                Color::Yellow,
            ),
            Mode::Balancing => (explain(now.mode.meaning()), Color::Green),
            Mode::Fallen | Mode::Halted => (explain(now.mode.meaning()), Color::Red),
            _ => (explain(now.mode.meaning()), Color::Yellow),
        };
        let wrapped = |words: String| Paragraph::new(words).wrap(Wrap { trim: true });
        screen.render_widget(wrapped(words).fg(colour), state);
        if now.fault != Fault::None {
            let label = if now.mode == Mode::Halted {
                ""
            } else {
                "Last fault: "
            };
            screen.render_widget(
                wrapped(format!("{label}{}", explain(now.fault.meaning()))),
                fault,
            );
        }
        let flags = flag_names(now.flags).join("  ").replace('_', " ");
        screen.render_widget(
            Text::from(format!("{}\n{flags}", self::figures(&now))),
            figures,
        );
        for (trace, area) in TRACES.iter().zip(plots) {
            let [actual, target] = [0, 1].map(|which| {
                let point = |row: &Row| {
                    (
                        row.time_s - now_s,
                        (trace.values)(&row.telemetry)[which].into(),
                    )
                };
                Vec::from_iter(self.rows.iter().map(point))
            });
            let range = chart::range(actual.iter().chain(&target));
            screen.render_widget(
                chart::new(trace.title, &[&actual, &target], [-WINDOW_S, 0.0], range, 3),
                area,
            );
        }
    }
}

fn figures(telemetry: &Telemetry) -> String {
    let battery = match telemetry.battery_v.get() {
        0.0 => String::new(),
        volts => format!("  {volts:.1} V"),
    };
    format!(
        "pitch {:+6.2}°  speed {:+5.1} rad/s  travel {:+6.2} m  heading {:+4.0}°{battery}",
        telemetry.pitch_rad.get().to_degrees(),
        telemetry.speed_rad_s.get(),
        telemetry.travel_m,
        telemetry.heading_rad.to_degrees(),
    )
}

/// One row on one line.
pub fn summary(row: &Row) -> String {
    let Telemetry { mode, fault, .. } = row.telemetry;
    let (mode, figures) = (mode.meaning().name, figures(&row.telemetry));
    let line = format!("{:4.0} s  {mode:11} {figures}", row.time_s);
    match fault {
        Fault::None => line,
        _ => format!("{line}  fault: {}", fault.meaning().name),
    }
}
