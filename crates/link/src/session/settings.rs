//! Reading, changing and saving a robot's settings.

use std::time::Duration;

use protocol::codes::Mode;
use protocol::messages::{Get, Revert, Save, Set, Status, Trial, flags};
use protocol::pins::{self, Clash};
use protocol::settings::{DEFINITIONS, Setting, Settings};

use crate::{Error, Result, Session};

/// A save takes at most 1.5 s; the rest is for a stalled line.
const STORING_TAKES: Duration = Duration::from_secs(6);
/// How long half of a change outlasts its host. It outlasts a stalled line.
const APPLYING_S: u8 = 5;

impl Session {
    /// Whether the robot's firmware is new enough to have `setting`.
    pub fn has(&self, setting: Setting) -> bool {
        setting.id() < self.identity().settings
    }

    fn id_of(&self, setting: Setting) -> Result<u8> {
        let id = self.has(setting).then_some(setting.id());
        id.ok_or(Error::NoSuchSetting(setting))
    }

    /// One setting's value.
    pub async fn get(&mut self, setting: Setting) -> Result<f32> {
        let id = self.id_of(setting)?;
        Ok(self.call(&Get { id }).await?.value)
    }

    /// Every setting. Those that an older firmware lacks read as their defaults.
    pub async fn settings(&mut self) -> Result<Settings> {
        self.some_settings(&DEFINITIONS.map(|row| row.setting))
            .await
    }

    /// The same, but only `wanted` are read. The rest are the defaults.
    pub async fn some_settings(&mut self, wanted: &[Setting]) -> Result<Settings> {
        let mut settings = Settings::default();
        for &setting in wanted {
            if self.has(setting) {
                settings[setting] = self.get(setting).await?;
            }
        }
        Ok(settings)
    }

    /// Changes one setting, until the next reset.
    pub async fn set(&mut self, setting: Setting, value: f32) -> Result<()> {
        let id = self.id_of(setting)?;
        self.call(&Set { id, value }).await.map(drop)
    }

    /// Changes several settings, until the next reset. If the robot refuses one, those before it
    /// get their old values back.
    pub async fn set_all(&mut self, changes: &[(Setting, f32)]) -> Result<()> {
        self.check_pins(changes).await?;
        self.set_each(changes, None).await
    }

    /// Refuses changes that would leave two jobs on one pin. The robot cannot, since it sees them
    /// one at a time.
    pub async fn check_pins(&mut self, changes: &[(Setting, f32)]) -> Result<()> {
        let of_pins = [&pins::OF_MOTORS[..], &[Setting::BatteryPin]].concat();
        if !changes.iter().any(|(setting, _)| of_pins.contains(setting)) {
            return Ok(());
        }
        let present = self.some_settings(&of_pins).await?;
        Clash::find(&present.with(changes)).map_or(Ok(()), |clash| Err(Error::Clash(clash)))
    }

    /// The same, with a trial that starts anew before each.
    async fn set_each(&mut self, changes: &[(Setting, f32)], trial: Option<Trial>) -> Result<()> {
        let mut undo = Vec::new();
        for &(setting, value) in changes {
            if let Some(trial) = &trial {
                self.call(trial).await?;
            }
            match self.replace(setting, value).await {
                Ok(old) => undo.push((setting, old)),
                Err(error @ (Error::Refused { .. } | Error::NoSuchSetting(_))) => {
                    for &(setting, old) in undo.iter().rev() {
                        self.set(setting, old).await?;
                    }
                    return Err(error);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    async fn replace(&mut self, setting: Setting, value: f32) -> Result<f32> {
        let old = self.get(setting).await?;
        if old.to_bits() != value.to_bits() {
            self.set(setting, value).await?;
        }
        Ok(old)
    }

    /// Writes the settings in use to the EEPROM, and waits until they are there.
    pub async fn save(&mut self) -> Result<()> {
        self.call(&Save {}).await?;
        let status = self.wait_until_stored().await?;
        if status.flags & flags::UNSAVED != 0 || self.greet().await?.stored == 0 {
            return Err(Error::NotSaved);
        }
        Ok(())
    }

    /// Changes several settings until the next reset, and checks that it has them: all or none.
    /// Until the last is made they are on trial, so the robot undoes them if the host goes away.
    pub async fn apply(&mut self, changes: &[(Setting, f32)]) -> Result<()> {
        // One change is whole by itself, and a trial that is running will undo these too.
        if changes.len() < 2 || self.status().await?.flags & flags::TRIAL != 0 {
            self.set_all(changes).await?;
        } else {
            self.check_pins(changes).await?;
            let outcome = self
                .set_each(
                    changes,
                    Some(Trial {
                        seconds: APPLYING_S,
                    }),
                )
                .await;
            if let Ok(()) | Err(Error::Refused { .. } | Error::NoSuchSetting(_)) = outcome {
                self.call(&Trial { seconds: 0 }).await?;
            }
            outcome?;
        }
        // A restart or a fall among the changes has lost the earlier ones.
        if !self.has_values(changes).await? {
            self.revert().await?;
            return Err(Error::Restarted);
        }
        Ok(())
    }

    /// Changes several settings and saves them: all or none. It then has the robot read its EEPROM
    /// back, and checks each. It refuses during a trial, whose changes the save would keep too.
    pub async fn store(&mut self, changes: &[(Setting, f32)]) -> Result<()> {
        if self.status().await?.flags & flags::TRIAL != 0 {
            return Err(Error::OnTrial);
        }
        self.apply(changes).await?;
        self.save().await?;
        self.revert().await?;
        self.has_values(changes)
            .await?
            .then_some(())
            .ok_or(Error::NotSaved)
    }

    /// Whether the robot has these values.
    async fn has_values(&mut self, changes: &[(Setting, f32)]) -> Result<bool> {
        let wanted = Settings::default().with(changes);
        for &(setting, _) in changes {
            if self.get(setting).await? != wanted[setting] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes back to the saved settings.
    pub async fn revert(&mut self) -> Result<()> {
        self.call(&Revert {}).await?;
        self.wait_until_stored().await.map(drop)
    }

    /// Makes changes that the robot undoes by itself after `seconds`, or if it falls, unless they
    /// are saved. So they do not outlast a host that goes away.
    pub async fn put_on_trial(&mut self, changes: &[(Setting, f32)], seconds: u8) -> Result<()> {
        self.check_pins(changes).await?;
        self.call(&Trial { seconds }).await?;
        self.set_each(changes, None).await
    }

    /// Undoes what an interrupted command has left on trial on a held robot, which the next save
    /// would otherwise keep.
    pub async fn drop_abandoned_trial(&mut self) -> Result<()> {
        let status = self.status().await?;
        if status.mode == Mode::Held && status.flags & flags::TRIAL != 0 {
            self.revert().await?;
        }
        Ok(())
    }

    /// Waits for the flag `STORING` to clear.
    pub async fn wait_until_stored(&mut self) -> Result<Status> {
        self.wait_until("the settings to be stored", STORING_TAKES, |status| {
            status.flags & flags::STORING == 0
        })
        .await
    }

    /// Ends the hold that `teeter flash` stores on a new board, and confirms its pins. It does not
    /// arm the robot.
    pub async fn clear_start_held(&mut self) -> Result<()> {
        let mut changes = vec![(Setting::StartHeld, 0.0), (Setting::PinsConfirmed, 1.0)];
        let present = self
            .some_settings(&[Setting::StartHeld, Setting::PinsConfirmed])
            .await?;
        changes.retain(|&(setting, value)| present[setting] != value);
        if changes.is_empty() {
            return Ok(());
        }
        self.store(&changes).await
    }
}
