//! The WebSocket's text messages, in JSON. Its binary messages are the serial line's bytes.

use report::{Pose, Shape};
use serde::{Deserialize, Serialize};

use crate::limits;

/// The version of these messages.
pub const VERSION: u8 = 1;

/// What a client does to the twin.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Action {
    /// A level push; forward is positive.
    Push { impulse_n_s: f64 },
    /// Stands it up, holds it still until it balances, and lets go.
    Stand,
    /// Holds it still, until the next `Stand`.
    Hold { pose: HeldPose },
    /// Switches it off and on. The EEPROM keeps its content.
    Restart,
}

/// How the twin's hand holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HeldPose {
    /// On the floor, with its frame upright.
    Upright,
    /// The same, and turning slowly on the spot.
    Turning,
    /// On the floor, at its balance point.
    Balanced,
    /// Upright, with its wheels in the air.
    Lifted,
    /// On the floor, about halfway down to the front.
    Tipped,
}

impl Action {
    /// Reads a client's text message, or says what is wrong with it.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        match serde_json::from_str(text) {
            Ok(Self::Push { impulse_n_s }) if impulse_n_s.abs() > limits::PUSH_N_S => {
                Err(format!("A push is at most {} N·s.", limits::PUSH_N_S))
            }
            Ok(action) => Ok(action),
            Err(error) => Err(format!(
                "This is no action ({error}). Bytes for the robot go in binary messages."
            )),
        }
    }
}

/// What does not change about the twin.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct TwinInfo {
    /// `image` or `native`.
    pub tier: &'static str,
    #[serde(flatten)]
    pub shape: Shape,
}

/// Who drives, as one client sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Driver {
    Nobody,
    You,
    Another,
}

/// What the server tells a client.
#[derive(Debug, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Notice {
    /// Always first. The client numbers its requests within `sequences`, both ends included.
    Welcome {
        version: u8,
        sequences: [u8; 2],
        twin: Option<TwinInfo>,
    },
    Seat {
        driver: Driver,
    },
    /// The client's message was not passed on. A frame is named by its sequence number.
    Refused {
        sequence: Option<u8>,
        reason: String,
    },
    /// Another client has stopped the robot that this one was driving.
    Stopped,
    /// The twin's true state, whatever its firmware believes.
    Pose(Pose),
}
