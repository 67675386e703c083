//! CMake's generators.

const EVERYWHERE: [&str; 6] = [
    "Unix Makefiles",
    "Ninja",
    "Ninja Multi-Config",
    "Watcom WMake",
    "Green Hills MULTI",
    "FASTBuild",
];
const ON_WINDOWS: [&str; 5] = [
    "NMake Makefiles",
    "NMake Makefiles JOM",
    "MSYS Makefiles",
    "MinGW Makefiles",
    "Borland Makefiles",
];

/// `None` where it depends on what is installed.
pub const DEFAULT: Option<&str> = if cfg!(windows) { None } else { Some("Unix Makefiles") };

/// Without the IDE that may stand before it, as in "Kate - Ninja".
pub fn main(name: &str) -> &str {
    name.rsplit(" - ").next().unwrap_or(name)
}

pub fn exists_here(name: &str) -> bool {
    let name = main(name);
    EVERYWHERE.contains(&name)
        || cfg!(windows) && (ON_WINDOWS.contains(&name) || name.starts_with("Visual Studio"))
        || cfg!(target_os = "macos") && name == "Xcode"
}

pub fn is_multi_config(name: &str) -> bool {
    name.starts_with("Visual Studio") || name == "Xcode" || name.ends_with("Multi-Config")
}

/// What `CMAKE_CONFIGURATION_TYPES` starts as.
pub fn configurations(name: &str) -> &'static str {
    match name.ends_with("Multi-Config") {
        true => "Debug;Release;RelWithDebInfo",
        false => "Debug;Release;MinSizeRel;RelWithDebInfo",
    }
}
