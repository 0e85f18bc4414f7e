//! Drivers who try to knock the robot over with the stick alone.

use measure::push;
use plant::Rng;
use protocol::frame;
use protocol::messages::Drive;
use twin::{Link, Twin};

/// How long each driver tries.
const TRYING_S: f64 = 12.0;
/// After that the stick is let go, and it has this long to stop.
const STOPPING_S: f64 = 4.0;
/// The stick is sent this often.
const REPEAT_S: f64 = 0.05;
/// The most that `mov` can say. A larger stick goes in a frame, which only our firmware reads.
pub const FULL_RAD_S: f64 = 299.0;

/// The stick's speed and steering, in wheel rad/s, and the seconds for which it is held there.
pub type Hold = ([f64; 2], f64);

/// A way to handle the stick, repeated until the time is up.
#[derive(Clone, Debug, PartialEq)]
pub struct Driver {
    pub name: String,
    pub holds: Vec<Hold>,
}

/// Slams between the stick's ends in four patterns, at each of these intervals.
pub fn slammers(intervals_s: &[f64], size_rad_s: f64) -> Vec<Driver> {
    let patterns: [(&str, &[[f64; 2]]); 4] = [
        ("to and fro", &[[1.0, 0.0], [-1.0, 0.0]]),
        ("slalom", &[[1.0, 0.0], [1.0, 1.0], [1.0, -1.0]]),
        ("corner to corner", &[[1.0, 1.0], [-1.0, -1.0]]),
        (
            "run and spin",
            &[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, 0.0]],
        ),
    ];
    let mut drivers = Vec::new();
    for (name, sticks) in patterns {
        drivers.extend(intervals_s.iter().map(|&for_s| {
            let hold = |stick: &[f64; 2]| (stick.map(|part| part * size_rad_s), for_s);
            Driver {
                name: format!("{name}, {size_rad_s:?} rad/s every {for_s} s"),
                holds: sticks.iter().map(hold).collect(),
            }
        }));
    }
    drivers
}

/// Jumps at random moments to random places, up to `size_rad_s`.
pub fn random(seed: u64, size_rad_s: f64) -> Driver {
    let mut rng = Rng::new(seed);
    let mut hold = |_| {
        let stick = [(); 2].map(|()| {
            rng.pick(&[0.0, 10.0, 50.0, size_rad_s, size_rad_s]) * rng.between([-1.0, 1.0])
        });
        (stick, rng.pick(&[0.3, 1.0, 4.0]) * rng.between([0.1, 1.0]))
    };
    Driver {
        name: format!("seed {seed}, up to {size_rad_s:?} rad/s"),
        holds: (0..40).map(&mut hold).collect(),
    }
}

impl Driver {
    /// Drives a settled robot, then lets the stick go. An error has the time at which it fell.
    pub fn drive(&self, mut twin: Twin) -> Result<(), f64> {
        let end_s = twin.now_s() + TRYING_S;
        for &(stick, for_s) in self.holds.iter().cycle() {
            let left_s = end_s - twin.now_s();
            if left_s < REPEAT_S {
                break;
            }
            hold(&mut twin, stick, for_s.min(left_s))?;
        }
        hold(&mut twin, [0.0; 2], STOPPING_S)?;
        match push::is_upright(&twin) {
            true => Ok(()),
            false => Err(twin.now_s()),
        }
    }
}

/// Repeats a command for a time. An error has the time at which the robot fell.
pub fn hold(twin: &mut Twin, [speed, steering]: [f64; 2], for_s: f64) -> Result<(), f64> {
    let command: Vec<u8> = if speed.abs().max(steering.abs()) <= FULL_RAD_S {
        format!("mov{speed:.2},{steering:.2}\n").into()
    } else {
        let drive = Drive {
            speed_rad_s: speed as f32,
            steering_rad_s: steering as f32,
        };
        frame::encode(0, &drive)
    };
    let repeats = (for_s / REPEAT_S).ceil().max(1.0);
    for _ in 0..repeats as u32 {
        twin.send(Link::Bluetooth, &command);
        twin.advance(for_s / repeats);
        if twin.state().lying {
            return Err(twin.now_s());
        }
    }
    Ok(())
}
