//! Fixes for the scriptable commands: the same answers as the dialog gives.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Opened, needs, trial};
use crate::cmake::Fence;
use crate::cmake::diagnostics::Severity;
use crate::model::{OptionId, Requests};
use crate::project::fixes::{self, BUDGET, Remedies, Remedy};
use crate::project::{Project, failure};
use crate::resolver::{Conflict, Fix, Goal, Resolution};
use crate::text::printable;
use crate::wording::fix::shortfall;
use crate::wording::{headline, quoted};

/// How long the searches for all conflicts may take together.
const TOTAL_BUDGET: Duration = Duration::from_secs(10);

/// One fix: the options to set, and their values. Null stands for `-U`.
pub type Json = serde_json::Map<String, serde_json::Value>;

#[derive(Default)]
pub struct Offered {
    pub json: Vec<Json>,
    /// The same for people, indented by two spaces.
    pub lines: Vec<String>,
    /// The budget ended the search.
    pub cut_short: bool,
}

impl From<&Remedies> for Offered {
    fn from(remedies: &Remedies) -> Self {
        let offers = remedies.all.iter().zip(1..).map(|(remedy, number)| {
            format!("fix {number}: {} {}", remedy.label(), remedy.caveat())
        });
        let obstacles = remedies.obstacles.iter().map(|obstacle| format!("no fix: {obstacle}"));
        let lines = (remedies.install.iter().cloned())
            .chain(offers)
            .chain(obstacles)
            .chain(remedies.shortfall().map(str::to_owned));
        let fixes = remedies.all.iter().filter_map(Remedy::fix).map(json);
        Self {
            json: fixes.collect(),
            lines: lines.map(|line| format!("  {}", printable(&line))).collect(),
            cut_short: remedies.cut_short,
        }
    }
}

pub fn json(fix: &Fix) -> Json {
    let model = fix.after.model();
    let changes = fix.changes.iter();
    changes.map(|one| (model.name(one.option).to_owned(), one.value.as_deref().into())).collect()
}

/// Certain conflicts come first, and so have the first call on the time.
pub fn for_conflicts(resolution: &Resolution, conflicts: &[&Conflict]) -> Vec<Offered> {
    let start = Instant::now();
    let search = |conflict: &&Conflict| match TOTAL_BUDGET.checked_sub(start.elapsed()) {
        Some(left) => {
            Remedies::search(resolution, &Goal::Clear(conflict.subject), left.min(BUDGET))
        }
        None => Remedies { cut_short: true, ..Remedies::default() },
    };
    conflicts.iter().map(search).map(|remedies| Offered::from(&remedies)).collect()
}

/// One fix for all conflicts. With a single conflict, its lines would say nothing new.
pub fn plan(resolution: &Resolution) -> Offered {
    let remedies = Remedies::plan(resolution, 2 * BUDGET);
    let plan = remedies.all.first().filter(|_| resolution.conflicts().len() > 1);
    let lines = plan.map(|plan| {
        let left = remedies.first_outcome().and_then(shortfall).map(|left| format!(" ({left})"));
        let line =
            format!("plan{}: {} {}", left.unwrap_or_default(), plan.whole_label(), plan.caveat());
        printable(line.trim_end()).into_owned()
    });
    Offered { lines: lines.into_iter().collect(), ..Offered::from(&remedies) }
}

/// What must change for a constrained or unavailable option to have the value that was asked for.
pub fn for_option(resolution: &Resolution, option: OptionId) -> Offered {
    let Some(value) = fixes::wanted_value(resolution, option) else { return Offered::default() };
    let heading = format!("For it to be {}:", printable(quoted(&value)));
    let mut offered =
        Offered::from(&Remedies::search(resolution, &Goal::Reach { option, value }, BUDGET));
    offered.lines.insert(0, heading);
    offered
}

/// Each error of the configure that has just failed, with the options that led there and remedies.
/// Then all else that is wrong, since CMake stops at the first.
pub fn for_failure(project: &Project, requests: &Requests) -> Result<Vec<String>> {
    let mut opened = Opened::probe(project.clone(), requests)?;
    let findings = failure::findings(&opened.project, &opened.loaded, &opened.resolution);
    let errors = findings.into_iter().filter(|one| one.diagnostic.severity == Severity::Error);
    let (mut lines, mut places) = (Vec::new(), Vec::new());
    for finding in errors {
        let place = finding.place().map(|at| format!("{at}: ")).unwrap_or_default();
        lines.push(format!("{place}error: {}", finding.headline()));
        places.extend(finding.diagnostic.location.clone().map(|at| (at, finding.place().cloned())));
        lines.extend(finding.causes);
        lines.extend(Offered::from(&finding.remedies).lines);
    }
    if Fence::here().is_whole() && !places.is_empty() {
        opened = trial::run(opened)?;
    }
    let resolution = &opened.resolution;
    let is_news = |one: &&Conflict| {
        resolution.missing_for(one.subject).is_empty()
            && !places
                .iter()
                .any(|(at, own)| [Some(at), own.as_ref()].contains(&one.location.as_ref()))
    };
    lines.extend(resolution.conflicts().iter().filter(is_news).filter_map(|conflict| {
        Some(
            printable(&format!("{}: {}", conflict.location.as_ref()?, headline(conflict)))
                .into_owned(),
        )
    }));
    lines.extend(needs::lines(resolution));
    lines.extend(plan(resolution).lines);
    lines.extend(needs::steps(resolution));
    Ok(lines)
}
