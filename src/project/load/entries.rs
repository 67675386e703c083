//! Options from the cache alone: what is known before any rule source is read.

use crate::cmake::Cache;
use crate::model::{Model, Origin, Role, Saved, Value, ValueType};

/// By convention, the results of `find_*` commands end in one of these words.
const FOUND: [&str; 12] = [
    "_INCLUDE_DIR",
    "_INCLUDE_PATH",
    "_INCLUDE",
    "_LIBRARY_RELEASE",
    "_LIBRARY_DEBUG",
    "_LIBRARY",
    "_LIBRARIES",
    "_LIB",
    "_EXECUTABLE",
    "_PROGRAM",
    "_COMMAND",
    "_ROOT_DIR",
];

pub fn model_of(cache: Option<&Cache>) -> Model {
    let Some(cache) = cache else { return Model::default() };
    let mut model = Model::with_capacity(cache.len());
    for entry in cache.entries().filter(|entry| !entry.kind().is_hidden()) {
        let (name, kind, value, help) = (entry.name(), entry.kind(), entry.value(), entry.help());
        let id = model.ensure(&name, kind);
        let option = model.option_mut(id);
        let given = help == Cache::COMMAND_LINE_HELP || kind == ValueType::Uninitialized;
        option.role = role(&name, kind, &value, &help);
        option.saved =
            Some(Saved { value: (*value).into(), by: given.then_some(Origin::User).into() });
        option.help =
            if help == Cache::COMMAND_LINE_HELP { Value::default() } else { (*help).into() };
        option.advanced = entry.advanced();
        option.choices = entry.strings();
    }
    model
}

/// A first guess from the entry alone. Discovery corrects it where it sees the declaration.
pub fn role(name: &str, kind: ValueType, value: &str, help: &str) -> Role {
    if name.starts_with(super::policies::PREFIX) {
        Role::Policy
    } else if is_cmakes_own(name) {
        Role::CMake
    } else {
        package(name, kind, value, help).map_or(Role::Project, |name| Role::Package(name.into()))
    }
}

fn is_cmakes_own(name: &str) -> bool {
    ["CMAKE_", "CPACK_", "CTEST_", "FETCHCONTENT_"].iter().any(|prefix| name.starts_with(prefix))
        || matches!(name, "EXECUTABLE_OUTPUT_PATH" | "LIBRARY_OUTPUT_PATH")
}

fn package<'a>(name: &'a str, kind: ValueType, value: &str, help: &str) -> Option<&'a str> {
    if !kind.is_path() {
        return None;
    }
    if help.starts_with("The directory containing a CMake configuration file") {
        return name.strip_suffix("_DIR");
    }
    let first_word = |text: &'a str| text.split('_').find(|word| !word.is_empty());
    if let Some(rest) = name.strip_prefix("pkgcfg_lib_") {
        return first_word(rest);
    }
    let searched = Value::is_not_found(value)
        || matches!(help, "Path to a library." | "Path to a file." | "Path to a program.")
        || (!name.contains("INSTALL") && FOUND.iter().any(|suffix| name.ends_with(suffix)));
    first_word(name).filter(|_| searched)
}
