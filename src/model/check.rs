//! The checks of CMake's modules: what each takes, and what steers it.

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

/// One of the `check_*()` commands of CMake's modules that compile something.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Check {
    pub module: String,
    pub parameters: &'static [Parameter],
    /// Unless an argument says otherwise.
    pub language: &'static str,
    /// It uses C++ where C is not enabled.
    pub takes_either: bool,
    /// A probe may repeat it, as it runs nothing that it has compiled.
    pub is_probed: bool,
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
            Some((_, "source_runs")) => ("SourceRuns", &[Source, Result]),
            Some(("Fortran", "function_exists")) => ("FunctionExists", &[Word, Result]),
            Some((_, "compiler_flag")) => ("CompilerFlag", &[Flags, Result]),
            Some(("CXX", "symbol_exists")) => ("SymbolExists", &[Source, Source, Result]),
            Some(_) => return None,
            None => match name {
                "source_compiles" => ("SourceCompiles", &[Language, Source, Result]),
                "source_runs" => ("SourceRuns", &[Language, Source, Result]),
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
        Some(Self {
            module: format!("Check{prefix}{module}"),
            parameters,
            language,
            takes_either: own.is_none()
                && !matches!(module, "IncludeFile" | "IncludeFileCXX" | "VariableExists"),
            is_probed: module != "SourceRuns",
        })
    }

    /// The position of the argument that names the cache entry for the result.
    pub fn result(&self) -> usize {
        self.position(Parameter::Result).unwrap_or_default()
    }

    pub fn position(&self, parameter: Parameter) -> Option<usize> {
        self.parameters.iter().position(|other| *other == parameter)
    }
}
