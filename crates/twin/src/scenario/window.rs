//! All that is kept of a stretch of a run, in the same few bytes however long it is.

use plant::State;
use protocol::EEPROM_BYTES;
use protocol::messages::{Identity, Status};
use robot::storage::SLOTS_END;

use crate::{Measurements, Steps, Twin, seconds};

/// A dark period this long ends a group of flashes.
const LED_PAUSE_NS: u64 = 500_000_000;

#[derive(Clone, Debug, Default)]
pub struct Led {
    /// The looks at which it was lit.
    pub lit: u64,
    pub flashes: u32,
    pub code: Option<u32>,
    was_lit: bool,
    last_lit_ns: u64,
    /// The flashes since the last pause, once there has been one.
    group: Option<u32>,
}

impl Led {
    fn look(&mut self, now_ns: u64, lit: bool) {
        if lit {
            if !self.was_lit {
                self.flashes += 1;
                self.group = self.group.map(|flashes| flashes + 1);
            }
            (self.lit, self.last_lit_ns) = (self.lit + 1, now_ns);
        } else if now_ns - self.last_lit_ns >= LED_PAUSE_NS {
            self.code = self
                .group
                .replace(0)
                .filter(|&flashes| flashes > 0)
                .or(self.code);
        }
        self.was_lit = lit;
    }
}

#[derive(Clone, Debug)]
pub struct Window {
    pub from_ns: u64,
    pub to_ns: u64,
    pub first: State,
    pub last: State,
    pub looks: u64,
    pub was_held: bool,
    pub peak_pitch_rad: f64,
    pub peak_speed_m_s: f64,
    pub travel_range_m: [f64; 2],
    pub first_step_ns: Option<u64>,
    pub landed_ns: Option<u64>,
    pub touchdown_rad_s: Option<f64>,
    pub slipped_steps: u64,
    pub led: Led,
    pub eeprom_changes: usize,
    pub settings_changes: usize,
    pub chip_at_start: Option<Measurements>,
    pub chip_at_end: Option<Measurements>,
    /// What the firmware said when it was asked, just after the end.
    pub status: Option<Status>,
    pub identity: Option<Identity>,
    /// The robot's true sizes, whatever its settings say.
    pub wheel_radius_m: f64,
    pub track_m: f64,
    pitch_sum: f64,
    pitch_squares: f64,
    rate_squares: f64,
    steps_at_start: [Steps; 2],
    /// Each wheel's tally when it had first stepped, and at the end.
    steps_seen: [Option<[Steps; 2]>; 2],
    eeprom_at_start: Box<[u8; EEPROM_BYTES]>,
}

impl Window {
    pub fn open(twin: &Twin) -> Self {
        let (now_ns, state) = (twin.now_ns(), twin.state());
        Self {
            from_ns: now_ns,
            to_ns: now_ns,
            first: state,
            last: state,
            looks: 0,
            was_held: false,
            peak_pitch_rad: 0.0,
            peak_speed_m_s: 0.0,
            travel_range_m: [state.travel_m; 2],
            first_step_ns: None,
            landed_ns: None,
            touchdown_rad_s: None,
            slipped_steps: 0,
            led: Led {
                was_lit: twin.led(),
                last_lit_ns: now_ns,
                ..Led::default()
            },
            eeprom_changes: 0,
            settings_changes: 0,
            chip_at_start: twin.measurements(),
            chip_at_end: None,
            status: None,
            identity: None,
            wheel_radius_m: twin.robot().wheels.diameter_m / 2.0,
            track_m: twin.robot().wheels.track_m,
            pitch_sum: 0.0,
            pitch_squares: 0.0,
            rate_squares: 0.0,
            steps_at_start: twin.steps(),
            steps_seen: [None; 2],
            eeprom_at_start: Box::new(*twin.eeprom()),
        }
    }

    /// Takes in the present. Calls come at even times.
    pub fn look(&mut self, twin: &Twin, state: &State) {
        let slips = state.slipped_steps.iter().zip(self.last.slipped_steps);
        self.slipped_steps += slips.map(|(now, before)| now.abs_diff(before)).sum::<u64>();
        if state.touchdown_rad_s != self.last.touchdown_rad_s {
            self.touchdown_rad_s = Some(
                state
                    .touchdown_rad_s
                    .max(self.touchdown_rad_s.unwrap_or(0.0)),
            );
        }
        (self.to_ns, self.last) = (twin.now_ns(), *state);
        self.looks += 1;
        self.was_held |= state.held;
        let lean_rad = state.pitch_rad - twin.robot().body.balance_point_deg.to_radians();
        self.pitch_sum += lean_rad;
        self.pitch_squares += lean_rad.powi(2);
        self.rate_squares += state.pitch_rate_rad_s.powi(2);
        self.peak_pitch_rad = self.peak_pitch_rad.max(state.pitch_rad.abs());
        self.peak_speed_m_s = self.peak_speed_m_s.max(state.speed_m_s.abs());
        let [back, forward] = self.travel_range_m;
        self.travel_range_m = [back.min(state.travel_m), forward.max(state.travel_m)];
        self.landed_ns = self.landed_ns.or(state.landed_ns);
        if self.steps() > 0 {
            self.first_step_ns = self.first_step_ns.or(state.last_step_ns);
        }
        for (side, steps) in twin.steps().into_iter().enumerate() {
            if steps.count > self.steps_at_start[side].count {
                self.steps_seen[side].get_or_insert([steps; 2])[1] = steps;
            }
        }
        self.led.look(self.to_ns, twin.led());
    }

    pub fn close(&mut self, twin: &Twin) {
        self.chip_at_end = twin.measurements();
        let cells = self.eeprom_at_start.iter().zip(twin.eeprom());
        let changed = |(before, now): &(&u8, &u8)| before != now;
        self.eeprom_changes = cells.clone().filter(changed).count();
        self.settings_changes = cells.take(SLOTS_END.into()).filter(changed).count();
    }

    /// `None` for a single instant.
    pub fn length_s(&self) -> Option<f64> {
        (self.to_ns > self.from_ns).then(|| seconds(self.to_ns - self.from_ns))
    }

    pub fn speed_m_s(&self) -> Option<f64> {
        Some((self.last.travel_m - self.first.travel_m) / self.length_s()?)
    }

    pub fn turn_rate_rad_s(&self) -> Option<f64> {
        Some((self.last.yaw_rad - self.first.yaw_rad) / self.length_s()?)
    }

    pub fn pitch_rms_rad(&self) -> f64 {
        (self.pitch_squares / self.looks as f64).sqrt()
    }

    pub fn rate_rms_rad_s(&self) -> f64 {
        (self.rate_squares / self.looks as f64).sqrt()
    }

    /// A sine's rate is 2π·f times its swing. `None` if the pitch never moved.
    pub fn rocking_hz(&self) -> Option<f64> {
        let swing_squares = self.pitch_squares - self.pitch_sum.powi(2) / self.looks as f64;
        (swing_squares > 0.0)
            .then(|| (self.rate_squares / swing_squares).sqrt() / std::f64::consts::TAU)
    }

    pub fn steps(&self) -> u64 {
        self.last.steps.iter().sum::<u64>() - self.first.steps.iter().sum::<u64>()
    }

    pub fn steps_per_s(&self, side: usize) -> f64 {
        let span = self.steps_seen[side].filter(|[first, last]| last.last_ns > first.last_ns);
        span.map_or(0.0, |[first, last]| {
            (last.count - first.count) as f64 / seconds(last.last_ns - first.last_ns)
        })
    }
}
