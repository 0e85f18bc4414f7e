//! How many times faster than real time the plant runs, with its sensor read at 500 Hz.

use std::time::Instant;

use plant::{Event, Level, Params, Plant};

const PERIOD_NS: u64 = 2_000_000;
const SECONDS: u64 = 20;

fn transfer(plant: &mut Plant, bytes: &[u8]) {
    plant.i2c_start();
    for &byte in bytes {
        plant.i2c_write(byte);
    }
}

fn run(steps_per_period: u64) -> f64 {
    let mut plant = Plant::new(&Params::default(), 1);
    plant.advance_to(100_000_000);
    transfer(&mut plant, &[0xD0, 0x6B, 1]);
    transfer(&mut plant, &[0xD0, 0x1A, 2]);
    if steps_per_period == 0 {
        plant.apply(&Event::LetGo);
    }
    // The quickest simulated second, after the ramp: other programs only ever slow one down.
    let (mut started, mut quickest_s) = (Instant::now(), f64::MAX);
    for period in 0..SECONDS * 500 {
        let now_ns = plant.now_ns();
        let steps = steps_per_period.min(period / 20);
        for (step_pin, dir_pin) in [(9, 8), (7, 6)] {
            plant.set_pin(now_ns, dir_pin, Level::High);
            (0..steps).for_each(|n| plant.pulse(now_ns + n * PERIOD_NS / steps, step_pin));
        }
        plant.advance_to(now_ns + PERIOD_NS);
        transfer(&mut plant, &[0xD0, 0x3B]);
        transfer(&mut plant, &[0xD1]);
        for n in 0..14 {
            std::hint::black_box(plant.i2c_read(n < 13));
        }
        if period % 500 == 499 {
            if period > 500 {
                quickest_s = quickest_s.min(started.elapsed().as_secs_f64());
            }
            started = Instant::now();
        }
    }
    1.0 / quickest_s
}

fn main() {
    for (name, steps_per_period) in [("standing", 0), ("at 1.5 m/s", 19)] {
        let best = (0..15).map(|_| run(steps_per_period)).fold(0.0, f64::max);
        println!("{name}: {best:.0} times real time");
    }
}
