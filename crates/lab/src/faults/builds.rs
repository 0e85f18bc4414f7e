//! Random robots, each with the settings that `teeter doctor` and `teeter calibrate` would store.

use plant::Rng;
use plant::params::Axis;
use population::Generator;
use protocol::settings::Setting;
use protocol::{OFFSET_UNITS_PER_G, mounting};
use twin::files;
use twin::scenario::Scenario;

const OFFSETS: [Setting; 3] = [Setting::OffsetAx, Setting::OffsetAy, Setting::OffsetAz];

/// A scenario in which nothing is done yet to a real build of [any body](population::any_body).
/// Its gains are the defaults.
pub fn random(rng: &mut Rng) -> Scenario {
    let mut scenario = Scenario {
        robot: population::any_body(rng.between([0.0, 4e9]) as u64),
        ..Scenario::default()
    };
    let radius_m = scenario.robot.wheels.radius() as f32;
    scenario.settings.insert(Setting::WheelRadius, radius_m);
    let robot = &mut scenario.robot;
    Generator { robot, rng }.balance_point(2.0);
    wire(&mut scenario, rng);
    fit_sensor(&mut scenario, rng);
    scenario
}

/// A third are wired as the paper has it, and a third have a battery divider.
fn wire(scenario: &mut Scenario, rng: &mut Rng) {
    let Scenario {
        robot, settings, ..
    } = scenario;
    match rng.pick(&[0, 1, 2]) {
        0 => {
            let paper = files::robot("paper").unwrap_or_default();
            (robot.power, robot.wiring) = (paper.params.power, paper.params.wiring);
            settings.extend(paper.settings);
        }
        1 => {
            robot.wiring.divider_wired = true;
            settings.insert(Setting::BatteryPin, 1.0);
        }
        _ => {}
    }
    Generator { robot, rng }.charge();
    robot.driver.microsteps = rng.pick(&[8, 8, 16]);
    Generator { robot, rng }.plugs();
    let wiring = &robot.wiring;
    let (swapped, a, b) = (wiring.swapped, wiring.a_reversed, wiring.b_reversed);
    let (left, right) = if swapped { (b, a) } else { (a, b) };
    settings.extend([
        (Setting::Microsteps, robot.driver.microsteps as f32),
        (Setting::SwapMotors, swapped.into()),
        (Setting::ReverseLeft, left.into()),
        (Setting::ReverseRight, right.into()),
    ]);
}

fn fit_sensor(scenario: &mut Scenario, rng: &mut Rng) {
    let robot = &mut scenario.robot;
    let mut draw = Generator { robot, rng };
    draw.sensor_model();
    draw.gyro_bias(20.0);
    // The offsets take this out again, and leave the build's own bias.
    let calibrated_g = draw.accel_bias(0.4);
    let sensor = &mut robot.sensor;
    for (axis, setting) in OFFSETS.into_iter().enumerate() {
        let bias = (calibrated_g[axis] * f64::from(OFFSET_UNITS_PER_G)).round();
        let offset = f64::from(sensor.accel_trim[axis]) - bias;
        scenario.settings.insert(setting, offset as f32);
    }
    let (code, name) = rng.pick(mounting::NAMES);
    let is_named =
        |(forward, up): &(Axis, Axis)| format!("{}{}", word(*forward), word(*up)) == name;
    if let Some(axes) = Axis::mountings().find(is_named) {
        (sensor.forward, sensor.up) = axes;
        scenario.settings.insert(Setting::Mounting, code.into());
    }
}

/// As a file has it.
fn word(axis: Axis) -> String {
    let value = toml::Value::try_from(axis).ok();
    let word = value.as_ref().and_then(toml::Value::as_str);
    word.unwrap_or_default().to_owned()
}
