//! Who may open the WebSocket.

use std::net::IpAddr;
use std::{fmt, io};

use subtle::ConstantTimeEq;

/// 128 random bits, in hex.
#[derive(Debug)]
pub struct Token(String);

impl Token {
    pub fn random() -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    /// Whether the query's first `token` is this one. The time taken says nothing of its digits.
    pub fn is_in(&self, query: &str) -> bool {
        let given = query
            .split('&')
            .find_map(|pair| pair.strip_prefix("token="));
        given.is_some_and(|given| given.as_bytes().ct_eq(self.0.as_bytes()).into())
    }
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Whether a page from `origin` was served by us, as `host`.
///
/// Any site can point its own name at this computer and so make the two agree. The name must
/// therefore be one that no site owns.
pub fn is_own_origin(origin: &str, host: &str) -> bool {
    let host = host.to_ascii_lowercase();
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => &host,
    };
    let is_address = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
    let is_local = is_address || name == "localhost" || name.ends_with(".local");
    is_local && origin.eq_ignore_ascii_case(&format!("http://{host}"))
}
