//! The AT commands of each module. Anything but the exact command is ignored or refused. A new
//! pairing code is acknowledged and forgotten, since pairing is not modelled.

use crate::params::{BAUD_RATES, Module, Radio};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    None,
    Baud { baud: u32, at_once: bool },
    Name(String),
    Disconnect,
    Restart,
}

type Answer = Option<(String, Change)>;

pub fn factory_name(module: Module) -> &'static str {
    match module {
        Module::Hc05 => "HC-05",
        Module::Hm10 => "HMSoft",
        Module::Jdy31 => "JDY-31-SPP",
        Module::MltBt05 | Module::MltBt05Hm10Digits => "MLT-BT05",
        Module::Cc41A => "CC41-A",
        _ => "HC-06",
    }
}

/// The silence that ends a command, for modules that have no line ending.
pub fn pause_ns(module: Module) -> Option<u64> {
    match module {
        Module::Hc06Linvor | Module::Hc06Hc01 => Some(500_000_000),
        Module::Hm10 => Some(50_000_000),
        _ => None,
    }
}

/// What a module prints unasked as a phone connects or leaves. The address is invented.
pub fn notice(module: Module, connected: bool) -> &'static str {
    match (module, connected) {
        (Module::Jdy31, true) => "+CONNECTING<<B8:9F:0B:1F:D6:4B\r\nCONNECTED\r\n",
        (Module::Jdy31, false) => "+DISC:SUCCESS\r\n",
        _ => "",
    }
}

pub fn answer(radio: &Radio, command: &str) -> Answer {
    match radio.module {
        Module::Hm10 if radio.connected && command == "AT" => {
            Some(("OK+LOST".into(), Change::Disconnect))
        }
        _ if radio.connected => None,
        Module::Hc06Linvor => old_hc06(radio, command, "OKlinvorV1.8"),
        Module::Hc06Hc01 => old_hc06(radio, command, "hc01.comV2.0"),
        Module::Hc06V3 | Module::Hc05 => with_lines(radio, command.strip_suffix("\r\n")?)
            .map(|(reply, change)| (reply + "\r\n", change)),
        Module::Jdy31 => jdy31(radio, command.strip_suffix("\r\n")?),
        Module::MltBt05 | Module::MltBt05Hm10Digits | Module::Cc41A => {
            bt05(radio, command.strip_suffix("\r\n")?)
        }
        Module::Transparent => None,
        // At that rate it hears no more commands.
        Module::Hm10 if radio.baud == 1200 => None,
        Module::Hm10 => hm10(radio, command),
    }
}

fn say(reply: &str) -> Answer {
    Some((reply.to_owned(), Change::None))
}

fn is_code(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The rate that the digit `text` means to this module.
fn rate(radio: &Radio, text: &str) -> Option<u32> {
    let digit: usize = text.parse().ok().filter(|_| is_code(text, 1))?;
    radio
        .module
        .rates_by_digit()
        .get(digit)
        .copied()
        .filter(|&baud| baud > 0)
}

fn present_digit(radio: &Radio) -> Option<usize> {
    radio
        .module
        .rates_by_digit()
        .iter()
        .position(|&baud| baud == radio.baud)
}

fn old_hc06(radio: &Radio, command: &str, version: &str) -> Answer {
    if let Some(text) = command.strip_prefix("AT+BAUD") {
        let baud = rate(radio, text)?;
        Some((
            format!("OK{baud}"),
            Change::Baud {
                baud,
                at_once: true,
            },
        ))
    } else if let Some(name) = command.strip_prefix("AT+NAME") {
        // It takes whatever follows for the name, an equals sign and a line ending included.
        Some((
            "OKsetname".into(),
            Change::Name(name.chars().take(20).collect()),
        ))
    } else if command
        .strip_prefix("AT+PIN")
        .is_some_and(|pin| is_code(pin, 4))
    {
        say("OKsetPIN")
    } else {
        match command {
            "AT" => say("OK"),
            "AT+VERSION" => say(version),
            _ => None,
        }
    }
}

fn with_lines(radio: &Radio, command: &str) -> Answer {
    let hc05 = radio.module == Module::Hc05;
    let (verb, value) = command.split_once('=').unwrap_or((command, ""));
    let baud = value
        .strip_suffix(",0,0")
        .and_then(|baud| baud.parse().ok())
        .filter(|baud| BAUD_RATES.contains(baud));
    let pin = if hc05 {
        Some(value)
    } else {
        value
            .strip_prefix('"')
            .and_then(|pin| pin.strip_suffix('"'))
    };
    let change = match (verb, baud, pin) {
        ("AT", ..) => Change::None,
        ("AT+VERSION" | "AT+VERSION?", ..) => {
            return say(if hc05 {
                "+VERSION:2.0-20100601\r\nOK"
            } else {
                "VERSION:3.0-20170609\r\nOK"
            });
        }
        ("AT+UART" | "AT+UART?", ..) if value.is_empty() => {
            return say(&format!("+UART:{},0,0\r\nOK", radio.baud));
        }
        ("AT+UART", Some(baud), _) => Change::Baud {
            baud,
            at_once: !radio.baud_after_restart,
        },
        ("AT+NAME", ..) if (1..=32).contains(&value.len()) => Change::Name(value.into()),
        ("AT+PSWD", _, Some(pin)) if is_code(pin, 4) => Change::None,
        ("AT+RESET", ..) => Change::Restart,
        _ => return say("ERROR:(0)"),
    };
    Some(("OK".into(), change))
}

fn hm10(radio: &Radio, command: &str) -> Answer {
    let set = |value: &str, change| Some((format!("OK+Set:{value}"), change));
    match command {
        "AT" => return say("OK"),
        "AT+VERS?" | "AT+VERR?" => return say("HMSoft V540"),
        "AT+BAUD?" => {
            return say(&format!("OK+Get:{}", present_digit(radio)?));
        }
        "AT+RESET" => return Some(("OK+RESET".into(), Change::Restart)),
        _ => {}
    }
    if let Some(text) = command.strip_prefix("AT+BAUD") {
        set(
            text,
            Change::Baud {
                baud: rate(radio, text)?,
                at_once: !radio.baud_after_restart,
            },
        )
    } else if let Some(name) = command
        .strip_prefix("AT+NAME")
        .filter(|name| (1..=12).contains(&name.len()) && *name != "?")
    {
        set(name, Change::Name(name.into()))
    } else {
        let pin = command
            .strip_prefix("AT+PASS")
            .filter(|pin| is_code(pin, 6))?;
        set(pin, Change::None)
    }
}

/// It ignores what it does not know, a bare `AT` included. A new rate waits for a reset.
fn jdy31(radio: &Radio, command: &str) -> Answer {
    let change = match command.strip_prefix("AT+")? {
        "VERSION" => return say("+VERSION=JDY-31-V1.35,Bluetooth V3.0\r\n"),
        "BAUD" => return say(&format!("+BAUD={}\r\n", present_digit(radio)?)),
        "RESET" => Change::Restart,
        other => match other.split_at_checked(4)? {
            ("BAUD", text) => Change::Baud {
                baud: rate(radio, text)?,
                at_once: false,
            },
            ("NAME", name) if (1..=18).contains(&name.len()) => Change::Name(name.into()),
            _ => return None,
        },
    };
    Some(("+OK\r\n".into(), change))
}

fn bt05(radio: &Radio, command: &str) -> Answer {
    let set = |key: &str, value: &str, change| Some((format!("+{key}={value}\r\nOK\r\n"), change));
    let known = || match command {
        "AT" => say("OK\r\n"),
        "AT+VERSION" if radio.module == Module::Cc41A => {
            say("Firmware V3.0.6,Bluetooth V4.0 LE\r\n")
        }
        "AT+VERSION" => say("+VERSION=MLT-BT05-V2.1\r\n"),
        "AT+BAUD" => say(&format!("+BAUD={}\r\n", present_digit(radio)?)),
        "AT+RESET" => Some(("OK\r\n".into(), Change::Restart)),
        _ => match command.strip_prefix("AT+")?.split_at_checked(4)? {
            ("BAUD", text) => set(
                "BAUD",
                text,
                Change::Baud {
                    baud: rate(radio, text)?,
                    at_once: !radio.baud_after_restart,
                },
            ),
            ("NAME", name) if (1..=18).contains(&name.len()) => {
                set("NAME", name, Change::Name(name.into()))
            }
            _ => None,
        },
    };
    known().or_else(|| say("ERROR\r\n"))
}
