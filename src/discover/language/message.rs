//! `message()`, which matters where it stops the configure.

use super::strings::joined;
use crate::discover::data::policies::Policy;
use crate::discover::findings::Cause;
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State, arguments};
use crate::discover::syntax::{Command, Piece, Word};
use crate::model::{Part, Value};

/// Its text is worked out only for an error.
pub fn message(s: &mut State, command: &Command) {
    const MAY_FAIL: [&str; 4] = ["FATAL_ERROR", "SEND_ERROR", "DEPRECATION", "AUTHOR_WARNING"];
    let Some((mode, words)) = command.words.split_first() else {
        return s.reject_arguments(&[], "it has no arguments");
    };
    if mode.literal().is_some_and(|mode| !MAY_FAIL.contains(&mode)) || s.stack.is_in_cmakes_file() {
        return;
    }
    let is_text = mode.pieces.is_some() && mode.reference().is_none() && !mode.may_split();
    if is_text {
        return;
    }
    let mode = arguments::evaluate(s, mode);
    let modes = s.values.items(mode);
    let Some(mode) = modes.first().filter(|mode| s.values.is_settled(mode.value)) else { return };
    let mut is_error = Guard::NEVER;
    for word in MAY_FAIL {
        let is = s.equals(mode.value, word);
        let fails = if is == Guard::NEVER { is } else { is_fatal(s, word) };
        let fails = s.all([is, fails, mode.when]);
        is_error = s.or(is_error, fails);
    }
    s.under(is_error, |s| {
        let parts = [&modes[1..], &arguments::of(s, words)].concat();
        let written: String = words.iter().map(without_references).collect();
        let text = joined(s, &parts);
        let switches = s.stack.switches(&mut s.values);
        s.fail(switches, Cause::Message(text, written.into()));
    });
}

fn is_fatal(s: &mut State, mode: &str) -> Guard {
    let cached = |name| s.tree.result(name).map(|value| Value::is_true(&value));
    let by_flag = |categories: [&str; 2]| {
        s.tree.warnings.iter().rev().find_map(|flag| {
            let (setting, category) = flag.rsplit_once('=').or_else(|| flag.split_once("no-"))?;
            categories.contains(&category).then_some(setting == "-Werror")
        })
    };
    match mode {
        "AUTHOR_WARNING" => {
            let by_cache = cached("CMAKE_SUPPRESS_DEVELOPER_ERRORS").map(|suppresses| !suppresses);
            by_flag(["dev", "author"]).or(by_cache).unwrap_or(false).into()
        }
        "DEPRECATION" => match by_flag(["deprecated"; 2]).or_else(|| by_flag(["dev", "author"])) {
            Some(is_error) => is_error.into(),
            None => {
                let (asked, ignored) =
                    (s.is_on("CMAKE_ERROR_DEPRECATED"), s.is_new(Policy::NoDeprecationVariables));
                s.and(asked, !ignored)
            }
        },
        _ => Guard::ALWAYS,
    }
}

/// The word with `...` in place of each `${NAME}`.
fn without_references(word: &Word) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Reference(..) => Part::GAP.to_owned(),
    };
    word.pieces.as_ref().map_or(word.text.to_string(), |pieces| pieces.iter().map(text).collect())
}
