//! Facts about CMake itself, with no logic beyond looking them up.

pub mod commands;
pub mod generators;
pub mod names;
pub mod policies;
pub mod properties;

/// Major and minor.
pub type Version = (u32, u32);

/// The last release that these facts cover. What a later one does not share with it is unknown.
pub const NEWEST_CMAKE: Version = (4, 5);

pub fn version(text: &str) -> Version {
    let mut numbers = text.split('.').map(|number| number.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}
