//! Robots as people really build them, and their way from a blank chip to driving.

use bringup::builder::Task;
use bringup::{Builder, Calibration, Report};
use link::Session;
use plant::Event;
use plant::params::Module;
use pollster::FutureExt;
use protocol::settings::Setting;
use rehearsal::ScriptedBuilder;
use twin::{Firmware, Handle, Link, Setup, Twin};

/// The size of the population that the set-up commands are held to.
pub const POPULATION: u64 = 60;
/// How far a speed may be from the one asked for.
const TOLERANCE: f64 = 0.1;

/// Takes [`population::misbuilt`]`(seed)` through `flash`, `doctor` and `calibrate` with a [`ScriptedBuilder`],
/// then drives it over Bluetooth. The error says where it went wrong.
pub fn bring_up(seed: u64, firmware: Firmware) -> Result<(), String> {
    let twin = Handle::new(Twin::new(&Setup {
        firmware,
        ..rehearsal::simulator::misbuilt(seed)
    }));
    let builder = &mut ScriptedBuilder::new(&twin);
    let carry_out = |builder: &mut ScriptedBuilder, tasks: &[Task]| {
        for &task in tasks {
            builder.ask_to(task).block_on();
        }
    };
    // Each command opens the port anew, which resets the board.
    let connect = || Session::connect(twin.open(Link::Usb)).block_on();

    carry_out(builder, &Task::BEFORE_FLASHING);
    let image = image::firmware().flash();
    link::flash::flash(twin.open(Link::Usb), image, |_, _| {})
        .block_on()
        .map_err(|e| format!("flash: {e}"))?;
    let doctor =
        connect().and_then(|mut session| bringup::doctor(&mut session, builder).block_on());
    passed("doctor", doctor)?;
    let calibrate =
        |mut session| bringup::calibrate(&mut session, builder, Calibration::default()).block_on();
    passed("calibrate", connect().and_then(calibrate))?;
    let [plug, power_cycle, stand_up] = Task::BEFORE_DRIVING;
    // As the manual says: switch on a second time, and failing that, go to 9600 baud.
    let phone_is_answered = |builder: &mut ScriptedBuilder| {
        carry_out(builder, &[plug, power_cycle]);
        let answered = Session::connect(twin.open(Link::Bluetooth))
            .block_on()
            .is_ok();
        twin.lock().apply(&Event::RadioConnected(answered));
        answered
    };
    if !phone_is_answered(builder) && !phone_is_answered(builder) {
        if twin.lock().robot().radio.module != Module::Transparent {
            return Err("its module was not set up".into());
        }
        carry_out(builder, &[Task::UnplugModule]);
        let slowed =
            connect().and_then(|mut session| session.store(&[(Setting::Baud, 1.0)]).block_on());
        slowed.map_err(|error| format!("settings: {error}"))?;
        if !phone_is_answered(builder) {
            return Err("it does not answer at 9600 baud".into());
        }
    }
    carry_out(builder, &[stand_up]);
    let mut twin = twin.lock();
    stand(&mut twin)?;
    drive(&mut twin, 6.0, 0.0)?;
    drive(&mut twin, -6.0, 0.0)?;
    // It halts in the silence, so that the turn starts from rest.
    twin.advance(8.0);
    drive(&mut twin, 0.0, 2.0)?;
    match twin.violations() {
        [] => Ok(()),
        broken => Err(format!("it broke a rule: {broken:?}")),
    }
}

fn passed(command: &str, report: link::Result<Report>) -> Result<(), String> {
    match report {
        Ok(report) if report.passed => Ok(()),
        Ok(report) => {
            let checks: Vec<_> = report.checks.iter().map(ToString::to_string).collect();
            Err(format!("{command}:\n{}", checks.join("\n")))
        }
        Err(error) => Err(format!("{command}: {error}")),
    }
}

fn stand(twin: &mut Twin) -> Result<(), String> {
    let start_m = twin.state().travel_m;
    twin.advance(7.0);
    let state = twin.state();
    let lean_deg = state.pitch_rad.to_degrees() - twin.robot().body.balance_point_deg;
    let moved_m = state.travel_m - start_m;
    if state.held {
        return Err("it never started to balance".into());
    }
    if lean_deg.abs() > 3.0 || moved_m.abs() > 0.3 {
        return Err(format!(
            "it does not stand: it leans {lean_deg:.0}° and moved {moved_m:.2} m"
        ));
    }
    Ok(())
}

/// Sends `mov` ten times a second. After six seconds, it compares two more with what it asks for, or
/// on the spot about a whole turn: what is left of the sensor's skew sways it once in each.
fn drive(twin: &mut Twin, speed_rad_s: f64, steering_rad_s: f64) -> Result<(), String> {
    let command = format!("mov{speed_rad_s},{steering_rad_s}");
    let measured_s = if speed_rad_s == 0.0 { 6 } else { 2 };
    let mut send_for = |seconds: usize| {
        for _ in 0..10 * seconds {
            twin.send(Link::Bluetooth, command.as_bytes());
            twin.advance(0.1);
        }
        twin.state()
    };
    let (from, to) = (send_for(6), send_for(measured_s));
    let wheels = &twin.robot().wheels;
    let speed = (to.travel_m - from.travel_m) / measured_s as f64 / wheels.radius();
    let steering =
        (to.yaw_rad - from.yaw_rad) / measured_s as f64 * wheels.track_m / wheels.diameter_m;
    let miss = (speed - speed_rad_s).hypot(steering - steering_rad_s);
    if to.lying || miss > TOLERANCE * speed_rad_s.hypot(steering_rad_s) {
        let ending = if to.lying { ", and it fell" } else { "" };
        return Err(format!("`{command}` gave {speed:.2},{steering:.2}{ending}"));
    }
    Ok(())
}
