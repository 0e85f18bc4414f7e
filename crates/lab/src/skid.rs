//! Getting up from a skid and parking on it, measured from outside.

use link::Session;
use plant::Params;
use pollster::FutureExt;
use protocol::codes::{Fault, Mode};
use protocol::messages::{GetUp, Park};
use protocol::settings::{Setting, Settings};
use protocol::wire::Request;
use twin::{Firmware, Handle, Link, Setup, Twin, seconds};

/// The share of builds that must get up from 25°.
pub const TARGET_PERCENT: f64 = 95.0;
/// A failed try must end within these.
pub const GIVES_UP_S: f64 = 1.5;
pub const GIVES_UP_M: f64 = 0.6;
/// From power-up to the command.
const RESTING_S: f64 = 4.0;
const WATCHED_MS: u32 = 5000;
const RISEN_MS: u32 = 1000;

/// What came of a command.
#[derive(Clone, Copy, Debug)]
pub struct Ending {
    pub mode: Mode,
    pub fault: Fault,
    pub upright: bool,
    /// Whether it balanced for a second, whatever came of that.
    pub rose: bool,
    pub on_skid: bool,
    /// From the answer to the last step.
    pub stepped_s: f64,
    /// The furthest that it was from where it began.
    pub furthest_m: f64,
    /// The hardest that its skid came down.
    pub touchdown_rad_s: f64,
}

impl Ending {
    pub fn is_up(&self) -> bool {
        self.upright && self.mode == Mode::Balancing
    }

    pub fn is_parked(&self) -> bool {
        self.on_skid && self.mode == Mode::Held
    }

    pub fn gave_up_safely(&self) -> bool {
        self.mode == Mode::Fallen && self.stepped_s <= GIVES_UP_S && self.furthest_m <= GIVES_UP_M
    }
}

/// A robot on its skid, with the default settings but for `rest_angle_rad`.
pub struct Parked {
    twin: Handle,
    session: Session,
}

impl Parked {
    pub fn new(
        mut robot: Params,
        angle_deg: f64,
        firmware: Firmware,
        seed: u64,
    ) -> link::Result<Self> {
        robot.skid.angle_deg = angle_deg;
        let rest = [(Setting::RestAngle, angle_deg.to_radians() as f32)];
        let mut setup = Setup {
            robot,
            firmware,
            seed,
            ..Setup::default()
        }
        .with_settings(&Settings::default().with(&rest));
        setup.park();
        let twin = Handle::new(Twin::new(&setup));
        twin.lock().advance(RESTING_S);
        let session = Session::connect(twin.open(Link::Bluetooth)).block_on()?;
        Ok(Self { twin, session })
    }

    /// Tries to get up, and parks if it does.
    pub fn up_and_down(mut self) -> link::Result<(Ending, Option<Ending>)> {
        let rise = self.watch(&GetUp {})?;
        Ok((
            rise,
            rise.is_up().then(|| self.watch(&Park {})).transpose()?,
        ))
    }

    fn watch(&mut self, request: &impl Request) -> link::Result<Ending> {
        let from_m = self.twin.lock().state().travel_m;
        self.session.call(request).block_on()?;
        let (mut furthest_m, mut touchdown_rad_s, mut upright_ms) = (0.0_f64, 0.0_f64, 0);
        let mut twin = self.twin.lock();
        let (from_ns, earlier_rad_s) = (twin.now_ns(), twin.state().touchdown_rad_s);
        for _ in 0..WATCHED_MS {
            twin.advance(0.001);
            let state = twin.state();
            furthest_m = furthest_m.max((state.travel_m - from_m).abs());
            if state.touchdown_rad_s != earlier_rad_s {
                touchdown_rad_s = touchdown_rad_s.max(state.touchdown_rad_s);
            }
            upright_ms += u32::from(!state.on_skid && measure::push::is_upright(&twin));
        }
        let (state, upright) = (twin.state(), measure::push::is_upright(&twin));
        drop(twin);
        let status = self.session.status().block_on()?;
        Ok(Ending {
            mode: status.mode,
            fault: status.fault,
            upright,
            rose: upright_ms > RISEN_MS,
            on_skid: state.on_skid,
            stepped_s: seconds(state.last_step_ns.unwrap_or(0).saturating_sub(from_ns)),
            furthest_m,
            touchdown_rad_s,
        })
    }
}
