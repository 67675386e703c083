//! Which questions may be asked, and with which of their settings.
//!
//! A setting that names a program is *withheld*: the probe looks for that program by itself, and
//! its answer counts if it comes upon the same one.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::off_limits::OffLimits;
use super::{ProbeContext, Refusal, flags};
use crate::model::Value;
use crate::model::check::{CHECK_SETTINGS, Check, Parameter};
use crate::model::probe::{
    Kind, Question, SEARCH_SETTINGS, Toolchain, Variables, is_hint_of_environment,
};
use crate::model::search::Part;

const PROGRAM_ENDINGS: [&str; 8] =
    ["EXECUTABLE", "COMMAND", "COMPILER", "PROGRAM", "LAUNCHER", "INTERPRETER", "_EXE", "_WRAPPER"];
/// The toolchain's settings that cannot name a file, if their value is one inert word.
const TOOLCHAIN_WORDS: [&str; 9] = [
    "CMAKE_SYSTEM_NAME",
    "CMAKE_SYSTEM_PROCESSOR",
    "CMAKE_SYSTEM_VERSION",
    "CMAKE_TRY_COMPILE_TARGET_TYPE",
    "CMAKE_OSX_DEPLOYMENT_TARGET",
    "CMAKE_OSX_ARCHITECTURES",
    "CMAKE_CUDA_ARCHITECTURES",
    "CMAKE_C_COMPILER_TARGET",
    "CMAKE_CXX_COMPILER_TARGET",
];

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub passed: Variables,
    pub withheld: Variables,
    /// Why one was left out, which may be why a package is not found.
    pub left_out: Option<Refusal>,
}

pub struct Vetting<'a> {
    pub context: &'a ProbeContext,
    pub off_limits: &'a OffLimits,
    /// The flags that the toolchain and the environment bring, which were allowed with those.
    pub own_flags: &'a FxHashSet<String>,
}

impl Vetting<'_> {
    pub fn toolchain(&self, toolchain: &Toolchain) -> Result<Settings, Refusal> {
        let mut settings = Settings::default();
        for (name, value) in &toolchain.settings {
            let is_word = TOOLCHAIN_WORDS.contains(&&**name)
                && value.split(';').all(|word| flags::is_inert(word) && !word.contains('/'));
            let is_word = is_word
                || name.ends_with("_OSX_SYSROOT")
                    && self.off_limits.is_systems(Path::new(&**value));
            if name.ends_with("_FLAGS") {
                // A check has the flags among its own settings, and is refused for them there.
                if self.flags(value).is_ok() {
                    settings.passed.insert(name.clone(), value.clone());
                }
            } else if is_word || self.context.is_trusted || self.is_users(name, value) {
                settings.passed.insert(name.clone(), value.clone());
            } else if name.ends_with("_COMPILER") {
                settings.withheld.insert(name.clone(), value.clone());
            } else if &**name != "CMAKE_MAKE_PROGRAM" {
                return Err(Refusal::unasked(&format!("{name} = {value}")));
            }
        }
        Ok(settings)
    }

    /// Whether the user has named it in this run, and it is none of the project's.
    fn is_users(&self, name: &Value, value: &Value) -> bool {
        // CMake looks for a relative toolchain file in the two trees.
        let is_relative =
            &**name == "CMAKE_TOOLCHAIN_FILE" || value.contains(std::path::is_separator);
        let is_relative = is_relative && Path::new(&**value).is_relative();
        self.context.given.get(name) == Some(value)
            && !is_relative
            && !self.off_limits.is_named_by(value)
    }

    pub fn question(&self, question: &Question) -> Result<Settings, Refusal> {
        let kind = question
            .kind()
            .ok_or_else(|| Refusal::new(format!("{}() is not probed", question.command)))?;
        self.arguments(kind, question)?;
        let mut settings = Settings::default();
        for (name, value) in &question.settings {
            let is_search_path = SEARCH_SETTINGS.contains(&&**name);
            if is_program(name, value) && !is_search_path && !self.may_run(name, value) {
                settings.withheld.insert(name.clone(), value.clone());
                continue;
            }
            match self.setting(kind, question, name, value) {
                Ok(()) => _ = settings.passed.insert(name.clone(), value.clone()),
                // Flags seldom decide whether a package is found.
                Err(_)
                    if kind == Kind::Package
                        && name.starts_with("CMAKE_")
                        && name.ends_with("_FLAGS") => {}
                // A package is handed all that its files mention, and most of that is of no
                // account.
                Err(why) if kind == Kind::Package && !is_search_path => {
                    settings.left_out = Some(why)
                }
                Err(why) => return Err(why),
            }
        }
        Ok(settings)
    }

    fn setting(
        &self,
        kind: Kind,
        question: &Question,
        name: &str,
        value: &str,
    ) -> Result<(), Refusal> {
        let only_looks = matches!(kind, Kind::Library | Kind::Header | Kind::Program);
        if !is_setting(name, &question.toolchain) {
            Err(Refusal::new(format!("the project sets {name}")))
        } else if name == "CMAKE_REQUIRED_LIBRARIES" {
            self.libraries(value)
        } else if ["FLAGS", "DEFINITIONS", "OPTIONS"].iter().any(|end| name.ends_with(end)) {
            self.flags(value)
        } else if !SEARCH_SETTINGS.contains(&name) && !name.starts_with("ENV{") {
            self.plain(value)
        } else if !only_looks && value.contains(['"', '$', '`', '\n']) {
            // What is found there may be pasted into the listfile of a check.
            Err(odd(value))
        } else {
            Ok(())
        }
    }

    fn may_run(&self, name: &Value, value: &Value) -> bool {
        let is_one_program = !value.contains(';') && !self.off_limits.is_named_by(value);
        is_one_program && (self.context.is_trusted || self.is_users(name, value))
    }

    fn arguments(&self, kind: Kind, question: &Question) -> Result<(), Refusal> {
        let arguments = &question.arguments;
        let subject = question.subject();
        let is_name =
            flags::is_inert(subject) && !subject.contains('/') && !subject.starts_with(['-', '.']);
        if subject.is_empty() || !is_name {
            return Err(odd(subject));
        }
        match kind {
            Kind::Language | Kind::Part | Kind::Submodule | Kind::Download => Ok(()),
            Kind::Library | Kind::Header | Kind::Program => {
                match arguments.iter().any(|word| &**word == "VALIDATOR") {
                    true => Err(Refusal::new("it calls a function of the project's")),
                    false => Ok(()),
                }
            }
            Kind::Package => {
                let words = question.call().words.into_iter();
                let mut demands =
                    words.filter(|(part, _)| !matches!(part, Part::Hint | Part::Path));
                demands.try_for_each(|(_, word)| self.plain(&word.replace("...<", "...")))
            }
            Kind::PkgConfig => arguments.iter().try_for_each(|word| {
                let is_module = flags::is_inert(&word.replace(['<', '>', ' '], ""))
                    && !word.contains('/')
                    && !word.split(' ').any(|part| part.starts_with('-'));
                if is_module { Ok(()) } else { Err(odd(word)) }
            }),
            Kind::Check => self.check(question),
        }
    }

    fn check(&self, question: &Question) -> Result<(), Refusal> {
        let parameters = Check::named(&question.command).map_or(&[][..], |check| check.parameters);
        let mut previous = "";
        for (at, argument) in question.arguments.iter().enumerate() {
            match parameters.get(at) {
                Some(Parameter::Source) => {}
                None if previous == "FAIL_REGEX" => {}
                Some(Parameter::Flags) => self.flags(argument)?,
                Some(Parameter::Libraries) => self.libraries(argument)?,
                Some(Parameter::Word) if flags::is_inert(argument) => {}
                _ if flags::is_inert(argument) && !argument.contains('/') => {}
                _ => return Err(odd(argument)),
            }
            previous = argument;
        }
        Ok(())
    }

    fn flags(&self, text: &str) -> Result<(), Refusal> {
        match flags::words(text)
            .find(|word| !flags::is_safe(word) && !self.own_flags.contains(*word))
        {
            Some(flag) => Err(Refusal::new(format!("it would pass the flag {flag}"))),
            None => Ok(()),
        }
    }

    fn libraries(&self, list: &str) -> Result<(), Refusal> {
        list.split(';').try_for_each(|item| match self.off_limits.is_in_tree(Path::new(item)) {
            true => Err(Refusal::new(format!("it would use the project's own {item}"))),
            false => self.plain(item),
        })
    }

    /// A module may put any of its settings on a command line.
    fn plain(&self, list: &str) -> Result<(), Refusal> {
        for item in list.split(';') {
            let path = Path::new(item);
            let is_installed =
                path.is_absolute() && path.exists() && !self.off_limits.is_in_tree(path);
            for word in item.split(' ').filter(|_| !is_installed) {
                if word.starts_with('-')
                    || word.starts_with("LINKER:")
                    || word.starts_with("SHELL:")
                {
                    self.flags(word)?;
                } else if !flags::is_inert(word) {
                    return Err(odd(item));
                }
            }
        }
        Ok(())
    }
}

fn odd(text: &str) -> Refusal {
    Refusal::new(format!("it would pass {text:?}"))
}

/// A package's own variable, or one of those few of CMake's that only steer.
fn is_setting(name: &str, toolchain: &Toolchain) -> bool {
    if let Some(name) = name.strip_prefix("ENV{").and_then(|name| name.strip_suffix('}')) {
        return flags::is_inert(name) && is_hint_of_environment(name);
    }
    let steers_check = |setting: &&str| {
        *setting == name
            || toolchain.languages.iter().any(|language| setting.replace('*', language) == name)
    };
    let is_cmakes = name.starts_with("CMAKE_") || name.starts_with('_');
    SEARCH_SETTINGS.contains(&name)
        || flags::is_inert(name)
            && (!is_cmakes
                || CHECK_SETTINGS.iter().any(steers_check)
                || name.starts_with("CMAKE_DISABLE_FIND_PACKAGE_"))
}

fn is_program(name: &str, value: &str) -> bool {
    let is_executable = |item: &str| {
        let is_library = [".so", ".dylib", ".dll"].iter().any(|suffix| item.contains(suffix));
        Path::new(item).is_absolute()
            && !is_library
            && crate::cmake::program::executable(Path::new(item)).is_some()
    };
    let is_named_so = PROGRAM_ENDINGS.iter().any(|end| name.to_ascii_uppercase().ends_with(end));
    is_named_so && Value::as_constant(value).is_none() || value.split(';').any(is_executable)
}
