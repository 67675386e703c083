//! What only a configure can tell, in words.

use std::fmt::{self, Display};

use indexmap::IndexSet;

use super::{NAMED, listed};
use crate::model::UnknownKind;

/// Completes "It depends on ...".
impl Display for UnknownKind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Found(name) => write!(out, "whether {name} is found"),
            Self::Place(name) => write!(out, "where {name} is found"),
            Self::Variable(name) => write!(out, "what is found for {name}"),
            Self::Check(name) => write!(out, "the check for {name}"),
            Self::Size(name) => write!(out, "the size for {name}"),
            Self::Lost(what) | Self::Other(what) => out.write_str(what),
        }
    }
}

/// A few lines for them all. The searches share one.
pub fn describe_unknowns(unknowns: IndexSet<&UnknownKind>) -> Vec<String> {
    let (mut sought, mut others) = (Vec::new(), Vec::new());
    for &what in &unknowns {
        match what {
            UnknownKind::Found(name) => sought.push(&**name),
            UnknownKind::Lost(_) => {}
            _ => others.push(what.to_string()),
        }
    }
    let verb = if sought.len() == 1 { "is" } else { "are" };
    let searches =
        (!sought.is_empty()).then(|| format!("whether {} {verb} found", listed(&sought, NAMED)));
    let mut all: Vec<String> = searches.into_iter().chain(others).collect();
    if all.is_empty() && !unknowns.is_empty() {
        return vec!["cmtui cannot follow the project's code here; a configure will tell".into()];
    }
    if all.len() > NAMED {
        let more = all.len() + 1 - NAMED;
        all.splice(NAMED - 1.., [format!("{more} more things that only a configure can tell")]);
    }
    all.into_iter().map(|what| format!("it depends on {what}")).collect()
}
