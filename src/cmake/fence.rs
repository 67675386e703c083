//! The fence: Linux's Landlock around a process and all that it starts.
//!
//! It stops writing, making, renaming and removing files outside one directory, and TCP. It does
//! not stop reading, changing a file's mode, owner or times, UDP (and so DNS), or talking to a
//! service over a Unix socket. So it guards against a project's accidents, and not against malice.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

/// Set to anything, it takes the fence away, as on a system that has none.
const OFF_VARIABLE: &str = "CMTUI_NO_FENCE";

/// How much of the fence there is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fence {
    Off,
    /// Whatever this system can stop, which may be nothing.
    Partial,
    /// It stops all that is listed above. That takes Linux 6.7.
    Whole,
}

impl Fence {
    pub fn here() -> Self {
        match std::env::var_os(OFF_VARIABLE) {
            Some(value) if !value.is_empty() => Self::Off,
            _ if platform::is_whole() => Self::Whole,
            _ => Self::Partial,
        }
    }

    pub fn is_whole(self) -> bool {
        self == Self::Whole
    }

    /// Keeps the command's writes in `directory`.
    pub fn confine(self, command: &mut Command, directory: &Path) -> Result<()> {
        // A compiler that is killed leaves its files where they are removed with the rest.
        command.envs(["TMPDIR", "TMP", "TEMP"].map(|name| (name, directory)));
        // These would write to a cache of their own, and some fail if they cannot.
        command.env("CCACHE_DISABLE", "1").env("GIT_OPTIONAL_LOCKS", "0");
        command.env("PYTHONDONTWRITEBYTECODE", "1");
        for language in ["C", "CXX", "Fortran", "CUDA", "HIP", "OBJC", "OBJCXX"] {
            command.env_remove(format!("CMAKE_{language}_COMPILER_LAUNCHER"));
        }
        if self == Self::Off { Ok(()) } else { platform::confine(command, directory) }
    }
}

pub use platform::limit_memory;

#[cfg(target_os = "linux")]
mod platform {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::Command;

    use anyhow::{Context, Result};
    use landlock::{
        ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr,
        RulesetCreated, RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
    };

    /// The first that has rules for TCP.
    const NEEDED: ABI = ABI::V4;
    /// Writing to these leaves nothing behind.
    const DEVICES: [&str; 3] = ["/dev/null", "/dev/zero", "/dev/full"];
    /// For each process. A compiler needs far less for a check.
    const MEMORY: libc::rlim_t = 2 << 30;

    fn denying(level: CompatLevel) -> Result<RulesetCreated, RulesetError> {
        Ruleset::default()
            .set_compatibility(level)
            .handle_access(AccessFs::from_write(NEEDED))?
            .handle_access(AccessNet::from_all(NEEDED))?
            .set_compatibility(CompatLevel::BestEffort)
            .scope(Scope::Signal)?
            .create()
    }

    pub fn is_whole() -> bool {
        denying(CompatLevel::HardRequirement).is_ok()
    }

    pub fn confine(command: &mut Command, directory: &Path) -> Result<()> {
        let writable = DEVICES.map(Path::new).into_iter().chain([directory]);
        let rules = denying(CompatLevel::BestEffort).and_then(|all| {
            all.add_rules(path_beneath_rules(writable, AccessFs::from_write(NEEDED)))
        });
        let mut rules = Some(rules.context("cannot set up the fence")?);
        let restrict = move || match rules.take().map(RulesetCreated::restrict_self) {
            Some(Ok(_)) => Ok(()),
            _ => Err(io::Error::last_os_error()),
        };
        // SAFETY: the rules are made already, so the child only makes two system calls.
        unsafe { command.pre_exec(restrict) };
        Ok(())
    }

    pub fn limit_memory(command: &mut Command) {
        let limit = || {
            let limit = libc::rlimit { rlim_cur: MEMORY, rlim_max: MEMORY };
            // SAFETY: the pointer is valid. It fails only where the limit is lower already.
            unsafe { libc::setrlimit(libc::RLIMIT_DATA, &raw const limit) };
            Ok(())
        };
        // SAFETY: the call is async-signal-safe.
        unsafe { command.pre_exec(limit) };
    }
}

#[cfg(not(target_os = "linux"))]
mod platform {
    use std::path::Path;
    use std::process::Command;

    pub fn is_whole() -> bool {
        false
    }

    pub fn confine(_: &mut Command, _: &Path) -> anyhow::Result<()> {
        Ok(())
    }

    pub fn limit_memory(_: &mut Command) {}
}
