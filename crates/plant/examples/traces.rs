//! The plant's side of the checks in `oracles/`, as CSV.
//!
//! ```text
//! traces body SLOPE_RAD PITCH_RAD YAW_RAD_S LEFT_N_M RIGHT_N_M SECONDS
//! traces build PLAY_DEG SWAY_HZ UPRIGHT_N_M ROLLING PITCH_RAD TORQUE_N_M TORQUE_HZ SECONDS
//! traces motor CURRENT_A SUPPLY_V SPEED_RAD_S...
//! ```

use std::error::Error;
use std::f64::consts::TAU;

use plant::mechanics::{Loads, Mechanics};
use plant::motor::{Command, Stepper};
use plant::params::{Motor, Wheels};
use plant::{DEFAULT_STEP_NS, Params};

const DT_S: f64 = DEFAULT_STEP_NS as f64 * 1e-9;
const STEPS_PER_ROW: u32 = 400;
/// The torques rise evenly for this long.
const RISE_S: f64 = 0.05;

/// The reference robot without its motors, from rest or from a spin, under given torques.
fn body(
    [
        slope_rad,
        pitch_rad,
        yaw_rad_s,
        left_n_m,
        right_n_m,
        seconds,
    ]: [f64; 6],
) {
    let params = Params::default();
    let mut robot = Mechanics::new(&params, 1);
    robot.body.set_slope(slope_rad);
    let wheel_rad_s = yaw_rad_s * params.wheels.track_m / params.wheels.diameter_m;
    (robot.position.pitch, robot.rate.yaw, robot.wheel_rad_s) =
        (pitch_rad, yaw_rad_s, [-wheel_rad_s, wheel_rad_s]);
    println!("pitch,travel,yaw,x,y,accel_x,accel_y,accel_z,gyro_x,gyro_y,gyro_z");
    // The sensor's mean over a row.
    let mut felt = [0.0; 6];
    for step in 1..=(seconds / DT_S).round() as u32 {
        let share = ((f64::from(step) - 0.5) * DT_S / RISE_S).min(1.0);
        robot.drift(DT_S / 2.0);
        robot.kick(
            &Loads {
                torque_n_m: [left_n_m * share, right_n_m * share],
                ..Loads::default()
            },
            DT_S,
        );
        robot.drift(DT_S / 2.0);
        let motion = robot.motion_at([0.02, 0.01, 0.03], -DT_S / 2.0);
        for (mean, value) in felt
            .iter_mut()
            .zip([motion.force_m_s2, motion.rate_rad_s].concat())
        {
            *mean += value / f64::from(STEPS_PER_ROW);
        }
        if step % STEPS_PER_ROW == 0 {
            let at = robot.position;
            let values = [at.pitch, at.travel, at.yaw]
                .into_iter()
                .chain(robot.path_m)
                .chain(std::mem::take(&mut felt));
            print_row(values);
        }
    }
}

fn print_row(values: impl IntoIterator<Item = f64>) {
    let cells: Vec<_> = values.into_iter().map(|value| value.to_string()).collect();
    println!("{}", cells.join(","));
}

/// A build without its motors, from rest, under a sine of torque. Zero leaves a part out.
fn build(
    [
        play_deg,
        sway_hz,
        upright_n_m,
        rolling,
        pitch_rad,
        torque_n_m,
        torque_hz,
        seconds,
    ]: [f64; 8],
) {
    const STEPS_PER_ROW: u32 = 40;
    let given = |value: f64| (value > 0.0).then_some(value);
    let mut params = Params::default();
    (params.body.battery_sway_hz, params.motor.friction_n_m) = (given(sway_hz), 0.0);
    params.wheels = Wheels {
        stiffness_n_m: 8e3,
        damping_n_s_m: 13.6,
        upright_stiffness_n_m: given(upright_n_m),
        rolling_resistance: rolling,
        play_deg,
        ..params.wheels
    };
    let mut robot = Mechanics::new(&params, 1);
    robot.position.pitch = pitch_rad;
    println!("pitch,travel,heave_mm,sway_mm,accel_x,accel_z,gyro_y");
    let mut felt = [0.0; 3];
    for step in 1..=(seconds / DT_S).round() as u32 {
        let torque_n_m = torque_n_m * (TAU * torque_hz * (f64::from(step) - 0.5) * DT_S).sin();
        let loads = Loads {
            torque_n_m: [torque_n_m; 2],
            ..Loads::default()
        };
        robot.drift(DT_S / 2.0);
        robot.kick(&loads, DT_S);
        robot.drift(DT_S / 2.0);
        let motion = robot.motion_at([0.0, 0.0, 0.1], -DT_S / 2.0);
        let values = [
            motion.force_m_s2[0],
            motion.force_m_s2[2],
            motion.rate_rad_s[1],
        ];
        for (mean, value) in felt.iter_mut().zip(values) {
            *mean += value / f64::from(STEPS_PER_ROW);
        }
        if step % STEPS_PER_ROW == 0 {
            let at = robot.position;
            let sway_m = (robot.battery.as_ref()).map_or(0.0, |battery| battery.offset_m);
            let places = [at.pitch, at.travel, 1e3 * at.heave, 1e3 * sway_m];
            print_row(places.into_iter().chain(std::mem::take(&mut felt)));
        }
    }
}

/// The mean magnetic torque on a rotor that turns with the field, a given angle behind it.
fn torque_n_m(current_a: f64, supply_v: f64, speed_rad_s: f64, load_rad: f64) -> f64 {
    let motor = Motor {
        detent_n_m: 0.0,
        friction_n_m: 0.0,
        viscous_n_m_s: 0.0,
        ..Motor::default()
    };
    let mut stepper = Stepper::new(&motor, current_a, DT_S);
    let torques = (0..800).map(|step| {
        let rotor_rad = speed_rad_s * f64::from(step) * DT_S;
        let angle_rad = stepper.electrical_rad(rotor_rad) + load_rad;
        let (sin, cos) = angle_rad.sin_cos();
        stepper.torque_n_m(
            &Command {
                sin,
                cos,
                angle_rad,
            },
            (rotor_rad, speed_rad_s),
            supply_v,
        )
    });
    torques.skip(400).sum::<f64>() / 400.0
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let subject = arguments.next().unwrap_or_default();
    let numbers = arguments
        .map(|text| text.parse())
        .collect::<Result<Vec<f64>, _>>()?;
    match (subject.as_str(), &numbers[..]) {
        ("body", values) => body(values.try_into()?),
        ("build", values) => build(values.try_into()?),
        ("motor", &[current_a, supply_v, ref speeds @ ..]) => {
            println!("speed,pull_out");
            for &speed in speeds {
                let torques = (0..72)
                    .map(|n| torque_n_m(current_a, supply_v, speed, f64::from(n) * TAU / 72.0));
                println!("{speed},{}", torques.fold(0.0, f64::max));
            }
        }
        _ => return Err("expected `body`, `build` or `motor`, then numbers".into()),
    }
    Ok(())
}
