//! `cmtui explain` for a target.

use anyhow::Result;
use serde::Serialize;

use super::json::{CauseJson, Place, Report};
use super::{Opened, Status, fixes, output};
use crate::model::{TargetId, Truth};
use crate::project::fixes::{BUDGET, Remedies, Remedy};
use crate::resolver::Goal;
use crate::text::printable;
use crate::wording::built;

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    report: Report<'a>,
    name: &'a str,
    #[serde(flatten)]
    place: Place,
    /// Null where only a configure can tell.
    built: Option<bool>,
    causes: Vec<CauseJson<'a>>,
    fixes: Vec<fixes::Json>,
    smallest: Option<fixes::Json>,
}

pub(super) fn explain(opened: &Opened, id: TargetId, json: bool) -> Result<Status> {
    let resolution = &opened.resolution;
    let (target, built) = (&resolution.model().targets[id], resolution.is_built(id));
    let remedies = Remedies::search(resolution, &Goal::Build(id), BUDGET);
    let (offered, smallest) = (fixes::Offered::from(&remedies), remedies.smallest(resolution, id));
    if json {
        let explanation = resolution.explain_condition(target.built);
        output::json(&Json {
            report: Report::new(opened, &[], &Vec::from_iter(resolution.conflicts())),
            name: &target.name,
            place: Some(&target.location).into(),
            built: (built != Truth::Unknown).then_some(built == Truth::True),
            causes: CauseJson::all(resolution, explanation),
            fixes: offered.json,
            smallest: smallest.as_ref().map(fixes::json),
        })?;
    } else {
        let mut lines = vec![format!("{}  [target, at {}]", target.name, target.location)];
        lines.extend(built::story(resolution, id));
        lines.extend(offered.lines);
        let only = smallest.filter(|fix| !fix.changes.is_empty());
        lines.extend(only.map(|fix| Remedy::Only(fix.into()).whole_label()));
        output::lines(lines.iter().map(|line| printable(line)))?;
    }
    Ok(Status::of(resolution))
}
