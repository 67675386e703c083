//! Names that were given a value, that the project does not know, and that nearly match one it
//! does.
//!
//! CMake warns of an unused `-D` only afterwards, only once, and without the name that was meant.

use std::collections::BTreeSet;

use super::Finding;
use crate::cmake::diagnostics::{Diagnostic, Kind, Severity};
use crate::model::{OptionDef, Request, Role, Value, slips_between};
use crate::project::Project;
use crate::project::fixes::{Remedies, Remedy};
use crate::resolver::Resolution;
use crate::text::words;
use crate::wording::assignment;

/// Each suspect is compared with every name, so their number is bounded.
const MOST_SUSPECTS: usize = 50;

pub struct Typo {
    pub given: String,
    nearest: String,
    value: Value,
}

pub fn is_known(option: &OptionDef) -> bool {
    option.declared_at.is_some()
        || !option.help.is_empty()
        || option.default.is_some()
        || !matches!(option.role, Role::Project | Role::CMake)
}

/// `resolution` must be of a full load: an unconfigured project's options are not known otherwise.
pub fn all(project: &Project, resolution: &Resolution) -> Vec<Typo> {
    let model = resolution.model();
    let unknown = model.options().filter(|(_, option)| !is_known(option));
    let suspects = unknown.filter_map(|(id, option)| Some((option, resolution.requested(id)?)));
    let typos = suspects.take(MOST_SUSPECTS).filter_map(|(suspect, value)| {
        let given = &*suspect.name;
        // CMake has many variables that differ in little more than a language's name.
        let tolerance = match suspect.role {
            Role::CMake => 1,
            _ => (given.len() / 5).clamp(1, 3),
        };
        let known = model.options().map(|(_, option)| option).filter(|option| {
            is_known(option) && option.name.len().abs_diff(given.len()) <= tolerance
        });
        let distance = |option: &OptionDef| slips_between(given, &option.name);
        let nearest =
            known.min_by_key(|one| distance(one)).filter(|one| distance(one) <= tolerance)?;
        Some(Typo { given: given.to_owned(), nearest: nearest.name.to_string(), value })
    });
    let mut typos: Vec<Typo> = typos.collect();
    if !typos.is_empty() {
        // A project may expand a variable that it neither declares nor tests.
        let declarations = model.options().filter_map(|(_, option)| option.declared_at.as_ref());
        let rules = model.rules().filter_map(|(_, rule)| rule.location.as_ref());
        for file in declarations.chain(rules).map(|at| &*at.file).collect::<BTreeSet<_>>() {
            let text = project.listfile(file);
            typos.retain(|typo| !words(&text).any(|word| word == typo.given));
        }
    }
    typos
}

impl Typo {
    pub fn message(&self) -> String {
        format!("the project does not use {}; did you mean {}?", self.given, self.nearest)
    }

    pub(super) fn into_finding(self) -> Finding {
        let diagnostic = Diagnostic {
            severity: Severity::Warning,
            location: None,
            command: None,
            message: self.message(),
            call_stack: Vec::new(),
            kind: Kind::UnusedVariables,
        };
        let rename = Remedy::Edit {
            label: format!("set {} instead", assignment(&self.nearest, &self.value)),
            requests: vec![
                (self.given, Request::remove()),
                (self.nearest, Request::set(self.value)),
            ],
        };
        let remedies = Remedies { all: vec![rename], ..Remedies::default() };
        Finding {
            diagnostic,
            causes: Vec::new(),
            culprit: None,
            excerpt: Vec::new(),
            remedies,
            avoided: false,
        }
    }
}
