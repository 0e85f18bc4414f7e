//! Holds the tuner to its targets, on robots whose truth it is not told.

use link::Session;
use measure::batch::{QUIET, median};
use measure::push::{self, Figure, Method};
use plant::{Params, Rng};
use pollster::FutureExt;
use population::family;
use protocol::settings::{Setting, Settings};
use tune::linear::{Loop, Physics};
use tune::live::identify::{Identified, identify};
use tune::live::watch::BUZZING_DEG_S;
use tune::stability::RINGING_RAD_S;
use tune::uncertainty::{self, USUAL};
use tune::{choice, live, rig};
use twin::{Firmware, Handle, Link, Setup, Twin};

/// A real build of any body, before and after tuning from a wrong description.
#[derive(Clone, Debug)]
pub struct FromDescription {
    pub robot: Params,
    pub defaults: Figure,
    pub tuned: Figure,
    /// With the tuned settings. `None` if it fell.
    pub buzz_deg_s: Option<f64>,
    /// Whether the tuner kept the defaults' gains.
    pub kept: bool,
}

impl FromDescription {
    /// Its push with the tuned settings, over that with the defaults.
    pub fn ratio(&self) -> f64 {
        choice::ratio(self.tuned.largest_push_n_s, self.defaults.largest_push_n_s)
    }
}

/// What tuning did to a population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub robots: usize,
    /// How many kept their gains.
    pub kept: usize,
    /// How many lose more than a tenth of their push.
    pub losers: usize,
    /// Of each robot's own gain in push.
    pub median_gain_percent: f64,
    pub least_gain_percent: f64,
    /// Infinite if one fell.
    pub worst_buzz_deg_s: f64,
}

impl Summary {
    pub fn new(outcomes: &[FromDescription]) -> Self {
        let ratios = Vec::from_iter(outcomes.iter().map(FromDescription::ratio));
        let percent = |ratio: f64| 100.0 * (ratio - 1.0);
        let buzzes = outcomes
            .iter()
            .map(|one| one.buzz_deg_s.unwrap_or(f64::INFINITY));
        Self {
            robots: outcomes.len(),
            kept: outcomes.iter().filter(|one| one.kept).count(),
            losers: ratios.iter().filter(|&&ratio| ratio < choice::LOSS).count(),
            median_gain_percent: percent(median(&ratios)),
            least_gain_percent: percent(ratios.iter().copied().fold(f64::INFINITY, f64::min)),
            worst_buzz_deg_s: buzzes.fold(0.0, f64::max),
        }
    }

    /// The targets that it misses.
    pub fn misses(&self) -> Vec<&'static str> {
        unmet(&[
            (
                20 * self.losers <= self.robots,
                "over 5% lose more than a tenth of their push",
            ),
            (
                self.worst_buzz_deg_s <= BUZZING_DEG_S,
                "one falls, or buzzes at over 8 °/s",
            ),
            (
                self.median_gain_percent >= 5.0,
                "the median robot gains less than 5%",
            ),
        ])
    }
}

fn unmet(checks: &[(bool, &'static str)]) -> Vec<&'static str> {
    checks
        .iter()
        .filter(|(met, _)| !met)
        .map(|&(_, miss)| miss)
        .collect()
}

/// Which quantities of a description are wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrong {
    /// The mass, the height of its centre and the inertia.
    Body,
    /// Those, the wheels' diameter, the motors' torque and the tyres' grip.
    All,
}

/// A description of this seed's build that leaves out its imperfections, and in which each wrong
/// quantity is 15% too high or 15% too low, by the toss of a coin.
pub fn misdescribed(seed: u64, wrong: Wrong) -> Params {
    let mut ideal = family::robot(seed);
    ideal.sensor.height_m = population::any_body(seed).sensor.height_m;
    let mut rng = Rng::new(!seed);
    let mut errors = [(); 6].map(|()| rng.pick(&[-1.0, 1.0]));
    if wrong == Wrong::Body {
        errors[3..].fill(0.0);
    }
    uncertainty::distorted(&ideal, errors, USUAL)
}

/// The standard push on the true robot, in the native twin.
pub fn largest_push(robot: &Params, settings: &Settings) -> Figure {
    let setup = Setup {
        robot: robot.clone(),
        firmware: Firmware::Native,
        ..Setup::default()
    };
    let method = Method {
        from_n_s: 0.3,
        ..Method::default()
    };
    push::largest(&setup.with_settings(settings), &method, QUIET)
}

/// Tunes this seed's build from a description that is 15% wrong. The tuner is not told which
/// quantities are.
pub fn from_description(seed: u64, wrong: Wrong) -> FromDescription {
    let (robot, defaults) = (population::any_body(seed), Settings::default());
    let choice = choice::choose(&misdescribed(seed, wrong), &defaults, USUAL, &|| {});
    FromDescription {
        defaults: largest_push(&robot, &defaults),
        tuned: largest_push(&robot, &choice.settings),
        buzz_deg_s: rig::buzz_deg_s(&robot, &choice.settings),
        kept: choice.taken != choice::Taken::All,
        robot,
    }
}

/// A twin of `robot` with these settings, standing, and a session with it over USB.
pub fn standing(
    robot: &Params,
    settings: &Settings,
    firmware: Firmware,
) -> live::Result<(Handle, Session)> {
    let twin = Handle::new(Twin::new(&rig::set_up(robot, settings, firmware)));
    let mut session = Session::connect(twin.open(Link::Usb)).block_on()?;
    live::wait_until_standing(&mut session).block_on()?;
    Ok((twin, session))
}

/// A robot that has identified itself, with the default settings.
#[derive(Clone, Debug)]
pub struct FromRobot {
    pub robot: Params,
    pub found: Identified,
    /// The shares by which A and B are off.
    pub errors: [f64; 2],
    /// The ringing found, over that which it has with tight hubs. Play lowers it.
    pub ringing_share: f64,
    /// Whether it stood through the experiment, and calmly through a trial of its new settings.
    pub stood: bool,
    pub settings: Settings,
    /// With those settings. `None` if it fell.
    pub buzz_deg_s: Option<f64>,
}

impl FromRobot {
    /// `damper_s`, over the Kd/ω² that it must exceed at the ringing that was found.
    pub fn damper_share(&self) -> f64 {
        f64::from(self.settings[Setting::Damper]) / self.found.least_damper_s(&self.settings)
    }

    /// The targets that it misses.
    pub fn misses(&self) -> Vec<&'static str> {
        // Only the slowest shakes show A, and on a real build friction and play blur those.
        let ideal = self.robot.wheels.play_deg == 0.0;
        let [a, b] = self.errors.map(f64::abs);
        let (is_near, slackest) = match ideal {
            true => (a <= 0.1 && b <= 0.1, 0.75),
            false => (b <= 0.15, 0.55),
        };
        let mut halved = self.settings;
        halved[Setting::Damper] /= 2.0;
        let poles = Loop::new(&Physics::new(&self.robot), &halved).poles();
        let has_margin =
            (poles.iter()).all(|pole| pole.damping() > 0.0 || pole.natural_rad_s() > RINGING_RAD_S);
        unmet(&[
            (self.stood, "it does not stand calmly"),
            (is_near, "A or B is too far off"),
            (
                (slackest..1.3).contains(&self.ringing_share),
                "the ringing is not its own",
            ),
            (
                self.damper_share() > 1.0 && has_margin,
                "the damper has under 6 dB to spare against the ringing",
            ),
            (
                self.buzz_deg_s.is_some_and(|deg_s| deg_s <= BUZZING_DEG_S),
                "it falls after a push, or buzzes at over 8 °/s",
            ),
        ])
    }
}

/// Identifies a robot, and tries the settings that follow.
pub fn from_robot(robot: Params, firmware: Firmware) -> live::Result<FromRobot> {
    let defaults = Settings::default();
    let (twin, mut session) = standing(&robot, &defaults, firmware)?;
    let found = identify(&mut session, &defaults, QUIET).block_on()?;
    let changes = found.design(&defaults);
    let calm = live::try_out(&mut session, &changes)
        .block_on()?
        .is_some_and(|reading| reading.is_calm());
    let (truth, landed) = (
        Physics::new(&robot),
        twin.lock().state().landed_ns.is_some(),
    );
    let settings = defaults.with(&changes);
    Ok(FromRobot {
        errors: [
            found.toppling_per_s2 / truth.toppling_per_s2() - 1.0,
            found.righting / truth.righting() - 1.0,
        ],
        ringing_share: found.resonance_hz / truth.resonance_hz(),
        stood: calm && !landed,
        buzz_deg_s: rig::buzz_deg_s(&robot, &settings),
        settings,
        robot,
        found,
    })
}
