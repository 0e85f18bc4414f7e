//! The firmware's cascade around the robot. With u the wheels' acceleration, θ the pitch as it
//! arrives, late, and c the angle that the steps command:
//!
//! ```text
//! u      = (Kp + Ki/s)·(θ·(1 + s·T/2) − target) + Kd·s·θ
//! target = (point + (speed_kp + speed_ki/s)·(wanted − u/s) − speed_kd·u) / (1 + round·s)
//! wanted = −position_kp·(u/s² + θ), or the driver's command
//! point′ = −learning/A · (θ″ − A·(θ − point) + B·(0.8·u + 0.2·command′)) / (1 + lasting·s)
//! ahead  = θ″·(1 + LEAD·s·T / (1 + s·T/2))
//! offset = damper·(ahead − FEEDFORWARD·(1 − s·T/2)·(A·(θ − point) − B·u)) / (p + (1 − p·T/2)·s)
//! c      = u/s² + offset·(1 − s·T/2) / (1 + s·T/2)
//! ```
//!
//! T is a tick, and p the damper's corner. The terms in T are the firmware's sums and differences
//! in Tustin's approximation: the pitch is summed half a tick early, and the steps take a tick to
//! cover the offset.
//!
//! That leaves three equations in θ, u and the point. The roots of their determinant are the poles.

use std::f64::consts::TAU;

use control::TICK_S;
use control::damper::{CORNER, FEEDFORWARD, LEAD};
use control::observer::{RIGHTING_UNCERTAINTY, SMOOTHING_S};
use protocol::settings::Setting::{self, *};
use protocol::settings::Settings;

use super::polynomial::{Polynomial, Ratio, determinant, poly, shared_zeros};
use super::{Margins, Physics, Pole, Response};

/// From a motion to the steps that answer it: the sensor's filter (1.9 ms), the age of its sample,
/// the bus and the arithmetic, as the twin's phase at 3 to 8 Hz shows it. It enters
/// as a second-order Padé approximant.
pub const DELAY_S: f64 = 0.0037;
/// The slow loops act once a round, which is half a round late on average, and a tick more.
const ROUND_LAG_S: f64 = 0.007;
const HALF_TICK_S: f64 = TICK_S as f64 / 2.0;

/// What multiplies θ, u and the point in a sum that is zero.
type Row = [Polynomial; 3];

fn sum(rows: &[&Row]) -> Row {
    std::array::from_fn(|n| rows.iter().fold(poly(&[]), |sum, row| sum + row[n].clone()))
}

fn times(row: Row, factor: &Polynomial) -> Row {
    row.map(|term| &term * factor)
}

/// A robot under its controller. An equation is the sum of its rows, which are kept apart so that
/// the loop can be cut between them.
#[derive(Clone, Debug)]
pub struct Loop {
    /// θ for c″, with no delay.
    robot: Ratio,
    /// The pitch, and what the wheel speed and the damper each make of it.
    motion: [Row; 3],
    /// The acceleration, and what the angle gains make of it.
    angle_loop: [Row; 2],
    learning: Row,
    /// What multiplies the driver's command in each of the three.
    command: Row,
}

impl Loop {
    pub fn new(physics: &Physics, settings: &Settings) -> Self {
        let get = |setting: Setting| f64::from(settings[setting]);
        let robot = physics.pitch_per_accel();
        let (angle_loop, angle_command) = angle_loop(get);
        let (learning, learning_command) = learning(get);
        Self {
            motion: motion(&robot, get),
            command: [poly(&[]), angle_command, learning_command],
            robot,
            angle_loop,
            learning,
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

    fn equations(&self) -> [Row; 3] {
        [
            sum(&self.motion.each_ref()),
            sum(&self.angle_loop.each_ref()),
            self.learning.clone(),
        ]
    }

    pub(super) fn closed(&self) -> Polynomial {
        determinant(self.equations().each_ref())
    }

    /// θ and u for the driver's command, each over [`Self::closed`].
    pub(super) fn commanded(&self) -> [Polynomial; 2] {
        [0, 1].map(|column| {
            let mut rows = self.equations();
            for (row, command) in rows.iter_mut().zip(&self.command) {
                row[column] = command * -1.0;
            }
            determinant(rows.each_ref())
        })
    }

    pub fn is_stable(&self) -> bool {
        self.poles().iter().all(|pole| pole.real_per_s < 0.0)
    }

    /// The loop's gain when an equation is cut between its rows. A determinant is linear in each row,
    /// so it splits as its equation does.
    fn cut(&self, equation: usize, through: &[&Row], rest: &[&Row]) -> Ratio {
        let [over, under] = [through, rest].map(|parts| {
            let mut rows = self.equations();
            rows[equation] = sum(parts);
            determinant(rows.each_ref())
        });
        Ratio::new(&over, &under)
    }

    /// The loop's gain through all that passes from the sensor to the steps.
    fn open(&self) -> Ratio {
        let [pitch, wheels, damper] = &self.motion;
        self.cut(0, &[wheels, damper], &[pitch])
    }

    /// The frequency responses of that gain, and of the robot alone: θ for c″.
    pub fn bode(&self) -> [Vec<Response>; 2] {
        [&self.open(), &self.robot].map(Response::sweep)
    }

    /// `None` if it is unstable.
    pub fn margins(&self) -> Option<Margins> {
        let ([pitch, wheels, damper], [accel, gains]) = (&self.motion, &self.angle_loop);
        self.is_stable().then(|| {
            Margins::new(
                &self.cut(1, &[gains], &[accel]),
                &self.cut(0, &[damper], &[pitch, wheels]),
                &self.open(),
            )
        })
    }
}

/// θ = robot·delay·c″.
fn motion(robot: &Ratio, get: impl Fn(Setting) -> f64) -> [Row; 3] {
    let pade = |sign: f64| poly(&[1.0, sign * DELAY_S / 2.0, DELAY_S * DELAY_S / 12.0]);
    let (over, under) = (
        &(&robot.over * &pade(-1.0)) * -1.0,
        &robot.under * &pade(1.0),
    );

    let early = poly(&[1.0, -HALF_TICK_S]);
    let corner_rad_s = f64::from(CORNER) * TAU * get(Ringing);
    let late = poly(&[1.0, HALF_TICK_S]);
    let high_pass = poly(&[corner_rad_s, 1.0 - corner_rad_s * HALF_TICK_S]);
    let filter = match get(Damper) {
        0.0 => poly(&[1.0]),
        _ => &high_pass * &(&late * &late),
    };
    let expected = |factor: f64| &(&early * &late) * (f64::from(FEEDFORWARD) * factor);
    let offset = [
        poly(&[1.0, HALF_TICK_S * (1.0 + 2.0 * f64::from(LEAD))]).raised(2)
            - expected(get(Toppling)),
        expected(get(Righting)),
        expected(get(Toppling)),
    ];
    [
        [&under * &filter, poly(&[]), poly(&[])],
        [poly(&[]), &over * &filter, poly(&[])],
        times(offset, &(&(&over * &early) * get(Damper)).raised(2)),
    ]
}

/// Both PIDs and position hold, and the command's term.
fn angle_loop(get: impl Fn(Setting) -> f64) -> ([Row; 2], Polynomial) {
    // The target's terms are each over `slow`, and the angle loop's over s·slow.
    let slow = poly(&[1.0, ROUND_LAG_S]).raised(3);
    let speed = poly(&[get(SpeedKi), get(SpeedKp)]);
    let angle = poly(&[get(AngleKi), get(AngleKp)]);
    let target_less_pitch = [
        (&speed * -get(PositionKp)).raised(2) - &slow * &poly(&[1.0, HALF_TICK_S]),
        poly(&[-get(SpeedKd)]).raised(3) - &speed * &poly(&[get(PositionKp), 1.0]),
        poly(&[1.0]).raised(3),
    ];
    let derivative = [(&slow * -get(AngleKd)).raised(2), poly(&[]), poly(&[])];
    let rows = [
        [poly(&[]), slow.raised(1), poly(&[])],
        sum(&[&times(target_less_pitch, &angle), &derivative]),
    ];
    // The integrators whose gain is zero.
    let idle = shared_zeros(rows.iter().flatten());
    (
        rows.map(|row| row.map(|term| term.lowered(idle))),
        (&angle * &speed).raised(2).lowered(idle),
    )
}

/// The learnt balance point, and the command's term.
fn learning(get: impl Fn(Setting) -> f64) -> (Row, Polynomial) {
    let (rate, toppling, righting) = (get(BalanceLearning), get(Toppling), get(Righting));
    if rate == 0.0 {
        return ([poly(&[]), poly(&[]), poly(&[1.0])], poly(&[]));
    }
    let left_out = righting * f64::from(RIGHTING_UNCERTAINTY);
    (
        [
            poly(&[-rate, 0.0, rate / toppling]),
            poly(&[rate * (righting - left_out) / toppling]),
            poly(&[rate, 1.0, f64::from(SMOOTHING_S)]),
        ],
        poly(&[0.0, rate * left_out / toppling]),
    )
}
