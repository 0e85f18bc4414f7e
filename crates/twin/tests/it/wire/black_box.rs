//! What the black box keeps, and what may take its place.

use plant::Event;
use pollster::FutureExt;
use protocol::codes::{Fault, Restart};
use protocol::fall::pack_gain;
use protocol::settings::{Setting, Settings};
use records::fall::Record;
use twin::{Firmware, Handle, Link, Reset, Twin};

use super::{assert_stands, connect, setup, standing, standing_with_session};

fn knock_over(twin: &mut Twin) {
    twin.apply(&Event::push(3.0));
    twin.advance(3.0);
}

fn record(twin: Twin) -> Record {
    let mut session = connect(&Handle::new(twin), Link::Bluetooth);
    Record::parse(&session.read_fall().block_on().unwrap()).unwrap()
}

#[test]
fn a_fall_on_trial_gains_keeps_those_gains() {
    use Setting::{AngleKd, AngleKi, AngleKp, SpeedKp};
    let saved = Settings::default();
    let tried = [
        (AngleKp, 1.2 * saved[AngleKp]),
        (AngleKi, 3.0),
        (AngleKd, 1.2 * saved[AngleKd]),
        (SpeedKp, 0.7 * saved[SpeedKp]),
    ];
    let (twin, mut session) = standing_with_session(&setup(Firmware::Native, &[]));
    session.put_on_trial(&tried, 60).block_on().unwrap();
    knock_over(&mut twin.lock());
    assert_eq!(session.settings().block_on().unwrap(), saved);
    let record = Record::parse(&session.read_fall().block_on().unwrap()).unwrap();
    assert_eq!(record.gains, tried.map(|(_, gain)| pack_gain(gain)));
}

#[test]
fn only_a_reset_that_the_sensor_confirms_replaces_the_last_fall() {
    for firmware in [Firmware::Native, Firmware::Image] {
        let mut balancing = standing(&setup(firmware, &[]));
        knock_over(&mut balancing);
        balancing.stand_up();
        balancing.advance(5.0);
        assert_stands(&balancing);
        let fall = record(balancing.clone());
        assert!(!fall.moments.is_empty());
        let after = |upset: fn(&mut Twin)| {
            let mut twin = balancing.clone();
            upset(&mut twin);
            twin.advance(3.0);
            record(twin)
        };

        assert_eq!(after(Twin::quick_power_cycle), fall);
        let unanswered = after(|twin| {
            twin.quick_power_cycle();
            twin.advance(0.31);
            twin.apply(&Event::SensorDeaf { for_s: None });
        });
        assert_eq!(unanswered, fall);

        let once = after(|twin| twin.reset(Reset::Brownout));
        // The second comes before the sensor has been asked.
        let twice = after(|twin| {
            twin.reset(Reset::Brownout);
            twin.advance(0.12);
            twin.reset(Reset::Brownout);
        });
        for record in [once, twice] {
            assert_eq!(
                (record.status.fault, record.restart),
                (Fault::Restarted, Restart::Reset)
            );
        }
    }
}
