//! The paper's program, less its control law and its mistakes: the DMP's pitch a hundred times a
//! second, `mov` commands, the paper's states, and exact step rates. The baseline and a student's
//! program are each a [`Law`] in it.

mod console;

use plant::Params;
use plant::params::{Radio, Sensor, Wiring};
use protocol::settings::{Setting, Settings};
use robot::board::{Board, Lane, MAX_TRANSFER, Transfer};
use robot::steps::Wheels;
use robot::storage::Store;
use twin::native::Program;
use twin::scenario::Scenario;

use console::Console;

/// From one of the DMP's packets to the next.
pub const PERIOD_S: f32 = 0.01;

const TICK_S: f32 = 1.0 / protocol::TICK_HZ as f32;
const ADDRESS: u8 = 0x68;
const FIFO: u8 = 0x74;
/// Switches the DMP and the FIFO on, and empties the FIFO.
const EMPTY_FIFO: (u8, &[u8]) = (0x6A, &[0xC4]);
/// What the usual library leaves for MotionApps 2.0: the gyro's clock; 200 samples a second behind
/// the 42 Hz filter, at ±2000 °/s; the program's start address.
const START_UP: [(u8, &[u8]); 4] = [
    (0x6B, &[0x03]),
    (0x19, &[4, 3, 0x18]),
    (0x70, &[0x03, 0x00]),
    EMPTY_FIFO,
];
/// 100 ms, for the sensor to power up and for its gyro to start.
const TICKS_BETWEEN_WRITES: u32 = 50;
/// The DMP has settled by then. The paper waits 5 s, but the scenarios expect a start by 4 s.
const WARM_UP_TICKS: u32 = 5 * protocol::TICK_HZ as u32 / 2;
/// It stops the wheels after this long without a packet.
const DEAF_TICKS: u32 = 25;

/// What a law is told in each period.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Reading {
    /// Since the board's reset.
    pub time_s: f32,
    /// Whether balancing begins now, after the warm-up or after a fall.
    pub first: bool,
    /// From the DMP, less the balance point in the settings. Forward is positive.
    pub pitch_rad: f32,
    /// The change of that since the last packet.
    pub pitch_rate_rad_s: f32,
    /// The left wheel's speed, as stepped.
    pub left_rad_s: f32,
    pub right_rad_s: f32,
    /// The last `mov` command or `Drive`, or 0 after a silence.
    pub drive_speed_rad_s: f32,
    pub drive_steering_rad_s: f32,
}

/// A way to balance.
pub trait Law: Clone + Send + Sync + 'static {
    /// Whether it takes its gains from the settings.
    const HAS_GAINS: bool = true;

    /// The speeds of the left wheel and the right for the next period.
    fn wheels_rad_s(&mut self, settings: &Settings, reading: &Reading) -> [f32; 2];
}

/// The program around a law. It takes its settings from the EEPROM, as our firmware does.
#[derive(Clone, Debug)]
pub struct Sketch<L> {
    law: L,
    settings: Settings,
    wheels: Wheels,
    console: Console,
    reading: Reading,
    balancing: bool,
    ticks: u32,
    packet_tick: u32,
    travel_m: f32,
    heading_rad: f32,
}

impl<L: Law> Sketch<L> {
    pub fn new(law: L) -> Self {
        Self {
            law,
            settings: Settings::default(),
            wheels: Wheels::default(),
            console: Console::default(),
            reading: Reading::default(),
            balancing: false,
            ticks: 0,
            packet_tick: 0,
            travel_m: 0.0,
            heading_rad: 0.0,
        }
    }

    /// Looks in the FIFO in every tick. A packet reaches the wheels 1.2 to 3.2 ms after it is
    /// ready, which is about what an UNO needs to fetch it and take the pitch from it.
    fn fetch(&mut self, board: &mut impl Board) -> Option<f32> {
        let read = board.collect(Lane::Sample).copied();
        let request = Transfer {
            address: ADDRESS,
            register: FIFO,
            len: MAX_TRANSFER as u8,
            ..Transfer::default()
        };
        board.queue(Lane::Sample, &request);
        // An empty FIFO repeats its last byte.
        let data = read
            .ok()
            .filter(|data| data.iter().any(|&byte| byte != data[0]))?;
        write(board, EMPTY_FIFO);
        let part = |n: usize| i32::from_be_bytes(data.as_chunks().0[n]) as f32;
        let [w, x, y, z] = [0, 1, 2, 3].map(part);
        Some((2.0 * (w * y - x * z)).atan2(w * w - x * x - y * y + z * z))
    }

    fn balance(&mut self, pitch_rad: f32) {
        let (settings, reading) = (&self.settings, &mut self.reading);
        let pitch_rad = pitch_rad - settings[Setting::BalancePoint];
        reading.time_s = self.ticks as f32 / f32::from(protocol::TICK_HZ);
        reading.pitch_rate_rad_s = (pitch_rad - reading.pitch_rad) / PERIOD_S;
        (reading.pitch_rad, reading.first) = (pitch_rad, !self.balancing);
        let limit = match self.balancing {
            true => Setting::FallAngle,
            false => Setting::ArmAngle,
        };
        self.balancing =
            !self.console.held && self.ticks >= WARM_UP_TICKS && pitch_rad.abs() < settings[limit];
        if self.balancing {
            let top_rad_s = settings[Setting::MaxWheelSpeed];
            let wanted = self.law.wheels_rad_s(settings, reading);
            [reading.left_rad_s, reading.right_rad_s] =
                wanted.map(|speed| speed.clamp(-top_rad_s, top_rad_s));
        }
    }
}

fn write(board: &mut impl Board, (register, bytes): (u8, &[u8])) {
    let mut transfer = Transfer {
        address: ADDRESS,
        register,
        len: bytes.len() as u8,
        write: true,
        ..Transfer::default()
    };
    transfer.data[..bytes.len()].copy_from_slice(bytes);
    board.queue(Lane::Errand, &transfer);
}

impl<L: Law> Program for Sketch<L> {
    const HAS_GAINS: bool = L::HAS_GAINS;

    fn start(&mut self, board: &mut impl Board) {
        let mut store = Store::default();
        store.load(board);
        self.settings = store.settings.with(&[(Setting::StepDither, 0.0)]);
        self.wheels.configure(&self.settings);
        board.set_motor_pins(&protocol::pins::motor_pins(&self.settings));
        board.enable_drivers(true);
        board.clear_bus();
    }

    fn tick(&mut self, board: &mut impl Board) {
        self.ticks = self.ticks.saturating_add(1);
        self.listen(board);
        if let Some(&setting) = START_UP.get((self.ticks / TICKS_BETWEEN_WRITES) as usize) {
            if (self.ticks + 1).is_multiple_of(TICKS_BETWEEN_WRITES) {
                write(board, setting);
            }
        } else if let Some(pitch_rad) = self.fetch(board) {
            self.packet_tick = self.ticks;
            self.balance(pitch_rad);
        }
        self.balancing &= self.ticks - self.packet_tick < DEAF_TICKS;
        if !self.balancing {
            (self.reading.left_rad_s, self.reading.right_rad_s) = (0.0, 0.0);
        }
        let (left, right) = (self.reading.left_rad_s, self.reading.right_rad_s);
        self.wheels.roll((left + right) / 2.0, (right - left) / 2.0);
        let rim_m = self.settings[Setting::WheelRadius] * TICK_S;
        self.travel_m += rim_m * (left + right) / 2.0;
        self.heading_rad += rim_m * (right - left) / self.settings[Setting::Track];
        board.step(self.wheels.bursts());
        board.led(self.balancing);
    }
}

/// Rebuilds a scenario's robot as the paper has it: its pins, a genuine sensor facing forward, the
/// six offsets measured, and the module set up. The frame, the motors and the noise stay.
pub fn rewire(scenario: &mut Scenario) {
    use Setting::*;
    let (robot, paper) = (&mut scenario.robot, Params::default());
    robot.wiring = Wiring {
        a_motor: robot.wiring.a_motor,
        b_motor: robot.wiring.b_motor,
        ..paper.wiring
    };
    robot.radio = Radio {
        baud: paper.radio.baud,
        ..robot.radio.clone()
    };
    robot.driver.microsteps = paper.driver.microsteps;
    let given = robot.sensor.clone();
    robot.sensor = Sensor {
        forward: paper.sensor.forward,
        up: paper.sensor.up,
        tilt_deg: paper.sensor.tilt_deg,
        chip: paper.sensor.chip,
        who_am_i: paper.sensor.who_am_i,
        address: paper.sensor.address,
        gyro_bias_deg_s: paper.sensor.gyro_bias_deg_s,
        accel_bias_g: paper.sensor.accel_bias_g,
        accel_trim: paper.sensor.accel_trim,
        ..given
    };
    let wiring = [Microsteps, SwapMotors, ReverseLeft, ReverseRight];
    let pins = [&[Mounting, BatteryPin][..], &protocol::pins::OF_MOTORS].concat();
    let offsets = [OffsetAx, OffsetAy, OffsetAz, OffsetGx, OffsetGy, OffsetGz];
    for setting in wiring.iter().chain(&pins).chain(&offsets) {
        scenario.settings.remove(setting);
    }
}
