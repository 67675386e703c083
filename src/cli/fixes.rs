//! Fixes for the scriptable commands: the same answers as the dialog gives.

use std::time::{Duration, Instant};

use crate::model::OptionId;
use crate::project::fixes::{self, BUDGET};
use crate::project::wording::quoted;
use crate::resolver::{Conflict, Fix, Fixes, Goal, Resolution};
use crate::text::printable;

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

impl From<Fixes> for Offered {
    fn from(answer: Fixes) -> Self {
        let offers = answer.fixes.iter().zip(1..).map(|(fix, number)| {
            let caveats = fixes::caveats(fix).join("; ");
            let caveats = if caveats.is_empty() { caveats } else { format!(" ({caveats})") };
            format!("fix {number}: {}{caveats}", fixes::summary(fix))
        });
        let obstacles =
            answer.obstacles.iter().map(|one| format!("no fix: {}", fixes::obstacle(one)));
        let lines = offers.chain(obstacles).chain(fixes::shortfall(&answer).map(str::to_owned));
        Self {
            json: answer.fixes.iter().map(json).collect(),
            lines: lines.map(|line| format!("  {}", printable(&line))).collect(),
            cut_short: answer.cut_short,
        }
    }
}

fn json(fix: &Fix) -> Json {
    let model = fix.after.model();
    let changes = fix.changes.iter();
    changes.map(|one| (model.name(one.option).to_owned(), one.value.as_deref().into())).collect()
}

/// Certain conflicts come first, and so have the first call on the time.
pub fn for_conflicts(resolution: &Resolution, conflicts: &[&Conflict]) -> Vec<Offered> {
    let start = Instant::now();
    let search = |conflict: &&Conflict| match TOTAL_BUDGET.checked_sub(start.elapsed()) {
        Some(left) => resolution.fixes(&Goal::Clear(conflict.subject), left.min(BUDGET)),
        None => Fixes { cut_short: true, ..Fixes::default() },
    };
    conflicts.iter().map(search).map(Offered::from).collect()
}

/// What must change for a constrained or unavailable option to have the value that was asked for.
pub fn for_option(resolution: &Resolution, option: OptionId) -> Offered {
    let Some(value) = fixes::wanted_value(resolution, option) else { return Offered::default() };
    let heading = format!("For it to be {}:", printable(quoted(&value)));
    let mut offered = Offered::from(resolution.fixes(&Goal::Reach { option, value }, BUDGET));
    offered.lines.insert(0, heading);
    offered
}
