//! Serves the app, and bridges its WebSocket to a robot or the twin.
//!
//! One thread deals with HTTP and the WebSockets, and enforces the [`limits`]. It talks to the hub,
//! which alone touches the [`Robot`] and decides whose bytes reach it. `docs/reference/bridge.md` describes the
//! messages.

mod access;
pub mod assets;
mod http;
mod hub;
pub mod limits;
mod messages;
mod seat;
mod socket;
mod splitter;

use std::net::{IpAddr, SocketAddr, TcpListener};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::{io, thread};

pub use messages::{Action, HeldPose, TwinInfo};
use report::Pose;

/// The far end of the bridge.
pub trait Robot {
    /// Sends bytes down the serial line, or drops them while that is down.
    fn write(&mut self, bytes: &[u8]);
    /// Lets a few milliseconds pass, and returns what the robot sent meanwhile.
    fn read(&mut self) -> Vec<u8>;
    /// What only a simulated robot can do.
    fn twin(&mut self) -> Option<&mut dyn Simulated> {
        None
    }
}

/// A robot that can be seen and touched from the app.
pub trait Simulated {
    /// What does not change as it runs.
    fn info(&self) -> TwinInfo;
    /// Where it truly is.
    fn pose(&self) -> Pose;
    /// Does to it what a builder would do by hand.
    fn act(&mut self, action: Action);
}

/// A server that listens, and has yet to answer.
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    token: access::Token,
}

impl Server {
    /// Listens at `address`, with a new token. Port 0 takes any free port.
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        Ok(Self {
            address: listener.local_addr()?,
            listener,
            token: access::Token::random()?,
        })
    }

    /// Whether only this computer can reach it.
    pub fn is_loopback(&self) -> bool {
        self.address.ip().to_canonical().is_loopback()
    }

    /// The app's addresses, token included. There is at least one, and the likeliest to be on a
    /// phone's network comes first.
    pub fn urls(&self) -> Vec<String> {
        let url = |ip| {
            format!(
                "http://{}/?token={}",
                SocketAddr::new(ip, self.address.port()),
                self.token
            )
        };
        reachable_at(self.address.ip())
            .into_iter()
            .map(url)
            .collect()
    }

    /// Serves until `quit` is set, and then tells the robot to stop.
    pub fn run(self, robot: &mut dyn Robot, quit: &AtomicBool) -> io::Result<()> {
        let (events, inbox) = mpsc::sync_channel(limits::QUEUE);
        let shared = http::Shared {
            token: self.token,
            events,
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        self.listener.set_nonblocking(true)?;
        thread::Builder::new()
            .spawn(move || runtime.block_on(http::serve(self.listener, shared)))?;
        let mut hub = hub::Hub::new(robot);
        while !quit.load(Ordering::Relaxed) {
            hub.turn(&inbox);
        }
        hub.finish();
        Ok(())
    }
}

fn reachable_at(listening: IpAddr) -> Vec<IpAddr> {
    if !listening.is_unspecified() {
        return vec![listening];
    }
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let mut addresses: Vec<_> = interfaces
        .iter()
        .map(if_addrs::Interface::ip)
        .filter(|ip| ip.is_ipv4() == listening.is_ipv4())
        .collect();
    // Home networks are mostly 192.168 or 10; containers' bridges are mostly 172.
    addresses.sort_by_key(|ip| match ip {
        _ if ip.is_loopback() => 3,
        IpAddr::V4(ip) if ip.octets()[0] == 192 => 0,
        IpAddr::V4(ip) if ip.octets()[0] == 10 => 1,
        _ => 2,
    });
    if addresses.is_empty() {
        addresses.push(listening);
    }
    addresses
}
