//! Commands that compute text: `string()`, `math()` and those for paths.

use super::Walk;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::pieces_of;
use crate::discover::text::{self, Failure, path};
use crate::model::{Case, ValueType};

impl Walk<'_> {
    /// Assigns to the variable that the argument at `index` names.
    pub(super) fn assign_output(&mut self, arguments: &[Item], index: Option<usize>, value: Val) {
        if let Some(name) = index.and_then(|index| arguments.get(index)) {
            self.each_text(name.value, |walk, name| walk.assign(name, value));
        }
    }

    pub(super) fn joined(&mut self, arguments: &[Item]) -> Val {
        let parts: Vec<Val> = arguments
            .iter()
            .map(|item| self.values.choice(item.when, item.value, Val::EMPTY))
            .collect();
        self.values.concat(&parts)
    }

    pub(super) fn string(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let words: Vec<&str> = outline.iter().map(|word| &**word).collect();
        let (value, output) = match words[..] {
            [operation @ ("APPEND" | "PREPEND" | "CONCAT"), _, ..] => {
                let more = self.joined(&arguments[2..]);
                let old = if operation == "CONCAT" {
                    Val::UNSET
                } else {
                    self.read_named(arguments[1].value, Self::read)
                };
                let parts = if operation == "PREPEND" { [more, old] } else { [old, more] };
                (self.values.concat(&parts), Some(1))
            }
            [operation @ ("TOUPPER" | "TOLOWER"), _, _, ..] => {
                self.require(&arguments[1..3]);
                let case = if operation == "TOUPPER" { Case::Upper } else { Case::Lower };
                (self.values.cased(case, arguments[1].value), Some(2))
            }
            ["COMPARE", operator @ ("EQUAL" | "NOTEQUAL"), _, _, _] => {
                let equal = self.values.equal(arguments[2].value, arguments[3].value);
                (
                    self.values.flag(if operator == "EQUAL" { equal } else { !equal }, ["1", "0"]),
                    Some(4),
                )
            }
            ["CONFIGURE", template, _, ref flags @ ..]
                if self.values.as_str(arguments[1].value).is_some() =>
            {
                let is_plain =
                    !template.contains('\\') && (flags.is_empty() || !template.contains("${"));
                let value = match text::configure(template, &mut self.patterns) {
                    Ok(text) if is_plain => match pieces_of(&text) {
                        Some(pieces) => self.pieces(&pieces),
                        None => arguments[1].value,
                    },
                    _ => self.values.opaque(Doubt::intricate()),
                };
                self.patterns.captured = None;
                (value, Some(2))
            }
            _ => (self.compute(arguments, text::string), text::string_output(&words)),
        };
        self.assign_output(arguments, output, value);
        if let ["JSON", _, "ERROR_VARIABLE", _, ..] = words[..] {
            self.assign_unknown(arguments[3].value, Doubt::about("the result of string(JSON)"));
        }
    }

    /// Notes that the current command fails where one of these arguments is missing.
    fn require(&mut self, arguments: &[Item]) {
        let present = self.values.logic.all(arguments.iter().map(|item| item.when));
        if present != Guard::ALWAYS {
            let message = format!(
                "{}() at {} lacks an argument, as a variable is empty",
                self.site.command.name,
                self.location()
            );
            self.fault(!present, self.certainty_of_shape(arguments), message);
        }
    }

    /// Sets `CMAKE_MATCH_<n>`.
    pub(super) fn capture(&mut self, groups: &[String]) {
        self.set_captures(|walk, group| match group {
            Some(index) => walk.values.text(groups.get(index).map_or("", String::as_str)),
            None => walk
                .values
                .text(&groups.iter().rposition(|group| !group.is_empty()).unwrap_or(0).to_string()),
        });
    }

    pub(super) fn capture_unknown(&mut self, arguments: &[Val]) {
        self.set_captures(|walk, _| walk.values.made_from(arguments));
    }

    fn set_captures(&mut self, value: impl Fn(&mut Self, Option<usize>) -> Val) {
        for group in self.switches.captures_read.clone() {
            let value = value(self, group);
            self.define_as(
                &group.map_or("CMAKE_MATCH_COUNT".into(), |index| format!("CMAKE_MATCH_{index}")),
                value,
            );
        }
    }

    pub(super) fn math(&mut self, arguments: &[Item]) {
        let value = self.compute(arguments, |words, _| text::math(words));
        self.assign_output(arguments, Some(1), value);
    }

    pub(super) fn separate_arguments(&mut self, arguments: &[Item]) {
        let Some((name, rest)) = arguments.split_first() else { return };
        let text =
            rest.last().map_or_else(|| self.read_named(name.value, Self::read), |text| text.value);
        let is_quoting = !rest.is_empty();
        let value = self.compute(&[Item::always(text)], |words, _| match is_quoting {
            true => shlex::split(words[0]).map(|words| words.join(";")).ok_or(Failure::Unsupported),
            false => Ok(words[0].replace(' ', ";")),
        });
        self.assign_output(arguments, Some(0), value);
    }

    pub(super) fn filename_component(&mut self, arguments: &[Item]) {
        let current = self.directory().source.clone();
        let value = self.compute(arguments, |words, _| path::filename_component(words, &current));
        match arguments {
            [name, .., last] if self.values.as_str(last.value) == Some("CACHE") => {
                let kind = self.values.text(ValueType::String.as_str());
                self.each_text(name.value, |walk, name| {
                    walk.set_cached(name, value, (kind, Val::EMPTY), false)
                });
            }
            _ => self.assign_output(arguments, Some(0), value),
        }
    }

    pub(super) fn cmake_path(&mut self, arguments: &[Item]) {
        let [operation, variable, rest @ ..] = arguments else { return };
        let name = self.values.as_text(operation.value).unwrap_or_default();
        let answers = ["GET", "HAS_", "IS_", "COMPARE", "NATIVE_PATH", "CONVERT", "HASH"]
            .iter()
            .any(|start| name.starts_with(start));
        let named =
            rest.iter().position(|item| self.values.as_str(item.value) == Some("OUTPUT_VARIABLE"));
        let normalises =
            rest.last().is_some_and(|item| self.values.as_str(item.value) == Some("NORMALIZE"));
        let (inputs, output) = match named {
            Some(at) => (&rest[..at], at + 3),
            None if answers => {
                let last = rest.len().saturating_sub(1 + usize::from(normalises));
                (&rest[..last], last + 2)
            }
            None => (rest, 1),
        };
        let text = Item::always(self.read_named(variable.value, Self::read));
        let current = self.directory().source.clone();
        let value = self.compute(&[&[*operation, text], inputs].concat(), |words, _| {
            path::cmake_path(words, &current)
        });
        self.assign_output(arguments, Some(output), value);
    }
}
