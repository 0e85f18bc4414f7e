//! Finds which motor turns which wheel, which way and how far, and then proves it.

use protocol::FULL_STEPS;
use protocol::messages::Spin;
use protocol::settings::Setting;

use super::{others, pins, show, spin, supply};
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
enum Probe {
    Nothing,
    Buzzed,
    TurnedBoth,
    Turned(Seen),
}

#[derive(Clone, Copy, Debug)]
struct Seen {
    is_right: bool,
    reversed: bool,
    microsteps: u32,
}

async fn probe(bench: &mut Bench<'_>, stored: Plugs, motor: Motor) -> Step<Probe> {
    let name = pins::name(bench, motor).await?;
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
        "neither" => return Ok(Probe::Nothing),
        "buzzed" => return Ok(Probe::Buzzed),
        "both" => return Ok(Probe::TurnedBoth),
        side => side == "right",
    };
    let reversed = bench.ask(Question::WhichWay(motor)).await?.word() == "backward";
    let turns = bench.ask(Question::Turns(motor)).await?.number();
    // Jumpers give powers of two, so a rough count is enough.
    let microsteps = f64::from(PROBE_STEPS / FULL_STEPS) / turns;
    Ok(Probe::Turned(Seen {
        is_right,
        reversed,
        microsteps: 1 << microsteps.log2().round().clamp(0.0, 6.0) as u32,
    }))
}

/// Names the part, from what both motors did, when one at least did not turn one wheel.
async fn blame(bench: &mut Bench<'_>, probes: [Probe; 2]) -> Step<Stop> {
    let mut sentences = Vec::new();
    for (motor, probe, other) in [
        (Motor::A, probes[0], probes[1]),
        (Motor::B, probes[1], probes[0]),
    ] {
        let side = match other {
            Probe::Turned(seen) if seen.is_right => ", on the left,",
            Probe::Turned(_) => ", on the right,",
            _ => "",
        };
        let did = match probe {
            Probe::Nothing => "does nothing",
            Probe::Buzzed => "only buzzes",
            Probe::TurnedBoth => "turns both wheels",
            Probe::Turned(_) => continue,
        };
        sentences.push(format!("{}{side} {did}.", pins::name(bench, motor).await?));
    }
    let seen = match probes {
        [Probe::Nothing, Probe::Nothing] => "Neither motor does anything.".to_owned(),
        _ => sentences.join(" "),
    };
    let any = |wanted: fn(&Probe) -> bool| probes.iter().any(wanted);
    if any(|probe| matches!(probe, Probe::TurnedBoth)) {
        return Ok(Fault::CrossedSteps.shown_by(seen));
    }
    let (buzzes, turns) = (
        any(|probe| matches!(probe, Probe::Buzzed)),
        any(|probe| matches!(probe, Probe::Turned(_))),
    );
    // A motor that turns clears the supply of leaving the other dead, but not of leaving it weak.
    let volts = if turns && !buzzes {
        None
    } else {
        supply::rule_out(bench, &seen).await?
    };
    let fault = match (buzzes, turns, volts) {
        (false, true, _) => Fault::DeadMotor,
        (false, false, _) => Fault::WrongPins,
        (true, false, None) => Fault::BothBuzz,
        (true, ..) => Fault::BuzzingMotor,
    };
    let supply = match volts {
        Some(volts) => format!(" The drivers have {volts:.1} V."),
        None if buzzes => {
            " The supply was not measured, and a pack that sags under load does this too.".into()
        }
        None => String::new(),
    };
    Ok(fault.shown_by(seen + &supply))
}

/// Motors A and B, by the side that each is on.
fn plugs_of([a, b]: [Seen; 2]) -> Plugs {
    Plugs {
        swapped: a.is_right,
        reversed: if a.is_right { [b, a] } else { [a, b] }.map(|seen| seen.reversed),
    }
}

fn agree([a, b]: [Seen; 2]) -> Step<()> {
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
    Ok(())
}

/// One turn of the left wheel and the right, each the way that is given. Gives the answer to `question`.
async fn turn(
    bench: &mut Bench<'_>,
    stored: Plugs,
    seen: [Seen; 2],
    ways: [i8; 2],
    question: Question,
) -> Step<&'static str> {
    let steps = FULL_STEPS * seen[0].microsteps;
    let steps_per_s = (TURNS_PER_S * steps as f32).max(PROBE_STEPS_PER_S);
    let request = stored.request(plugs_of(seen).to_motors(ways), steps, steps_per_s);
    let way = match ways {
        [1, 1] => "forward",
        [-1, -1] => "backward",
        _ => "in opposite directions",
    };
    let announcement = format!("Both wheels will make one turn {way}: {steps} steps.");
    Ok(show(bench, &announcement, question, async |b| {
        spin(b, &request).await
    })
    .await?
    .word())
}

/// With the DIR wires crossed, motor A was probed with DIR low, and B with DIR high. Exactly one wheel
/// then goes the wrong way each time. If exchanging the two pins cures that, they stay exchanged.
async fn uncross(
    bench: &mut Bench<'_>,
    stored: Plugs,
    [a, b]: [Seen; 2],
) -> Step<Option<[Seen; 2]>> {
    let dirs = [Setting::ADirPin, Setting::BDirPin];
    if !bench.session.has(Setting::BDirPin) {
        return Ok(None);
    }
    let present = bench.session.some_settings(&dirs).await?;
    let before = dirs.map(|dir| (dir, present[dir]));
    let exchanged = [(dirs[0], before[1].1), (dirs[1], before[0].1)];
    let seen = [
        Seen {
            reversed: !a.reversed,
            ..a
        },
        b,
    ];
    bench.say("Crossed DIR wires would do that. Trying again with the two pins exchanged.");
    bench.try_out(&exchanged).await?;
    // One direction that was misjudged can pass the first, and then mirrors the second.
    let good = async {
        let straight = turn(bench, stored, seen, [1, 1], Question::TurnedForward).await?;
        Ok::<_, Stop>(
            straight == "both"
                && turn(bench, stored, seen, [1, -1], Question::TurnedForward).await? == "left",
        )
    }
    .await;
    bench.restore(&before).await?;
    if !good? {
        return Ok(None);
    }
    bench.store(&exchanged).await?;
    bench.warn("The two DIR wires are crossed. The settings now follow the wires, so leave them as they are.");
    Ok(Some(seen))
}

/// Tests what the probes showed. A wheel that manages only one of the two ways ignores DIR.
async fn prove(bench: &mut Bench<'_>, stored: Plugs, seen: [Seen; 2]) -> Step<[Seen; 2]> {
    let forward = turn(bench, stored, seen, [1, 1], Question::TurnedForward).await?;
    let backward = turn(bench, stored, seen, [-1, -1], Question::TurnedBackward).await?;
    let did = |answer: &str, side: &str| answer == "both" || answer == side;
    for (side, is_right) in [("left", false), ("right", true)] {
        if did(forward, side) != did(backward, side) {
            let motor = [Motor::A, Motor::B][usize::from(is_right != seen[0].is_right)];
            let name = pins::name(bench, motor).await?;
            let seen = format!("{name}, on the {side}, made its turn one way only.");
            supply::rule_out(bench, &seen).await?;
            return Err(Fault::OneWayMotor.shown_by(seen));
        }
    }
    if forward == "both" {
        return Ok(seen);
    }
    if forward != "neither"
        && let Some(seen) = uncross(bench, stored, seen).await?
    {
        return Ok(seen);
    }
    let steps = FULL_STEPS * seen[0].microsteps;
    let seen = format!(
        "{} did not make one turn in {steps} steps.",
        others(forward)
    );
    supply::rule_out(bench, &seen).await?;
    Err(Fault::LostSteps.shown_by(seen))
}

pub async fn find(bench: &mut Bench<'_>) -> Finding {
    let stored = Plugs::stored(bench).await?;
    // One step puts B's DIR low. Left at the wrong level, crossed DIR wires could pass the proof.
    pins::raise_wheels(bench).await?;
    spin(bench, &stored.request([0, -1], 1, PROBE_STEPS_PER_S)).await?;
    let seen = match [
        probe(bench, stored, Motor::A).await?,
        probe(bench, stored, Motor::B).await?,
    ] {
        [Probe::Turned(a), Probe::Turned(b)] => [a, b],
        probes => return Err(blame(bench, probes).await?),
    };
    agree(seen)?;
    let seen = prove(bench, stored, seen).await?;
    let (found, microsteps) = (plugs_of(seen), seen[0].microsteps);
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
