//! A sensor that answers, and is wrong.

use protocol::settings::Setting;

use crate::fall::G_M_S2;
use crate::motion::median;
use crate::{Cause, Diagnosis, Fall};

/// What a tilt that is 3° wrong makes of gravity.
const FALSE_M_S2: f64 = 0.5;
/// Twice what a body that merely topples does to the sensor, early in its fall.
const THROWN_M_S2: f64 = 1.8;

/// A live axis always shows some noise.
pub fn dead_axis(fall: &Fall) -> Option<Diagnosis> {
    let last = fall.moments.last_chunk::<4>()?;
    let axis = if last
        .iter()
        .all(|m| m.accel.is_some_and(|accel| accel.shake_g == 0.0))
    {
        "vertical accelerometer"
    } else if last
        .iter()
        .all(|m| m.accel.is_some() && m.buzz_rad_s == 0.0)
    {
        "pitch gyro"
    } else {
        return None;
    };
    let words = format!("The {axis} did not change by so much as its noise while the robot fell.");
    Some(Diagnosis::of(Cause::Sensor, words))
}

/// When the gyro drifts, the pitch goes wrong, and some of gravity passes for level acceleration.
/// The firmware takes that for a stall, and its catch throws the robot over.
pub fn false_tilt(fall: &Fall) -> Option<Diagnosis> {
    let (before, after) = fall.moments.split_at(fall.onset());
    let [first, run @ ..] = before.last_chunk::<4>()?;
    let forward = |moment: &crate::Moment| Some(moment.accel?.forward_m_s2);
    let felt_m_s2 = run.iter().map(forward).sum::<Option<f64>>()? / run.len() as f64;
    let last = run[run.len() - 1];
    let gain_rad_s = last.speed_rad_s - first.speed_rad_s + last.rate_rad_s - first.rate_rad_s;
    let stepped_m_s2 =
        fall.setting(Setting::WheelRadius) * gain_rad_s / (last.time_s - first.time_s);
    let false_m_s2 = felt_m_s2 - stepped_m_s2;
    // A wheel of the wrong size, or one motor of two, still gives a good part of what is stepped.
    let unrelated = felt_m_s2 * stepped_m_s2 <= 0.25 * stepped_m_s2 * stepped_m_s2;
    let thrown_m_s2 = median(after.iter().take(3).filter_map(forward))? * false_m_s2.signum();
    (false_m_s2.abs() > FALSE_M_S2 && unrelated && thrown_m_s2 > THROWN_M_S2).then(|| {
        let words = format!(
            "While it still stood, the steps said {stepped_m_s2:.1} m/s² and the accelerometer \
             said {felt_m_s2:.1}: as if the pitch had drifted by {:.0}°.",
            (false_m_s2.abs() / G_M_S2).to_degrees()
        );
        let how = "The firmware took that for a stall, and its catch threw the robot over. A \
                   real stall of one motor can look the same.";
        Diagnosis::of(Cause::Sensor, words).or(Cause::Stall, how)
    })
}
