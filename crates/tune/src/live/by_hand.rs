//! Tuning as the paper does it: P, then D, then I, one value at a time.
//!
//! The paper starts from nothing, and its robot falls until it is nearly done. This starts from
//! gains that stand, and takes back at once any value that makes the robot rough.

use std::ops::RangeInclusive;
use std::time::Duration;

use link::Session;
use protocol::settings::{Setting, Settings};

use super::watch::Reading;
use super::{Error, Result};
use crate::{put, values};

/// A value stays this long if the host goes away while it is being tried.
const TRYING_S: u8 = 10;
/// And this long while the builder thinks.
const THINKING_S: u8 = 255;
/// How often a sweep reads each value.
const READINGS: usize = 3;
/// What a well-tuned real build shows after a nudge, at most.
const SOUND_SWINGS: f64 = 4.0;
const SOUND_BUZZ_DEG_S: f64 = 4.0;
const SOUND_DRIFT_MM_S: f64 = 10.0;
/// The I step pauses these, which would hide the drift that it is about.
const HIDING_DRIFT: [Setting; 2] = [Setting::PositionKp, Setting::BalanceLearning];

/// One of the three steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    pub letter: char,
    pub setting: Setting,
    pub look_for: &'static str,
}

/// P, D and I.
pub const STAGES: [Stage; 3] = [
    Stage {
        letter: 'P',
        setting: Setting::AngleKp,
        look_for: "P is how hard the wheels chase a lean. Too low, and it sways slowly and far \
            after the nudge. Too high, and it rocks quickly. Raise it until the swings grow in \
            number, then go back by a third.",
    },
    Stage {
        letter: 'D',
        setting: Setting::AngleKd,
        look_for: "D damps the rocking. Too low, and it swings many times after the nudge. Too \
            high, and the motors buzz. Raise it until it swings two or three times at most, and \
            stay at half of where the buzz begins.",
    },
    Stage {
        letter: 'I',
        setting: Setting::SpeedKi,
        look_for: "I stops a steady drift. Position hold and balance learning do that too, so \
            they rest during this step. Tape a few coins to the front to see it creep. Raise I \
            from 0.001 until the drift dies away; too high, and it rolls slowly to and fro.",
    },
];

/// A value that was tried.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    pub value: f32,
    /// `None` if the robot grew so rough that the value was taken back.
    pub reading: Option<Reading>,
}

/// A robot that is being tuned by hand.
pub struct Tuner<'a> {
    session: &'a mut Session,
    /// With the values chosen so far.
    settings: &'a mut Settings,
}

impl<'a> Tuner<'a> {
    /// `settings` are the robot's, and take each value that is chosen.
    pub fn new(session: &'a mut Session, settings: &'a mut Settings) -> Self {
        Self { session, settings }
    }

    /// The three gains as chosen, and what the I step pauses.
    pub fn changes(&self) -> Vec<(Setting, f32)> {
        let gains = STAGES.map(|stage| stage.setting);
        values(self.settings, &[&gains[..], &HIDING_DRIFT].concat())
    }

    /// Tries a value. It stays if the robot stands calmly with it, and is taken back if not.
    pub async fn attempt(&mut self, stage: Stage, value: f32) -> Result<Attempt> {
        let mut changes = self.changes();
        for (setting, new) in &mut changes {
            if *setting == stage.setting {
                *new = value;
            } else if stage.setting == Setting::SpeedKi && HIDING_DRIFT.contains(setting) {
                *new = 0.0;
            }
        }
        self.session.put_on_trial(&changes, TRYING_S).await?;
        let reading = Reading::take(self.session).await?;
        if reading.is_some_and(|reading| reading.is_calm()) {
            self.settings[stage.setting] = value;
            self.session.put_on_trial(&[], THINKING_S).await?;
        } else {
            // This one first: the robot is rough, and each request takes a round trip.
            self.session
                .set(stage.setting, self.settings[stage.setting])
                .await?;
            let chosen = self.changes();
            self.session.put_on_trial(&chosen, THINKING_S).await?;
            self.session.sleep(Duration::from_secs(3)).await?;
        }
        Ok(Attempt { value, reading })
    }

    /// With nobody to choose: tries the present value and two more. Another takes its place only by
    /// easing a symptom: its worst reading must be clearly better than the present value's best.
    /// Each value's first attempt goes to `show`.
    pub async fn sweep(&mut self, stage: Stage, show: &mut dyn FnMut(Attempt)) -> Result<()> {
        let present = self.settings[stage.setting];
        let others = match stage.setting {
            Setting::SpeedKi => [0.1, 0.25].map(|per_s| per_s * self.settings[Setting::SpeedKp]),
            _ => [0.8, 1.25].map(|factor| factor * present),
        };
        let mut best = (present, *self.symptoms(stage, present, show).await?.start());
        for value in others.map(|value| rounded(stage, value)) {
            let worst = *self.symptoms(stage, value, show).await?.end();
            if worst < 0.85 * best.1 {
                best = (value, worst);
            }
        }
        self.settings[stage.setting] = best.0;
        Ok(())
    }

    /// From the least to the greatest of a few readings, which differ on a real floor.
    async fn symptoms(
        &mut self,
        stage: Stage,
        value: f32,
        show: &mut dyn FnMut(Attempt),
    ) -> Result<RangeInclusive<f64>> {
        let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
        for count in 0..READINGS {
            let attempt = self.attempt(stage, value).await?;
            if count == 0 {
                show(attempt);
            }
            if !super::is_standing(self.session).await? {
                return Err(Error::NotBalancing(self.session.status().await?.mode));
            }
            let Some(reading) = attempt.reading.filter(Reading::is_calm) else {
                return Ok(least..=f64::INFINITY);
            };
            let symptom = symptom(stage, &reading);
            (least, most) = (least.min(symptom), most.max(symptom));
        }
        Ok(least..=most)
    }
}

/// 1 for a robot with nothing to cure. The size of the sway is no guide: the nudge grows with P, and
/// any more D lessens it, right up to a buzz.
fn symptom(stage: Stage, reading: &Reading) -> f64 {
    let shares: &[f64] = match stage.setting {
        Setting::SpeedKi => &[reading.drift_mm_s.abs() / SOUND_DRIFT_MM_S],
        _ => &[
            reading.swings as f64 / SOUND_SWINGS,
            reading.buzz_deg_s / SOUND_BUZZ_DEG_S,
        ],
    };
    shares.iter().copied().fold(1.0, f64::max)
}

/// The nearest value of three digits that the stage's setting takes.
pub fn rounded(stage: Stage, value: f32) -> f32 {
    let mut settings = Settings::default();
    put(&mut settings, stage.setting, value.into());
    settings[stage.setting]
}
