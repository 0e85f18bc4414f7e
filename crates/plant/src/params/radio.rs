//! The Bluetooth module and the link behind it.

use serde::{Deserialize, Serialize};

use super::{Checked, require, within};

/// The rates that a module can be set to.
pub const BAUD_RATES: [u32; 9] = [
    1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200, 230_400,
];

/// Which module it is, and so which AT dialect it speaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Module {
    /// The old HC-06 whose version is `linvorV1.8`.
    #[default]
    Hc06Linvor,
    /// The old HC-06 whose version is `hc01.comV2.0`.
    Hc06Hc01,
    /// The HC-06 of version 3.
    Hc06V3,
    /// An HC-05 with KEY raised after power-up, so that it hears AT commands at its own rate.
    Hc05,
    Hm10,
    /// Version 1.3, which prints notices. It is often sold as an HC-06.
    Jdy31,
    /// Often sold as an HM-10. Its digits for the rates are those of its manual: 0 is 115200.
    MltBt05,
    /// The same, with a firmware whose digits are the HM-10's.
    MltBt05Hm10Digits,
    /// Also sold as an HM-10. Its digits are the HC-06's.
    Cc41A,
    /// It takes no AT commands: YABR's transceiver, or an HC-05 whose KEY is low.
    Transparent,
}

impl Module {
    pub const ALL: [Self; 10] = [
        Self::Hc06Linvor,
        Self::Hc06Hc01,
        Self::Hc06V3,
        Self::Hc05,
        Self::Hm10,
        Self::Jdy31,
        Self::MltBt05,
        Self::MltBt05Hm10Digits,
        Self::Cc41A,
        Self::Transparent,
    ];

    /// The rates that `AT+BAUD` takes, by digit. An unused digit has 0.
    pub(crate) fn rates_by_digit(self) -> &'static [u32] {
        match self {
            Self::Hc06Linvor | Self::Hc06Hc01 | Self::Cc41A => {
                &[0, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200]
            }
            Self::Hm10 | Self::MltBt05Hm10Digits => &[
                9600, 19200, 38400, 57600, 115_200, 4800, 2400, 1200, 230_400,
            ],
            Self::Jdy31 => &[0, 0, 0, 0, 9600, 19200, 38400, 57600, 115_200],
            Self::MltBt05 => &[115_200, 57600, 38400, 19200, 9600],
            Self::Hc06V3 | Self::Hc05 | Self::Transparent => &[],
        }
    }

    /// Whether it can be set to this rate.
    pub fn has_rate(self, baud: u32) -> bool {
        self.rates_by_digit().is_empty() || self.rates_by_digit().contains(&baud)
    }
}

/// The defaults are a module that has been set up, with a phone connected over a typical link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Radio {
    pub module: Module,
    /// A new module has 9600.
    pub baud: u32,
    /// While it is, it overrides USB on D0.
    pub plugged_in: bool,
    /// A phone is connected, so AT commands are plain data.
    pub connected: bool,
    /// A new baud rate waits for the module's next power-up. The old HC-06s never wait.
    pub baud_after_restart: bool,
    /// It hears nothing for this long after power-up.
    pub boot_s: f64,
    /// One way, at least.
    pub latency_s: f64,
    /// Bytes cross in bursts, about this far apart.
    pub burst_s: f64,
    /// Each way. What does not fit is lost.
    pub rate_bytes_s: f64,
    /// The share of bytes that are lost.
    pub loss: f64,
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            module: Module::Hc06Linvor,
            baud: 115_200,
            plugged_in: true,
            connected: true,
            baud_after_restart: false,
            boot_s: 0.5,
            latency_s: 0.01,
            burst_s: 0.02,
            rate_bytes_s: 10_000.0,
            loss: 0.0,
        }
    }
}

impl Radio {
    pub(super) fn validate(&self) -> Checked {
        const SECONDS: &str = "Give it in seconds: 20 ms is 0.02.";
        require(
            "radio.baud",
            BAUD_RATES.contains(&self.baud),
            &format!("must be one of {BAUD_RATES:?}. A new module has 9600."),
        )?;
        within("radio.boot_s", self.boot_s, 0.0..=5.0, SECONDS)?;
        within("radio.latency_s", self.latency_s, 0.0..=2.0, SECONDS)?;
        within("radio.burst_s", self.burst_s, 0.0..=2.0, SECONDS)?;
        within(
            "radio.rate_bytes_s",
            self.rate_bytes_s,
            100.0..=100_000.0,
            "An HC-06 carries about 10000.",
        )?;
        within(
            "radio.loss",
            self.loss,
            0.0..=1.0,
            "Give it as a share: 1% is 0.01.",
        )
    }
}
