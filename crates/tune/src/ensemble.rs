//! How some robots fare with the same settings, in the native twin.

use std::sync::{Arc, Mutex, PoisonError};

use measure::batch::{self, QUIET};
use measure::push::Method;
use plant::Params;
use protocol::settings::{Setting, Settings};
use twin::Firmware;

use super::live::watch::BUZZING_DEG_S;
use super::rig::Rig;
use super::scale;

/// From one rung of a ladder of pushes to the next.
const RUNG: f64 = 1.05;
/// A ladder starts at this share of the push expected. A robot may survive a large push by luck and
/// fall to a smaller one, and it is the smaller that counts.
const FIRST_RUNG: f64 = 0.8;

/// Robots that have had time to settle.
#[derive(Clone)]
pub struct Ensemble {
    rigs: Arc<[Mutex<Rig>]>,
    /// The largest standard push of each.
    pub pushes_n_s: Vec<f64>,
    /// How many stand.
    pub standing: usize,
    /// The buzz of each after a push, which is infinite if it fell.
    pub buzzes_deg_s: Vec<f64>,
}

impl Ensemble {
    /// Stands them up, and finds their largest pushes.
    pub fn new(robots: &[Params], settings: &Settings) -> Self {
        let height_m = Method::default().height_m;
        let measured = batch::run(robots, QUIET, |robot| {
            let rig = Rig::new(robot, settings, Firmware::Native);
            let rough_n_s = rig.largest_push_n_s(0.3 * robot.body.mass_kg, 1.25, height_m);
            let push_n_s = rig.largest_push_n_s(FIRST_RUNG * rough_n_s, RUNG, height_m);
            let buzz_deg_s = rig.buzz_deg_s();
            (rig, push_n_s, buzz_deg_s.unwrap_or(f64::INFINITY))
        });
        Self {
            pushes_n_s: measured.iter().map(|&(_, push_n_s, _)| push_n_s).collect(),
            standing: measured.iter().filter(|(rig, ..)| rig.stands()).count(),
            buzzes_deg_s: measured.iter().map(|&(.., deg_s)| deg_s).collect(),
            rigs: measured
                .into_iter()
                .map(|(rig, ..)| Mutex::new(rig))
                .collect(),
        }
    }

    /// How many stand without buzzing.
    pub fn calm(&self) -> usize {
        let buzzes = self.buzzes_deg_s.iter();
        buzzes.filter(|&&deg_s| deg_s <= BUZZING_DEG_S).count()
    }

    /// Lowers the top speed and the ramp until full stick has knocked over none of those that stand.
    pub fn keep_speed_in_reserve(&self, settings: &mut Settings) {
        let mut unproven: Vec<_> = self.rigs.iter().collect();
        for _ in 0..5 {
            let falls = batch::run(&unproven, QUIET, |rig| {
                let mut rig = rig.lock().unwrap_or_else(PoisonError::into_inner).clone();
                rig.change(settings);
                rig.stands() && !rig.drives()
            });
            let mut falls = falls.into_iter();
            unproven.retain(|_| falls.next() == Some(true));
            if unproven.is_empty() {
                return;
            }
            scale(settings, Setting::MaxSpeed, 0.87);
            scale(settings, Setting::DriveAccel, 0.87);
        }
    }
}
