//! Trials in which the robot is sent commands.

use measure::batch::{self, QUIET};
use measure::{ANY, Entrant, went_well, window};
use protocol::frame;
use protocol::messages::{GetStatus, Move};
use protocol::wire::Message;
use twin::files;
use twin::scenario::{Action, Bound, Expect, Scenario, Timed};

use super::{Value, worst};
use crate::sticks::{self, FULL_RAD_S};

/// The time to reach a steady speed, and then the time to stop.
const LEG_S: f64 = 5.0;
/// Slower than this, it has stopped.
const STOPPED_M_S: f64 = 0.05;
/// A speed is steady if, for half a second, it never tops its mean by more than this share.
const STEADY: f64 = 0.03;
/// The stated command. After it, the fastest is tried first.
const COMMAND_RAD_S: f64 = 38.0;
const COMMANDS_RAD_S: [f64; 7] = [60.0, 50.5, 44.0, COMMAND_RAD_S, 30.0, 20.0, 10.0];

fn repeated(action: Action, at_s: f64, until_s: f64) -> Timed {
    Timed {
        at_s,
        every_s: Some(0.1),
        until_s: Some(until_s),
        action,
    }
}

fn request(message: &impl Message) -> Action {
    let bytes: Vec<u8> = frame::encode(0, message);
    Action::SendHex(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The steady speed, and the time in interrupts at it. `None` unless it also stops safely.
fn run_and_stop(entrant: &Entrant, command_rad_s: f64) -> Option<(f64, Option<f64>)> {
    let events = vec![
        repeated(Action::Send(format!("mov{command_rad_s},0")), 0.0, LEG_S),
        repeated(Action::Send("mov0,0".into()), LEG_S, 2.0 * LEG_S),
    ];
    let steady = Expect {
        speed_m_s: ANY,
        speed_peak_m_s: ANY,
        interrupt_percent: ANY,
        ..window(LEG_S - 0.5, LEG_S)
    };
    let stopped = Expect {
        upright: Some(true),
        speed_peak_m_s: Some(Bound::max(STOPPED_M_S)),
        ..window(2.0 * LEG_S - 0.1, 2.0 * LEG_S)
    };
    let outcome = entrant.perform(entrant.settled(), events, vec![steady, stopped]);
    let speed_m_s = outcome.number("speed_m_s")?;
    let is_steady = outcome.number("speed_peak_m_s")? <= speed_m_s * (1.0 + STEADY);
    (went_well(&outcome) && is_steady).then(|| (speed_m_s, outcome.number("interrupt_percent")))
}

/// Whether it reads `mov`, which another's image may not.
pub fn obeys(entrant: &Entrant) -> bool {
    let travel_m = |text: &str| {
        let events = vec![repeated(Action::Send(text.into()), 0.0, 3.0)];
        let travel = Expect {
            travel_m: ANY,
            ..window(0.0, 3.0)
        };
        let outcome = entrant.perform(entrant.settled(), events, vec![travel]);
        outcome.number("travel_m").unwrap_or(0.0)
    };
    entrant.settings().is_some() || travel_m("mov5,0") - travel_m("mov-5,0") > 0.3
}

pub fn drive(entrant: &Entrant) -> Vec<Value> {
    if !obeys(entrant) {
        return vec![Value::Blank; 3];
    }
    let stated = run_and_stop(entrant, COMMAND_RAD_S);
    let top = COMMANDS_RAD_S
        .into_iter()
        .find_map(|command_rad_s| run_and_stop(entrant, command_rad_s));
    let speed = |run: Option<(f64, _)>| run.map_or(Value::Failed, |run| Value::Number(run.0));
    let interrupts = match stated {
        _ if entrant.setup.firmware.tier() == "native" => Value::Blank,
        Some((_, Some(percent))) => Value::Number(percent),
        _ => Value::Failed,
    };
    vec![speed(stated), interrupts, speed(top)]
}

/// The scenario `budgets`, in which the firmware is at its busiest.
pub fn tick(entrant: &Entrant) -> Vec<Value> {
    let firmware = &entrant.setup.firmware;
    if !firmware.is_ours() || firmware.tier() == "native" {
        return vec![Value::Blank; 3];
    }
    // By its text, since a file of the same name in the current folder would win.
    let shipped = files::SCENARIOS.iter().find(|(name, _)| *name == "budgets");
    let parsed = shipped.and_then(|(name, text)| Scenario::parse(name.as_ref(), text, None).ok());
    let Some(budgets) = parsed else {
        return Vec::new();
    };
    let scenario = Scenario {
        robot: entrant.scenario.robot.clone(),
        settings: entrant.scenario.settings.clone(),
        seed: entrant.scenario.seed,
        ..budgets
    };
    let outcome = scenario.run(firmware.clone());
    ["tick_percent", "flash_bytes", "ram_bytes"]
        .map(|measure| outcome.number(measure).map_or(Value::Failed, Value::Number))
        .into()
}

/// The worst error, in percent, of two `Move`s along the floor and of two on the spot.
pub fn travel(entrant: &Entrant) -> Vec<Value> {
    const ALLOWED_S: f64 = 12.0;
    if !entrant.setup.firmware.is_ours() {
        return vec![Value::Blank; 2];
    }
    let error_percent = |&(travel_m, turn_deg): &(f64, f64)| {
        let order = request(&Move {
            travel_m: travel_m as f32,
            turn_rad: turn_deg.to_radians() as f32,
        });
        let events = vec![
            Timed::once(0.0, order),
            repeated(request(&GetStatus {}), 0.1, ALLOWED_S),
        ];
        let moving = Expect {
            upright: Some(true),
            travel_m: ANY,
            turn_deg: ANY,
            ..window(0.0, ALLOWED_S)
        };
        let outcome = entrant.perform(entrant.settled(), events, vec![moving]);
        let share = match turn_deg == 0.0 {
            true => outcome.number("travel_m")? / travel_m,
            false => outcome.number("turn_deg")? / turn_deg,
        };
        went_well(&outcome).then_some(100.0 * (share - 1.0).abs())
    };
    let moves = [(2.0, 0.0), (-0.5, 0.0), (0.0, 360.0), (0.0, -90.0)];
    let errors = batch::run(&moves, QUIET, error_percent);
    errors.chunks(2).map(|pair| worst(pair.to_vec())).collect()
}

/// Twelve drivers who slam the stick about, and eight who move it at random.
pub fn sticks(entrant: &Entrant) -> Vec<Value> {
    if !obeys(entrant) {
        return vec![Value::Blank];
    }
    let mut drivers = sticks::slammers(&[0.4, 1.3, 3.0], FULL_RAD_S);
    drivers.extend((0..8).map(|seed| sticks::random(seed, FULL_RAD_S)));
    let survived = batch::run(&drivers, QUIET, |driver| {
        driver.drive(entrant.settled()).is_ok()
    });
    vec![super::robust::percent(&survived)]
}
