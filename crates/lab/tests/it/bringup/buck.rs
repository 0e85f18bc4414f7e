//! Behind a buck converter, `doctor`'s limits must keep the drivers below 35 V.

use bringup::{Supply, limits};
use plant::params::Feed;
use protocol::settings::{Setting, Settings};
use twin::{Firmware, Link, Setup, Twin};

fn drive(twin: &mut Twin, command: &str, tenths: usize) {
    for _ in 0..tenths {
        twin.send(Link::Bluetooth, command.as_bytes());
        twin.advance(0.1);
    }
}

/// The drivers' highest voltage: with the stick slammed about, with pushes that it survives, and
/// with pushes that knock it over. The pushes come both ways, standing and at full speed.
fn peaks_v(heavy: bool, supply: Supply) -> [f64; 3] {
    let mut setup = Setup {
        firmware: Firmware::Native,
        ..Setup::default()
    };
    (setup.robot.power.feed, setup.robot.wiring.enable_wired) = (Feed::Buck, false);
    let mut settings = Settings::default();
    setup.robot.power.battery_v = 12.6;
    if heavy {
        (setup.robot.body.mass_kg, setup.robot.wheels.diameter_m) = (2.2, 0.11);
        settings[Setting::WheelRadius] = 0.055;
    }
    let settings = settings.with(&limits(supply, 8.0, settings[Setting::WheelRadius]));
    let mut standing = Twin::new(&setup.with_settings(&settings));
    standing.advance(7.0);
    assert!(!standing.state().lying && !standing.state().held);
    let mut running = standing.clone();
    drive(&mut running, "mov99,0", 40);
    let mut slammed = running.clone();
    for command in ["mov-99,0", "mov99,99", "mov-99,-99", "mov99,0", ""] {
        drive(&mut slammed, command, 50);
    }
    let mut peaks = [slammed.state().peak_supply_v, 0.0, 0.0];
    for (start, command) in [(&standing, ""), (&running, "mov99,0")] {
        for tenths in (-15..=15).filter(|&tenths| tenths != 0) {
            let mut twin = start.clone();
            twin.push(f64::from(tenths) / 10.0);
            drive(&mut twin, command, 30);
            let peak = &mut peaks[1 + usize::from(twin.state().lying)];
            *peak = peak.max(twin.state().peak_supply_v);
        }
    }
    peaks
}

#[test]
fn doctors_limits_keep_the_drivers_below_35_v() {
    let [unlimited, limited, heavy] = [
        (false, Supply::Battery),
        (false, Supply::Buck),
        (true, Supply::Buck),
    ]
    .map(|(heavy, supply)| peaks_v(heavy, supply));
    println!("usual limits {unlimited:.1?}, doctor's {limited:.1?}, on a heavy robot {heavy:.1?}");
    assert!(unlimited.iter().any(|&volts| volts > 35.0));
    assert!(limited.iter().chain(&heavy).all(|&volts| volts < 35.0));
}
