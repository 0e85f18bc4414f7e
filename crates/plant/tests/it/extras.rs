//! The skid, the walls and the sonar, against geometry and energy.

use plant::rigid::RigidBody;
use plant::{Event, GRAVITY_M_S2, Level, Params, Plant};

use crate::bench::{MS, near, quiet};

/// Let go at this pitch, with the drivers holding the wheels.
fn let_go(params: &Params, pitch_deg: f64) -> Plant {
    let mut plant = Plant::new(params, 7);
    plant.place(pitch_deg);
    plant.advance_to(10 * MS);
    plant.apply(&Event::LetGo);
    plant
}

#[test]
fn it_falls_onto_its_skid_as_its_energy_says_and_rests_there() {
    for way in [1.0, -1.0] {
        let params = quiet(|robot| robot.skid.angle_deg = way * 25.0);
        let mut plant = let_go(&params, way * 2.0);
        let first_touch = (11..3000).find_map(|time_ms| {
            plant.advance_to(time_ms * MS);
            Some(plant.state().touchdown_rad_s).filter(|&rate_rad_s| rate_rad_s > 0.0)
        });
        plant.advance_to(3000 * MS);
        let state = plant.state();
        assert!(state.on_skid && !state.lying);
        near("pitch", state.pitch_rad.to_degrees(), way * 25.0, 0.2);

        // The whole robot rolls on its locked wheels.
        let (body, radius) = (RigidBody::new(&params), params.wheels.radius());
        let [from, to] = [2.0_f64, 25.0].map(|deg| deg.to_radians().cos());
        let inertia = body.mass * radius * radius
            + 2.0 * params.wheels.inertia()
            + 2.0 * body.moment * radius * to
            + body.pitch_inertia;
        let rate_rad_s = (2.0 * body.moment * GRAVITY_M_S2 * (from - to) / inertia).sqrt();
        near(
            "touchdown",
            first_touch.unwrap(),
            rate_rad_s,
            0.05 * rate_rad_s,
        );

        let mut plant = let_go(&params, way * -2.0);
        plant.advance_to(3000 * MS);
        assert!(plant.state().lying && !plant.state().on_skid);
    }
}

#[test]
fn a_wall_stops_a_fall() {
    let tall = |wall_m| {
        quiet(|robot| {
            (robot.body.height_m, robot.room.ahead_m) = (Some(0.4), Some(wall_m));
        })
    };
    for (wall_m, hits) in [(0.3, true), (0.8, false)] {
        let mut plant = let_go(&tall(wall_m), 2.0);
        plant.advance_to(3000 * MS);
        let state = plant.state();
        assert_eq!((state.has_hit_wall, state.lying), (hits, !hits));
    }
}

/// ECHO's width in µs after a trigger of this width, if it rises.
fn echo_us(params: &Params, pitch_deg: f64, trigger_us: u64) -> Option<f64> {
    let mut plant = Plant::new(params, 7);
    plant.place(pitch_deg);
    plant.advance_to(MS);
    plant.set_pin(MS, params.sonar.trigger_pin, Level::High);
    plant.set_pin(MS + 1000 * trigger_us, params.sonar.trigger_pin, Level::Low);
    let [rise_ns, fall_ns] = plant.echo_ns(params.sonar.echo_pin)?;
    (rise_ns > 0).then(|| (fall_ns - rise_ns) as f64 / 1e3)
}

#[test]
fn the_sonar_keeps_to_its_datasheet() {
    let before =
        |wall_m| quiet(|robot| (robot.sonar.wired, robot.room.ahead_m) = (true, Some(wall_m)));
    let params = before(1.0);
    let range_cm = 100.0 * (1.0 - params.body.depth_m / 2.0);
    near(
        "cm, at 58 µs each",
        echo_us(&params, 0.0, 10).unwrap() / 58.0,
        range_cm,
        0.8,
    );
    assert_eq!(echo_us(&params, 0.0, 9), None);
    assert_eq!(echo_us(&params, 20.0, 10), Some(38_000.0));
    assert_eq!(echo_us(&before(4.2), 0.0, 10), Some(38_000.0));
}
