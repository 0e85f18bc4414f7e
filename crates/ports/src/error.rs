//! Why no port leads to a robot. Each message names the likely cause and the next step.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "No robot is connected. Plug in its USB cable (some only charge), or pair its Bluetooth \
         module, which on Linux also needs `rfcomm bind`. Name an unusual port with --port. With \
         no robot at hand, add --sim."
    )]
    NoPorts,

    #[error(
        "There is no port {0}. Check the name and the cable, or leave out --port to search for it."
    )]
    NoSuchPort(String),

    #[error(
        "No permission to open {0}. Join the group that owns it, usually with `sudo usermod -aG \
         dialout $USER`, then log out and in again."
    )]
    Permission(String),

    #[error(
        "The port {0} is busy. Close whatever has it open: the Arduino IDE's serial monitor, the \
         app, or another teeter."
    )]
    PortBusy(String),

    #[error(
        "Cannot open {port}: {why}. Check that it is a serial port and, for Bluetooth, that the \
         robot is on and no phone is connected to it."
    )]
    CannotOpen { port: String, why: String },

    #[error(
        "A board is plugged in, but it has no serial port. On Ubuntu and Mint, `brltty` takes such \
         ports for a braille display. Unless you use one, run `sudo apt remove brltty`, and plug \
         the board in again."
    )]
    PortTaken,
    #[error(
        "Cannot set {port} up: {why}. Version 3.8 of the CH340's Windows driver fails so on some \
         clones. In Device Manager, roll the driver back to 3.5, and plug the board in again."
    )]
    Ch340Driver { port: String, why: String },
    #[error("No port has a robot that answers.{}", each(.0))]
    NoneAnswer(Vec<(String, Error)>),

    #[error("Several boards answer: {}. Choose one with --port.", .0.join(", "))]
    Several(Vec<String>),

    #[error(transparent)]
    Link(#[from] link::Error),
}

fn each(failures: &[(String, Error)]) -> String {
    let line = |(port, error): &(String, Error)| format!("\n{port}: {error}");
    failures.iter().map(line).collect()
}
