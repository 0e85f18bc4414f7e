//! Finds which motor turns which wheel, which way and how far, and then proves it.

use protocol::FULL_STEPS;
use protocol::messages::Spin;
use protocol::settings::Setting;

use super::{others, show, spin};
use crate::Fault;
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::{Motor, Question};

/// One turn at the usual 1/8 step. Other jumpers make it anything from eight turns to an eighth.
pub const PROBE_STEPS: u32 = 1600;
/// Slow enough to count even eight turns.
pub const PROBE_STEPS_PER_S: f32 = 320.0;
/// The pace of a movement whose size is known, unless the probe's is faster. A free wheel rings at
/// about 100 Hz, and loses full steps that come at that rate.
pub const TURNS_PER_S: f32 = 0.4;
/// Quick enough to pass that rate within two full steps.
pub const PROBE_STEPS_PER_S2: f32 = 8000.0;
pub const SMOOTH_MICROSTEPS: u32 = 4;
/// How well a mark on a tyre can be read.
const READING_TURNS: f64 = 0.07;

/// How the motors are plugged in. Pairs are the left wheel, then the right.
#[derive(Clone, Copy, Debug)]
struct Plugs {
    swapped: bool,
    reversed: [bool; 2],
}

impl Plugs {
    async fn stored(bench: &mut Bench<'_>) -> Step<Self> {
        let mut is_on = async |setting| bench.session.get(setting).await.map(|value| value != 0.0);
        Ok(Self {
            swapped: is_on(Setting::SwapMotors).await?,
            reversed: [
                is_on(Setting::ReverseLeft).await?,
                is_on(Setting::ReverseRight).await?,
            ],
        })
    }

    /// From the wheels' directions to those of motors A and B, where 1 is DIR high.
    fn to_motors(self, wheels: [i8; 2]) -> [i8; 2] {
        let sides = [self.swapped, !self.swapped].map(usize::from);
        sides.map(|side| {
            if self.reversed[side] {
                -wheels[side]
            } else {
                wheels[side]
            }
        })
    }

    /// The request that moves motors A and B so, when the firmware believes in these plugs.
    fn request(self, motors: [i8; 2], steps: u32, steps_per_s: f32) -> Spin {
        let [left, right] = [0, 1].map(|side| {
            let way = motors[side ^ usize::from(self.swapped)];
            if self.reversed[side] { -way } else { way }
        });
        Spin {
            left,
            right,
            steps,
            steps_per_s,
            steps_per_s2: (4.0 * steps_per_s).max(PROBE_STEPS_PER_S2),
        }
    }
}

/// What one motor did with DIR high.
#[derive(Clone, Copy, Debug)]
struct Seen {
    is_right: bool,
    reversed: bool,
    microsteps: u32,
}

/// `None` if nothing happened at all.
async fn probe(bench: &mut Bench<'_>, stored: Plugs, motor: Motor) -> Step<Option<Seen>> {
    let name = motor.name();
    let motors = [Motor::A, Motor::B].map(|each| i8::from(each == motor));
    let request = stored.request(motors, PROBE_STEPS, PROBE_STEPS_PER_S);
    let announcement =
        format!("{name} will run for 5 s. Watch which wheel, which way, and how far.");
    let question = Question::WhichWheel(motor);
    let is_right = match show(bench, &announcement, question, async |b| {
        spin(b, &request).await
    })
    .await?
    .word()
    {
        "neither" => return Ok(None),
        "buzzed" => return Err(Fault::BuzzingMotor.shown_by(format!("{name} only buzzes."))),
        "both" => return Err(Fault::CrossedSteps.shown_by(format!("{name} turns both wheels."))),
        side => side == "right",
    };
    let reversed = bench.ask(Question::WhichWay(motor)).await?.word() == "backward";
    let turns = bench.ask(Question::Turns(motor)).await?.number();
    // Jumpers give powers of two, so a rough count is enough.
    let microsteps = f64::from(PROBE_STEPS / FULL_STEPS) / turns;
    Ok(Some(Seen {
        is_right,
        reversed,
        microsteps: 1 << microsteps.log2().round().clamp(0.0, 6.0) as u32,
    }))
}

fn deduce(seen: [Option<Seen>; 2]) -> Step<(Plugs, u32)> {
    let dead = |motor: Motor, other: Seen| {
        let side = if other.is_right { "left" } else { "right" };
        Fault::DeadMotor.shown_by(format!("{}, on the {side}, does nothing.", motor.name()))
    };
    let (a, b) = match seen {
        [Some(a), Some(b)] => (a, b),
        [None, Some(b)] => return Err(dead(Motor::A, b)),
        [Some(a), None] => return Err(dead(Motor::B, a)),
        [None, None] => return Err(Fault::NoMotorPower.shown_by("Neither motor does anything.")),
    };
    if a.is_right == b.is_right {
        return Err(Fault::CrossedSteps.shown_by("Both motors turn the same wheel."));
    }
    if a.microsteps != b.microsteps {
        let seen = format!(
            "Motor A has {} microsteps, and motor B {}.",
            a.microsteps, b.microsteps
        );
        return Err(Fault::UnequalJumpers.shown_by(seen));
    }
    let plugs = Plugs {
        swapped: a.is_right,
        reversed: if a.is_right { [b, a] } else { [a, b] }.map(|seen| seen.reversed),
    };
    Ok((plugs, a.microsteps))
}

/// One turn of both wheels each way. A wheel that manages only one of them ignores DIR.
async fn prove(bench: &mut Bench<'_>, stored: Plugs, found: Plugs, microsteps: u32) -> Step<()> {
    let steps = FULL_STEPS * microsteps;
    let steps_per_s = (TURNS_PER_S * steps as f32).max(PROBE_STEPS_PER_S);
    let mut turn = async |way: i8, name: &str, question| {
        let request = stored.request(found.to_motors([way; 2]), steps, steps_per_s);
        let announcement = format!("Both wheels will make one turn {name}: {steps} steps.");
        Ok::<_, Stop>(
            show(bench, &announcement, question, async |b| {
                spin(b, &request).await
            })
            .await?
            .word(),
        )
    };
    let forward = turn(1, "forward", Question::TurnedForward).await?;
    let backward = turn(-1, "backward", Question::TurnedBackward).await?;
    let did = |answer: &str, side: &str| answer == "both" || answer == side;
    for (side, is_right) in [("left", false), ("right", true)] {
        if did(forward, side) != did(backward, side) {
            let motor = [Motor::A, Motor::B][usize::from(is_right != found.swapped)].name();
            return Err(
                Fault::OneWayMotor.shown_by(format!("{motor}, on the {side}, ignores DIR."))
            );
        }
    }
    if forward != "both" {
        let seen = format!(
            "{} did not make one turn in {steps} steps.",
            others(forward)
        );
        return Err(Fault::LostSteps.shown_by(seen));
    }
    Ok(())
}

pub async fn find(bench: &mut Bench<'_>) -> Finding {
    let stored = Plugs::stored(bench).await?;
    let seen = [
        probe(bench, stored, Motor::A).await?,
        probe(bench, stored, Motor::B).await?,
    ];
    let (found, microsteps) = deduce(seen)?;
    prove(bench, stored, found, microsteps).await?;
    bench
        .store(&[
            (Setting::SwapMotors, found.swapped.into()),
            (Setting::ReverseLeft, found.reversed[0].into()),
            (Setting::ReverseRight, found.reversed[1].into()),
            (Setting::Microsteps, microsteps as f32),
        ])
        .await?;
    if microsteps < SMOOTH_MICROSTEPS {
        bench.warn(
            "Such coarse steps make it shake and wander. Jumpers on MS1 and MS2 give 1/8 step.",
        );
    }
    let side = if found.swapped { "right" } else { "left" };
    let reversed = match found.reversed {
        [false, false] => "neither wheel is",
        [true, false] => "the left wheel is",
        [false, true] => "the right wheel is",
        [true, true] => "both wheels are",
    };
    let steps = FULL_STEPS * microsteps;
    Ok(format!(
        "Motor A is on the {side}, {reversed} reversed, and a turn has {steps} steps."
    ))
}

/// Turns both wheels forward by exactly `steps`.
pub async fn exact(bench: &mut Bench<'_>, steps: u32) -> Finding {
    let steps_a_turn = FULL_STEPS as f32 * bench.session.get(Setting::Microsteps).await?;
    let stored = Plugs::stored(bench).await?;
    let request = stored.request(stored.to_motors([1, 1]), steps, steps_a_turn);
    let turns = f64::from(steps) / f64::from(steps_a_turn);
    let announcement =
        format!("Both wheels will make {steps} steps, at a turn a second. Count the turns.");
    let seen = show(bench, &announcement, Question::TurnsOfBoth, async |b| {
        spin(b, &request).await
    })
    .await?
    .number();
    let detail = format!("{steps} steps should make {turns:.2} turns, and made {seen:.2}.");
    if (seen - turns).abs() > READING_TURNS {
        return Err(Fault::LostSteps.shown_by(detail));
    }
    Ok(detail)
}
