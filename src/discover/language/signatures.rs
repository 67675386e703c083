//! Failures that the shape of a command shows: too few arguments, a missing keyword, a broken
//! reference.

use super::expect_count;
use crate::discover::data::commands::is_among;
use crate::discover::data::policies::Policy;
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::Item;
use crate::discover::syntax::Command;
use crate::model::Certainty;

/// What CMake asks of a command's arguments before it looks at their meaning.
#[derive(Clone, Copy, Default)]
pub struct Signature {
    pub least: usize,
    /// A position, and the keywords of which one must stand there, if anything does.
    pub keyword: Option<(usize, &'static str)>,
    /// Keywords of which one must stand somewhere.
    pub needs: Option<&'static str>,
}

pub fn check(s: &mut State, signature: Signature, arguments: &[Item]) {
    // Such a list stands for any number of arguments.
    let has_whole_list = arguments.iter().any(|item| s.values.is_open_list(item.value));
    if !has_whole_list && !expect_count(s, arguments, signature.least, usize::MAX) {
        return;
    }
    let word = |item: &Item| s.values.as_str(item.value);
    let is_fixed = |item: &Item| item.when == Guard::ALWAYS && word(item).is_some();
    let misplaced = signature.keyword.and_then(|(at, keywords)| {
        let leading = arguments.get(..=at).filter(|leading| leading.iter().all(is_fixed))?;
        let stray = word(&leading[at]).filter(|word| !is_among(word, keywords))?;
        Some(format!("\"{stray}\" stands where it takes a keyword"))
    });
    let missing = signature.needs.filter(|keywords| {
        arguments.iter().all(|item| word(item).is_some_and(|word| !is_among(word, keywords)))
    });
    let missing = missing.map(|keywords| format!("it lacks {}", keywords.replace(' ', " or ")));
    if let Some(why) = misplaced.or(missing).filter(|_| s.policies.knows_cmake()) {
        s.reject_arguments(arguments, why);
    }
}

/// CMake refuses a broken reference or escape only when its command runs.
pub fn check_words(s: &mut State, command: &Command) {
    if let Some(word) = command.words.iter().find(|word| word.is_broken) {
        let is_strict = s.is_new(Policy::NoAtReferences);
        // A macro's parameter may have any name.
        let is_in_macro = s.stack.frame.bindings.is_some();
        let certainty = if is_in_macro { Certainty::Possible } else { Certainty::Certain };
        let start: String = word.text.chars().take(40).collect();
        s.error(
            is_strict,
            certainty,
            format!("CMake cannot read a reference or an escape in \"{start}\""),
        );
    }
}

/// Notes that the command fails where the keyword is missing, or is followed by nothing or by one
/// of `others`. Most often its value was to come from a variable that is empty.
pub fn expect_value(s: &mut State, arguments: &[Item], keyword: &str, others: &str) {
    let Some(at) = arguments::position(s, arguments, keyword) else {
        if arguments.iter().all(|item| s.values.as_str(item.value).is_some()) {
            s.reject_arguments(arguments, format_args!("it lacks {keyword}"));
        }
        return;
    };
    let is_other =
        |item: &Item| s.values.as_str(item.value).is_some_and(|word| is_among(word, others));
    let rest = &arguments[at + 1..];
    let values = rest.iter().take_while(|item| !is_other(item)).map(|item| item.when);
    let has_value = Vec::from_iter(values);
    let has_value = s.any(has_value);
    let lacks = s.and(arguments[at].when, !has_value);
    s.under(lacks, |s| s.reject_arguments(arguments, format_args!("its {keyword} has no value")));
}
