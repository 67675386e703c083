//! Questions for the machine, and its answers.
//!
//! A question holds all that its answer depends on besides the machine, so equal questions have
//! equal answers, whichever line or option led to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::check::Check;
use super::search::Call;
use super::{Value, ValueType};

/// Variables by name. One of the environment is named `ENV{NAME}`, and a global property
/// `PROPERTY{NAME}`.
pub type Variables = BTreeMap<Value, Value>;

/// A search, a check or `enable_language()`, with nothing left open.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Question {
    /// In lower case.
    pub command: Value,
    /// Without `REQUIRED` and `QUIET`, which do not change what is found.
    pub arguments: Vec<Value>,
    /// The variables that steer it, such as `CMAKE_REQUIRED_FLAGS` or `ZLIB_ROOT`.
    pub settings: Variables,
    /// The policies that steer it and are NEW. All others are OLD.
    pub policies: Vec<Value>,
    pub toolchain: Arc<Toolchain>,
    /// The earlier searches that are repeated first, for the targets and entries that they leave.
    pub after: Vec<Arc<Question>>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Toolchain {
    /// Those that are enabled, in order.
    pub languages: Vec<Value>,
    /// The variables that choose the system and the compilers, as they were when those were chosen.
    pub settings: Variables,
}

/// What real CMake made of a question.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Answer {
    /// The search succeeded, or the check passed.
    pub found: bool,
    /// Of what was found, or of what is there and does not suit.
    pub version: Option<Value>,
    pub path: Option<Value>,
    /// The file that a search did not find, such as `zlib.h`.
    pub sought: Option<Value>,
    /// All the files that it lacks.
    pub files: Vec<Value>,
    /// The components that are asked for, and that a package which is there lacks.
    pub components: Vec<Value>,
    /// The parts that a find module looked for in vain, and does without.
    pub parts: Vec<MissingPart>,
    /// The package's own files ended the run, which leaves nothing to report.
    pub has_stopped: bool,
    /// For a language: the listfile in which CMake describes its compiler.
    pub description: Option<Value>,
    /// The normal variables that it set.
    pub variables: Variables,
    /// What it added to the end of CMake's flags.
    pub appended: Variables,
    /// The cache entries that it made.
    pub entries: BTreeMap<Value, (ValueType, Value)>,
    /// `None` if they could not be listed.
    pub targets: Option<Vec<Value>>,
    /// For a package that was not found: all the commands that there are afterwards, in lower case.
    pub commands: Option<Vec<Value>>,
}

/// Such as `Xrandr` of X11, whose variables start with `X11_Xrandr_`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MissingPart {
    pub name: Value,
    /// The entries of its failed searches, each with the file that it wants.
    pub searches: Vec<(Value, Value)>,
}

impl Answer {
    /// What `${name}` gives afterwards, if the question set it.
    pub fn value(&self, name: &str) -> Option<&Value> {
        let name = Value::from(name);
        self.variables.get(&name).or_else(|| self.entries.get(&name).map(|(_, value)| value))
    }
}

/// An answer, or in a few words why there is none.
pub type Reply = Result<Arc<Answer>, Value>;

/// All that has been asked so far.
pub type Answers = FxHashMap<Arc<Question>, Reply>;

/// The policies that change what a search finds or what a check compiles.
pub const POLICIES: [&str; 20] = [
    "CMP0066", "CMP0067", "CMP0072", "CMP0074", "CMP0075", "CMP0083", "CMP0093", "CMP0094",
    "CMP0109", "CMP0128", "CMP0134", "CMP0144", "CMP0145", "CMP0146", "CMP0148", "CMP0167",
    "CMP0173", "CMP0188", "CMP0190", "CMP0191",
];

/// CMake's variables that say where and how to search.
pub const SEARCH_SETTINGS: [&str; 38] = [
    "CMAKE_PREFIX_PATH",
    "CMAKE_INCLUDE_PATH",
    "CMAKE_LIBRARY_PATH",
    "CMAKE_PROGRAM_PATH",
    "CMAKE_FRAMEWORK_PATH",
    "CMAKE_APPBUNDLE_PATH",
    "CMAKE_IGNORE_PATH",
    "CMAKE_IGNORE_PREFIX_PATH",
    "CMAKE_SYSTEM_PREFIX_PATH",
    "CMAKE_SYSTEM_INCLUDE_PATH",
    "CMAKE_SYSTEM_LIBRARY_PATH",
    "CMAKE_SYSTEM_PROGRAM_PATH",
    "CMAKE_FIND_ROOT_PATH",
    "CMAKE_FIND_ROOT_PATH_MODE_INCLUDE",
    "CMAKE_FIND_ROOT_PATH_MODE_LIBRARY",
    "CMAKE_FIND_ROOT_PATH_MODE_PACKAGE",
    "CMAKE_FIND_ROOT_PATH_MODE_PROGRAM",
    "CMAKE_FIND_LIBRARY_PREFIXES",
    "CMAKE_FIND_LIBRARY_SUFFIXES",
    "CMAKE_FIND_FRAMEWORK",
    "CMAKE_FIND_PACKAGE_PREFER_CONFIG",
    "CMAKE_FIND_PACKAGE_SORT_ORDER",
    "CMAKE_FIND_PACKAGE_SORT_DIRECTION",
    "CMAKE_FIND_PACKAGE_NO_PACKAGE_REGISTRY",
    "CMAKE_FIND_USE_CMAKE_PATH",
    "CMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH",
    "CMAKE_FIND_USE_CMAKE_SYSTEM_PATH",
    "CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH",
    "CMAKE_FIND_USE_PACKAGE_REGISTRY",
    "CMAKE_FIND_USE_PACKAGE_ROOT_PATH",
    "CMAKE_FIND_USE_INSTALL_PREFIX",
    "CMAKE_FIND_LIBRARY_CUSTOM_LIB_SUFFIX",
    "CMAKE_LIBRARY_ARCHITECTURE",
    "CMAKE_SYSROOT",
    "CMAKE_MODULE_PATH",
    "PROPERTY{FIND_LIBRARY_USE_LIB32_PATHS}",
    "PROPERTY{FIND_LIBRARY_USE_LIB64_PATHS}",
    "PROPERTY{FIND_LIBRARY_USE_LIBX32_PATHS}",
];

/// Whether a variable of the environment may say where to search, and can do nothing else.
pub fn is_hint_of_environment(name: &str) -> bool {
    let names_a_place = (name.ends_with("ROOT") || name.ends_with("DIR"))
        && !name.contains("GCC")
        && !name.contains("TMP");
    names_a_place || PKG_CONFIG_SETTINGS.contains(&name) || SEARCH_SETTINGS.contains(&name)
}

/// The variables of the environment that steer pkg-config. Others name a file for it to write.
const PKG_CONFIG_SETTINGS: [&str; 8] = [
    "PKG_CONFIG_PATH",
    "PKG_CONFIG_LIBDIR",
    "PKG_CONFIG_SYSROOT_DIR",
    "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS",
    "PKG_CONFIG_ALLOW_SYSTEM_LIBS",
    "PKG_CONFIG_SYSTEM_INCLUDE_PATH",
    "PKG_CONFIG_SYSTEM_LIBRARY_PATH",
    "PKG_CONFIG_DISABLE_UNINSTALLED",
];

/// What a question is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Language,
    Package,
    PkgConfig,
    Library,
    /// `find_path()` or `find_file()`.
    Header,
    Program,
    Check,
    /// One that a find module can do without, but a project may insist on.
    Part,
    Submodule,
    Download,
}

impl Kind {
    /// `None` for a command that no probe repeats.
    pub fn of(command: &str) -> Option<Self> {
        Some(match command {
            "enable_language" => Self::Language,
            "find_package" => Self::Package,
            "pkg_check_modules" | "pkg_search_module" => Self::PkgConfig,
            "find_library" => Self::Library,
            "find_path" | "find_file" => Self::Header,
            "find_program" => Self::Program,
            _ => return Check::named(command).filter(|one| one.is_probed).map(|_| Self::Check),
        })
    }
}

impl Question {
    pub fn kind(&self) -> Option<Kind> {
        Kind::of(&self.command)
    }

    /// The package or language, or the variable that takes the result.
    pub fn subject(&self) -> &str {
        let at = Check::named(&self.command).map_or(0, |check| check.result());
        self.arguments.get(at).map_or("", |subject| subject)
    }

    /// For a search.
    pub fn call(&self) -> Call<'_> {
        let words = self.arguments.iter().skip(1).map(|word| &**word);
        Call::parse(self.kind().unwrap_or(Kind::Header), words)
    }
}

/// Whether CMake's own searches read the variable.
pub fn is_search_setting(name: &str) -> bool {
    name.starts_with("CMAKE_FIND_") || SEARCH_SETTINGS.contains(&name)
}

/// Whether the variable is named like one that tells a package, or all searches, where to look.
pub fn is_search_hint(name: &str) -> bool {
    ["_ROOT", "_DIR", "_PATH", "TOOLCHAIN_FILE"].iter().any(|end| name.ends_with(end))
}
