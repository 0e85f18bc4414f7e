//! Bytes and their meaning by the Rust codec, and the files that teeter writes: what the app and
//! the Python package must agree with.

use miette::{IntoDiagnostic, Result};
use protocol::codes::{Fault, Mode, PinMode, Radio, Refusal, Restart};
use protocol::frame::{self, Decoder};
use protocol::messages as m;
use protocol::settings::{Setting, Settings};
use protocol::wire::{Half, Message};
use records::recording::{Clock, Writer};
use serde_json::{Value, json};

/// A field's value as the app holds it.
trait Json {
    fn json(&self) -> Value;
}

macro_rules! json_by {
    ($($($ty:ty),+ => |$value:ident| $form:expr;)*) => {$($(
        impl Json for $ty {
            fn json(&self) -> Value {
                let $value = *self;
                json!($form)
            }
        }
    )+)*};
}
json_by! {
    u8, u16, u32, i8, i16, [u8; 12], [u8; 16] => |value| value;
    f32 => |value| f64::from(value);
    Half => |value| f64::from(value.get());
    Mode, Fault, Refusal, Restart, Radio, PinMode => |code| code.meaning().name;
}

/// One message with its frame. Fields that are not named are zero.
macro_rules! vector {
    ($sequence:literal, $name:ident { $($field:ident: $value:expr),* }) => {{
        #[allow(clippy::needless_update)]
        let message = m::$name { $($field: $value,)* ..Default::default() };
        let fields = json!({ $(stringify!($field): message.$field.json()),* });
        json!({ "name": stringify!($name), "sequence": $sequence, "fields": fields, "hex": hex(&encoded($sequence, &message)) })
    }};
}

fn encoded(sequence: u8, message: &impl Message) -> Vec<u8> {
    frame::encode(sequence, message)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Every type of field, at its ends, and zeros in every place.
#[rustfmt::skip]
fn messages() -> Vec<Value> {
    vec![
        vector!(0, Hello {}),
        vector!(255, GetStatus {}),
        vector!(1, Stream { telemetry_period: 2, sample_period: 0 }),
        vector!(0, Drive { speed_rad_s: 0.0, steering_rad_s: 0.0 }),
        vector!(7, Drive { speed_rad_s: 8.1, steering_rad_s: -2.0 }),
        vector!(8, Stop {}),
        vector!(9, MotorsOff {}),
        vector!(10, Move { travel_m: -1.0, turn_rad: std::f32::consts::FRAC_PI_2 }),
        vector!(11, Spin { left: -1, right: 1, steps: u32::MAX, steps_per_s: 1600.0, steps_per_s2: 1e5 }),
        vector!(12, Excite { amplitude_rad_s2: 1e-7, half_period: 255, duration: u16::MAX }),
        vector!(13, Set { id: 34, value: -32768.0 }),
        vector!(14, SensorWrite { register: 0x6B, len: 3, data: [1, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9] }),
        vector!(15, SetUpRadio { name: *b"teeter-1\0\0\0\0" }),
        vector!(31, MoveAt { travel_m: 0.5, turn_rad: 0.0, speed_m_s: 0.4 }),
        vector!(32, SetPin { pin: 17, mode: PinMode::High }),
        vector!(33, Servo { pin: 9, pulse_us: 2400 }),
        vector!(34, PinReading { high: 1, counts: 1023 }),
        vector!(16, Done {}),
        vector!(17, Refused { reason: Refusal::NotHeld }),
        vector!(18, Refused { reason: Refusal::Unknown }),
        vector!(19, Identity { minor: 1, settings: 49, sensor_id: 0x68, restart: Restart::Hang, radio: Radio::Hm10, radio_found_at: 1152, restarts: 2 }),
        vector!(30, ReadFall { offset: 192 }),
        vector!(30, FallData { data: [1, 0, 24, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 7] }),
        vector!(20, Status { tick: 1 << 31, mode: Mode::Halted, fault: Fault::BatteryEmpty, flags: 0x81, stalls: 256, battery_v: Half::new(11.1) }),
        vector!(21, Value { id: 3, value: 0.005 }),
        vector!(0, Telemetry {
            tick: 123_456, mode: Mode::Balancing, pitch_rad: Half::new(-0.0123), pitch_rate_rad_s: Half(1),
            angle_p: Half::new(1e9), angle_d: Half::new(-1e9), speed_p: Half::new(6.2e-5), travel_m: 12.5, heading_rad: -0.1
        }),
        vector!(0, Sample { tick: 1, ax: i16::MIN, ay: -1, az: 2048, gz: i16::MAX }),
    ]
}

/// Damaged streams, each with the sequence numbers of the frames that are found in it.
fn streams() -> Vec<Value> {
    let frame = |sequence| {
        encoded(
            sequence,
            &m::Value {
                id: 0,
                value: 900.0,
            },
        )
    };
    let mut flipped = frame(2);
    flipped[7] ^= 0x10;
    let cases = [
        (
            "text around a frame",
            [b"mov8,0\r\n".to_vec(), frame(1), b"OK".to_vec()].concat(),
        ),
        ("a flipped bit", [frame(1), flipped, frame(3)].concat()),
        ("a frame cut short", [&frame(1)[..8], &frame(2)].concat()),
        (
            "a frame without its head",
            [&frame(1)[3..], &frame(2)].concat(),
        ),
        (
            "one zero between two frames",
            [&frame(1), &frame(2)[1..]].concat(),
        ),
        (
            "too long for a frame",
            [vec![0, 5], vec![frame::MARKER; 300], frame(4)].concat(),
        ),
        ("nothing but zeros", vec![0; 9]),
    ];
    let describe = |(about, bytes): (&str, Vec<u8>)| {
        let mut decoder = <Decoder>::new();
        let found: Vec<u8> = bytes
            .iter()
            .filter_map(|&byte| decoder.push(byte).map(|frame| frame.sequence))
            .collect();
        json!({ "about": about, "hex": hex(&bytes), "found": found })
    };
    cases.map(describe).into()
}

/// A stream of telemetry with a restart in it, and the recording of it.
fn recording() -> Result<Value> {
    let (mut stream, mut csv, mut clock) = (Vec::new(), Vec::new(), Clock::default());
    let mut writer = Writer::new(&mut csv).into_diagnostic()?;
    for (tick, value) in [
        (1000, 0.0),
        (1010, -0.0123),
        (1030, 7e-5),
        (5, 1234.5),
        (15, 3e-8),
    ] {
        let telemetry = m::Telemetry {
            tick,
            mode: Mode::Fallen,
            fault: Fault::Stalled,
            flags: 0x81,
            pitch_rad: Half::new(value),
            travel_m: value,
            ..Default::default()
        };
        stream.extend(encoded(0, &telemetry));
        writer.write(&clock.stamp(telemetry)).into_diagnostic()?;
    }
    Ok(json!({ "hex": hex(&stream), "csv": String::from_utf8_lossy(&csv) }))
}

/// A change to each kind of setting, and the file of all the settings with those changes.
fn settings() -> Value {
    use Setting::{Microsteps, Mounting, OffsetAx, SpeedKd, SwapMotors};
    let changes = [
        (SpeedKd, 0.00002),
        (Microsteps, 16.0),
        (SwapMotors, 1.0),
        (Mounting, 13.0),
        (OffsetAx, -1234.0),
    ];
    let named =
        changes.map(|(setting, value)| (setting.definition().name.to_owned(), value.json()));
    let toml = records::settings::write(&Settings::default().with(&changes));
    json!({ "changes": serde_json::Map::from_iter(named), "toml": toml })
}

/// The content of `web/tests/vectors.json`, one vector a line.
pub fn json() -> Result<String> {
    let list = |vectors: Vec<Value>| {
        let lines: Vec<_> = vectors
            .iter()
            .map(|vector| format!("    {vector}"))
            .collect();
        format!("[\n{}\n  ]", lines.join(",\n"))
    };
    let (messages, streams) = (list(messages()), list(streams()));
    let (recording, settings) = (recording()?, settings());
    Ok(format!(
        "{{\n  \"messages\": {messages},\n  \"streams\": {streams},\n  \
         \"recording\": {recording},\n  \"settings\": {settings}\n}}\n"
    ))
}
