use protocol::settings::Setting::{self, *};
use records::released::{defaults, offer};

const GAINS: [(Setting, f32); 2] = [(AngleKp, 500.0), (AngleKd, 50.0)];
const LIMIT: (Setting, f32) = (MaxSpeed, 33.0);

/// What is offered to a released robot with these changes of its own.
fn offered(own: &[(Setting, f32)]) -> Vec<(Setting, f32)> {
    let built = [
        (BalancePoint, 0.1),
        (Microsteps, 4.0),
        (SensorHeight, 0.2),
        (EnablePin, 3.0),
    ];
    let new = defaults().with(&GAINS).with(&[LIMIT]).with(&built);
    offer(&defaults().with(own), &defaults(), &new)
}

#[test]
fn all_that_has_changed_is_offered_but_for_how_the_robot_is_built() {
    let all = [&GAINS[..], &[LIMIT]].concat();
    assert_eq!(offered(&[]), all);
    assert_eq!(
        offered(&[(BalancePoint, 0.02), (ReverseLeft, 1.0), (PositionKp, 0.0)]),
        all
    );
}

#[test]
fn a_limit_of_the_robots_own_stays() {
    assert_eq!(offered(&[(MaxSpeed, 16.0)]), GAINS);
}

#[test]
fn a_robot_that_is_tuned_or_up_to_date_is_offered_nothing() {
    assert_eq!(offered(&[(AngleKd, 100.0)]), []);
    assert_eq!(offered(&GAINS), []);
}
