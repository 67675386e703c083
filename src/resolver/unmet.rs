//! What an unavailable option is waiting for, said once and in terms of options where it can be.

use super::Resolution;
use crate::model::{OptionId, Stage, Value, ValueType};

impl Resolution {
    /// Completes "needs ...". `written` is the project's condition, and `direct_causes` are the
    /// options whose values keep it from holding. `missing` names what probes did not find.
    pub(super) fn unmet(
        &self,
        option: OptionId,
        written: &str,
        direct_causes: &[(OptionId, Stage)],
        missing: &str,
    ) -> String {
        let find = |name: &str| {
            let mut direct_causes = direct_causes.iter().map(|&(id, _)| id);
            let copy = || direct_causes.find(|&id| self.model.name(id).eq_ignore_ascii_case(name));
            self.model.find(name).or_else(copy)
        };
        let own = format!("NOT DEFINED {}", self.model.name(option));
        let (mut wanted, mut is_explained) = (Vec::new(), false);
        for term in split(written, "AND").into_iter().filter(|term| *term != own) {
            let switches = split(term, "OR").into_iter().map(|one| {
                let (name, is_on) =
                    one.strip_prefix("NOT ").map_or((one, true), |name| (name, false));
                Some((
                    find(name).filter(|&id| self.model.option(id).kind == ValueType::Bool)?,
                    is_on,
                ))
            });
            let mut named = term.split([' ', '(', ')', '"']).filter_map(find);
            let blamed = named.find(|id| direct_causes.iter().any(|(other, _)| other == id));
            let text = match (switches.collect::<Option<Vec<_>>>(), blamed) {
                (Some(all), _)
                    if all.iter().any(|&(id, on)| Value::is_true(&self.value(id)) == on) =>
                {
                    continue;
                }
                (Some(all), _) => {
                    let settings = all.iter().map(|&(id, on)| self.setting(id, on));
                    settings.collect::<Vec<_>>().join(" or ")
                }
                (None, Some(id)) if is_comparison(term, self.model.name(id)) => {
                    match &*self.value(id) {
                        "" => term.to_owned(),
                        value => format!("{term} (it is {value})"),
                    }
                }
                (None, None) if !missing.is_empty() => continue,
                (None, None) if term.ends_with("_FOUND") => {
                    is_explained = true;
                    term.to_owned()
                }
                (None, None) if !direct_causes.is_empty() => continue,
                (None, _) => term.to_owned(),
            };
            is_explained |= blamed.is_some();
            wanted.extend((!wanted.contains(&text)).then_some(text));
        }
        if wanted.is_empty() && !missing.is_empty() {
            return format!("{missing} (not found)");
        } else if !is_explained && !direct_causes.is_empty() {
            return self.any_change(direct_causes);
        }
        let several = wanted.len() > 1;
        let enclose = |text: String| match several && text.to_lowercase().contains(" or ") {
            true => format!("({text})"),
            false => text,
        };
        let all = wanted.into_iter().map(enclose).collect::<Vec<_>>().join(" and ");
        if all.is_empty() { written.to_owned() } else { all }
    }

    fn setting(&self, option: OptionId, is_on: bool) -> String {
        format!("{} = {}", self.model.name(option), Value::from_bool(is_on))
    }

    /// For a condition on the project's own variables: one of the options behind those must change.
    fn any_change(&self, direct_causes: &[(OptionId, Stage)]) -> String {
        const NAMED: usize = 3;
        let change = |&(id, stage): &(OptionId, Stage)| {
            let (name, value) = (self.model.name(id), self.text_at(id, stage).unwrap_or_default());
            match self.model.option(id).kind {
                ValueType::Bool => self.setting(id, !Value::is_true(&value)),
                _ if value.is_empty() => format!("a value for {name}"),
                _ => format!("another {name} than {value}"),
            }
        };
        let named = direct_causes.iter().take(NAMED).map(change).collect::<Vec<_>>().join(" or ");
        match direct_causes.len().saturating_sub(NAMED) {
            0 => named,
            more => format!("{named} or {more} more"),
        }
    }
}

fn is_comparison(term: &str, name: &str) -> bool {
    let term = term.strip_prefix("NOT ").unwrap_or(term);
    term.split_once(' ').is_some_and(|(first, rest)| {
        first == name && !rest.contains("OR ") && !rest.contains("AND ")
    })
}

/// The operands of a connective that stands outside all brackets, with their own brackets off.
fn split<'a>(mut condition: &'a str, connective: &str) -> Vec<&'a str> {
    let outside = |text: &'a str| {
        let mut depth = 0_usize;
        text.char_indices().filter_map(move |(at, letter)| {
            depth = (depth + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
            (depth == 0).then_some(at)
        })
    };
    while condition.starts_with('(') && outside(condition).next() == Some(condition.len() - 1) {
        condition = condition[1..condition.len() - 1].trim();
    }
    let places = |word: &str| {
        let word = format!(" {word} ");
        outside(condition).filter(|&at| condition[at..].starts_with(&word)).collect::<Vec<_>>()
    };
    let cuts = places(connective);
    // CMake gives AND no precedence over OR, so a mixture stays whole.
    if cuts.is_empty() || !places(if connective == "AND" { "OR" } else { "AND" }).is_empty() {
        return vec![condition];
    }
    let starts = [0].into_iter().chain(cuts.iter().map(|at| at + connective.len() + 2));
    let ends = cuts.iter().copied().chain([condition.len()]);
    starts
        .zip(ends)
        .flat_map(|(start, end)| split(condition.get(start..end).unwrap_or(""), connective))
        .collect()
}
