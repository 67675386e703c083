//! The arguments of `find_package()`, `find_library()` and their kin, read as CMake reads them.
//!
//! In `find_package(Foo 1.2 REQUIRED gui HINTS /opt ENV SDK)`, the words after the subject are a
//! version, a keyword, a component, a keyword, a hint, a keyword and a variable of the environment.

use super::probe::Kind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Keyword,
    Version,
    Component,
    OptionalComponent,
    /// Of the file, or of the package if that differs from the subject.
    Name,
    Hint,
    Path,
    /// The variable of the environment that holds more hints, or more paths.
    HintVariable,
    PathVariable,
    Suffix,
    Other,
}

/// What follows each keyword that takes values.
const LISTS: [(&str, Part); 11] = [
    ("COMPONENTS", Part::Component),
    ("OPTIONAL_COMPONENTS", Part::OptionalComponent),
    ("NAMES", Part::Name),
    ("HINTS", Part::Hint),
    ("PATHS", Part::Path),
    ("PATH_SUFFIXES", Part::Suffix),
    ("CONFIGS", Part::Other),
    ("DOC", Part::Other),
    ("VALIDATOR", Part::Other),
    ("REGISTRY_VIEW", Part::Other),
    ("ENV", Part::Other),
];

/// The keywords that a find module can be run with, besides those for components.
const FOR_MODULES: &str = "REQUIRED OPTIONAL QUIET EXACT MODULE GLOBAL NO_POLICY_SCOPE \
    BYPASS_PROVIDER UNWIND_INCLUDE REGISTRY_VIEW";
const OTHER_KEYWORDS: &str = "CONFIG NO_MODULE NAMES_PER_DIR NO_CACHE NO_DEFAULT_PATH \
    NO_PACKAGE_ROOT_PATH NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH NO_SYSTEM_ENVIRONMENT_PATH \
    NO_CMAKE_PACKAGE_REGISTRY NO_CMAKE_BUILDS_PATH NO_CMAKE_SYSTEM_PATH NO_CMAKE_INSTALL_PREFIX \
    NO_CMAKE_SYSTEM_PACKAGE_REGISTRY CMAKE_FIND_ROOT_PATH_BOTH ONLY_CMAKE_FIND_ROOT_PATH \
    NO_CMAKE_FIND_ROOT_PATH IMPORTED_TARGET";

/// Whether a word is in a list of words with spaces between.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|other| other == word)
}

/// The words after the subject, which is the package, the result's variable or pkg-config's prefix.
#[derive(Debug, Clone)]
pub struct Call<'a> {
    pub words: Vec<(Part, &'a str)>,
}

impl<'a> Call<'a> {
    pub fn parse(kind: Kind, words: impl IntoIterator<Item = &'a str>) -> Self {
        let is_file = !matches!(kind, Kind::Package | Kind::PkgConfig);
        let mut current = if kind == Kind::Package { Part::Version } else { Part::Name };
        let (mut parts, mut is_listed, mut is_variable) = (Vec::new(), false, false);
        for word in words.into_iter().filter(|word| !word.is_empty()) {
            let list = LISTS.iter().find(|(keyword, _)| *keyword == word);
            let part = match (list, current) {
                _ if std::mem::take(&mut is_variable) => match current {
                    Part::Hint => Part::HintVariable,
                    _ => Part::PathVariable,
                },
                _ if word == "ENV" => {
                    is_variable = true;
                    Part::Keyword
                }
                (Some(&(_, next)), _) => {
                    (current, is_listed) = (next, true);
                    Part::Keyword
                }
                _ if is_among(word, FOR_MODULES) || is_among(word, OTHER_KEYWORDS) => {
                    let has_components = kind == Kind::Package && word == "REQUIRED";
                    current = if has_components { Part::Component } else { current };
                    Part::Keyword
                }
                (_, Part::Version) => {
                    current = Part::Component;
                    let is_number = word.starts_with(|first: char| first.is_ascii_digit());
                    if is_number { Part::Version } else { Part::Component }
                }
                // The short form has one name, and then paths.
                (_, Part::Name) if is_file && !is_listed => {
                    current = Part::Path;
                    Part::Name
                }
                _ => current,
            };
            parts.push((part, word));
        }
        Self { words: parts }
    }

    pub fn all(&self, part: Part) -> impl Iterator<Item = &'a str> {
        self.words.iter().filter(move |(other, _)| *other == part).map(|&(_, word)| word)
    }

    pub fn first(&self, part: Part) -> Option<&'a str> {
        self.all(part).next()
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.words.contains(&(Part::Keyword, keyword))
    }

    /// The version and the components without which a package does not count as found.
    pub fn demands(&self) -> impl Iterator<Item = &'a str> {
        self.all(Part::Version).chain(self.all(Part::Component))
    }

    /// Whether `find_package()` looks for no find module.
    pub fn is_config_only(&self) -> bool {
        self.all(Part::Keyword)
            .any(|word| !is_among(word, FOR_MODULES) && !word.ends_with("COMPONENTS"))
    }

    /// Whether it names places or files of its own.
    pub fn is_unusual(&self) -> bool {
        ["HINTS", "PATHS", "NAMES", "CONFIGS", "PATH_SUFFIXES"].iter().any(|word| self.has(word))
    }
}

/// Whether places follow this word.
pub fn starts_places(word: &str) -> bool {
    matches!(word, "HINTS" | "PATHS")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(kind: Kind, text: &str, part: Part) -> String {
        Call::parse(kind, text.split(' ')).all(part).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_number_is_a_version_only_before_the_components() {
        assert_eq!(parts(Kind::Package, "QUIET 3.0 REQUIRED a", Part::Version), "3.0");
        assert_eq!(parts(Kind::Package, "REQUIRED 3.0 a CONFIG", Part::Component), "3.0 a");
        assert_eq!(
            parts(Kind::Package, "COMPONENTS a OPTIONAL_COMPONENTS b", Part::Component),
            "a"
        );
    }

    #[test]
    fn the_short_form_has_one_name_and_then_paths() {
        assert_eq!(parts(Kind::Library, "z /a ENV B /c", Part::Path), "/a /c");
        assert_eq!(parts(Kind::Library, "NAMES z zlib HINTS ENV B", Part::Name), "z zlib");
        assert_eq!(parts(Kind::Library, "z HINTS ENV B DOC b", Part::HintVariable), "B");
    }
}
