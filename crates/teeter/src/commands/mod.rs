//! One module a command.

mod app;
mod bench;
mod bluetooth;
mod bringup;
mod compare;
mod diagnose;
mod drive;
mod firmware;
mod flash;
mod model;
mod monitor;
mod motors;
mod moves;
mod settings;
mod sim;
mod status;
mod tune;
mod upgrade;

use crate::{Outcome, connect};

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Put the firmware on an UNO or a Nano, keeping its settings
    Flash(connect::Options),
    /// Check the sensor and the motors step by step, store how they are wired, and name any fault
    Doctor(bringup::DoctorArgs),
    /// Measure the sensor's six offsets and the balance point, or import offsets
    Calibrate(bringup::calibrate::Args),
    /// Test one part: the sensor, the motors, Bluetooth or the sensor's DMP
    Test(bringup::test::Args),
    /// Find the gains: from a description, from the robot itself, or by hand
    Tune(tune::Args),
    /// Print a robot's linear model, its poles and its margins, and plot them
    Model(model::Args),
    /// Perform the paper's experiment, or any scenario, in the twin
    Sim(sim::Args),
    /// Measure every figure in the twin, beside the paper's design and any other image
    Bench(bench::Args),
    /// Lay several runs or recordings over each other, in one report
    Compare(compare::Args),
    /// Set a Bluetooth module to 115200 baud, and name it
    Bluetooth(bluetooth::Args),
    /// List, change, save and restore the robot's settings
    Settings(settings::Args),
    /// Show what the robot is doing, and what has gone wrong
    Status(connect::Options),
    /// Let the robot balance, now and after every power-up
    Arm(connect::Options),
    /// Bring the robot to a halt, upright
    Stop(connect::Options),
    /// Switch the motors off until `teeter arm`, even if the robot then falls
    Off(connect::Options),
    /// Drive a given distance, or turn by a given angle
    Move(moves::Args),
    /// Get up from the skid
    Up(connect::Options),
    /// Set the robot down on its skid, and switch the motors off
    Park(connect::Options),
    /// Watch the robot live, drive it with the arrow keys, and record it
    Monitor(monitor::Args),
    /// Say why the robot fell, from its black box or from a recording
    Diagnose(diagnose::Args),
    /// Write the firmware to a HEX or ELF file, for another tool to flash
    Firmware(firmware::Args),
    /// Drive, watch and tune the robot or the twin from any browser
    Drive(drive::Args),
    /// Write out the phone app, for any static https host
    App(app::Args),
}

impl Command {
    pub async fn run(self) -> miette::Result<Outcome> {
        match self {
            Self::Flash(options) => flash::run(&options).await,
            Self::Doctor(args) => bringup::doctor(&args).await,
            Self::Calibrate(args) => bringup::calibrate::run(&args).await,
            Self::Test(args) => bringup::test::run(&args).await,
            Self::Tune(args) => tune::run(&args).await,
            Self::Model(args) => model::run(args),
            Self::Sim(args) => sim::run(&args),
            Self::Bench(args) => bench::run(&args),
            Self::Bluetooth(args) => bluetooth::run(args).await,
            Self::Settings(args) => settings::run(args).await,
            Self::Status(options) => status::run(&options).await,
            Self::Arm(options) => motors::arm(&options).await,
            Self::Stop(options) => motors::stop(&options).await,
            Self::Off(options) => motors::off(&options).await,
            Self::Move(args) => moves::run(&args).await,
            Self::Up(options) => motors::up(&options).await,
            Self::Park(options) => motors::park(&options).await,
            Self::Compare(args) => compare::run(&args),
            Self::Firmware(args) => firmware::run(&args),
            Self::Monitor(args) => monitor::run(args).await,
            Self::Diagnose(args) => diagnose::run(&args).await,
            Self::Drive(args) => drive::run(&args),
            Self::App(args) => app::run(&args),
        }
    }
}
