//! The monitor on a terminal. Only here does the wall clock count: it paces the twin.

use std::time::{Duration, Instant};
use std::{io, thread};

use link::Session;
use miette::{IntoDiagnostic, Result};
use protocol::messages::{Drive, Stop};
use protocol::settings::Setting;
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{
    self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, KeyboardEnhancementFlags,
    PopKeyboardEnhancementFlags, PushKeyboardEnhancementFlags,
};
use ratatui::crossterm::execute;
use text::printable;

use super::keys::Arrows;
use super::view::View;
use super::{FRAME, Feed};
use crate::connect::Simulated;

/// With the reference robot's wheels, 0.32 m/s; `+` and `-` change it by a quarter of that.
const FIRST_SPEED_RAD_S: f32 = 8.0;
const SPEED_STEP_RAD_S: f32 = 2.0;
const STEERING_RAD_S: f32 = 3.0;
/// A push that the reference robot should ride out.
const PUSH_N_S: f64 = 0.4;
/// `Drive` has no reply, so the one that stops the robot is repeated.
const STOP_REPEATS: u8 = 8;
/// Telemetry older than this is not to be trusted. The slowest comes once a second.
const STALE: Duration = Duration::from_millis(1200);

/// Takes the terminal over, and gives it back however the command ends.
struct Terminal(DefaultTerminal);

impl Terminal {
    fn take() -> io::Result<Self> {
        let taken = Self(ratatui::try_init()?);
        // Asks for releases. Other terminals ignore this; Windows refuses, but reports them anyway.
        let releases = KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES
            | KeyboardEnhancementFlags::REPORT_EVENT_TYPES;
        let _ = execute!(io::stdout(), PushKeyboardEnhancementFlags(releases));
        Ok(taken)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = execute!(io::stdout(), PopKeyboardEnhancementFlags);
        let _ = ratatui::try_restore();
    }
}

/// Turns keys into commands. With no key down it sends nothing, so a phone can drive meanwhile.
struct Driver<'a> {
    twin: Option<&'a Simulated>,
    arrows: Arrows,
    speed_rad_s: f32,
    max_speed_rad_s: f32,
    stops_left: u8,
    quit: bool,
}

impl Driver<'_> {
    async fn key(&mut self, key: KeyEvent, session: &mut Session) -> link::Result<()> {
        self.arrows.take(key.code, key.kind, session.now());
        let letter = match key.code {
            _ if key.kind == KeyEventKind::Release => return Ok(()),
            KeyCode::Esc => 'q',
            KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => 'q',
            KeyCode::Char(letter) => letter.to_ascii_lowercase(),
            _ => return Ok(()),
        };
        match (letter, self.twin) {
            ('q', _) => self.quit = true,
            (' ', _) => {
                self.arrows.release_all();
                session.call(&Stop {}).await?;
            }
            ('o', _) => session.motors_off().await?,
            ('a', _) => session.arm().await?,
            ('+' | '=', _) => self.change_speed(SPEED_STEP_RAD_S),
            ('-', _) => self.change_speed(-SPEED_STEP_RAD_S),
            ('p', Some(twin)) => twin.handle.lock().push(PUSH_N_S),
            ('u', Some(twin)) => twin.handle.lock().stand_up(),
            _ => {}
        }
        Ok(())
    }

    fn change_speed(&mut self, by_rad_s: f32) {
        let wanted = (self.speed_rad_s + by_rad_s).max(SPEED_STEP_RAD_S);
        self.speed_rad_s = wanted.min(self.max_speed_rad_s);
    }

    async fn drive(&mut self, session: &mut Session) -> link::Result<()> {
        let (forward, left) = self.arrows.direction(session.now());
        if (forward, left) != (0.0, 0.0) {
            self.stops_left = STOP_REPEATS;
        } else if self.stops_left == 0 {
            return Ok(());
        } else {
            self.stops_left -= 1;
        }
        session
            .send(&Drive {
                speed_rad_s: forward * self.speed_rad_s,
                steering_rad_s: left * STEERING_RAD_S,
            })
            .await
    }

    fn help(&self) -> String {
        let twin = self.twin.map_or("", |_| "   p push   u stand it up");
        format!(
            "arrows drive at {} rad/s   + - faster, slower{twin}\nspace STOP   o MOTORS OFF   a arm   q quit",
            self.speed_rad_s
        )
    }
}

/// Shows the robot and obeys the keys, until the user quits or the time is up.
pub async fn show(feed: &mut Feed<'_>, name: &str, twin: Option<&Simulated>) -> Result<()> {
    let mut driver = Driver {
        twin,
        arrows: Arrows::default(),
        speed_rad_s: FIRST_SPEED_RAD_S,
        max_speed_rad_s: feed
            .session
            .get(Setting::MaxSpeed)
            .await
            .into_diagnostic()?,
        stops_left: 0,
        quit: false,
    };
    driver.change_speed(0.0);
    let outcome = run(feed, &mut driver, name).await;
    if driver.stops_left > 0 {
        // If the line is gone, the robot's silence timeout stops it.
        let _ = feed.session.call(&Stop {}).await;
    }
    outcome
}

async fn run(feed: &mut Feed<'_>, driver: &mut Driver<'_>, name: &str) -> Result<()> {
    let mut terminal = Terminal::take().into_diagnostic()?;
    let mut view = View::default();
    while !driver.quit && !feed.is_over() {
        let began = Instant::now();
        while event::poll(Duration::ZERO).into_diagnostic()? {
            if let Event::Key(key) = event::read().into_diagnostic()? {
                driver.key(key, feed.session).await.into_diagnostic()?;
            }
        }
        driver.drive(feed.session).await.into_diagnostic()?;
        feed.frame()
            .await?
            .into_iter()
            .for_each(|row| view.push(row));

        let drawn = terminal
            .0
            .draw(|screen| view.draw(screen, &title(feed, name), &driver.help()));
        drawn.into_diagnostic()?;
        thread::sleep(FRAME.saturating_sub(began.elapsed()));
    }
    Ok(())
}

fn title(feed: &Feed, name: &str) -> String {
    let mut title = format!("teeter monitor on {name}");
    if feed.session.now() > feed.heard + STALE {
        title += "   NO SIGNAL";
    }
    if let Some((path, _)) = &feed.recording {
        title += &format!("   recording to {} ({} rows)", path.display(), feed.rows);
    }
    printable(&title)
}
