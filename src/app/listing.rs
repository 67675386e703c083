//! The rows of each kind of panel.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::values::Values;
use crate::model::probe::Kind;
use crate::model::{OptionId, SHORT, TargetId, Truth, Value};
use crate::project::stale::Stale;
use crate::resolver::{Conflict, NeedStatus, Resolution};
use crate::wording::advice::Steps;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Row {
    /// A sub-heading. The cursor skips it.
    Heading(Value),
    /// A command to copy, or a note. The cursor skips it too.
    Advice(Value),
    /// An index into the resolution's conflicts.
    Conflict(usize),
    /// An index into the view's needs.
    Need(usize),
    /// An index into the stale entries, for one that is no option.
    Hidden(usize),
    /// An index into the notices that go with those.
    Notice(usize),
    Option(OptionId),
    Target(TargetId),
}

/// Each run of rows under its title, unless there are few rows or no two titles.
fn headed(runs: Vec<(Value, Vec<Row>)>, always: bool) -> Vec<Row> {
    let filled = runs.into_iter().filter(|(_, rows)| !rows.is_empty());
    let runs: Vec<_> = filled.collect();
    let is_long = runs.len() > 1 && runs.iter().map(|(_, rows)| rows.len()).sum::<usize>() > SHORT;
    let with_title = |(title, rows): (Value, Vec<Row>)| {
        (always || is_long).then_some(Row::Heading(title)).into_iter().chain(rows)
    };
    runs.into_iter().flat_map(with_title).collect()
}

/// `cjson` for `libcjson`, `cJSON::cJSON` and `cjson/cJSON.h`.
fn stem(name: &str) -> String {
    let name = name.split([':', '/']).next().unwrap_or(name).to_lowercase();
    let name = name.strip_suffix(".h").unwrap_or(&name);
    name.strip_prefix("lib").unwrap_or(name).replace(['-', '_'], "")
}

/// For the options of one group that are shown.
pub(super) fn group_rows(values: &Values, shown: &[OptionId]) -> Vec<Row> {
    let group = values.loaded().groups.containing(shown[0]);
    let shown: FxHashSet<&OptionId> = shown.iter().collect();
    let runs = group.sections(values.model()).iter().map(|section| {
        let options = section.options.iter().filter(|id| shown.contains(id));
        (section.title.clone(), options.copied().map(Row::Option).collect())
    });
    headed(runs.collect(), group.has_owners())
}

/// For options from many groups, in the order of those.
pub(super) fn rows_by_group(values: &Values, options: &[OptionId]) -> Vec<Row> {
    let title = |id: &OptionId| &values.loaded().groups.containing(*id).title;
    let runs = options.chunk_by(|a, b| title(a) == title(b));
    let run =
        |ids: &[OptionId]| (title(&ids[0]).clone(), ids.iter().copied().map(Row::Option).collect());
    headed(runs.map(run).collect(), false)
}

/// The options that a conflict is shown with: not the results and settings of its searches.
pub(super) fn culprits(
    values: &Values,
    needs: &[NeedStatus],
    conflict: &Conflict,
) -> Vec<OptionId> {
    let resolution = values.resolution();
    let missing = resolution.missing_for(conflict.subject);
    let needs = needs.iter().filter(|one| one.alike.iter().any(|id| missing.contains(id)));
    let wanting: Vec<OptionId> = needs.flat_map(|one| resolution.wanting(one)).collect();
    let those = |test: &dyn Fn(OptionId) -> bool| {
        let all = conflict.options.iter().copied();
        Some(all.filter(|&id| values.is_chosen(id) || test(id)).collect::<Vec<_>>())
    };
    (those(&|id| wanting.contains(&id)).filter(|_| !wanting.is_empty()))
        .into_iter()
        .chain(those(&|id| resolution.is_prominent(id)))
        .find(|options| !options.is_empty())
        .unwrap_or_else(|| conflict.options.clone())
}

/// A conflict that comes of the same choices as an earlier one is folded to one row.
pub(super) fn conflict_rows(values: &Values, needs: &[NeedStatus], notes: &[String]) -> Vec<Row> {
    /// What the panel has room for on a screen of 80 columns.
    const WIDTH: usize = 54;
    let steps = Steps::for_needs(values.resolution(), needs, true).lines_within(WIDTH);
    let advice = steps.iter().chain(notes).map(|line| Row::Advice(line.as_str().into()));
    let (mut rows, mut listed) = (Vec::from_iter(advice), FxHashSet::default());
    for (index, conflict) in values.resolution().conflicts().iter().enumerate() {
        rows.push(Row::Conflict(index));
        let culprits = culprits(values, needs, conflict);
        let chosen: Vec<_> = culprits.iter().filter(|&&id| values.is_chosen(id)).collect();
        if chosen.is_empty() || chosen.iter().any(|id| !listed.contains(*id)) {
            listed.extend(culprits.iter().copied());
            rows.extend(culprits.into_iter().map(Row::Option));
        }
    }
    rows
}

/// One for each thing, though a project may try its package, its .pc file and its header.
pub(super) fn folded_needs(resolution: &Resolution) -> Vec<NeedStatus> {
    let mut all: IndexMap<_, NeedStatus> = IndexMap::new();
    for one in resolution.needs() {
        let need = resolution.model().need(one.need);
        let key = (stem(&need.name), one.found as u8, one.required, need.kind == Kind::Program);
        all.entry(key).and_modify(|first| first.alike.extend(&one.alike)).or_insert(one);
    }
    all.into_values().collect()
}

/// Those that are `shown` already keep their order and their heading, so that no row moves when a
/// probe answers.
pub(super) fn need_rows(
    values: &Values,
    needs: &[NeedStatus],
    shown: &[(Value, Value)],
) -> Vec<Row> {
    let place = |(index, need): (usize, &NeedStatus)| {
        let name = &values.model().need(need.need).name;
        let title = match need {
            NeedStatus { found: Truth::True, .. } => "Found",
            NeedStatus { required: true, .. } => "Required",
            _ => "Optional",
        };
        match shown.iter().position(|(other, _)| other == name) {
            Some(at) => (at, shown[at].1.clone(), index),
            None => (shown.len(), title.into(), index),
        }
    };
    let mut all: Vec<_> = needs.iter().enumerate().map(place).collect();
    all.sort_by_key(|&(at, ..)| at);
    let runs = all.chunk_by(|a, b| a.1 == b.1);
    let runs = runs.map(|run| (run[0].1.clone(), run.iter().map(|it| Row::Need(it.2)).collect()));
    // A list that had no headings gets none.
    let runs: Vec<(Value, Vec<Row>)> = runs.collect();
    match shown.first() {
        Some((_, title)) if title.is_empty() => runs.into_iter().flat_map(|run| run.1).collect(),
        first => headed(runs, first.is_some()),
    }
}

/// Notices first, as they are few and affect the whole tree.
pub(super) fn stale_rows(stale: &Stale) -> Vec<Row> {
    let notices = (0..stale.notices.len()).map(Row::Notice).collect();
    let entries = stale.entries().enumerate();
    let rows = entries.map(|(index, entry)| entry.option.map_or(Row::Hidden(index), Row::Option));
    let (options, hidden) = rows.partition(|row| matches!(row, Row::Option(_)));
    let runs = [("This tree", notices), ("Options", options), ("Results of checks", hidden)];
    headed(runs.map(|(title, rows)| (title.into(), rows)).into(), false)
}
