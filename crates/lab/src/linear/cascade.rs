//! The firmware's cascade around the robot. With u the wheels' acceleration and θ the pitch as
//! it arrives, late:
//!
//! ```text
//! u      = (Kp + Ki/s)·(θ − target) + Kd·s·θ
//! target = (point + (speed_kp + speed_ki/s)·(wanted − u/s) − speed_kd·u) / (1 + round·s)
//! wanted = −position_kp·(u/s² + θ), or the driver's command
//! point′ = −learning/A · (θ″ − A·(θ − point) + B·(0.8·u + 0.2·command′)) / (1 + lasting·s)
//! ```

use std::f64::consts::PI;

use control::observer::{RIGHTING_UNCERTAINTY, SMOOTHING_S};
use num_complex::Complex64 as Complex;
use protocol::settings::{Setting, Settings};
use serde::Serialize;

use super::Physics;
use super::polynomial::{Polynomial, Ratio, poly};

/// From a motion to the steps that answer it: the sensor's filter (1.9 ms), the age of its sample,
/// the bus and the arithmetic, as the twin's phase at 3 to 8 Hz shows it. It enters
/// as a second-order Padé approximant.
pub const DELAY_S: f64 = 0.0037;
/// The slow loops act once a round, which is half a round late on average, and a tick more.
const ROUND_LAG_S: f64 = 0.007;
/// Crossings are sought over these frequencies, in this many steps.
const SWEEP_RAD_S: [f64; 2] = [0.02, 1500.0];
const SWEEP_STEPS: u16 = 280;

/// A pole. Of a pair, it is the one above the axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Pole {
    pub real_per_s: f64,
    pub imaginary_rad_s: f64,
}

impl Pole {
    /// Its distance from the origin.
    pub fn natural_rad_s(self) -> f64 {
        self.real_per_s.hypot(self.imaginary_rad_s)
    }

    /// 1 dies away without ringing, 0 rings for ever, and less than 0 grows.
    pub fn damping(self) -> f64 {
        -self.real_per_s / self.natural_rad_s().max(f64::MIN_POSITIVE)
    }

    /// The roots of `polynomial`, slowest first.
    fn all(polynomial: &Polynomial) -> Vec<Self> {
        let pole = |root: Complex| Self {
            real_per_s: root.re,
            imaginary_rad_s: Some(root.im)
                .filter(|im| im.abs() > 1e-6 * root.norm())
                .unwrap_or(0.0),
        };
        let mut poles: Vec<_> = polynomial.roots().into_iter().map(pole).collect();
        poles.retain(|pole| pole.imaginary_rad_s >= 0.0);
        poles.sort_by(|a, b| a.natural_rad_s().total_cmp(&b.natural_rad_s()));
        poles
    }
}

/// How far a stable loop is from swinging for ever. It is cut at the wheels' acceleration, so its
/// gain is that of all three angle gains together. A margin with no end is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Margins {
    /// How much the gain can rise.
    pub gain_up_db: f64,
    /// How much it can fall.
    pub gain_down_db: f64,
    pub phase_deg: f64,
    /// How much later the loop can act.
    pub delay_s: f64,
}

/// A robot under its controller.
#[derive(Clone, Debug)]
pub struct Loop {
    /// θ for u, with no delay.
    pub(super) robot: Ratio,
    /// The same with it.
    pub(super) late: Ratio,
    /// L: what comes back, negated, for u.
    pub(super) open: Ratio,
    /// The controller's u for the wanted speed.
    pub(super) command: Ratio,
}

impl Loop {
    pub fn new(physics: &Physics, settings: &Settings) -> Self {
        let get = |setting: Setting| f64::from(settings[setting]);
        let robot = physics.pitch_per_accel();
        let pade = |sign: f64| poly(&[1.0, sign * DELAY_S / 2.0, DELAY_S * DELAY_S / 12.0]);
        let late = Ratio::new(&(&robot.over * &pade(-1.0)), &(&robot.under * &pade(1.0)));

        // The target's parts, each over `slow`.
        let (point_under, [point_for_pitch, point_for_accel, point_for_command]) =
            learning(settings);
        let slow = (&point_under * &poly(&[1.0, ROUND_LAG_S])).raised(3);
        let speed = &poly(&[get(Setting::SpeedKi), get(Setting::SpeedKp)]) * &point_under;
        let position_kp = get(Setting::PositionKp);
        let for_pitch = point_for_pitch.raised(3) - (&speed * position_kp).raised(2);
        let for_accel = (point_for_accel - &point_under * get(Setting::SpeedKd)).raised(3)
            - &speed * &poly(&[position_kp, 1.0]);

        let for_command = speed.raised(2) + point_for_command.raised(3);

        // The angle loop's, each over s·slow.
        let angle = poly(&[get(Setting::AngleKi), get(Setting::AngleKp)]);
        let damping = (&slow * get(Setting::AngleKd)).raised(2);
        let from_pitch = &angle * &(slow.clone() - for_pitch) + damping;
        let back = &(&angle * &for_accel) * &late.under - &from_pitch * &late.over;
        Self {
            open: Ratio::new(&back, &(&slow.raised(1) * &late.under)),
            command: Ratio::new(&(&(&angle * &for_command) * -1.0), &slow.raised(1)),
            robot,
            late,
        }
    }

    /// The poles of the robot alone, with its wheels held by the motors.
    pub fn robot_poles(&self) -> Vec<Pole> {
        Pole::all(&self.robot.under)
    }

    /// The closed loop's poles, slowest first. A speed or a place that no gain acts on has none.
    pub fn poles(&self) -> Vec<Pole> {
        Pole::all(&self.closed())
    }

    pub(super) fn closed(&self) -> Polynomial {
        self.open.over.clone() + self.open.under.clone()
    }

    pub fn is_stable(&self) -> bool {
        self.poles().iter().all(|pole| pole.real_per_s < 0.0)
    }

    /// `None` if it is unstable.
    pub fn margins(&self) -> Option<Margins> {
        if !self.is_stable() {
            return None;
        }
        let mut margins = Margins {
            gain_up_db: f64::INFINITY,
            gain_down_db: f64::INFINITY,
            phase_deg: f64::INFINITY,
            delay_s: f64::INFINITY,
        };
        let lower = |margin: &mut f64, value: f64| *margin = margin.min(value);
        let reversed = self.crossings(|gain| gain.im);
        // A loop with no integrator left is real at rest, too.
        let at_rest = (0.0, self.open.at(0.0));
        for (_, gain) in reversed.into_iter().chain([at_rest]) {
            let db = 20.0 * gain.norm().log10();
            if gain.re < 0.0 && db < 0.0 {
                lower(&mut margins.gain_up_db, -db);
            } else if gain.re < 0.0 {
                lower(&mut margins.gain_down_db, db);
            }
        }
        for (rad_s, gain) in self.crossings(|gain| gain.norm_sqr() - 1.0) {
            lower(&mut margins.phase_deg, (-gain).arg().abs().to_degrees());
            lower(&mut margins.delay_s, (gain.arg() + PI) / rad_s);
        }
        Some(margins)
    }

    /// Each frequency at which `measure` of the loop's gain changes sign, and the gain there.
    fn crossings(&self, measure: impl Fn(Complex) -> f64) -> Vec<(f64, Complex)> {
        let above = |rad_s: f64| measure(self.open.at(rad_s)) > 0.0;
        let [mut from, last] = SWEEP_RAD_S;
        let stride = (last / from).powf(1.0 / f64::from(SWEEP_STEPS));
        let (mut side, mut crossings) = (above(from), Vec::new());
        for _ in 0..SWEEP_STEPS {
            if above(from * stride) != side {
                let (mut low, mut high) = (from, from * stride);
                for _ in 0..20 {
                    let middle = (low + high) / 2.0;
                    *(if above(middle) == side {
                        &mut low
                    } else {
                        &mut high
                    }) = middle;
                }
                crossings.push((low, self.open.at(low)));
                side = !side;
            }
            from *= stride;
        }
        crossings
    }
}

/// The learnt balance point: its denominator, and its numerators for θ, u and the command.
fn learning(settings: &Settings) -> (Polynomial, [Polynomial; 3]) {
    let [rate, toppling, righting] = [
        Setting::BalanceLearning,
        Setting::Toppling,
        Setting::Righting,
    ]
    .map(|setting| f64::from(settings[setting]));
    if rate == 0.0 {
        return (poly(&[1.0]), [poly(&[]), poly(&[]), poly(&[])]);
    }
    let lasting_s = f64::from(SMOOTHING_S);
    let trusted = righting * f64::from(1.0 - RIGHTING_UNCERTAINTY);
    (
        poly(&[rate, 1.0, lasting_s]),
        [
            poly(&[rate, 0.0, -rate / toppling]),
            poly(&[-rate * trusted / toppling]),
            poly(&[0.0, -rate * (righting - trusted) / toppling]),
        ],
    )
}
