//! `doctor` on other wiring, and on faults that look alike.

use bringup::builder::{Motor, Question};
use bringup::{Fault, doctor};
use plant::params::{Condition, Feed};
use protocol::settings::{Setting, Settings};
use twin::{as_built, files};

use super::doctor::names;
use super::rig;

#[test]
fn it_stores_what_the_description_says_on_any_wiring() {
    let boards =
        ["yabr", "balancingwii", "cnc-shield"].map(|name| files::robot(name).unwrap().params);
    for built in boards
        .into_iter()
        .chain([4, 5, 20].map(population::misbuilt))
    {
        let mut rig = rig(|robot| {
            (robot.wiring, robot.sensor, robot.driver) = (built.wiring, built.sensor, built.driver)
        });
        let report = rig.run(doctor);
        assert!(
            report.passed && report.to_string().contains("Torque was not checked"),
            "{report}"
        );
        let (saved, robot) = (rig.saved(), rig.twin.lock().robot().clone());
        for (setting, value) in Settings::default()
            .with(&as_built::all(&robot).unwrap())
            .0
            .into_iter()
            .enumerate()
            .map(|(id, value)| (Setting::from_id(id as u8).unwrap(), value))
        {
            if !setting.definition().range.live {
                assert!(
                    (saved[setting] - value).abs() <= 0.002 * value.abs(),
                    "{setting:?} of {:?}",
                    robot.wiring
                );
            }
        }
        assert!(rig.run(doctor).stored.is_empty());
    }
}

#[test]
fn each_shipped_board_has_its_preset_and_suits_it() {
    for board in protocol::presets::BOARDS {
        let (file, preset) = (
            files::robot(board.name).unwrap(),
            Settings::default().with(board.changes),
        );
        assert_eq!(Settings::default().with(&file.settings), preset);
        assert_eq!(as_built::disagreements(&file.params, &preset).unwrap(), []);
    }
}

#[test]
fn crossed_dir_wires_are_found_whichever_way_the_plugs_are() {
    for plugs in 0..8 {
        let mut rig = rig(|robot| {
            let wiring = &mut robot.wiring;
            (wiring.a_dir_pin, wiring.b_dir_pin) = (6, 8);
            [wiring.a_reversed, wiring.b_reversed, wiring.swapped] =
                [1, 2, 4].map(|bit| plugs & bit != 0);
        })
        .lying(Question::Board, "paper");
        let report = rig.run(doctor);
        assert!(
            report.passed && report.to_string().contains("DIR wires are crossed"),
            "{report}"
        );
        let robot = rig.twin.lock().robot().clone();
        assert_eq!(as_built::disagreements(&robot, &rig.saved()).unwrap(), []);
    }
}

#[test]
fn when_no_wheel_turns_the_pins_come_first() {
    let elsewhere = |feed| {
        let rig = rig(|robot| {
            (
                robot.wiring.a_step_pin,
                robot.wiring.b_step_pin,
                robot.power.feed,
            ) = (2, 3, feed);
        });
        rig.lying(Question::Board, "paper")
    };
    names(
        elsewhere(Feed::Battery),
        Fault::WrongPins,
        "drivers have 11",
    );
    names(
        elsewhere(Feed::Usb).lying(Question::SupplyVolts, "no meter"),
        Fault::WrongPins,
        "Neither",
    );
    let clash = rig(|robot| robot.wiring.a_step_pin = 2).lying(Question::DirPin(Motor::B), "d2");
    names(
        clash,
        Fault::PinClash,
        "`a_step_pin` and `b_dir_pin` would both be D2",
    );
}

#[test]
fn two_motors_that_fail_alike_are_not_blamed_for_their_supply() {
    let sagging = || rig(|robot| (robot.power.battery_v, robot.power.resistance_ohm) = (9.0, 1.5));
    names(sagging(), Fault::BatteryLow, "their supply has 8.0 V");
    names(
        sagging().lying(Question::SupplyVolts, "no meter"),
        Fault::BuzzingMotor,
        "supply was not measured",
    );
    let crossed =
        || rig(|robot| [robot.wiring.a_motor, robot.wiring.b_motor] = [Condition::Buzzing; 2]);
    names(crossed(), Fault::BuzzingMotor, "Motor B");
    names(
        crossed().lying(Question::SupplyVolts, "no meter"),
        Fault::BothBuzz,
        "Motor B",
    );
}

#[test]
fn a_misjudged_direction_is_never_taken_for_crossed_wires() {
    for (motor, b_reversed, lie) in [
        (Motor::A, false, "backward"),
        (Motor::A, true, "backward"),
        (Motor::B, false, "backward"),
        (Motor::B, true, "forward"),
    ] {
        let misjudged =
            rig(|robot| robot.wiring.b_reversed = b_reversed).lying(Question::WhichWay(motor), lie);
        names(misjudged, Fault::LostSteps, "did not make one turn");
    }
}
