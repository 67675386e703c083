//! What the words and the call stack of a diagnostic say about options.

use std::path::Path;

use crate::cmake::diagnostics::{Diagnostic, Kind, SearchMode};
use crate::model::{Location, Model, OptionId, Value};
use crate::resolver::{Explanation, Resolution};
use crate::text::words;

const PREFIX_PATH: &str = "CMAKE_PREFIX_PATH";
/// A find module can miss dozens of variables, and then its root is the better thing to give.
const MOST_VARIABLES: usize = 2;

/// The innermost first.
pub fn frames(diagnostic: &Diagnostic) -> impl Iterator<Item = &Location> {
    diagnostic.location.iter().chain(diagnostic.call_stack.iter().map(|frame| &frame.location))
}

pub fn own_frames(diagnostic: &Diagnostic) -> impl Iterator<Item = &Location> {
    frames(diagnostic).filter(|at| Path::new(&*at.file).is_relative() && at.line > 0)
}

/// The innermost frame that is the project's own, and not inside a find module.
pub fn place(diagnostic: &Diagnostic) -> Option<&Location> {
    let is_find_module = |at: &Location| {
        let name = at.file.rsplit(['/', '\\']).next().unwrap_or_default();
        name.starts_with("Find") && name.ends_with(".cmake")
    };
    own_frames(diagnostic).find(|at| !is_find_module(at)).or(diagnostic.location.as_ref())
}

pub fn headline(diagnostic: &Diagnostic) -> String {
    match &diagnostic.kind {
        Kind::MissingPackage { name, .. } => format!("{name} was not found"),
        Kind::NotFound { variables } => format!("nothing was found for {}", variables.join(", ")),
        _ => {
            let mut lines = diagnostic.message.lines().map(str::trim);
            // Projects like to open a message with a row of stars.
            lines.find(|line| line.contains(char::is_alphanumeric)).unwrap_or_default().to_owned()
        }
    }
}

/// The options that a text names, also as `-DNAME`.
pub fn named(text: &str, model: &Model) -> Vec<OptionId> {
    let find = |word: &str| model.find(word).or_else(|| model.find(word.strip_prefix('D')?));
    let mut options: Vec<OptionId> = words(text).filter_map(find).collect();
    options.sort_unstable();
    options.dedup();
    options
}

/// The variables through which a user can point CMake to what it missed, the likeliest first.
pub fn hints(diagnostic: &Diagnostic, resolution: &Resolution) -> Vec<String> {
    let model = resolution.model();
    let is_path =
        |name: &&String| model.find(name).is_some_and(|id| model.option(id).kind.is_path());
    let mut hints: Vec<String> = match &diagnostic.kind {
        Kind::MissingPackage { name, search: SearchMode::Config, .. } => {
            vec![format!("{name}_DIR"), format!("{name}_ROOT")]
        }
        Kind::MissingPackage { name, search: SearchMode::Module, variables } => {
            let own_root = words(&diagnostic.message).find(|word| word.ends_with("_ROOT_DIR"));
            let root = own_root.map_or_else(|| format!("{name}_ROOT"), str::to_owned);
            let variables = variables.iter().filter(is_path).take(MOST_VARIABLES).cloned();
            std::iter::once(root).chain(variables).collect()
        }
        Kind::MissingPackage { search: SearchMode::PkgConfig, .. } => Vec::new(),
        Kind::NotFound { variables } => variables.iter().filter(is_path).cloned().collect(),
        Kind::Wanted { variables } => return variables.clone(),
        Kind::Other => match unfound(&diagnostic.message, resolution) {
            none if none.is_empty() => return none,
            some => some,
        },
        _ => return Vec::new(),
    };
    hints.push(PREFIX_PATH.to_owned());
    hints
}

/// The failed searches that a project's own message speaks of, by variable or by package.
fn unfound(message: &str, resolution: &Resolution) -> Vec<String> {
    let failed = resolution.model().options().filter(|(_, option)| {
        let is_meant = |word: &str| {
            let bare = word.strip_prefix("lib").unwrap_or(word);
            let is_package =
                |package: &Value| [word, bare].iter().any(|w| package.eq_ignore_ascii_case(w));
            word == &*option.name || option.package().is_some_and(is_package)
        };
        option.saved.as_ref().is_some_and(|saved| Value::is_not_found(&saved.value))
            && words(message).any(is_meant)
    });
    failed.take(MOST_VARIABLES).map(|(_, option)| option.name.to_string()).collect()
}

/// Without the hints that merely were not given, which are remedies rather than causes.
pub fn relevant_part(mut explanation: Explanation, resolution: &Resolution) -> Explanation {
    explanation.causes.retain(|cause| {
        let is_blank = cause.value.is_empty() || Value::is_not_found(&cause.value);
        !is_blank || cause.constrained || resolution.requested(cause.option).is_some()
    });
    explanation.unknowns.clear();
    explanation
}

/// Whether the message has an item of the value as a word or a file's name, or the error is in that
/// file.
pub fn quotes(diagnostic: &Diagnostic, value: &str) -> bool {
    /// Anything shorter turns up by chance.
    const SHORTEST: usize = 3;
    let is_edge = |c: char| c.is_whitespace() || "\"'`:;,()=".contains(c);
    let mut items = value.split([';', ' ']).filter(|item| item.len() >= SHORTEST);
    let words = || diagnostic.message.split(is_edge).map(|word| word.trim_end_matches('.'));
    let is_stem = |word: &str, item: &str| Path::new(word).file_stem().is_some_and(|s| s == item);
    items.any(|item| words().any(|word| word == item || is_stem(word, item)))
        || own_frames(diagnostic).any(|at| Path::new(value).ends_with(&*at.file))
        || frames(diagnostic).any(|at| *at.file == *value)
}
