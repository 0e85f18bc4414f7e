//! A slice of the campaigns `moves` and `skid`.

use lab::moves::{self, TARGET_PERCENT, TARGET_S, TRAVEL_M};
use lab::skid::Parked;
use protocol::codes::Fault;
use twin::{Firmware, Setup};

#[test]
fn both_moves_are_brisk_and_exact_on_a_typical_build() {
    let robot = twin::files::robot("typical").unwrap().params;
    let twin = measure::push::settled(&Setup {
        robot,
        ..Setup::default()
    });
    for (travel_m, speed_m_s) in [(TRAVEL_M, None), (-TRAVEL_M, Some(0.4))] {
        let arrival = moves::arrival(twin.clone(), travel_m, speed_m_s).unwrap();
        assert!(
            arrival.took_s < TARGET_S && arrival.error_percent < TARGET_PERCENT,
            "{arrival:?}"
        );
    }
}

#[test]
fn builds_get_up_and_park_either_way() {
    for (seed, angle_deg) in (0..12).zip([25.0, -25.0, 30.0].into_iter().cycle()) {
        let robot = Parked::new(population::build(seed), angle_deg, Firmware::Native, seed);
        let (rise, park) = robot.unwrap().up_and_down().unwrap();
        let park = park.unwrap_or_else(|| panic!("{seed}: {rise:?}"));
        assert!(
            park.is_parked() && park.touchdown_rad_s < 1.5,
            "{seed}: {park:?}"
        );
    }
}

#[test]
fn a_weak_or_a_slipping_build_gives_up_in_time() {
    for (seed, (current_a, friction)) in (0..).zip([(0.3, 0.9), (0.5, 0.9), (1.2, 0.15)]) {
        let mut build = population::build(seed);
        (build.driver.current_a, build.wheels.friction) = (current_a, friction);
        let robot = Parked::new(build, 35.0, Firmware::Native, seed);
        let (rise, _) = robot.unwrap().up_and_down().unwrap();
        assert!(
            rise.gave_up_safely() && rise.fault == Fault::NotUp,
            "{seed}: {rise:?}"
        );
    }
}

/// What rolling takes is learnt on the way, and not taken to be that of one floor.
#[test]
fn a_move_stays_near_its_goal_on_any_floor() {
    for rolling_resistance in [0.0, 0.035] {
        let mut setup = Setup {
            firmware: Firmware::Native,
            ..Setup::default()
        };
        setup.robot.wheels.rolling_resistance = rolling_resistance;
        let arrival = moves::arrival(measure::push::settled(&setup), TRAVEL_M, None).unwrap();
        assert!(arrival.later_percent < 2.5, "{arrival:?}");
    }
}

/// A stall monitor that took the skid's jolts for stalls would speed these away backward.
#[test]
fn a_try_from_too_low_stays_near_its_place() {
    for seed in 1170..1178 {
        let robot = Parked::new(population::build(seed), 40.0, Firmware::Native, seed);
        let (rise, _) = robot.unwrap().up_and_down().unwrap();
        assert!(rise.rose || rise.furthest_m < 0.15, "{seed}: {rise:?}");
    }
}
