//! Parameters and events as files give them.

use plant::{Event, Params, Plant};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::bench::*;

fn read(text: &str) -> Result<Params, String> {
    let params: Params = toml::from_str(text).map_err(|error| error.to_string())?;
    params.validate().map_err(|error| error.to_string())?;
    Ok(params)
}

#[test]
fn an_empty_file_is_the_reference_robot() {
    let params = read("").unwrap();
    near(
        "pitch inertia",
        params.body.pitch_inertia(&params.wheels),
        0.0081,
        1e-9,
    );
    near(
        "yaw inertia",
        params.body.yaw_inertia(&params.wheels),
        0.0065,
        1e-9,
    );
    near("wheel inertia", params.wheels.inertia(), 5e-5, 1e-12);
    assert_eq!(read(&toml::to_string(&params).unwrap()), Ok(params));
}

#[test]
fn a_mistake_names_its_key_and_a_remedy() {
    for (text, expected) in [
        (
            "wheels.diameter_m = 80",
            "wheels.diameter_m is 80, but must be from 0.03 to 0.4. Give it in metres",
        ),
        ("body.mass_kg = nan", "body.mass_kg is NaN"),
        ("body.mass_kg = 1e300", "body.mass_kg is 1e300"),
        ("body.height_m = 0.05", "body.height_m must exceed"),
        ("body.mass = 1", "unknown field `mass`"),
        ("sensor.up = '-x'", "sensor.up lies along sensor.forward"),
        (
            "wiring.b_dir_pin = 9",
            "wiring.b_dir_pin is the same pin as wiring.a_step_pin",
        ),
        ("floor.roughness_m = 0.05", "0.05 mm is 0.00005"),
        ("body.battery_sway_hz = 0", "Leave it out for a rigid body"),
        (
            "body = { battery_sway_hz = 24, pitch_inertia_kg_m2 = 0.003 }",
            "body.battery_sway_hz needs more pitch inertia",
        ),
        (
            "wheels = { play_deg = 1, inertia_kg_m2 = 5.4e-6 }",
            "leaves no wheel to have play",
        ),
        (
            "driver.lowest_current_a = 2",
            "cannot exceed driver.current_a",
        ),
        (
            "body.mass_kg = 20\nwheels.upright_stiffness_n_m = 6000",
            "must be from 12324 to 400000. The tyre must carry",
        ),
        ("driver.microsteps = 0", "driver.microsteps must be 1, 2"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn events_read_with_their_defaults() {
    let event = |text| toml::from_str::<Event>(text).unwrap();
    assert_eq!(event("push = { impulse_n_s = 0.3 }"), Event::push(0.3));
    assert_eq!(
        event("radio_connected = false"),
        Event::RadioConnected(false)
    );
    assert_eq!(
        event("push = { impulse_n_s = inf }")
            .validate()
            .unwrap_err()
            .key,
        "push.impulse_n_s"
    );
    assert!(toml::from_str::<Event>("hold = { pitch = 3 }").is_err());
}

const EXTREMES: [(&str, f64, f64); 29] = [
    ("body.battery_sway_hz", 5.0, 100.0),
    ("wheels.play_deg", 0.01, 10.0),
    ("wheels.upright_stiffness_n_m", 2e3, 4e5),
    ("wheels.rolling_resistance", 0.001, 0.2),
    ("floor.roughness_m", 1e-5, 0.001),
    ("driver.microstep_error", 0.01, 0.15),
    ("driver.lowest_current_a", 0.05, 1.2),
    ("body.mass_kg", 0.1, 20.0),
    ("body.com_height_m", 0.01, 1.0),
    ("body.depth_m", 0.01, 0.5),
    ("body.balance_point_deg", -30.0, 30.0),
    ("body.pitch_inertia_kg_m2", 0.00005, 10.0),
    ("wheels.diameter_m", 0.03, 0.4),
    ("wheels.mass_kg", 0.005, 2.0),
    ("wheels.track_m", 0.05, 1.0),
    ("wheels.friction", 0.0, 2.0),
    ("wheels.stiffness_n_m", 1e3, 2e5),
    ("wheels.damping_n_s_m", 0.0, 200.0),
    ("motor.torque_n_m_a", 0.01, 2.0),
    ("motor.resistance_ohm", 0.1, 100.0),
    ("motor.inductance_h", 0.0001, 0.2),
    ("motor.detent_n_m", 0.0, 0.1),
    ("motor.friction_n_m", 0.0, 0.05),
    ("motor.damping_n_m_s", 0.0, 0.2),
    ("driver.current_a", 0.05, 3.0),
    ("power.battery_v", 0.0, 45.0),
    ("power.resistance_ohm", 0.0, 20.0),
    ("power.capacitance_f", 0.00001, 0.1),
    ("power.buck_v", 1.0, 40.0),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_valid_robot_blows_up(choices in prop::array::uniform29(0..4), buck: bool, fingers: bool) {
        let lines = EXTREMES.iter().zip(choices).filter(|(_, choice)| *choice < 2);
        let mut text: String = lines.map(|((key, low, high), choice)| format!("{key} = {:?}\n", if choice == 0 { low } else { high })).collect();
        text += if buck { "power.feed = 'buck'" } else { "" };
        let params = read(&text);
        prop_assume!(params.is_ok());
        let mut bench = Bench::new(&params.unwrap());
        bench.plant.place(50.0);
        bench.apply(Event::Sill { height_m: 0.012, ahead_m: 0.0, width_m: 0.06 }, 0);
        bench.apply(if fingers { Event::Fingers } else { Event::LetGo }, 0);
        (0..700).for_each(|ms| bench.drive([f64::from(ms) * 0.03, 2.0]));
        let state = bench.plant.state();
        prop_assert!(state.pitch_rad.abs() < 3.2 && state.speed_m_s.abs() < 10.0 && state.yaw_rate_rad_s.abs() < 200.0 && state.peak_supply_v < 2e3, "{text}\n{state:?}");
    }

    #[test]
    fn no_traffic_on_the_bus_panics(transfers in prop::collection::vec((any::<u8>(), prop::collection::vec(any::<u8>(), 0..20), 0..30u64), 1..30)) {
        let mut bench = Bench::of(Plant::new(&Params::default(), 1));
        for (register, bytes, wait_ms) in transfers {
            bench.wait(wait_ms);
            bench.write(register, &bytes);
            bench.read(register, bytes.len());
        }
        prop_assert_eq!(bench.read(0x75, 1), [0x68]);
    }
}
