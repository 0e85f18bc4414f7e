//! A sensor that answers, and is wrong.

use crate::fall::{G_M_S2, MOMENT_S};
use crate::slip::{self, Change};
use crate::{Cause, Diagnosis, Fall};

/// What a tilt that is 8° wrong makes of gravity.
const FALSE_M_S2: f64 = 1.35;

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
pub fn false_tilt(fall: &Fall) -> Option<Diagnosis> {
    const MOMENTS: usize = 5;
    let changes = fall.changes()?;
    let is_false = |run: &&[Change]| {
        let sign = -run[0].lag_m_s().signum();
        run.iter().all(|change| {
            // Wheels of the wrong gearing still go the way that they are stepped.
            let unrelated = sign * change.stepped_m_s < 0.1 * sign * change.felt_m_s;
            unrelated
                && -sign * change.lag_m_s() > FALSE_M_S2 * MOMENT_S
                && sign * change.felt_m_s > FALSE_M_S2 * MOMENT_S / 2.0
        })
    };
    let run = changes[..fall.first_stall()]
        .windows(MOMENTS)
        .find(is_false)?;
    let mean_m_s2 = |part: fn(&Change) -> f64| slip::sum(run, part) / (MOMENTS as f64 * MOMENT_S);
    let words = format!(
        "While it still stood, the steps said {:.1} m/s² and the accelerometer said {:.1}: as if the pitch had drifted by {:.0}°.",
        mean_m_s2(|change| change.stepped_m_s),
        mean_m_s2(|change| change.felt_m_s),
        (mean_m_s2(Change::lag_m_s).abs() / G_M_S2).to_degrees()
    );
    Some(Diagnosis::of(Cause::Sensor, words))
}
