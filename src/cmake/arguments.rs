//! ccmake's command line.
//!
//! Its options follow CMake's own syntax, in which order matters and `-Wno-dev` is one word, so
//! they are taken out before the rest goes to an ordinary parser.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::cache::{Assignment, definition_text};
use crate::files;
use crate::model::ValueType;

pub const ARGUMENTS_HELP: &str = "\
Options of ccmake (a value may be joined or follow after a space):
  -S DIR                   The source tree
  -B DIR                   The build tree
  -C FILE                  Fill the cache from a script
  -D NAME[:TYPE]=VALUE     Set a cache entry
  -U GLOB                  Remove the cache entries that match
  -G GENERATOR             The build system to generate
  -T TOOLSET               The generator's toolset
  -A PLATFORM              The generator's platform
  --toolchain FILE         Set CMAKE_TOOLCHAIN_FILE
  --install-prefix DIR     Set CMAKE_INSTALL_PREFIX
  --project-file NAME      Read NAME in place of CMakeLists.txt
  --preset NAME            Start from a configure preset
  --presets-file FILE      Read presets from FILE
  --list-presets[=TYPE]    List the presets and exit
  --fresh                  Start from an empty cache
  -W[no-][error=]CATEGORY  Turn warnings on, off or into errors: -Wno-dev
  --help-TOPIC ...         Show CMake's manual: --help-variable NAME

Passed to every run of CMake:
  --log-level LEVEL, --log-context, --debug-output, --debug-trycompile, --debug-find,
  --debug-find-pkg LIST, --debug-find-var LIST, --trace, --trace-expand, --trace-format FORMAT,
  --trace-source FILE, --trace-redirect FILE, --warn-uninitialized, --no-warn-unused-cli,
  --check-system-vars, --compile-no-warning-as-error, --link-no-warning-as-error,
  --graphviz FILE, --sarif-output FILE, --profiling-format FORMAT, --profiling-output FILE,
  --debugger, --debugger-pipe PIPE, --debugger-dap-log FILE, -L, -LA, -LH, -LAH";

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Arguments {
    /// A source tree, a build tree, or the CMakeLists.txt or CMakeCache.txt of one.
    pub path: Option<PathBuf>,
    pub source: Option<PathBuf>,
    pub build: Option<PathBuf>,
    pub generator: Option<String>,
    pub platform: Option<String>,
    pub toolset: Option<String>,
    pub project_file: Option<String>,
    pub preset: Option<String>,
    pub presets_file: Option<PathBuf>,
    pub list_presets: bool,
    /// The type after `--list-presets`.
    pub listed_type: Option<String>,
    pub fresh: bool,
    /// In the order given, which is the order in which they apply.
    pub cache: Vec<CacheArgument>,
    /// Options for CMake that it remembers in the cache.
    pub once: Vec<OsString>,
    /// Options for CMake that last for one run.
    pub always: Vec<OsString>,
    /// A request for CMake's manual, such as `--help-variable NAME`, for CMake to answer.
    pub manual: Vec<OsString>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum CacheArgument {
    /// `text` is what follows `-D`, and may hold bytes that are not UTF-8.
    Define {
        name: String,
        kind: Option<ValueType>,
        value: String,
        text: OsString,
    },
    Undefine(String),
    Script(PathBuf),
}

impl CacheArgument {
    pub fn define(name: &str, kind: Option<ValueType>, value: &str) -> Self {
        let text = definition_text(name, kind, value).into();
        Self::Define { name: name.into(), kind, value: value.into(), text }
    }

    /// The entry that it defines.
    pub fn name(&self) -> Option<&str> {
        if let Self::Define { name, .. } = self { Some(name) } else { None }
    }

    pub fn value_for(&self, entry: &str) -> Option<&str> {
        match self {
            Self::Define { name, value, .. } if name == entry => Some(value),
            _ => None,
        }
    }

    /// As CMake takes it.
    pub fn word(&self) -> OsString {
        let (flag, value) = match self {
            Self::Define { text, .. } => ("-D", text.as_os_str()),
            Self::Undefine(pattern) => ("-U", pattern.as_ref()),
            Self::Script(path) => ("-C", path.as_os_str()),
        };
        [flag.as_ref(), value].into_iter().collect()
    }
}

const LISTED_TYPES: [&str; 6] = ["configure", "build", "test", "package", "workflow", "all"];
const LOG_LEVELS: [&str; 7] = ["error", "warning", "notice", "status", "verbose", "debug", "trace"];

const SHORT: [&str; 10] = ["-S", "-H", "-B", "-C", "-D", "-U", "-G", "-T", "-A", "-W"];
const WITH_VALUE: [&str; 13] = [
    "--toolchain",
    "--install-prefix",
    "--project-file",
    "--preset",
    "--presets-file",
    "--log-level",
    "--loglevel",
    "--debug-find-pkg",
    "--debug-find-var",
    "--trace-format",
    "--trace-source",
    "--profiling-format",
    "--debugger-pipe",
];
/// CMake may run in another directory, so these are made absolute.
const WITH_OUTPUT_FILE: [&str; 5] = [
    "--trace-redirect",
    "--graphviz",
    "--sarif-output",
    "--profiling-output",
    "--debugger-dap-log",
];
const SWITCHES: [&str; 20] = [
    "-L",
    "-LA",
    "-LH",
    "-LAH",
    "--fresh",
    "--list-presets",
    "-debug",
    "--log-context",
    "--debug-output",
    "--debug-trycompile",
    "--debug-find",
    "--trace",
    "--trace-expand",
    "--warn-uninitialized",
    "--warn-unused-vars",
    "--no-warn-unused-cli",
    "--check-system-vars",
    "--compile-no-warning-as-error",
    "--link-no-warning-as-error",
    "--debugger",
];

/// One of ccmake's options, with its value if that is in the same word.
struct Flag<'a> {
    name: &'a str,
    joined: Option<&'a OsStr>,
}

impl<'a> Flag<'a> {
    fn recognise(word: &'a OsStr) -> Option<Self> {
        let bytes = word.as_encoded_bytes();
        let short = SHORT.iter().any(|name| bytes.starts_with(name.as_bytes()));
        let length = if short { Some(2) } else { bytes.iter().position(|b| b"= ".contains(b)) };
        let (name, rest) = bytes.split_at(length.unwrap_or(bytes.len()));
        let name = str::from_utf8(name).ok()?;
        let value = rest.strip_prefix(b"=").unwrap_or(rest);
        let value = value.strip_prefix(b" ").unwrap_or(value);
        // SAFETY: the bytes are those of an OsStr, less a prefix that is valid UTF-8.
        let value = unsafe { OsStr::from_encoded_bytes_unchecked(value) };
        let flag = Self { name, joined: (!rest.is_empty()).then_some(value) };
        (flag.needs_value() || SWITCHES.contains(&name) || flag.is_manual()).then_some(flag)
    }

    fn needs_value(&self) -> bool {
        [&SHORT[..], &WITH_VALUE, &WITH_OUTPUT_FILE].iter().any(|names| names.contains(&self.name))
    }

    fn is_manual(&self) -> bool {
        self.name.starts_with("--help-")
    }

    /// Whether the word after this option is its value.
    fn takes(&self, next: &OsStr) -> bool {
        let is_type =
            self.name == "--list-presets" && LISTED_TYPES.iter().any(|kind| next == *kind);
        let is_option = next.len() > 1 && next.as_encoded_bytes().starts_with(b"-");
        self.joined.is_none() && !is_option && (self.needs_value() || self.is_manual() || is_type)
    }
}

impl Arguments {
    /// Separates ccmake's options and their values (first) from all other words (second).
    /// ccmake's other spellings of `--help` and `--version` become those.
    pub fn split(args: Vec<OsString>) -> (Vec<OsString>, Vec<OsString>) {
        let (mut theirs, mut others) = (Vec::new(), Vec::new());
        let mut words = args.into_iter().peekable();
        while let Some(word) = words.next() {
            match (word.to_str(), Flag::recognise(&word)) {
                (Some("--"), _) => others.extend([word].into_iter().chain(words.by_ref())),
                (Some("-H" | "-help" | "-usage" | "/?"), _) => others.push("--help".into()),
                (Some("-version" | "/V"), _) => others.push("--version".into()),
                (_, Some(flag)) => {
                    let value = words.next_if(|next| flag.takes(next));
                    theirs.extend([word].into_iter().chain(value));
                    // CMake passes over an empty word, such as that of an unset "$EXTRA".
                    while words.next_if(|next| next.is_empty()).is_some() {}
                }
                (_, None) => others.push(word),
            }
        }
        (theirs, others)
    }

    pub fn parse(args: &[OsString]) -> Result<Self> {
        let mut arguments = Self::default();
        let mut words = args.iter().peekable();
        while let Some(word) = words.next() {
            let Some(flag) = Flag::recognise(word) else {
                let shown = word.display();
                ensure!(!word.as_encoded_bytes().starts_with(b"-"), "unknown option {shown}");
                ensure!(arguments.path.is_none(), "more than one path was given: {shown}");
                arguments.path = Some(word.into());
                continue;
            };
            let spaced = words.next_if(|next| flag.takes(next));
            match flag.joined.or(spaced.map(OsString::as_os_str)) {
                value if flag.is_manual() => {
                    arguments.manual = vec![flag.name.into()];
                    arguments.manual.extend(value.map(OsString::from));
                }
                Some(value) => arguments.take_value(flag.name, value)?,
                None if flag.needs_value() => bail!("{} needs a value", flag.name),
                None => arguments.take_switch(flag.name),
            }
        }
        Ok(arguments)
    }

    fn take_switch(&mut self, name: &str) {
        match name {
            "--fresh" => self.fresh = true,
            "--list-presets" => self.list_presets = true,
            // It makes ccmake log its own drawing.
            "-debug" => {}
            _ => self.always.push(name.into()),
        }
    }

    fn take_value(&mut self, name: &str, value: &OsStr) -> Result<()> {
        ensure!(!value.is_empty() || matches!(name, "-A" | "-T"), "{name} needs a value");
        let text = || {
            let text = value.to_str().map(str::to_owned);
            text.with_context(|| format!("{name} {}: the value is not UTF-8", value.display()))
        };
        let define = |name, kind, value: String| CacheArgument::define(name, Some(kind), &value);
        match name {
            "-S" | "-H" => self.source = Some(value.into()),
            "-B" => self.build = Some(value.into()),
            "-G" => self.generator = Some(text()?),
            "-A" => self.platform = Some(text()?),
            "-T" => self.toolset = Some(text()?),
            "-C" => self.cache.push(CacheArgument::Script(value.into())),
            "-D" => self.cache.push(definition(value)?),
            "-U" => self.cache.push(CacheArgument::Undefine(text()?)),
            "-W" => self.once.push(format!("-W{}", text()?).into()),
            "--toolchain" => {
                self.cache.push(define("CMAKE_TOOLCHAIN_FILE", ValueType::FilePath, text()?));
            }
            "--install-prefix" => {
                ensure!(Path::new(value).is_absolute(), "{name} needs an absolute path");
                self.cache.push(define("CMAKE_INSTALL_PREFIX", ValueType::Path, text()?));
            }
            "--project-file" => self.project_file = Some(text()?),
            "--preset" => self.preset = Some(text()?),
            "--presets-file" => self.presets_file = Some(files::absolute(Path::new(value))),
            "--list-presets" => {
                self.listed_type = Some(one_of(name, &text()?, &LISTED_TYPES)?);
                self.list_presets = true;
            }
            "--log-level" | "--loglevel" => self.pass(name, one_of(name, &text()?, &LOG_LEVELS)?),
            "--trace-format" => self.pass(name, one_of(name, &text()?, &["human", "json-v1"])?),
            _ if WITH_OUTPUT_FILE.contains(&name) => {
                self.pass(name, files::absolute(value.as_ref()))
            }
            _ if WITH_VALUE.contains(&name) => self.pass(name, value),
            _ => bail!("{name} takes no value"),
        }
        Ok(())
    }

    /// The joined form is the one that every version of CMake takes.
    fn pass(&mut self, name: &str, value: impl AsRef<OsStr>) {
        self.always.push([name.as_ref(), "=".as_ref(), value.as_ref()].into_iter().collect());
    }
}

fn one_of(name: &str, value: &str, allowed: &[&str]) -> Result<String> {
    let lower = value.to_lowercase();
    ensure!(allowed.contains(&&*lower), "{name} takes one of {}, not {value}", allowed.join(", "));
    Ok(lower)
}

fn definition(text: &OsStr) -> Result<CacheArgument> {
    let bytes = text.as_encoded_bytes();
    let parts = Assignment::parse(bytes).filter(|parts| !parts.name.is_empty());
    let Assignment { name, kind, value } = parts
        .with_context(|| format!("-D{}: expected NAME=VALUE or NAME:TYPE=VALUE", text.display()))?;
    let [name, value] =
        [name, value].map(|part| String::from_utf8_lossy(&bytes[part]).into_owned());
    Ok(CacheArgument::Define { name, kind, value, text: text.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<OsString> {
        shlex::split(line).unwrap().into_iter().map(OsString::from).collect()
    }

    fn parse(line: &str) -> Arguments {
        Arguments::parse(&words(line)).unwrap()
    }

    #[test]
    fn joined_and_spaced_forms_mean_the_same() {
        let spaced = parse(
            "-S s -B b -C c -D X=1 -U 'Y*' -G Ninja -T t -A a -W no-dev --toolchain f \
             --project-file p --preset q --log-level DEBUG --list-presets all",
        );
        let joined = parse(
            "-Ss -B=b -Cc -DX=1 '-UY*' -GNinja -Tt -Aa -Wno-dev --toolchain=f \
             --project-file=p --preset=q --log-level=debug --list-presets=all",
        );
        assert_eq!(spaced, joined);
        assert_eq!((joined.once, joined.always), (words("-Wno-dev"), words("--log-level=debug")));
    }

    #[test]
    fn a_definition_loses_trailing_spaces_and_one_pair_of_quotes() {
        let define = |name: &str, kind, value: &str, text: &str| CacheArgument::Define {
            name: name.into(),
            kind,
            value: value.into(),
            text: text.into(),
        };
        assert_eq!(
            parse(r#""-DA=x  " "-DB:PATH='a '" '-D"C:D":BOOL=e:f=g'"#).cache,
            [
                define("A", None, "x", "A=x  "),
                define("B", Some(ValueType::Path), "a ", "B:PATH='a '"),
                define("C:D", Some(ValueType::Bool), "e:f=g", r#""C:D":BOOL=e:f=g"#)
            ]
        );
    }

    #[test]
    fn other_words_are_left_in_order() {
        let (theirs, others) =
            Arguments::split(words("explain -S src X --json -D Y=1 --trace dir -version -- -Dz"));
        assert_eq!(theirs, words("-S src -D Y=1 --trace"));
        assert_eq!(others, words("explain X --json dir --version -- -Dz"));
    }

    #[test]
    fn mistakes_are_named() {
        for (line, message) in [
            ("-S", "-S needs a value"),
            ("-B -Dx=1", "-B needs a value"),
            ("-DX", "-DX: expected NAME=VALUE"),
            ("--fresh=1", "--fresh takes no value"),
            ("--install-prefix rel", "absolute path"),
            ("--log-level=loud", "one of error, warning"),
            ("--frsh", "unknown option --frsh"),
            ("a b", "more than one path"),
        ] {
            let error = Arguments::parse(&words(line)).unwrap_err().to_string();
            assert!(error.contains(message), "{line}: {error}");
        }
    }

    #[test]
    fn the_help_names_every_option() {
        let obsolete = ["-H", "--loglevel", "-debug", "--warn-unused-vars"];
        for name in [&SHORT[..], &WITH_VALUE, &WITH_OUTPUT_FILE, &SWITCHES].concat() {
            assert!(ARGUMENTS_HELP.contains(name) || obsolete.contains(&name), "{name}");
        }
    }
}
