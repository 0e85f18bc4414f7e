use plant::params::Feed;
use plant::{Event, Which};

use crate::bench::*;

#[test]
fn the_battery_sags_by_its_resistance_and_reaches_the_analog_pin() {
    let mut bench = Bench::new(&quiet(|params| params.wiring.divider_wired = true));
    bench.apply(
        Event::BatteryResistance {
            resistance_ohm: 2.0,
        },
        100,
    );
    // V = 11.1 − 2·(0.12 + 4.32 W / V)
    near("battery", bench.plant.state().battery_v, 9.996, 0.005);
    bench.apply(
        Event::BatteryResistance {
            resistance_ohm: 0.0,
        },
        0,
    );
    bench.apply(
        Event::Battery {
            voltage_v: 9.9,
            over_s: 1.0,
        },
        500,
    );
    near(
        "counts at 10.5 V",
        bench.plant.analog_v(0) / 5.0 * 1024.0,
        500.0,
        1.5,
    );
    bench.apply(
        Event::Battery {
            voltage_v: 4.5,
            over_s: 0.0,
        },
        10,
    );
    assert!(bench.plant.logic_v() < 2.7 && bench.plant.state().energised == [false; 2]);
}

#[test]
fn on_usb_the_motors_are_dead_until_the_battery_is_switched_on() {
    let mut bench = Bench::lifted(&quiet(|params| params.power.feed = Feed::Usb));
    bench.ramp(2.0, 2.0, 500);
    assert!(bench.plant.logic_v() == 5.0 && bench.plant.state().wheel_rad[0].abs() < 1e-6);
    bench.apply(
        Event::Power {
            feed: Feed::Battery,
        },
        50,
    );
    bench.ramp(2.0, 2.0, 500);
    near("turned", bench.plant.state().wheel_rad[0], 1.0, 0.01);
    bench.apply(
        Event::DriverOff {
            motor: Which::B,
            for_s: Some(1.0),
        },
        990,
    );
    assert_eq!(bench.plant.state().energised, [true, false]);
    bench.wait(20);
    assert_eq!(bench.plant.state().energised, [true, true]);
}

#[test]
fn hard_braking_pumps_up_a_buck_converter_but_not_a_battery() {
    let peak_v = |feed, braking_ms| {
        let mut bench = Bench::new(&quiet(|params| {
            (params.power.feed, params.power.battery_v) = (feed, 12.6);
            params.motor.damping_n_m_s = WELL_DAMPED_N_M_S;
        }));
        bench.ramp(0.0, 37.0, 1000);
        bench.ramp(37.0, 0.0, braking_ms);
        assert_eq!(bench.plant.state().slipped_steps, [0, 0]);
        println!(
            "{feed:?}, stopped in {braking_ms} ms: {:.1} V",
            bench.plant.state().peak_supply_v
        );
        bench.plant.state().peak_supply_v
    };
    assert!(peak_v(Feed::Buck, 350) > 35.0);
    assert!(peak_v(Feed::Buck, 2000) < 12.0);
    assert!(peak_v(Feed::Battery, 350) < 12.7);
}
