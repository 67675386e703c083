//! The rows of the panels that are no plain lists: headings, conflicts and needs.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::App;
use super::view::Row;
use crate::model::probe::Kind;
use crate::model::{Group, OptionId, SHORT, Truth, Value};
use crate::resolver::{Conflict, Standing};
use crate::wording::advice::Steps;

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

impl App {
    pub(super) fn group_rows(&self, group: &Group) -> Vec<Row> {
        let runs = group.sections(self.model()).iter().map(|section| {
            let shown = section.options.iter().copied().filter(|&id| self.is_shown(id));
            (section.title.clone(), shown.map(Row::Option).collect())
        });
        headed(runs.collect(), group.has_owners())
    }

    /// For options from many groups, in the order of those.
    pub(super) fn rows_by_group(&self, options: &[OptionId]) -> Vec<Row> {
        let title = |id: &OptionId| &self.loaded.groups.containing(*id).title;
        let runs = options.chunk_by(|a, b| title(a) == title(b));
        let run = |ids: &[OptionId]| {
            (title(&ids[0]).clone(), ids.iter().copied().map(Row::Option).collect())
        };
        headed(runs.map(run).collect(), false)
    }

    fn is_chosen(&self, id: OptionId) -> bool {
        self.resolution.requested(id).is_some() || self.resolution.edit(id).is_some()
    }

    /// The options that a conflict is shown with: not the results and settings of its searches.
    pub(super) fn culprits(&self, conflict: &Conflict) -> Vec<OptionId> {
        let resolution = &self.resolution;
        let missing = resolution.missing_for(conflict.subject);
        let needs =
            self.view.needs.iter().filter(|one| one.alike.iter().any(|id| missing.contains(id)));
        let wanting: Vec<OptionId> = needs.flat_map(|one| resolution.wanting(one)).collect();
        let those = |test: &dyn Fn(OptionId) -> bool| {
            let all = conflict.options.iter().copied();
            Some(all.filter(|&id| self.is_chosen(id) || test(id)).collect::<Vec<_>>())
        };
        (those(&|id| wanting.contains(&id)).filter(|_| !wanting.is_empty()))
            .into_iter()
            .chain(those(&|id| resolution.is_prominent(id)))
            .find(|options| !options.is_empty())
            .unwrap_or_else(|| conflict.options.clone())
    }

    /// A conflict that comes of the same choices as an earlier one is folded to one row.
    pub(super) fn conflict_rows(&self) -> Vec<Row> {
        /// What the panel has room for on a screen of 80 columns.
        const WIDTH: usize = 54;
        let steps = Steps::for_needs(&self.resolution, &self.view.needs, true).lines_within(WIDTH);
        let advice =
            steps.iter().chain(&self.view.notes).map(|line| Row::Advice(line.as_str().into()));
        let (mut rows, mut listed) = (Vec::from_iter(advice), FxHashSet::default());
        for (index, conflict) in self.resolution.conflicts().iter().enumerate() {
            rows.push(Row::Conflict(index));
            let culprits = self.culprits(conflict);
            let chosen: Vec<_> = culprits.iter().filter(|&&id| self.is_chosen(id)).collect();
            if chosen.is_empty() || chosen.iter().any(|id| !listed.contains(*id)) {
                listed.extend(culprits.iter().copied());
                rows.extend(culprits.into_iter().map(Row::Option));
            }
        }
        rows
    }

    /// One for each thing, though a project may try its package, its .pc file and its header.
    pub(super) fn folded_needs(&self) -> Vec<Standing> {
        let mut all: IndexMap<_, Standing> = IndexMap::new();
        for one in self.resolution.needs() {
            let need = self.model().need(one.need);
            let key = (stem(&need.name), one.found as u8, one.required, need.kind == Kind::Program);
            all.entry(key).and_modify(|first| first.alike.extend(&one.alike)).or_insert(one);
        }
        all.into_values().collect()
    }

    pub(super) fn need_rows(&self) -> Vec<Row> {
        let title = |index: &usize| match &self.view.needs[*index] {
            Standing { found: Truth::True, .. } => "Found",
            Standing { required: true, .. } => "Required",
            _ => "Optional",
        };
        let all: Vec<usize> = (0..self.view.needs.len()).collect();
        let run =
            |run: &[usize]| (title(&run[0]).into(), run.iter().copied().map(Row::Need).collect());
        headed(all.chunk_by(|a, b| title(a) == title(b)).map(run).collect(), false)
    }

    /// Notices first, as they are few and bear on the whole tree.
    pub(super) fn stale_rows(&self) -> Vec<Row> {
        let notices = (0..self.stale.notices.len()).map(Row::Notice).collect();
        let entries = self.stale.entries().enumerate();
        let rows =
            entries.map(|(index, entry)| entry.option.map_or(Row::Hidden(index), Row::Option));
        let (options, hidden) = rows.partition(|row| matches!(row, Row::Option(_)));
        let runs = [("This tree", notices), ("Options", options), ("Results of checks", hidden)];
        headed(runs.map(|(title, rows)| (title.into(), rows)).into(), false)
    }
}
