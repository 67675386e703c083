//! Questions for the machine, and its answers.
//!
//! A question holds all that its answer depends on besides the machine, so equal questions have
//! equal answers, whichever line or option led to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Value, ValueType};

/// Variables by name. One of the environment is named `ENV{NAME}`.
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
    /// Searches that define a target which this one uses.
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
    /// For a language: the listfile in which CMake describes its compiler.
    pub description: Option<Value>,
    /// The normal variables that it set.
    pub variables: Variables,
    /// The cache entries that it made.
    pub entries: BTreeMap<Value, (ValueType, Value)>,
    /// `None` if they could not be listed.
    pub targets: Option<Vec<Value>>,
    /// For a package that was not found: all the commands that there are afterwards, in lower case.
    pub commands: Option<Vec<Value>>,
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
pub const POLICIES: [&str; 13] = [
    "CMP0066", "CMP0067", "CMP0072", "CMP0074", "CMP0075", "CMP0093", "CMP0094", "CMP0109",
    "CMP0134", "CMP0144", "CMP0146", "CMP0148", "CMP0167",
];

/// CMake's variables that say where and how to search.
pub const SEARCH_SETTINGS: [&str; 32] = [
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
    "CMAKE_MODULE_PATH",
];

/// The variables of the environment that steer pkg-config. Others name a file for it to write.
pub const PKG_CONFIG_SETTINGS: [&str; 8] = [
    "PKG_CONFIG_PATH",
    "PKG_CONFIG_LIBDIR",
    "PKG_CONFIG_SYSROOT_DIR",
    "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS",
    "PKG_CONFIG_ALLOW_SYSTEM_LIBS",
    "PKG_CONFIG_SYSTEM_INCLUDE_PATH",
    "PKG_CONFIG_SYSTEM_LIBRARY_PATH",
    "PKG_CONFIG_DISABLE_UNINSTALLED",
];

/// CMake's variables that say how a check is compiled. `*` stands for its language.
pub const CHECK_SETTINGS: [&str; 15] = [
    "CMAKE_REQUIRED_FLAGS",
    "CMAKE_REQUIRED_DEFINITIONS",
    "CMAKE_REQUIRED_INCLUDES",
    "CMAKE_REQUIRED_LIBRARIES",
    "CMAKE_REQUIRED_LINK_OPTIONS",
    "CMAKE_REQUIRED_LINK_DIRECTORIES",
    "CMAKE_EXTRA_INCLUDE_FILES",
    "CMAKE_EXE_LINKER_FLAGS",
    "CMAKE_POSITION_INDEPENDENT_CODE",
    "CMAKE_TRY_COMPILE_TARGET_TYPE",
    "CMAKE_TRY_COMPILE_CONFIGURATION",
    "CMAKE_*_FLAGS",
    "CMAKE_*_STANDARD",
    "CMAKE_*_STANDARD_REQUIRED",
    "CMAKE_*_EXTENSIONS",
];

/// What an argument of a check is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Language,
    /// It goes into the source file, and nowhere else.
    Source,
    /// It goes onto a command line.
    Word,
    Flags,
    Libraries,
    /// The cache entry for the result.
    Result,
}

/// One of the `check_*()` commands of CMake's modules that compile something and do not run it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Check {
    pub module: String,
    pub parameters: &'static [Parameter],
    /// Unless an argument says otherwise.
    pub language: &'static str,
}

impl Check {
    pub fn named(command: &str) -> Option<Self> {
        use Parameter::{Flags, Language, Libraries, Result, Source, Word};
        const LANGUAGES: [&str; 5] = ["C", "CXX", "OBJC", "OBJCXX", "Fortran"];
        let name = command.strip_prefix("check_")?;
        let own = LANGUAGES.into_iter().find_map(|language| {
            let (start, rest) = name.split_once('_')?;
            start.eq_ignore_ascii_case(language).then_some((language, rest))
        });
        let (module, parameters): (&str, &[Parameter]) = match own {
            Some((_, "source_compiles")) => ("SourceCompiles", &[Source, Result]),
            Some((_, "compiler_flag")) => ("CompilerFlag", &[Flags, Result]),
            Some(("CXX", "symbol_exists")) => ("SymbolExists", &[Source, Source, Result]),
            Some(_) => return None,
            None => match name {
                "source_compiles" => ("SourceCompiles", &[Language, Source, Result]),
                "compiler_flag" => ("CompilerFlag", &[Language, Flags, Result]),
                "linker_flag" => ("LinkerFlag", &[Language, Flags, Result]),
                "include_file" => ("IncludeFile", &[Source, Result, Flags]),
                "include_file_cxx" => ("IncludeFileCXX", &[Source, Result, Flags]),
                "include_files" => ("IncludeFiles", &[Source, Result]),
                "function_exists" => ("FunctionExists", &[Word, Result]),
                "variable_exists" => ("VariableExists", &[Word, Result]),
                "symbol_exists" => ("SymbolExists", &[Source, Source, Result]),
                "library_exists" => ("LibraryExists", &[Libraries, Word, Word, Result]),
                "ipo_supported" => ("IPOSupported", &[Word, Result]),
                "type_size" => ("TypeSize", &[Source, Result]),
                "struct_has_member" => ("StructHasMember", &[Source, Source, Source, Result]),
                "prototype_definition" => {
                    ("PrototypeDefinition", &[Source, Source, Source, Source, Result])
                }
                _ => return None,
            },
        };
        let prefix = own.map_or("", |(language, _)| language);
        let usual = if name.ends_with("_cxx") { "CXX" } else { "C" };
        let language = own.map_or(usual, |(language, _)| language);
        Some(Self { module: format!("Check{prefix}{module}"), parameters, language })
    }

    pub fn position(&self, parameter: Parameter) -> Option<usize> {
        self.parameters.iter().position(|other| *other == parameter)
    }
}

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
            _ => return Check::named(command).map(|_| Self::Check),
        })
    }
}

impl Question {
    pub fn kind(&self) -> Option<Kind> {
        Kind::of(&self.command)
    }

    /// The package or language, or the variable that takes the result.
    pub fn subject(&self) -> &str {
        let at = Check::named(&self.command).and_then(|check| check.position(Parameter::Result));
        self.arguments.get(at.unwrap_or(0)).map_or("", |subject| subject)
    }
}
