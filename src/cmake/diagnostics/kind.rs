//! Telling from its words what a diagnostic is about.

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    /// `variables` are the cache entries that would point CMake to it, where it names any.
    MissingPackage {
        name: String,
        search: SearchMode,
        variables: Vec<String>,
    },
    /// Cache entries that a required `find_library` or the like left as NOTFOUND, or that a
    /// target uses though they are.
    NotFound {
        variables: Vec<String>,
    },
    /// Cache entries that CMake asks the user to fill in, such as the results of a `try_run` that
    /// cannot run.
    Wanted {
        variables: Vec<String>,
    },
    Policy {
        id: String,
    },
    /// CMake 4 refuses a project that asks for a version below `minimum`.
    OldMinimumVersion {
        minimum: String,
    },
    /// Given with `-D`, and never read by the project.
    UnusedVariables,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SearchMode {
    /// For the package's own `NAMEConfig.cmake`, which `NAME_DIR` or `NAME_ROOT` points to.
    Config,
    /// By a `FindNAME.cmake`, which `NAME_ROOT` guides.
    Module,
    PkgConfig,
}

impl Kind {
    /// `last_check` is the latest status line from FindPkgConfig.
    pub(super) fn of(message: &str, last_check: &str) -> Self {
        config_package(message)
            .or_else(|| module_package(message))
            .or_else(|| pkg_config_package(message, last_check))
            .or_else(|| not_found(message))
            .or_else(|| wanted(message))
            .or_else(|| old_minimum_version(message))
            .or_else(|| policy(message))
            .or_else(|| unused_variables(message))
            .unwrap_or(Self::Other)
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn missing(name: &str, search: SearchMode, variables: Vec<String>) -> Kind {
    Kind::MissingPackage { name: name.to_owned(), search, variables }
}

fn config_package(message: &str) -> Option<Kind> {
    let leads = [
        "configuration file provided by \"",
        "configuration file for package \"",
        "_FOUND to FALSE so package \"",
    ];
    let name = leads.iter().find_map(|lead| between(message, lead, "\""))?;
    Some(missing(name, SearchMode::Config, vec![format!("{name}_DIR")]))
}

fn module_package(message: &str) -> Option<Kind> {
    let standard = message.strip_prefix("Could NOT find ");
    let name = standard.and_then(|rest| rest.split([' ', ':', ',', '\n']).next());
    let name =
        name.or_else(|| between(message, "No \"Find", ".cmake\" found in CMAKE_MODULE_PATH"))?;
    let variables = between(message, "(missing:", ")").unwrap_or_default().split_whitespace();
    Some(missing(name, SearchMode::Module, variables.map(Into::into).collect()))
}

fn pkg_config_package(message: &str, last_check: &str) -> Option<Kind> {
    let modules = if let Some(list) =
        message.strip_prefix("The following required packages were not found:")
    {
        list.lines().filter_map(|line| line.trim().strip_prefix("- ")).collect::<Vec<_>>().join(";")
    } else if message.starts_with("A required package was not found") {
        between(last_check, "'", "'")?.to_owned()
    } else {
        between(message, "None of the required '", "' found")?.to_owned()
    };
    let names = modules.split(';').filter_map(|module| module.split(['<', '>', '=', ' ']).next());
    Some(missing(&names.collect::<Vec<_>>().join(", "), SearchMode::PkgConfig, Vec::new()))
}

fn not_found(message: &str) -> Option<Kind> {
    let variables = if message.starts_with("The following variables are used in this project, but")
    {
        let listed = message.lines().skip(2).filter(|line| !line.starts_with(' '));
        listed.map(|line| line.trim_end_matches(" (ADVANCED)").to_owned()).collect()
    } else {
        vec![between(message, "Could not find ", " using the following ")?.to_owned()]
    };
    Some(Kind::NotFound { variables })
}

fn wanted(message: &str) -> Option<Kind> {
    let variables = match message.split_once("set the following cache variables appropriately:") {
        Some((_, list)) => {
            list.lines().filter_map(|line| line.trim().strip_suffix(" (advanced)")).collect()
        }
        None if message.contains("CMAKE_MAKE_PROGRAM is not set") => vec!["CMAKE_MAKE_PROGRAM"],
        None => vec![between(message, "or the CMake cache entry ", " ")?],
    };
    Some(Kind::Wanted { variables: variables.into_iter().map(Into::into).collect() })
}

fn old_minimum_version(message: &str) -> Option<Kind> {
    let minimum = between(message, "Compatibility with CMake < ", " has been removed")?;
    Some(Kind::OldMinimumVersion { minimum: minimum.to_owned() })
}

fn policy(message: &str) -> Option<Kind> {
    let is_id = |id: &&str| id.strip_prefix("CMP").is_some_and(|n| n.parse::<u16>().is_ok());
    let id = message.split("Policy ").skip(1).find_map(|rest| rest.get(..7).filter(is_id))?;
    Some(Kind::Policy { id: id.to_owned() })
}

fn unused_variables(message: &str) -> Option<Kind> {
    message
        .starts_with("Manually-specified variables were not used")
        .then_some(Kind::UnusedVariables)
}
