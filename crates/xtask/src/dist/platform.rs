//! What differs between the archives: the build, what the program needs, and the packing.

use std::env::consts::ARCH;
use std::path::Path;
use std::process::Command;

use miette::{Result, bail};

use crate::shell;

const WINDOWS_TARGET: &str = "x86_64-pc-windows-gnu";
/// The shared libraries that the smallest Debian or Ubuntu has, because its `dpkg` needs them.
const ON_EVERY_LINUX: [&str; 6] = [
    "ld-linux",
    "libc.",
    "libm.",
    "libgcc_s.",
    "libz.",
    "libzstd.",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Platform {
    /// This computer's kind, with the emulator
    Linux,
    /// 64-bit Windows, cross-built without the emulator
    Windows,
}

impl Platform {
    /// The one folder in the archive.
    pub fn folder_name(self) -> String {
        let version = env!("CARGO_PKG_VERSION");
        match self {
            Self::Linux => format!("teeter-{version}-linux-{ARCH}"),
            Self::Windows => format!("teeter-{version}-windows-x86_64"),
        }
    }

    pub fn archive_name(self) -> String {
        match self {
            Self::Linux => self.folder_name() + ".tar.gz",
            Self::Windows => self.folder_name() + ".zip",
        }
    }

    pub fn program_name(self) -> &'static str {
        match self {
            Self::Linux => "teeter",
            Self::Windows => "teeter.exe",
        }
    }

    /// The arguments that choose this platform's `teeter`, for `cargo build` and `cargo tree`.
    pub fn selection(self) -> Vec<&'static str> {
        let mut args = vec!["--locked", "--package", "teeter"];
        if self == Self::Windows {
            args.extend(["--no-default-features", "--target", WINDOWS_TARGET]);
        }
        args
    }

    /// The target, as `cargo metadata --filter-platform` takes it.
    pub fn target(self) -> &'static str {
        match self {
            Self::Linux => "host-tuple",
            Self::Windows => WINDOWS_TARGET,
        }
    }

    /// Builds the program, and leaves it without its symbols at `to`.
    pub fn build(self, to: &Path) -> Result<()> {
        let mut cargo = shell::cargo();
        cargo.args(["build", "--release"]).args(self.selection());
        let mut folder = shell::target();
        let built = match self {
            Self::Linux => folder.join("release"),
            Self::Windows => {
                shell::need("need_windows_tools")?;
                // Built from rust-src, which the firmware needs anyway, so no target is installed.
                cargo
                    .arg("-Zbuild-std=std,panic_abort")
                    .env("RUSTC_BOOTSTRAP", "1")
                    .env(
                        "__CARGO_TESTS_ONLY_SRC_ROOT",
                        preflight::RUST_LIBRARY_SOURCE,
                    );
                // RUSTC_BOOTSTRAP would make the usual folder's macros and build scripts stale.
                folder.push("windows");
                folder.join(WINDOWS_TARGET).join("release")
            }
        };
        shell::run(cargo.arg("--target-dir").arg(folder))?;
        let built = built.join(self.program_name());
        shell::run(self.tool("strip").arg(built).arg("-o").arg(to))
    }

    /// What the program needs of a computer, in words. Fails if it needs a library that a bare
    /// system lacks.
    pub fn needs(self, program: &Path) -> Result<String> {
        let mut objdump = self.tool("objdump");
        self.needs_in(&shell::output(
            objdump.arg("-p").arg(program).env("LC_ALL", "C"),
        )?)
    }

    fn needs_in(self, headers: &str) -> Result<String> {
        let (label, is_everywhere): (_, fn(&str) -> bool) = match self {
            Self::Linux => ("NEEDED", |name| {
                ON_EVERY_LINUX.iter().any(|start| name.starts_with(start))
            }),
            // MinGW's own libraries have such names, and none of Windows' has.
            Self::Windows => ("DLL Name:", |name| !name.starts_with("lib")),
        };
        let lines = headers.lines();
        let mut libraries = lines.filter_map(|line| Some(line.trim().strip_prefix(label)?.trim()));
        if let Some(name) = libraries.find(|name| !is_everywhere(name)) {
            bail!("The program needs {name}, which a bare system lacks. Link it statically.");
        }
        let glibc_minor = |word: &str| {
            let version = word.strip_prefix("GLIBC_2.")?;
            version.split('.').next()?.parse::<u32>().ok()
        };
        match (
            self,
            headers.split_whitespace().filter_map(glibc_minor).max(),
        ) {
            (Self::Linux, Some(minor)) => Ok(format!("{ARCH} Linux with glibc 2.{minor} or later")),
            (Self::Linux, None) => Ok(format!("{ARCH} Linux")),
            (Self::Windows, _) => Ok("64-bit Windows 10 or later".to_owned()),
        }
    }

    /// Packs the folder into the archive, both in the current folder.
    pub fn pack(self) -> Command {
        let (program, flags): (_, &[_]) = match self {
            Self::Linux => (
                "tar",
                &[
                    "--sort=name",
                    "--owner=0",
                    "--group=0",
                    "--numeric-owner",
                    "--mode=go=rX",
                    "-czf",
                ],
            ),
            Self::Windows => ("zip", &["-q", "-r", "-X"]),
        };
        let mut command = Command::new(program);
        command
            .args(flags)
            .args([self.archive_name(), self.folder_name()]);
        command
    }

    /// A program of the platform's C toolchain.
    pub fn tool(self, name: &str) -> Command {
        match self {
            Self::Linux => Command::new(name),
            Self::Windows => Command::new(format!("x86_64-w64-mingw32-{name}")),
        }
    }
}

#[test]
fn a_library_that_a_bare_system_lacks_is_refused() {
    let linux = "  NEEDED  libc.so.6\n 0x1 0x00 18 GLIBC_2.35\n 0x2 0x00 06 GLIBC_2.4\n";
    let needs = Platform::Linux.needs_in(linux).unwrap();
    assert!(needs.contains("glibc 2.35"), "{needs}");
    assert!(
        Platform::Windows
            .needs_in("\tDLL Name: KERNEL32.dll\n")
            .is_ok()
    );
    for (platform, line) in [
        (Platform::Linux, "  NEEDED  libclang.so.1"),
        (Platform::Windows, "\tDLL Name: libwinpthread-1.dll"),
    ] {
        assert!(platform.needs_in(line).is_err(), "{line}");
    }
}
