//! The settings that say how a described robot is built: what `teeter doctor` would find on it.

use plant::Params;
use plant::params::Wiring;
use protocol::pins::{self, Label};
use protocol::settings::{Setting, Settings};
use protocol::{FULL_STEPS, mounting};

/// Between the levels at which the firmware warns and stops, where a diode's drop is allowed for.
const GUARDED_CELL_V: f64 = 3.4;

/// A wire is on a pin that the firmware cannot give it.
#[derive(Debug, thiserror::Error)]
#[error(
    "`{key}` is {pin}, which teeter's firmware cannot use for a motor. Move that wire to one of D2 to D12 or A0 to A3."
)]
pub struct Undrivable {
    key: &'static str,
    pin: Label,
}

/// The motors' pins.
pub fn motor_pins(wiring: &Wiring) -> Result<[(Setting, f32); 6], Undrivable> {
    let enables = [Some(wiring.enable_pin), wiring.b_enable_pin];
    let [enable, b_enable] =
        enables.map(|pin| pin.filter(|_| wiring.enable_wired).unwrap_or(pins::NONE));
    let numbers = [
        wiring.a_step_pin,
        wiring.a_dir_pin,
        wiring.b_step_pin,
        wiring.b_dir_pin,
        enable,
        b_enable,
    ];
    for (setting, number) in pins::OF_MOTORS.into_iter().zip(numbers) {
        let row = setting.definition();
        if !row.range.allows(number.into()) {
            return Err(Undrivable {
                key: row.name,
                pin: Label(number),
            });
        }
    }
    Ok(std::array::from_fn(|index| {
        (pins::OF_MOTORS[index], numbers[index].into())
    }))
}

/// Those, the directions, the microsteps and the mounting. With one of them wrong, it cannot stand
/// or does not drive as it is told.
pub fn essentials(robot: &Params) -> Result<Vec<(Setting, f32)>, Undrivable> {
    let wiring = &robot.wiring;
    let [a, b] = [wiring.a_reversed, wiring.b_reversed]
        .map(|reversed| reversed != robot.driver.kind.reverses());
    let [left, right] = if wiring.swapped { [b, a] } else { [a, b] };
    let is_its = |&code: &u8| {
        let vector = |axis: mounting::Axis| {
            let sign = if axis.negated { -1.0 } else { 1.0 };
            std::array::from_fn(|index| {
                if index == usize::from(axis.index) {
                    sign
                } else {
                    0.0
                }
            })
        };
        let [forward, _, up] = mounting::axes(code).map(vector);
        forward == robot.sensor.forward.vector() && up == robot.sensor.up.vector()
    };
    let mounting = (0..mounting::NAMES.len() as u8)
        .find(is_its)
        .unwrap_or_default();
    let mut found = motor_pins(wiring)?.to_vec();
    found.extend([
        (Setting::SwapMotors, wiring.swapped.into()),
        (Setting::ReverseLeft, left.into()),
        (Setting::ReverseRight, right.into()),
        (Setting::Microsteps, microsteps(robot)),
        (Setting::Mounting, mounting.into()),
    ]);
    Ok(found)
}

/// To each of 200 full steps, which is what the firmware takes a motor to have.
pub fn microsteps(robot: &Params) -> f32 {
    let steps = f32::from(robot.driver.microsteps) * f32::from(robot.motor.full_steps);
    (steps / FULL_STEPS as f32).min(Setting::Microsteps.definition().range.max)
}

/// The cells that its label would give: the fewest that can have this voltage.
pub fn battery_cells(robot: &Params) -> f64 {
    (robot.power.battery_v / 4.25).ceil().max(1.0)
}

/// The battery's wire, if it has one.
pub fn battery(robot: &Params) -> Vec<(Setting, f32)> {
    let (wiring, cells) = (&robot.wiring, battery_cells(robot));
    let pack_v = cells * GUARDED_CELL_V;
    let ratio = wiring.divider_ratio * pack_v / (pack_v - wiring.divider_drop_v);
    let wire = [
        (Setting::BatteryPin, f64::from(wiring.divider_pin + 1)),
        (Setting::BatteryDivider, (ratio * 1e3).round() / 1e3),
        (Setting::BatteryCells, cells),
    ];
    wire.into_iter()
        .filter(|_| wiring.divider_wired)
        .map(within_range)
        .collect()
}

/// All that `doctor` finds or asks for.
pub fn all(robot: &Params) -> Result<Vec<(Setting, f32)>, Undrivable> {
    let sizes = [
        (Setting::WheelRadius, robot.wheels.radius()),
        (Setting::Track, robot.wheels.track_m),
        (Setting::SensorHeight, robot.sensor.height_m),
    ];
    Ok([
        &essentials(robot)?[..],
        &[(Setting::BatteryPin, 0.0)],
        &battery(robot),
        &sizes.map(within_range),
    ]
    .concat())
}

fn within_range((setting, value): (Setting, f64)) -> (Setting, f32) {
    let range = setting.definition().range;
    (setting, (value as f32).clamp(range.min, range.max))
}

/// The [`essentials`] that `settings` have wrong, with their right values. An ENABLE pin that leads
/// nowhere does no harm.
pub fn disagreements(
    robot: &Params,
    settings: &Settings,
) -> Result<Vec<(Setting, f32)>, Undrivable> {
    let mut wrong = essentials(robot)?;
    let is_needless = |setting| {
        matches!(setting, Setting::EnablePin | Setting::BEnablePin)
            && !robot.wiring.enable_pulled_up
            && pins::Clash::find(settings).is_none()
    };
    wrong.retain(|&(setting, value)| settings[setting] != value && !is_needless(setting));
    Ok(wrong)
}
