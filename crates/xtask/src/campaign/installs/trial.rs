//! What a new user does first, asked of an installed program.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use miette::{IntoDiagnostic, Result, bail, ensure};

use super::driving;
use crate::shell;

/// Ten times what the slowest step takes on an idle computer.
const PATIENCE: Duration = Duration::from_secs(300);
/// One instruction that jumps to itself: firmware that is not ours.
const OTHER_FIRMWARE: &str = ":02000000FFCF30\n:00000001FF\n";

/// A program, and all of the environment that it gets.
pub struct Installed {
    pub program: PathBuf,
    /// Arguments ahead of teeter's own.
    pub leading: Vec<OsString>,
    pub environment: Vec<(&'static str, OsString)>,
    /// Where it runs: away from any checkout.
    pub folder: PathBuf,
}

/// A process, which is ended when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Installed {
    /// A program whose only variable is a `PATH` with no tool on it.
    pub fn native(program: &Path, folder: &Path) -> Self {
        Self {
            program: program.into(),
            leading: Vec::new(),
            environment: vec![("PATH", folder.join("nothing").into())],
            folder: folder.into(),
        }
    }

    /// Runs `sim`, `doctor --sim` and `drive --sim`, on the tier that this build should choose.
    pub fn try_out(&self, tier: &str) -> Result<()> {
        let words = if tier == "image" {
            "on an emulated ATmega328P"
        } else {
            "on its native tier"
        };
        self.expect(&["sim"], 0, words)?;
        let report = shell::read(&self.folder.join("experiment.sim.html"))?;
        ensure!(report.contains("<svg"), "the report of `sim` has no plot");
        self.expect(&["doctor", "--sim", "--json"], 0, "\"passed\": true")?;

        let mut server = self.start(&["drive", "--sim", "--listen", "127.0.0.1:0"])?;
        let url = self.wait_for("its address", || {
            let ended = server.0.try_wait().into_diagnostic()?.is_some();
            ensure!(!ended, "`drive --sim` ended:\n{}", self.said()?);
            let printed = shell::read(&self.folder.join("stdout"))?;
            Ok(printed.split_once('\n').map(|(url, _)| url.to_owned()))
        })?;
        let travel_m = driving::drive(&url, tier, PATIENCE)?;
        println!(
            "  teeter drive --sim: served the app, and drove {travel_m:.2} m on the {tier} tier"
        );
        Ok(())
    }

    /// Checks that the firmware in the program is the one in `hex`.
    pub fn has_firmware(&self, hex: &Path) -> Result<()> {
        self.expect(&["firmware", "-o", "inside.hex"], 0, "Wrote")?;
        let same = shell::read(&self.folder.join("inside.hex"))? == shell::read(hex)?;
        ensure!(
            same,
            "the program's firmware differs from {}",
            hex.display()
        );
        Ok(())
    }

    /// Checks that `--image` and `--pty` say why they cannot work.
    pub fn refuses_what_needs_unix(&self) -> Result<()> {
        shell::write(&self.folder.join("other.hex"), OTHER_FIRMWARE)?;
        self.expect(&["sim", "--image", "other.hex"], 2, "has no emulator")?;
        self.expect(&["sim", "--pty"], 2, "has no pseudo-terminals")
    }

    /// Runs the program to its end, which must come with `code` and after it has said `words`.
    fn expect(&self, args: &[&str], code: i32, words: &str) -> Result<()> {
        let mut running = self.start(args)?;
        let status = self.wait_for("its end", || running.0.try_wait().into_diagnostic())?;
        let (line, said) = (args.join(" "), self.said()?);
        ensure!(
            status.code() == Some(code) && said.contains(words),
            "`teeter {line}` should exit with {code} and say `{words}`. With {status}, it said:\n{said}"
        );
        println!("  teeter {line}: exit code {code}, `{words}`");
        Ok(())
    }

    fn start(&self, args: &[&str]) -> Result<Running> {
        let file = |name| File::create(self.folder.join(name)).into_diagnostic();
        let mut command = Command::new(&self.program);
        command
            .args(&self.leading)
            .args(args)
            .current_dir(&self.folder);
        command.env_clear().envs(self.environment.iter().cloned());
        command
            .stdin(Stdio::null())
            .stdout(file("stdout")?)
            .stderr(file("stderr")?);
        command.spawn().map(Running).into_diagnostic()
    }

    /// All that the last program has printed.
    fn said(&self) -> Result<String> {
        let read = |name| shell::read(&self.folder.join(name));
        Ok(read("stdout")? + &read("stderr")?)
    }

    fn wait_for<T>(&self, what: &str, mut look: impl FnMut() -> Result<Option<T>>) -> Result<T> {
        let began = Instant::now();
        while began.elapsed() < PATIENCE {
            if let Some(found) = look()? {
                return Ok(found);
            }
            thread::sleep(Duration::from_millis(100));
        }
        bail!(
            "teeter did not reach {what} in {PATIENCE:?}:\n{}",
            self.said()?
        )
    }
}
