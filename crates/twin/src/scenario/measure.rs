//! The one table of what a scenario can measure.

use protocol::messages::flags;
use robot::board::PERIOD_US;
use serde::{Deserialize, Serialize};

use super::expect::{Bound, Want};
use super::outcome::Reading;
use super::window::Window;
use crate::seconds;

/// A robot that leans further is not upright.
pub const UPRIGHT_DEG: f64 = 20.0;

/// Who can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The twin, from the physics and the pins.
    World,
    /// The emulator, so not on the native tier.
    Chip,
    /// Our firmware, when it is asked at the window's end.
    Status,
}

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub source: Source,
    /// `None` if it never happened.
    pub(super) read: fn(&Window) -> Option<Reading>,
    /// Words a number and what was wanted of it, where the label and the unit would not be clear.
    pub(super) words: Option<Words>,
}

type Words = fn(&Window, f64, &str) -> Option<String>;

macro_rules! first {
    ($first:expr $(, $rest:expr)*) => {
        $first
    };
}

macro_rules! measures {
    ($(#[doc = $help:literal] $key:ident: $ty:ty, $source:ident, $label:literal, $unit:literal, $(words: $words:ident,)? |$w:ident| $read:expr;)*) => {
        /// What is wanted of the robot over a window of time. All that is given must hold.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Expect {
            pub name: String,
            pub from_s: f64,
            /// The end of the run, unless given.
            pub to_s: Option<f64>,
            $(#[doc = $help] pub $key: Option<$ty>,)*
        }

        /// Every measure.
        pub const MEASURES: &[Measure] = &[$(Measure {
            key: stringify!($key),
            label: $label,
            unit: $unit,
            help: $help.trim_ascii(),
            source: Source::$source,
            read: |$w| Some(Reading::from($read)),
            words: first!($(Some($words),)? None),
        }),*];

        impl Expect {
            pub(super) fn wants(&self) -> Vec<(&'static Measure, Want)> {
                let wants = [$(self.$key.clone().map(Want::from)),*];
                MEASURES.iter().zip(wants).filter_map(|(measure, want)| Some((measure, want?))).collect()
            }
        }
    };
}

measures! {
    /// Always within 20° of upright, and never in the hand.
    upright: bool, World, "upright", "", |w| w.peak_pitch_rad.to_degrees() < UPRIGHT_DEG && !w.was_held;
    /// On the floor at the end.
    fallen: bool, World, "fallen", "", |w| w.last.lying;
    /// Resting on its skid at the end.
    on_skid: bool, World, "on its skid", "", |w| w.last.on_skid;
    /// How fast it was tipping, at most, when its skid came down.
    touchdown_deg_s: Bound, World, "came down at", " °/s", |w| w.touchdown_rad_s?.to_degrees();
    /// Whether it has touched a wall since power-up.
    hit_wall: bool, World, "hit a wall", "", |w| w.last.has_hit_wall;
    /// The root mean square of the pitch, about the balance point.
    pitch_rms_deg: Bound, World, "rms pitch", "°", |w| w.pitch_rms_rad().to_degrees();
    /// The largest lean either way.
    pitch_peak_deg: Bound, World, "largest lean", "°", |w| w.peak_pitch_rad.to_degrees();
    /// The root mean square of the pitch rate, which shows a buzz that is too small to see.
    pitch_rate_rms_deg_s: Bound, World, "rms pitch rate", " °/s", |w| w.rate_rms_rad_s().to_degrees();
    /// How fast it rocks: the frequency of a sine with the same rms pitch and rms pitch rate.
    rocking_hz: Bound, World, "rocks at", " Hz", |w| w.rocking_hz()?;
    /// The mean speed.
    speed_m_s: Bound, World, "speed", " m/s", |w| w.speed_m_s()?;
    /// The mean speed over the floor, as `mov` gives it: in the rad/s at which this robot's wheels would roll it.
    speed_rad_s: Bound, World, "speed at the wheels", " rad/s", words: speed_words, |w| w.speed_m_s()? / w.wheel_radius_m;
    /// The highest speed either way.
    speed_peak_m_s: Bound, World, "highest speed", " m/s", |w| w.peak_speed_m_s;
    /// The mean rate of turning; left is positive.
    turn_rate_rad_s: Bound, World, "turning", " rad/s", |w| w.turn_rate_rad_s()?;
    /// The same as `mov` gives it: in the rad/s by which this robot's right wheel would gain and its left lose.
    steering_rad_s: Bound, World, "steering at the wheels", " rad/s", words: steering_words, |w| w.turn_rate_rad_s()? * w.track_m / 2.0 / w.wheel_radius_m;
    /// Forward travel less backward travel.
    travel_m: Bound, World, "travel", " m", |w| w.last.travel_m - w.first.travel_m;
    /// The angle turned; left is positive.
    turn_deg: Bound, World, "turn", "°", |w| (w.last.yaw_rad - w.first.yaw_rad).to_degrees();
    /// From the furthest back to the furthest forward.
    wander_m: Bound, World, "wander", " m", |w| w.travel_range_m[1] - w.travel_range_m[0];
    /// Steps that both drivers took.
    steps: Bound, World, "steps", "", |w| w.steps() as f64;
    /// The mean rate of the left wheel's steps, from the first to the last.
    left_steps_per_s: Bound, World, "left wheel", " steps/s", |w| w.steps_per_s(0);
    /// The same for the right wheel.
    right_steps_per_s: Bound, World, "right wheel", " steps/s", |w| w.steps_per_s(1);
    /// From the window's start to the first step.
    first_step_s: Bound, World, "first step after", " s", |w| seconds(w.first_step_ns?.saturating_sub(w.from_ns));
    /// From the window's start to the last step, or 0.
    last_step_s: Bound, World, "last step after", " s", |w| seconds(w.last.last_step_ns.unwrap_or(0).saturating_sub(w.from_ns));
    /// From hitting the floor to the last step; negative if the steps ended first.
    step_after_landing_s: Bound, World, "wheels stopped after a fall", " s", words: landing_words, |w| seconds(w.last.last_step_ns?) - seconds(w.landed_ns?);
    /// Full steps that the motors lost or gained.
    slipped_steps: Bound, World, "slipped steps", "", |w| w.slipped_steps as f64;
    /// Whether a motor's coils carry current at the end.
    energised: bool, World, "coils live", "", |w| w.last.energised.contains(&true);
    /// The highest voltage on the drivers since power-up.
    supply_peak_v: Bound, World, "highest supply", " V", |w| w.last.peak_supply_v;
    /// The share of the time that the LED is lit.
    led_on_percent: Bound, World, "LED lit", "%", |w| 100.0 * w.led.lit as f64 / w.looks as f64;
    /// How often it lights.
    led_flashes: Bound, World, "flashes", "", |w| f64::from(w.led.flashes);
    /// The flashes in its last whole group.
    led_code: Bound, World, "LED code", "", |w| f64::from(w.led.code?);
    /// Bytes of the EEPROM that differ at the end from the start.
    eeprom_changes: Bound, World, "EEPROM bytes changed", "", |w| w.eeprom_changes as f64;
    /// The same, of the bytes in which teeter's firmware saves its settings.
    settings_changes: Bound, World, "bytes of settings changed", "", |w| w.settings_changes as f64;

    /// The size of the image.
    flash_bytes: Bound, Chip, "flash", " bytes", |w| f64::from(w.chip_at_end?.flash_bytes);
    /// The variables and the deepest stack since power-up.
    ram_bytes: Bound, Chip, "RAM", " bytes", |w| f64::from(w.chip_at_end?.ram_bytes);
    /// The longest tick since power-up, as a share of its period.
    tick_percent: Bound, Chip, "longest tick", "%", |w| 1e8 * w.chip_at_end?.longest_tick_s / f64::from(PERIOD_US);
    /// The share of the time spent in interrupts.
    interrupt_percent: Bound, Chip, "in interrupts", "%", |w| 100.0 * (w.chip_at_end?.interrupt_s - w.chip_at_start?.interrupt_s) / w.length_s()?;
    /// The shortest time since power-up that STEP was high or low.
    pulse_us: Bound, Chip, "shortest pulse", " µs", |w| 1e6 * w.chip_at_end?.shortest_pulse_s?;
    /// The least time since power-up between a change of DIR and a step.
    dir_us: Bound, Chip, "DIR to step", " µs", |w| 1e6 * w.chip_at_end?.shortest_dir_s?;

    /// The firmware's mode.
    mode: String, Status, "mode", "", |w| w.status?.mode.meaning().name;
    /// Its present fault, or else its last.
    fault: String, Status, "fault", "", |w| w.status?.fault.meaning().name;
    /// Why it last started.
    restart: String, Status, "restart", "", |w| w.identity?.restart.meaning().name;
    /// Whether it found its settings in the EEPROM.
    stored: bool, Status, "settings stored", "", |w| w.identity?.stored != 0;
    /// Whether its settings differ from the saved ones.
    unsaved: bool, Status, "settings changed", "", |w| w.status?.flags & flags::UNSAVED != 0;
    /// Whether a move or a manoeuvre is under way.
    busy: bool, Status, "busy", "", |w| w.status?.flags & flags::BUSY != 0;
    /// Whether it warns of its battery.
    battery_low: bool, Status, "battery low", "", |w| w.status?.flags & flags::BATTERY_LOW != 0;
    /// Its count of missed ticks since its reset.
    missed_ticks: Bound, Status, "missed ticks", "", |w| f64::from(w.status?.missed_ticks);
    /// Its count of bus errors.
    bus_errors: Bound, Status, "bus errors", "", |w| f64::from(w.status?.bus_errors);
    /// Its count of the sensor's resets.
    sensor_resets: Bound, Status, "sensor resets", "", |w| f64::from(w.status?.sensor_resets);
    /// Its count of clipped samples.
    clipped: Bound, Status, "clipped samples", "", |w| f64::from(w.status?.clipped);
    /// Its count of stalls.
    stalls: Bound, Status, "stalls", "", |w| f64::from(w.status?.stalls);
}

fn speed_words(window: &Window, rad_s: f64, wanted: &str) -> Option<String> {
    let [m_s, rad_s] = [window.speed_m_s()?, rad_s].map(Reading::from);
    Some(format!(
        "speed {m_s} m/s, or {rad_s} rad/s at the wheels ({wanted})"
    ))
}

fn steering_words(window: &Window, rad_s: f64, wanted: &str) -> Option<String> {
    let [turning, rad_s] = [window.turn_rate_rad_s()?, rad_s].map(Reading::from);
    Some(format!(
        "turning {turning} rad/s, or {rad_s} rad/s at the wheels ({wanted})"
    ))
}

fn landing_words(_: &Window, after_s: f64, wanted: &str) -> Option<String> {
    let side = if after_s < 0.0 { "before" } else { "after" };
    let time_s = Reading::from(after_s.abs());
    Some(format!(
        "wheels stopped {time_s} s {side} it hit the floor ({wanted} s after)"
    ))
}
