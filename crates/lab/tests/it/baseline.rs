use lab::baseline;
use lab::bench::{Trial, Value};
use measure::{margins, push};
use protocol::settings::Setting::*;
use twin::scenario::Scenario;

#[test]
fn it_is_no_straw_man() {
    let baseline = lab::baseline::entrant(&Scenario::default());
    assert!(margins::is_stable(&baseline.setup));
    // More than any public firmware is known to take.
    for impulse_n_s in [0.6, -0.6] {
        assert!(push::survives(baseline.settled(), impulse_n_s, 0.17));
    }
    let top_speed = Trial::by_name("drive").unwrap().measure(&baseline)[2];
    assert!(
        matches!(top_speed, Value::Number(m_s) if m_s > 1.5),
        "{top_speed:?}"
    );
}

#[test]
fn the_papers_printed_gains_fell_it_too() {
    let mut scenario = baseline::scenario(&Scenario::default());
    let printed = [
        (AngleKp, 1150.0),
        (AngleKd, 157.5),
        (SpeedKp, 0.1),
        (SpeedKd, 0.002),
    ];
    scenario.settings.extend(printed);
    assert!(
        push::settled(&scenario.setup(baseline::firmware()))
            .state()
            .lying
    );
}

#[test]
fn it_is_wired_its_own_way_on_any_robot() {
    let scenario = Scenario {
        robot: population::misbuilt(1),
        ..Scenario::default()
    };
    assert!(push::is_upright(
        &lab::baseline::entrant(&scenario).settled()
    ));
}
