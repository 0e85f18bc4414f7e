use plant::mechanics::{Loads, Mechanics};
use plant::{DEFAULT_STEP_NS, Event, GRAVITY_M_S2, Params, Plant};

use crate::bench::*;

/// Written from the parts' velocities, not from the equations of motion.
fn energy_j(params: &Params, mechanics: &Mechanics) -> f64 {
    let (body, wheels, rate) = (&params.body, &params.wheels, mechanics.rate);
    let (sin, cos) = mechanics.position.pitch.sin_cos();
    let l = body.com_height_m;
    let com = [
        rate.travel + l * cos * rate.pitch,
        l * sin * rate.yaw,
        l * sin * rate.pitch,
    ];
    let body_yaw_inertia = body.yaw_inertia(wheels) - wheels.yaw_inertia();
    let twice_kinetic = body.mass_kg * com.iter().map(|v| v * v).sum::<f64>()
        + body.pitch_inertia(wheels) * rate.pitch.powi(2)
        + (body.roll_inertia(wheels) * sin * sin
            + body_yaw_inertia * cos * cos
            + wheels.yaw_inertia())
            * rate.yaw.powi(2)
        + 2.0 * wheels.mass_kg * rate.travel.powi(2)
        + wheels.inertia() * mechanics.wheel_rad_s.iter().map(|w| w * w).sum::<f64>();
    twice_kinetic / 2.0 + body.mass_kg * GRAVITY_M_S2 * l * cos
}

#[test]
fn energy_is_conserved_without_losses() {
    // Wheels taller than the body let it swing underneath them for as long as we like.
    let mut params = Params::default();
    (
        params.wheels.diameter_m,
        params.wheels.track_m,
        params.body.height_m,
    ) = (0.4, 1.0, Some(0.1));
    (params.wheels.damping_n_s_m, params.wheels.friction) = (0.0, 100.0);
    params.body.yaw_inertia_kg_m2 = Some(0.035);
    let mut mechanics = Mechanics::new(&params, 1);
    (
        mechanics.position.pitch,
        mechanics.rate.yaw,
        mechanics.wheel_rad_s,
    ) = (1.5, 2.0, [-5.0, 5.0]);
    let (start_j, dt_s) = (energy_j(&params, &mechanics), DEFAULT_STEP_NS as f64 * 1e-9);
    let (mut worst_j, mut furthest_rad) = (0f64, 0f64);
    for _ in 0..80_000 {
        mechanics.drift(dt_s / 2.0);
        mechanics.kick(&Loads::default(), dt_s);
        mechanics.drift(dt_s / 2.0);
        worst_j = worst_j.max((energy_j(&params, &mechanics) - start_j).abs());
        furthest_rad = furthest_rad.max(mechanics.position.pitch);
    }
    assert!(furthest_rad > 4.0);
    near(
        "worst energy error in 10 s, % of m·g·l",
        100.0 * worst_j / (1.43 * GRAVITY_M_S2 * 0.075),
        0.0,
        0.02,
    );
}

fn lossless(params: &mut Params) {
    let motor = &mut params.motor;
    (
        motor.detent_n_m,
        motor.friction_n_m,
        motor.viscous_n_m_s,
        motor.damping_n_m_s,
    ) = (0.0, 0.0, 0.0, 0.0);
}

#[test]
fn it_topples_and_answers_its_wheels_as_the_linear_model_says() {
    let mut bench = Bench::new(&quiet(|params| params.motor.detent_n_m = 0.0));
    bench.plant.place(0.1);
    bench.apply(Event::LetGo, 700);
    let state = bench.plant.state();

    near(
        "pitch″ / pitch",
        (state.pitch_rate_rad_s / state.pitch_rad).powi(2),
        38.0,
        1.0,
    );

    let mut bench = Bench::new(&quiet(|_| ()));
    bench.apply(Event::LetGo, 0);
    bench.ramp(0.0, 4.0, 200);
    let unit_response = ((38f64.sqrt() * 0.2).cosh() - 1.0) / 38.0;
    near(
        "pitch″ / u",
        bench.plant.state().pitch_rad / (20.0 * unit_response),
        -0.25,
        0.005,
    );
}

#[test]
fn wheels_and_body_resonate_near_22_hz() {
    let mut bench = Bench::new(&quiet(lossless));
    bench.apply(Event::LetGo, 0);
    bench.drive([STEP_RAD * 1e3; 2]);
    let speeds: Vec<f64> = (0..400)
        .map(|_| {
            bench.wait(1);
            bench.plant.state().wheel_rad_s[0]
        })
        .collect();
    near(
        "resonance, Hz",
        frequency_hz(&speeds[20..], 1e-3),
        22.0,
        1.5,
    );
}

#[test]
fn tyres_slip_at_their_friction() {
    let mut bench = Bench::new(&quiet(|params| params.wheels.friction = 0.1));
    bench.ramp(0.0, 30.0, 150);
    let before = bench.plant.state();
    bench.ramp(30.0, 30.0, 500);
    let after = bench.plant.state();
    assert_eq!((after.skidding, after.slipped_steps), ([true; 2], [0; 2]));
    near(
        "acceleration",
        (after.speed_m_s - before.speed_m_s) / 0.5,
        0.1 * GRAVITY_M_S2,
        0.01,
    );
}

#[test]
fn it_leans_to_its_balance_point_and_into_a_slope() {
    // On the slope the centre of mass must stand over the tyres' contact: M·r·sin 5° = m·l·sin lean.
    for (balance_deg, slope_deg, lean_deg) in [(2.0, 0.0, 2.0), (0.0, 5.0, 2.85)] {
        let mut bench = Bench::new(&quiet(|params| {
            params.body.balance_point_deg = balance_deg;
            params.motor.damping_n_m_s = WELL_DAMPED_N_M_S;
        }));
        bench.apply(
            Event::Slope {
                angle_deg: slope_deg,
            },
            0,
        );
        bench.plant.place(0.0);
        bench.balance(8000, |_, _| 0.0);
        near(
            "lean",
            bench.plant.state().pitch_rad.to_degrees(),
            lean_deg,
            0.15,
        );
    }
}

#[test]
fn it_lands_lies_still_and_is_stood_up_again() {
    let mut bench = Bench::awake(&quiet(|_| ()), 3);
    bench.apply(Event::LetGo, 0);
    bench.apply(Event::push(-2.0), 3000);
    let state = bench.plant.state();
    assert!(
        state.lying && (650 * MS..1200 * MS).contains(&state.landed_ns.unwrap()),
        "{state:?}"
    );
    assert!(state.clipped_samples > 0 && state.speed_m_s.abs() < 1e-3);
    near("lying pitch", state.pitch_rad.to_degrees(), -90.0, 0.5);
    near("X, pointing up", bench.sense()[0], 1.0, 0.01);

    bench.apply(Event::hold(0.0), 0);
    let turned_deg: f64 = bench.record(2000, 1)[4].iter().sum::<f64>() * 1e-3;
    near("what the gyro saw", turned_deg, 90.0, 0.5);
    assert!(!bench.plant.state().lying && bench.plant.state().pitch_rad.abs() < 1e-6);
}

#[test]
fn the_sensor_feels_the_hand() {
    let mut bench = Bench::awake(&quiet(|_| ()), 2);
    bench.apply(Event::lift(), 0);
    let (mut speed_m_s, mut height_m) = (0.0, 0.0);
    for up_g in &bench.record(1200, 1)[2] {
        speed_m_s += (up_g - 1.0) * GRAVITY_M_S2 * 1e-3;
        height_m += speed_m_s * 1e-3;
    }
    near(
        "height by the accelerometer",
        height_m,
        bench.plant.state().height_m,
        0.002,
    );

    bench.apply(Event::hold(30.0), 1100);
    bench.apply(Event::Turn { rate_deg_s: 3.0 }, 1000);
    let felt = bench.sense();
    near("gyro X", felt[3], -1.5, 0.01);
    near("gyro Z", felt[5], 3.0 * 0.866, 0.01);

    bench.apply(
        Event::Hold {
            pitch_deg: 0.0,
            over_s: 0.5,
            tremor_deg: 0.5,
            firm: false,
        },
        1000,
    );
    near(
        "tremor, °/s",
        mean_and_deviation(&bench.record(1000, 5)[4]).1,
        1.6,
        0.6,
    );
    bench.apply(Event::LetGo, 400);
    assert!(bench.plant.state().held && bench.plant.state().lifted);
    bench.wait(200);
    assert!(!bench.plant.state().held && !bench.plant.state().lifted);
}

#[test]
fn a_run_depends_on_its_seed_and_not_on_how_time_is_cut() {
    let run = |seed, slice_ns: usize| {
        let mut bench = Bench::of(Plant::new(&Params::default(), seed));
        bench.wait(100);
        bench.write(0x6B, &[1]);
        bench.apply(Event::LetGo, 0);
        bench.apply(Event::push(0.1), 0);
        (100 * MS..400 * MS)
            .step_by(slice_ns)
            .chain([400 * MS])
            .for_each(|time_ns| bench.plant.advance_to(time_ns));
        (bench.plant.state(), bench.sense())
    };
    assert_eq!(run(1, 33_333), run(1, 7_000_001));
    assert_ne!(run(1, 33_333), run(2, 33_333));
}
