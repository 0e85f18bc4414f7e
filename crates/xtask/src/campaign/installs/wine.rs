//! A Windows of our own, in a temporary folder.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

use miette::{IntoDiagnostic, Result};

use super::trial::Installed;
use crate::dist::Platform;
use crate::shell;

const WINE: &str = "/usr/bin/wine";
/// Rust's library takes its random numbers from `bcryptprimitives.dll`. Windows has that, but Wine
/// 8 does not, so the trial brings this stand-in. It is no part of the archive.
const STAND_IN: &str = "
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
";

/// A Wine prefix. Dropping it ends what runs in it, and nothing else.
pub struct Wine {
    environment: Vec<(&'static str, OsString)>,
}

impl Wine {
    pub fn start(place: &Path) -> Result<Self> {
        let wine = Self {
            environment: vec![
                ("WINEPREFIX", place.join("wine").into()),
                ("HOME", place.into()),
                ("PATH", "/usr/bin:/bin".into()),
                ("LANG", "C.UTF-8".into()),
                ("WINEDEBUG", "-all".into()),
                // Or a new prefix would offer to download .NET and a browser, and would add menus.
                (
                    "WINEDLLOVERRIDES",
                    "mscoree,mshtml,winemenubuilder.exe=".into(),
                ),
            ],
        };
        // Its remarks on what this computer lacks, such as a screen, do not matter here.
        let mut boot = wine.command(WINE);
        boot.args(["wineboot", "--init"]).stderr(Stdio::null());
        boot.status().into_diagnostic()?;
        Ok(wine)
    }

    /// Readies `program` to run in `folder`.
    pub fn install(&self, program: &Path, folder: &Path) -> Result<Installed> {
        let source = folder.join("stand-in.c");
        shell::write(&source, STAND_IN)?;
        let mut gcc = Platform::Windows.tool("gcc");
        gcc.arg("-shared").arg(source).args(["-ladvapi32", "-o"]);
        shell::run(gcc.arg(program.with_file_name("bcryptprimitives.dll")))?;
        Ok(Installed {
            program: WINE.into(),
            leading: vec![program.into()],
            environment: self.environment.clone(),
            folder: folder.into(),
        })
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.environment.iter().cloned());
        command
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        for flag in ["--kill", "--wait"] {
            let _ = self.command("wineserver").arg(flag).status();
        }
    }
}
