//! The system whose files these are.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// What lies here was installed, and is nobody's project.
pub fn system_directories() -> &'static [PathBuf] {
    const UNIX: &str = "/usr /bin /sbin /lib /lib64 /etc /opt/homebrew /Applications \
                        /Library/Developer /Library/Frameworks /Library/Java /System/Library";
    const WINDOWS: [&str; 4] = ["ProgramFiles", "ProgramFiles(x86)", "ProgramW6432", "SystemRoot"];
    static ALL: LazyLock<Vec<PathBuf>> = LazyLock::new(|| match cfg!(windows) {
        true => WINDOWS
            .iter()
            .filter_map(env::var_os)
            .map(|dir| super::absolute(dir.as_ref()))
            .collect(),
        false => UNIX.split(' ').map(PathBuf::from).collect(),
    });
    &ALL
}

/// Whether a search's result lies outside the system's directories, so that somebody may have
/// pointed CMake to it.
pub fn is_outside_system_directories(result: &str) -> bool {
    let path = Path::new(result);
    path.is_absolute() && !system_directories().iter().any(|dir| path.starts_with(dir))
}

/// What CMake calls it, in `CMAKE_HOST_SYSTEM_NAME`.
pub fn host_system_name() -> &'static str {
    match std::env::consts::OS {
        "linux" => "Linux",
        "macos" => "Darwin",
        "windows" => "Windows",
        "freebsd" => "FreeBSD",
        "netbsd" => "NetBSD",
        "openbsd" => "OpenBSD",
        "dragonfly" => "DragonFly",
        "solaris" | "illumos" => "SunOS",
        "android" => "Android",
        other => other,
    }
}
