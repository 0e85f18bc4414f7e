//! The one table of settings. An id is for ever: add rows at the end, and never remove one.

use super::{Definition, Group, Kind, Range, UNSET, dialect};
use crate::{mounting, pins};
use Kind::{Choice, Offset, Real, Switch, Whole};

macro_rules! table {
    ($(
        $(#[doc = $help:literal])+
        $id:literal $variant:ident $name:ident:
            $group:ident, $kind:expr, $unit:literal, [$min:expr, $max:expr], $default:expr;
    )*) => {
        /// Names a setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum Setting {
            $($(#[doc = $help])+ $variant = $id,)*
        }

        /// How many settings there are.
        pub const COUNT: usize = [$($id),*].len();

        /// The numbers of each row, by id.
        pub const RANGES: [Range; COUNT] = [$(range(Group::$group, $kind, $min, $max, $default)),*];

        /// Each row in full, by id.
        pub const DEFINITIONS: &[Definition; COUNT] = &[$(Definition {
            setting: Setting::$variant,
            name: stringify!($name),
            unit: $unit,
            group: Group::$group,
            kind: $kind,
            range: RANGES[$id],
            help: concat!($($help),+).trim_ascii(),
        }),*];
    };
}

const fn range(group: Group, kind: Kind, min: f32, max: f32, default: f32) -> Range {
    let mut gaps = 0;
    if let Choice(choices) = kind {
        let mut missing = (2u32 << max as u8) - 1;
        let mut index = 0;
        while index < choices.len() {
            missing &= !(1 << choices[index].0);
            index += 1;
        }
        assert!(missing <= u16::MAX as u32, "a choice has a gap above 15");
        gaps = missing as u16;
    }
    let live = !matches!(group, Group::Wheels | Group::Sensor | Group::Power);
    Range {
        min,
        max,
        default,
        whole: !matches!(kind, Real),
        live,
        gaps,
    }
}

const PINS: Kind = Choice(pins::NAMES.split_at(1).1);
const PINS_OR_NONE: Kind = Choice(pins::NAMES);
const RATES: Kind = Choice(&[(0, "115200"), (1, "9600")]);
const BATTERY_PINS: Kind = Choice(&[(0, "none"), (1, "a0"), (2, "a1"), (3, "a2"), (4, "a3")]);
const DIALECTS: Kind = Choice(&[
    (dialect::MOV, "mov"),
    (dialect::LETTERS, "letters"),
    (dialect::DABBLE, "dabble"),
    (dialect::TERMINAL, "terminal"),
    (dialect::YABR, "yabr"),
]);

table! {
    /// How hard the wheels chase a lean. Too low and it topples; too high and it rocks.
    0 AngleKp angle_kp: Gains, Real, "rad/s² per rad", [0.0, 10000.0], 560.0;
    /// How hard they chase a lean that lasts. The speed loop makes it nearly needless.
    1 AngleKi angle_ki: Gains, Real, "rad/s² per rad·s", [0.0, 10000.0], 0.0;
    /// Damps the rocking. Too low and it sways; too high and it buzzes.
    2 AngleKd angle_kd: Gains, Real, "rad/s² per rad/s", [0.0, 1000.0], 84.0;
    /// How far it leans to correct its speed. Too low and it rolls away; too high and it rolls to and fro.
    3 SpeedKp speed_kp: Gains, Real, "rad per rad/s", [0.0, 0.2], 0.0087;
    /// How far it leans against a speed error that lasts. It stops the creeping when
    /// `balance_learning` is off.
    4 SpeedKi speed_ki: Gains, Real, "rad per rad", [0.0, 0.2], 0.0;
    /// Leans against the wheels' acceleration. Keep it times `angle_kp` well below 1.
    5 SpeedKd speed_kd: Gains, Real, "rad per rad/s²", [0.0, 0.01], 0.0;
    /// How briskly it returns to its place. 0 switches position hold off.
    6 PositionKp position_kp: Gains, Real, "1/s", [0.0, 10.0], 0.65;
    /// How quickly it learns its balance point as it stands. 0 switches that off.
    7 BalanceLearning balance_learning: Gains, Real, "1/s", [0.0, 10.0], 1.2;
    /// The pitch at which it balances, from which learning starts. `teeter calibrate` sets it.
    8 BalancePoint balance_point_rad: Model, Real, "rad", [-0.35, 0.35], 0.0;

    /// The wheels never accelerate faster than this.
    9 MaxAccel max_accel_rad_s2: Limits, Real, "rad/s²", [10.0, 2000.0], 600.0;
    /// The wheels never turn faster than this, even to catch a fall.
    10 MaxWheelSpeed max_wheel_rad_s: Limits, Real, "rad/s", [5.0, 100.0], 61.0;
    /// The fastest that it can be driven. The rest of `max_wheel_rad_s` is kept for balancing.
    11 MaxSpeed max_speed_rad_s: Limits, Real, "rad/s", [0.0, 80.0], 44.0;
    /// The sharpest steering that it accepts.
    12 MaxSteering max_steering_rad_s: Limits, Real, "rad/s", [0.0, 30.0], 8.0;
    /// The ramp on speed and steering commands.
    13 DriveAccel drive_accel_rad_s2: Limits, Real, "rad/s²", [1.0, 200.0], 18.0;
    /// The speed loop never asks for more lean than this.
    14 MaxLean max_lean_rad: Limits, Real, "rad", [0.02, 0.7], 0.2;
    /// It starts to balance within this angle of upright.
    15 ArmAngle arm_angle_rad: Limits, Real, "rad", [0.02, 0.35], 0.1745;
    /// It stops the wheels beyond this angle.
    16 FallAngle fall_angle_rad: Limits, Real, "rad", [0.4, 0.8], 0.785;
    /// Only quivers the wheels until the hand lets go, so that they cannot run away under it.
    17 GentleStart gentle_start: Limits, Switch, "", [0.0, 1.0], 1.0;
    /// Wheels that lag their steps by this much count as stalled, and the steps drop back to
    /// catch them. 0 switches that off.
    18 StallSlip stall_slip_rad_s: Limits, Real, "rad/s", [0.0, 50.0], 4.0;

    /// How fast it topples: A in pitch″ = A·pitch − B·acceleration. `teeter tune` sets it.
    19 Toppling toppling_per_s2: Model, Real, "1/s²", [5.0, 200.0], 38.0;
    /// How much the wheels right it: B in the same equation.
    20 Righting righting: Model, Real, "", [0.03, 1.5], 0.25;
    /// The acceleration that the motors' torque can give it upright. 0 switches the torque limit
    /// off.
    21 MotorAccel motor_accel_rad_s2: Model, Real, "rad/s²", [0.0, 5000.0], 338.0;
    /// The speed beyond which that torque fades, to nothing at `motor_top_rad_s`.
    22 MotorFade motor_fade_rad_s: Model, Real, "rad/s", [5.0, 200.0], 40.0;
    /// How much of that acceleration a lean uses up.
    23 LeanLoad lean_load: Model, Real, "rad/s² per rad", [0.0, 3000.0], 278.0;
    /// How much of it a push uses up, for each rad/s² that it pitches the body.
    24 PushLoad push_load: Model, Real, "", [0.0, 20.0], 1.66;
    /// Takes the wheels' own acceleration out of the accelerometer's reading.
    25 WheelCompensation wheel_compensation: Model, Switch, "", [0.0, 1.0], 1.0;

    /// Half of a wheel's diameter, tyre included.
    26 WheelRadius wheel_radius_m: Wheels, Real, "m", [0.015, 0.15], 0.04;
    /// The distance between the middles of the tyres.
    27 Track track_m: Wheels, Real, "m", [0.05, 0.6], 0.17;
    /// The drivers' steps to one of the motor's 200, as their jumpers set it.
    28 Microsteps microsteps: Wheels, Whole, "", [1.0, 64.0], 8.0;
    /// On if motor A is the right wheel.
    29 SwapMotors swap_motors: Wheels, Switch, "", [0.0, 1.0], 0.0;
    /// On if the left wheel rolls backward with DIR high.
    30 ReverseLeft reverse_left: Wheels, Switch, "", [0.0, 1.0], 0.0;
    /// On if the right wheel rolls backward with DIR high.
    31 ReverseRight reverse_right: Wheels, Switch, "", [0.0, 1.0], 0.0;

    /// The sensor's axis that points forward, then the one that points up.
    32 Mounting mounting: Sensor, Choice(mounting::NAMES), "", [0.0, 23.0], 0.0;
    /// The sensor's height above the axle. `teeter doctor` asks for it.
    33 SensorHeight sensor_height_m: Sensor, Real, "m", [-0.1, 0.4], 0.03;
    /// The accelerometer's X offset register. It replaces the factory's trim.
    34 OffsetAx offset_ax: Sensor, Offset, "1/2048 g", [UNSET, 32767.0], UNSET;
    /// The accelerometer's Y offset register.
    35 OffsetAy offset_ay: Sensor, Offset, "1/2048 g", [UNSET, 32767.0], UNSET;
    /// The accelerometer's Z offset register.
    36 OffsetAz offset_az: Sensor, Offset, "1/2048 g", [UNSET, 32767.0], UNSET;
    /// The gyro's X offset register.
    37 OffsetGx offset_gx: Sensor, Offset, "1/32.8 °/s", [UNSET, 32767.0], UNSET;
    /// The gyro's Y offset register.
    38 OffsetGy offset_gy: Sensor, Offset, "1/32.8 °/s", [UNSET, 32767.0], UNSET;
    /// The gyro's Z offset register.
    39 OffsetGz offset_gz: Sensor, Offset, "1/32.8 °/s", [UNSET, 32767.0], UNSET;

    /// The pin wired to both drivers' ENABLE, or to driver A's. Without it the coils are always live.
    40 EnablePin enable_pin: Power, PINS_OR_NONE, "", [0.0, 17.0], 5.0;
    /// The pin wired to the battery's divider. Without it nothing guards the battery.
    41 BatteryPin battery_pin: Power, BATTERY_PINS, "", [0.0, 4.0], 0.0;
    /// The battery's voltage over that pin's: 4.3 for 33k over 10k.
    42 BatteryDivider battery_divider: Power, Real, "", [1.0, 20.0], 4.3;
    /// Cells in series.
    43 BatteryCells battery_cells: Power, Whole, "", [1.0, 12.0], 3.0;
    /// Below this for each cell, it warns and halves its speed.
    44 BatteryWarn battery_warn_v: Power, Real, "V", [0.8, 4.2], 3.5;
    /// Below this for each cell, it comes to a halt, parks if it has a skid, and switches the motors off.
    45 BatteryStop battery_stop_v: Power, Real, "V", [0.8, 4.2], 3.3;

    /// Which other app it obeys. Frames and `mov` always work.
    46 Dialect dialect: Link, DIALECTS, "", [0.0, 4.0], 0.0;
    /// It comes to a halt after this long without a command.
    47 SilenceTimeout silence_timeout_s: Link, Real, "s", [0.1, 60.0], 1.0;
    /// Starts in Held after every reset. `teeter flash` sets it on a new board, and `teeter doctor`
    /// or `teeter arm` clears it.
    48 StartHeld start_held: Link, Switch, "", [0.0, 1.0], 0.0;

    /// The speed at which the motors have no torque left: the supply's voltage over their constant.
    49 MotorTop motor_top_rad_s: Model, Real, "rad/s", [10.0, 500.0], 67.0;
    /// Has no effect: `damper_s` does its job. It is still accepted and stored.
    50 SlipDamping slip_damping: Gains, Real, "1/s", [0.0, 200.0], 53.0;
    /// While it stands, hops quickly between two neighbouring steps, so that the wheels can rest
    /// between them. It hisses faintly, and the body is three times stiller.
    51 StepDither step_dither: Wheels, Switch, "", [0.0, 1.0], 1.0;

    /// Offsets the steps by this times the pitch rate, which damps the ringing of motors, hubs and
    /// frame. Too low and it buzzes; too high and it whines. 0 switches the damper off.
    52 Damper damper_s: Gains, Real, "s", [0.0, 0.06], 0.019;
    /// The frequency at which the body rings on its motors. It shapes the damper, and sets how fast
    /// the torque may rise. `teeter tune` sets it.
    53 Ringing ringing_hz: Model, Real, "Hz", [5.0, 60.0], 21.0;
    /// It eases the steering to keep the sideways acceleration below this. The floor's friction
    /// must be above a tenth of it.
    54 MaxCornering max_cornering_m_s2: Limits, Real, "m/s²", [0.5, 10.0], 3.0;
    /// The pin wired to driver A's STEP.
    55 AStepPin a_step_pin: Wheels, PINS, "", [2.0, 17.0], 9.0;
    /// The pin wired to driver A's DIR.
    56 ADirPin a_dir_pin: Wheels, PINS, "", [2.0, 17.0], 8.0;
    /// The pin wired to driver B's STEP.
    57 BStepPin b_step_pin: Wheels, PINS, "", [2.0, 17.0], 7.0;
    /// The pin wired to driver B's DIR.
    58 BDirPin b_dir_pin: Wheels, PINS, "", [2.0, 17.0], 6.0;
    /// The pin wired to driver B's ENABLE, if that has a pin of its own.
    59 BEnablePin b_enable_pin: Power, PINS_OR_NONE, "", [0.0, 17.0], 0.0;
    /// While it is off, the robot is held and drives no motor pin. `teeter flash` switches it off on
    /// a new board. `teeter doctor`, a preset, a motor's pin setting or `teeter arm` switches it on.
    60 PinsConfirmed pins_confirmed: Wheels, Switch, "", [0.0, 1.0], 1.0;
    /// The serial line's rate from the next reset on, over USB too. 9600 is for a module that cannot
    /// be set up. The robot still listens at 115200 first, and stays there if it is greeted.
    61 Baud baud: Link, RATES, "baud", [0.0, 1.0], 0.0;
    /// The pitch at which it rests on its skid; forward is positive. With 0 it has none, and can
    /// neither get up nor park.
    62 RestAngle rest_angle_rad: Limits, Real, "rad", [-0.7, 0.7], 0.0;
}
