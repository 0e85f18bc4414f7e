//! A twin behind a serial port, worked by messages. The app runs one in a worker, and its tests run
//! one on the image.

use std::path::Path;

use bringup::Builder;
use bringup::builder::{Progress, Question, Task};
use miette::Diagnostic;
use plant::Event;
use pollster::FutureExt;
use protocol::settings::Settings;
use report::{Pose, Shape};
use serde::{Deserialize, Serialize};
use twin::files::{self, RobotFile};
use twin::{Bootloader, Firmware, Handle, Link, Release, Reset, Setup, Twin, as_built};

use crate::{ScriptedBuilder, faults, scene};

/// Which robot.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Build {
    Shipped {
        name: String,
    },
    File {
        name: String,
        text: String,
    },
    /// With a blank chip, lying on the bench.
    Misbuilt {
        seed: u64,
    },
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Command {
    Advance {
        seconds: f64,
    },
    Send {
        bytes: Vec<u8>,
    },
    Baud {
        baud: u32,
    },
    /// Pulses DTR.
    Reset,
    Push {
        impulse_n_s: f64,
    },
    Stand,
    Restart,
    Fault {
        name: String,
        on: bool,
    },
    /// The builder does the task of this key.
    Task {
        key: String,
    },
    /// The builder looks for the answer to the question of this key.
    Look {
        key: String,
    },
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Reply {
    Started {
        tier: &'static str,
        #[serde(flatten)]
        shape: Shape,
    },
    Advanced {
        bytes: Vec<u8>,
        pose: Pose,
    },
    Seen {
        sight: String,
        answer: String,
    },
    Obeyed,
}

pub struct Simulator {
    twin: Handle,
    builder: ScriptedBuilder,
    tier: &'static str,
}

/// Reads a robot file. The error has the line and the remedy.
pub fn robot_file(name: &str, text: &str) -> Result<RobotFile, String> {
    RobotFile::parse(Path::new(name), text).map_err(|error| {
        let remedy = error.help().map(|help| format!(" {help}"));
        format!("{error}{}", remedy.unwrap_or_default())
    })
}

impl Build {
    fn setup(&self) -> Result<Setup, String> {
        let robot = match self {
            Self::Misbuilt { seed } => return Ok(misbuilt(*seed)),
            Self::File { name, text } => robot_file(name, text)?,
            Self::Shipped { name } => files::robot(name).map_err(|error| error.to_string())?,
        };
        let found = as_built::all(&robot.params).map_err(|error| error.to_string())?;
        let mut setup = Setup {
            robot: robot.params,
            ..Setup::default()
        };
        setup.park();
        Ok(setup.with_settings(&Settings::default().with(&found).with(&robot.settings)))
    }
}

/// [`population::misbuilt`], lying on the bench with a blank chip. One in five has an old Nano's bootloader.
pub fn misbuilt(seed: u64) -> Setup {
    Setup {
        robot: population::misbuilt(seed),
        blank_flash: true,
        bootloader: [Bootloader::Optiboot, Bootloader::OldNano][usize::from(seed % 5 == 4)],
        seed,
        pitch_deg: 90.0,
        release: Release::Never,
        ..Setup::default()
    }
}

impl Simulator {
    /// On USB, with its module unplugged.
    pub fn new(build: &Build, firmware: Firmware) -> Result<Self, String> {
        let mut setup = Setup {
            firmware,
            ..build.setup()?
        };
        (setup.robot.radio.plugged_in, setup.robot.radio.connected) = (false, false);
        let twin = Handle::new(Twin::new(&setup));
        twin.lock().set_usb_baud(protocol::BAUD);
        Ok(Self {
            builder: ScriptedBuilder::new(&twin),
            twin,
            tier: setup.firmware.tier(),
        })
    }

    pub fn started(&self) -> Reply {
        Reply::Started {
            tier: self.tier,
            shape: scene::shape(self.twin.lock().robot()),
        }
    }

    /// Once the module is plugged in, the port leads through it.
    fn link(&self) -> Link {
        if self.twin.lock().radio().plugged_in() {
            Link::Bluetooth
        } else {
            Link::Usb
        }
    }

    pub fn obey(&mut self, command: Command) -> Reply {
        let link = self.link();
        match command {
            Command::Advance { seconds } => return self.advance(seconds, link),
            Command::Look { key } => return self.look(&key),
            Command::Task { key } => self.carry_out(&key),
            Command::Send { bytes } => self.twin.lock().send(link, &bytes),
            Command::Baud { baud } => self.twin.lock().set_usb_baud(baud),
            Command::Reset if link == Link::Usb => self.twin.lock().reset(Reset::Button),
            Command::Reset => {}
            Command::Push { impulse_n_s } => self.twin.lock().push(impulse_n_s),
            Command::Stand => self.twin.lock().stand_up(),
            Command::Restart => self.twin.lock().restart(),
            Command::Fault { name, on } => {
                let mut twin = self.twin.lock();
                if let Some(fault) = faults::ALL.iter().find(|fault| fault.name == name) {
                    let events = (fault.events)(twin.robot());
                    twin.apply(&events[usize::from(!on)]);
                }
            }
        }
        Reply::Obeyed
    }

    fn advance(&mut self, seconds: f64, link: Link) -> Reply {
        self.twin.lock().advance(seconds);
        self.builder.tell(Progress::Loaded);
        let mut twin = self.twin.lock();
        let bytes = twin.received(link).collect();
        Reply::Advanced {
            bytes,
            pose: scene::pose(&twin),
        }
    }

    fn look(&self, key: &str) -> Reply {
        let question = Question::ALL
            .into_iter()
            .find(|question| question.key() == key);
        question.map_or(Reply::Obeyed, |question| Reply::Seen {
            sight: self.builder.sight(question),
            answer: self.builder.look(question),
        })
    }

    fn carry_out(&mut self, key: &str) {
        let Some(task) = Task::ALL.into_iter().find(|task| task.key() == key) else {
            return;
        };
        // A module takes commands only while no phone is connected to it.
        let connect = |twin: &Handle, connected| {
            if task == Task::PowerCycle {
                twin.lock().apply(&Event::RadioConnected(connected));
            }
        };
        connect(&self.twin, false);
        self.builder.ask_to(task).block_on();
        connect(&self.twin, true);
    }
}
