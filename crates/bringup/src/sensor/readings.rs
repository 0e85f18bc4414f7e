//! Taking the sensor's readings, and telling whether the robot is at rest.

use std::array::from_fn;
use std::time::Duration;

use link::{Error, Event};
use protocol::codes::Mode;
use protocol::messages::Sample;
use protocol::mounting::axes;
use protocol::settings::Setting;
use protocol::{ACCEL_COUNTS_PER_G, GYRO_COUNTS_PER_DEG_S};

use crate::Fault;
use crate::bench::{Bench, Step};

/// Samples in a measurement: two seconds' worth, which averages the datasheet's noise down to
/// less than a unit of each offset register.
pub const WINDOW: usize = 200;
/// Movement shows in the means of so many samples, where noise has mostly cancelled.
pub const BLOCK: usize = 25;
/// How long a builder gets to bring the robot to rest.
pub const PATIENCE: Duration = Duration::from_secs(20);
/// The firmware resets the sensor, waits for it and wakes it, within this.
pub const SET_UP: Duration = Duration::from_millis(600);

pub type Vector = [f64; 3];

pub fn length(vector: Vector) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] - b[axis])
}

/// A vector of the chip's as forward, left and up.
pub fn in_robot(mounting: u8, chip: Vector) -> Vector {
    axes(mounting).map(|axis| chip[usize::from(axis.index)] * if axis.negated { -1.0 } else { 1.0 })
}

/// The pitch at which "up" has this direction in the robot's axes.
pub fn pitch_deg([forward, _, up]: Vector) -> f64 {
    (-forward).atan2(up).to_degrees()
}

/// How much the readings may wander, in g and in °/s, for the robot to count as still.
#[derive(Clone, Copy, Debug)]
pub struct Stillness(pub f64, pub f64);

impl Stillness {
    /// Within half a degree.
    pub const PROPPED: Self = Self(0.009, 0.5);
    /// Within two degrees, as a careful hand holds it.
    pub const IN_HAND: Self = Self(0.035, 6.0);
}

/// Successive samples in counts: the accelerometer's three, then the gyro's.
#[derive(Clone, Debug, Default)]
pub struct Window(pub Vec<[f64; 6]>);

pub fn counts(s: &Sample) -> [f64; 6] {
    [s.ax, s.ay, s.az, s.gx, s.gy, s.gz].map(f64::from)
}

/// From counts at the firmware's ranges to g and °/s.
pub fn in_units(counts: [f64; 6]) -> (Vector, Vector) {
    (
        from_fn(|axis| counts[axis] / f64::from(ACCEL_COUNTS_PER_G)),
        from_fn(|axis| counts[axis + 3] / f64::from(GYRO_COUNTS_PER_DEG_S)),
    )
}

fn mean(rows: &[[f64; 6]]) -> [f64; 6] {
    from_fn(|axis| rows.iter().map(|row| row[axis]).sum::<f64>() / rows.len() as f64)
}

/// The distance between the least and the greatest.
pub fn spread(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

impl Window {
    pub fn mean(&self) -> [f64; 6] {
        mean(&self.0)
    }

    /// The root mean square about the mean.
    pub fn noise(&self) -> [f64; 6] {
        let centre = self.mean();
        let square = |row: &[f64; 6]| from_fn(|axis| (row[axis] - centre[axis]).powi(2));
        mean(&self.0.iter().map(square).collect::<Vec<_>>()).map(f64::sqrt)
    }

    /// How far the readings wander: the worst axis in g, and in °/s.
    fn wander(&self) -> (f64, f64) {
        let blocks: Vec<_> = self.0.chunks_exact(BLOCK).map(mean).collect();
        let (accel, gyro) = in_units(from_fn(|axis| spread(blocks.iter().map(|b| b[axis]))));
        (worst(accel), worst(gyro))
    }

    pub fn is_still(&self, Stillness(accel_g, gyro_deg_s): Stillness) -> bool {
        let wander = self.wander();
        wander.0 <= accel_g && wander.1 <= gyro_deg_s
    }

    /// Adds a sample, keeps the last `len`, and says whether there are that many.
    pub fn slide(&mut self, counts: [f64; 6], len: usize) -> bool {
        self.0.push(counts);
        self.0.drain(..self.0.len().saturating_sub(len));
        self.0.len() == len
    }
}

pub fn worst(vector: Vector) -> f64 {
    vector.into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// Starts the stream of samples, once a sensor that was being set up is running again.
pub async fn start(bench: &mut Bench<'_>) -> Step<()> {
    bench.session.sleep(SET_UP).await?;
    Ok(bench.session.stream(0, 1).await?)
}

pub async fn next(bench: &mut Bench<'_>) -> Step<Sample> {
    let restarts = bench.session.restarts();
    match bench.session.next_sample().await {
        Err(Error::TimedOut(_)) => Err(Fault::NoSensor.shown_by("Its samples stopped coming.")),
        Ok(_) if bench.session.restarts() != restarts => Err(Error::Restarted.into()),
        sample => Ok(sample?),
    }
}

/// The next `len` samples, whatever the robot does.
pub async fn take(bench: &mut Bench<'_>, len: usize) -> Step<Window> {
    start(bench).await?;
    let mut window = Window::default();
    while window.0.len() < len {
        window.0.push(counts(&next(bench).await?));
    }
    Ok(window)
}

/// The first [`WINDOW`] samples in which the robot is still.
pub async fn at_rest(bench: &mut Bench<'_>, stillness: Stillness) -> Step<Window> {
    start(bench).await?;
    let (mut window, mut told) = (Window::default(), false);
    let deadline = bench.session.now() + PATIENCE;
    while bench.session.now() < deadline {
        if !window.slide(counts(&next(bench).await?), WINDOW) {
            continue;
        }
        if window.is_still(stillness) {
            return Ok(window);
        }
        if !std::mem::replace(&mut told, true) {
            bench.say("It is moving. Waiting for it to be still for two seconds.");
        }
    }
    if window.0.len() < WINDOW {
        return Err(Fault::BadLink.shown_by("Too few of the sensor's samples arrived."));
    }
    let (accel_g, gyro_deg_s) = window.wander();
    Err(Fault::NotStill.shown_by(format!(
        "After {} s its tilt still wandered by {:.1}°, and its rate of turn by {gyro_deg_s:.1} °/s.",
        PATIENCE.as_secs(),
        accel_g.to_degrees()
    )))
}

pub async fn mounting(bench: &mut Bench<'_>) -> Step<u8> {
    Ok(bench.session.get(Setting::Mounting).await? as u8)
}

/// Fails if gravity lies along what `mounting` takes for the axle: the pitch is then only noise.
pub async fn require_pitch(bench: &mut Bench<'_>) -> Step<()> {
    let accel_g = in_units(take(bench, BLOCK).await?.mean()).0;
    let [forward, left, up] = in_robot(mounting(bench).await?, accel_g);
    if left.abs() > forward.hypot(up) {
        return Err(Fault::NotUpright.shown_by(
            "The robot seems to lie on its side, where it has no pitch. If it does not, its \
             sensor is mounted on its edge, which `teeter doctor` will find and allow for.",
        ));
    }
    Ok(())
}

/// The firmware's own pitch, once it has stayed within a fifth of a degree for two seconds.
pub async fn settled_pitch_deg(bench: &mut Bench<'_>) -> Step<f64> {
    const STEADY_DEG: f64 = 0.2;
    bench.session.sleep(SET_UP).await?;
    bench.session.stream(5, 0).await?;
    let deadline = bench.session.now() + PATIENCE;
    while bench.session.now() < deadline {
        bench.session.sleep(Duration::from_secs(2)).await?;
        let pitch = |event| match event {
            Event::Telemetry(t) if t.mode == Mode::Held => Some(t.pitch_rad.get().to_degrees()),
            _ => None,
        };
        let pitches: Vec<_> = bench
            .session
            .take_events()
            .into_iter()
            .filter_map(pitch)
            .collect();
        if let [_, .., last] = pitches[..]
            && spread(pitches.iter().copied().map(f64::from)) <= STEADY_DEG
        {
            return Ok(last.into());
        }
        bench.session.status().await?;
    }
    let seconds = PATIENCE.as_secs();
    Err(Fault::NotStill.shown_by(format!("Its angle did not settle in {seconds} s.")))
}

/// The rms of the accelerometer's worst axis, over the samples among `events`.
pub fn accel_noise_g(events: &[Event]) -> f64 {
    let rows = events.iter().filter_map(|event| match event {
        Event::Sample(sample) => Some(counts(sample)),
        Event::Telemetry(_) => None,
    });
    worst(in_units(Window(rows.collect()).noise()).0)
}
