//! A `cmake` command line or a run of `-D` flags, as a README gives them.

use std::ffi::OsString;

use anyhow::{Context, Result, ensure};

use super::requests::definition;
use crate::cmake::{Arguments, CacheArgument};
use crate::model::{Origin, Request, Requests};

#[derive(Default)]
pub struct Pasted {
    pub requests: Requests,
    pub generator: Option<String>,
    /// The words that cannot be applied to an open tree. Directories are left out in silence.
    pub left_out: Vec<String>,
}

impl Pasted {
    /// Whether the text is meant as one, and not as `NAME=value`.
    pub fn is_meant(text: &str) -> bool {
        text.trim_start().starts_with('-')
            || text.split_whitespace().any(is_cmake) && text.contains(" -")
    }

    /// Nothing is expanded or run. Of several commands, the first `cmake` counts.
    pub fn parse(text: &str) -> Result<Self> {
        let joined = text.replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", " ");
        let mut lines = joined.lines().map(|line| line.trim_start().trim_start_matches("$ "));
        let line = lines.find(|line| line.split_whitespace().any(is_cmake)).unwrap_or(&joined);
        let words = shlex::split(line).context("a quote is not closed")?;
        let start = words.iter().position(|word| is_cmake(word)).map_or(0, |at| at + 1);
        let own =
            words[start..].iter().take_while(|word| !["&&", "||", "|", ";"].contains(&&***word));
        let (known, others) = Arguments::split(own.map(OsString::from).collect::<Vec<_>>());
        let arguments = Arguments::parse(&known)?;
        let others = others.iter().chain(&arguments.once).chain(&arguments.always);
        let flags =
            others.map(|word| word.to_string_lossy().into_owned()).filter(|it| it.starts_with('-'));
        let mut pasted =
            Self { generator: arguments.generator, left_out: flags.collect(), ..Self::default() };
        pasted.left_out.extend(arguments.preset.map(|name| format!("--preset {name}")));
        for argument in &arguments.cache {
            match argument {
                // What a shell would expand must not reach the cache as it is written.
                CacheArgument::Define { name, kind, value, .. } if !needs_shell(value) => {
                    pasted.requests.put(name, definition(*kind, value, Origin::User));
                }
                CacheArgument::Undefine(name) if !name.contains(['*', '?', '[']) => {
                    pasted.requests.put(name, Request::remove());
                }
                other => pasted.left_out.push(other.word().to_string_lossy().into_owned()),
            }
        }
        ensure!(
            !pasted.requests.is_empty() || pasted.generator.is_some(),
            "it has no -D or -G that can be applied"
        );
        Ok(pasted)
    }
}

fn is_cmake(word: &str) -> bool {
    matches!(word.rsplit('/').next(), Some("cmake" | "ccmake" | "cmake3" | "cmake.exe"))
}

fn needs_shell(value: &str) -> bool {
    value.contains('`') || value.replace("$ORIGIN", "").replace("$<", "").contains('$')
}
