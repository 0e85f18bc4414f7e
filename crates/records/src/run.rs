//! How a robot moved, from a run's CSV or from a recording.

use crate::table::{self, Cells, Columns};

/// The version of a run's CSV.
pub const FORMAT: u32 = 1;
const _: () = assert!(FORMAT == crate::recording::FORMAT, "one reader takes both");

/// The rows of either, one at a time.
pub type Reader = table::Reader<Motion>;

/// One row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub time_s: f64,
    pub pitch_rad: f64,
    pub pitch_rate_rad_s: f64,
    pub travel_m: f64,
    pub heading_rad: f64,
    /// The wheels' mean speed, as stepped.
    pub wheels_rad_s: f64,
}

const OF_A_RUN: [&str; 6] = [
    "pitch_rad",
    "pitch_rate_rad_s",
    "travel_m",
    "yaw_rad",
    "left_command_rad_s",
    "right_command_rad_s",
];
const OF_A_RECORDING: [&str; 6] = [
    "pitch_rad",
    "pitch_rate_rad_s",
    "travel_m",
    "heading_rad",
    "speed_rad_s",
    "speed_rad_s",
];

/// Those columns, each with its name.
pub struct Motion(Vec<(usize, &'static str)>);

impl Columns for Motion {
    type Row = Moment;
    const KIND: &'static str = "run. `teeter sim` leaves one as NAME.sim.csv, and `teeter monitor --record FILE` makes one.";
    const FORMAT: u32 = FORMAT;

    fn find(header: &Cells) -> Result<Self, &'static str> {
        let names = header
            .place("heading_rad")
            .map_or(OF_A_RUN, |_| OF_A_RECORDING);
        let places = names
            .into_iter()
            .map(|name| Ok((header.place(name)?, name)));
        places.collect::<Result<_, _>>().map(Self)
    }

    fn last(&self) -> usize {
        self.0.iter().map(|place| place.0).max().unwrap_or(0)
    }

    fn row(&self, time_s: f64, cells: &Cells) -> Result<Moment, String> {
        let number = |n: usize| cells.number(self.0[n].0, self.0[n].1);
        Ok(Moment {
            time_s,
            pitch_rad: number(0)?,
            pitch_rate_rad_s: number(1)?,
            travel_m: number(2)?,
            heading_rad: number(3)?,
            wheels_rad_s: (number(4)? + number(5)?) / 2.0,
        })
    }
}
