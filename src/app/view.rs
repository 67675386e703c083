//! The panels, the rows of the open one, and the cursor.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use super::listing::Row;
use super::values::Values;
use super::{Viewport, listing};
use crate::model::probe::Kind;
use crate::model::{Certainty, NeedId, OptionId, TargetId, Truth, Value};
use crate::resolver::{NeedStatus, Resolution};
use crate::wording::advice;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PanelKey {
    Conflicts,
    /// What the last configure added or changed.
    New,
    Changed,
    Pinned,
    Stale,
    Needs,
    /// Those that the last search found.
    Targets,
    /// The switches on which most of a large project hangs.
    Main,
    Group(Value),
}

impl PanelKey {
    pub fn title(&self) -> &str {
        match self {
            Self::Conflicts => "Conflicts",
            Self::New => "New",
            Self::Changed => "Changed",
            Self::Pinned => "Pinned",
            Self::Stale => "Stale",
            Self::Needs => "Needs",
            Self::Targets => "Targets",
            Self::Main => "Main",
            Self::Group(title) => title,
        }
    }

    /// Whether it is a part of the one long list of options.
    fn lists_options(&self) -> bool {
        matches!(self, Self::Main | Self::Group(_))
    }
}

#[derive(Debug, Clone)]
pub struct Panel {
    pub key: PanelKey,
    /// Those that it shows. The Conflicts, Stale and Needs panels take their rows from the
    /// resolution instead.
    pub options: Vec<OptionId>,
}

/// What happened to a row lately.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// The last configure added it.
    New,
    /// The last configure changed it.
    Changed,
    /// The last edit changed it, by way of a rule.
    Moved,
}

/// What tells a row from one model to the next, where ids and indices mean nothing.
#[derive(PartialEq, Eq)]
enum RowKey {
    Option(Arc<str>),
    Need(Value),
    Conflict(String),
}

#[derive(Default)]
pub struct View {
    /// The one that the rows were made from.
    resolution: Option<Resolution>,
    pub viewport: Viewport,
    marks: FxHashMap<Arc<str>, Mark>,
    /// The marks are of a first configure, to which everything is new.
    is_all_new: bool,
    pins: IndexSet<String>,
    /// The options of the Main panel. While that is open, answers of probes do not change them.
    main: Vec<Arc<str>>,
    /// The options that the last search found.
    pub(super) matches: Vec<Arc<str>>,
    pub panels: Vec<Panel>,
    pub panel: usize,
    pub rows: Vec<Row>,
    pub cursor: usize,
    advanced: bool,
    /// How many advanced options are out of sight.
    pub hidden: usize,
    /// The most important conflict that each option is part of.
    pub conflict_of: FxHashMap<OptionId, usize>,
    pub needs: Vec<NeedStatus>,
    /// What may be why something is missing, or another copy is found.
    pub notes: Vec<String>,
    /// The most important conflict that each missing need causes.
    conflict_over: FxHashMap<NeedId, usize>,
    /// Whether the user has moved yet. Until then, the cursor stays on whatever comes first.
    pub(super) placed: bool,
    /// The names of the targets that the last search found.
    pub targets: Vec<Value>,
    /// Advanced options that a search landed on. They show although the others are hidden.
    revealed: Vec<Arc<str>>,
}

impl View {
    pub(super) fn with_pins(pins: IndexSet<String>) -> Self {
        Self { pins, ..Self::default() }
    }

    pub fn mark(&self, name: &str) -> Option<Mark> {
        self.marks.get(name).copied()
    }

    pub(super) fn count_marks(&self, wanted: Mark) -> usize {
        self.marks.values().filter(|&&mark| mark == wanted).count()
    }

    /// After a configure, which may also change what the Main panel has.
    pub(super) fn set_marks(&mut self, marks: FxHashMap<Arc<str>, Mark>, is_all_new: bool) {
        (self.marks, self.is_all_new) = (marks, is_all_new);
        self.main.clear();
    }

    /// After an edit.
    pub(super) fn mark_moved(&mut self, names: impl Iterator<Item = Arc<str>>) {
        self.marks.retain(|_, mark| *mark != Mark::Moved);
        self.marks.extend(names.map(|name| (name, Mark::Moved)));
    }

    fn key_of(&self, row: &Row) -> Option<RowKey> {
        let resolution = self.resolution.as_ref()?;
        let model = resolution.model();
        Some(match *row {
            Row::Option(id) => RowKey::Option(model.option(id).name.clone()),
            Row::Need(index) => RowKey::Need(model.need(self.needs[index].need).name.clone()),
            Row::Conflict(index) => RowKey::Conflict(resolution.conflicts()[index].message.clone()),
            _ => return None,
        })
    }

    pub fn selected(&self) -> Option<OptionId> {
        match self.rows.get(self.cursor)? {
            Row::Option(id) => Some(*id),
            _ => None,
        }
    }

    pub fn selected_target(&self) -> Option<TargetId> {
        if let Row::Target(id) = self.rows.get(self.cursor)? { Some(*id) } else { None }
    }

    pub fn selected_need(&self) -> Option<&NeedStatus> {
        match self.rows.get(self.cursor)? {
            Row::Need(index) => self.needs.get(*index),
            _ => None,
        }
    }

    pub fn panel_key(&self) -> Option<&PanelKey> {
        self.panels.get(self.panel).map(|panel| &panel.key)
    }

    /// The conflict that the cursor is on or under, else one that its option is part of.
    pub fn selected_conflict(&self) -> Option<usize> {
        if let Some(status) = self.selected_need() {
            return status.alike.iter().find_map(|need| self.conflict_over.get(need).copied());
        } else if self.panel_key() != Some(&PanelKey::Conflicts) {
            return self.conflict_of.get(&self.selected()?).copied();
        }
        self.rows.iter().take(self.cursor + 1).rev().find_map(|row| match row {
            Row::Conflict(index) => Some(*index),
            _ => None,
        })
    }

    /// Moves to `row`, or if that is a heading to the option next to it.
    pub(super) fn place(&mut self, row: usize, upwards: bool) {
        self.cursor = row.min(self.rows.len().saturating_sub(1));
        let is_choice = |at: &usize| !matches!(self.rows[*at], Row::Heading(_) | Row::Advice(_));
        let above = (0..self.rows.len().min(self.cursor + 1)).rfind(is_choice).filter(|_| upwards);
        self.cursor =
            above.or((self.cursor..self.rows.len()).find(is_choice)).unwrap_or(self.cursor);
    }

    /// Works out the panels again. The cursor stays on its row, and that on its line of the screen.
    pub(super) fn rebuild(&mut self, values: &Values) {
        let (key, cursor) = (self.panel_key().cloned(), self.cursor);
        let kept = self.rows.get(cursor).and_then(|row| self.key_of(row)).filter(|_| self.placed);
        let shown_needs = self.shown_needs();
        self.resolution = Some(values.resolution().clone());
        if key != Some(PanelKey::Main) || self.main.is_empty() {
            let main = values.loaded().groups.main().iter();
            self.main = main.map(|&id| values.model().option(id).name.clone()).collect();
        }
        self.conflict_of.clear();
        self.conflict_over.clear();
        self.needs = listing::folded_needs(values.resolution());
        self.notes = advice::notes(values.resolution(), &self.needs);
        for (index, conflict) in values.resolution().conflicts().iter().enumerate().rev() {
            // A possible conflict flags only the options that were chosen, and not every default.
            let is_involved = |id: OptionId| {
                values.resolution().requested(id).is_some()
                    || values.resolution().edit(id).is_some()
                    || values.resolution().is_constrained(id)
            };
            let mut flagged = listing::culprits(values, &self.needs, conflict);
            if conflict.certainty == Certainty::Possible
                && flagged.iter().any(|&id| is_involved(id))
            {
                flagged.retain(|&id| is_involved(id));
            }
            self.conflict_of.extend(flagged.into_iter().map(|option| (option, index)));
            let missing = values.resolution().missing_for(conflict.subject);
            self.conflict_over.extend(missing.into_iter().map(|need| (need, index)));
        }
        self.panels = self.panels(values);
        let panels = &self.panels;
        let grouped = panels.iter().filter(|panel| matches!(panel.key, PanelKey::Group(_)));
        self.hidden =
            values.model().ids().len() - grouped.map(|panel| panel.options.len()).sum::<usize>();

        let same = panels.iter().position(|panel| Some(&panel.key) == key.as_ref() && self.placed);
        let home = match &kept {
            Some(RowKey::Option(name)) => {
                values.model().find(name).and_then(|id| self.home_of(values, id))
            }
            _ => None,
        };
        let first = panels.iter().position(|panel| panel.key.lists_options());
        let panel =
            if matches!(key, Some(PanelKey::Group(_))) { home.or(same) } else { same.or(home) };
        let stays = panel.is_some() && panel == same;
        self.fill_rows(values, panel.or(first).unwrap_or(0));
        if stays && key == Some(PanelKey::Needs) {
            self.rows = listing::need_rows(values, &self.needs, &shown_needs);
        }
        let cursor = if stays { cursor } else { 0 };
        let is_kept = |row: &Row| kept.is_some() && self.key_of(row) == kept;
        let found = self.rows.iter().position(is_kept);
        let found = found.filter(|_| !self.rows.get(cursor).is_some_and(is_kept));
        self.place(found.unwrap_or(cursor), false);
        if stays {
            self.viewport.top = (self.viewport.top + self.cursor).saturating_sub(cursor);
        }
    }

    /// The name of each need on the screen, with the heading that it stands under.
    fn shown_needs(&self) -> Vec<(Value, Value)> {
        let (mut heading, mut shown) = (Value::default(), Vec::new());
        for row in self.rows.iter().filter(|_| self.panel_key() == Some(&PanelKey::Needs)) {
            match (row, self.key_of(row)) {
                (Row::Heading(title), _) => heading = title.clone(),
                (_, Some(RowKey::Need(name))) => shown.push((name, heading.clone())),
                _ => {}
            }
        }
        shown
    }

    fn panels(&self, values: &Values) -> Vec<Panel> {
        let (model, groups) = (values.model(), values.loaded().groups.all());
        let all = || groups.iter().flat_map(|group| group.options.iter().copied());
        let is_changed = |&id: &OptionId| {
            values.resolution().edit(id).is_some()
                || values.resolution().is_changed(id, &values.loaded().pristine)
        };
        let is_new = |&id: &OptionId| {
            let is_marked =
                matches!(self.marks.get(model.name(id)), Some(Mark::New | Mark::Changed));
            (is_marked && !self.is_all_new || values.loaded().news.contains_key(&id))
                && self.is_shown(values, id)
        };
        let views = [
            (PanelKey::New, all().filter(is_new).collect()),
            (PanelKey::Changed, all().filter(is_changed).collect()),
            (PanelKey::Pinned, self.pins.iter().filter_map(|name| model.find(name)).collect()),
        ];
        let groups = groups.iter().map(|group| {
            let shown = group.options.iter().copied().filter(|&id| self.is_shown(values, id));
            (PanelKey::Group(group.title.clone()), shown.collect::<Vec<_>>())
        });
        let groups =
            [(PanelKey::Main, self.main.iter().filter_map(|name| model.find(name)).collect())]
                .into_iter()
                .chain(groups);
        let conflicts = (!values.resolution().conflicts().is_empty())
            .then(|| (PanelKey::Conflicts, Vec::new()));
        // That the compilers are there is not worth saying.
        let is_news = |one: &NeedStatus| {
            one.found == Truth::False || model.need(one.need).kind != Kind::Language
        };
        let needs = self.needs.iter().any(is_news).then(|| (PanelKey::Needs, Vec::new()));
        let targets = (!self.targets.is_empty()).then(|| (PanelKey::Targets, Vec::new()));
        let has_rows = |(_, options): &(PanelKey, Vec<OptionId>)| !options.is_empty();
        let filled = views
            .into_iter()
            .filter(has_rows)
            .chain(needs)
            .chain(targets)
            .chain(groups.filter(has_rows));
        let stale = (values.stale().size() > 0).then(|| (PanelKey::Stale, Vec::new()));
        conflicts
            .into_iter()
            .chain(stale)
            .chain(filled)
            .map(|(key, options)| Panel { key, options })
            .collect()
    }

    fn is_shown(&self, values: &Values, id: OptionId) -> bool {
        let option = values.model().option(id);
        // A plugin's selector stands for all its options.
        let is_folded =
            values.model().plugin_of(id).is_some_and(|it| it.has_selector && it.options[0] != id);
        self.advanced || !(option.advanced || is_folded) || self.revealed.contains(&option.name)
    }

    fn home_of(&self, values: &Values, id: OptionId) -> Option<usize> {
        let key = PanelKey::Group(values.loaded().groups.containing(id).title.clone());
        self.panels.iter().position(|panel| panel.key == key)
    }

    fn fill_rows(&mut self, values: &Values, panel: usize) {
        let rows = self.panels.get(panel).map_or(Vec::new(), |Panel { key, options }| match key {
            PanelKey::Conflicts => listing::conflict_rows(values, &self.needs, &self.notes),
            PanelKey::Stale => listing::stale_rows(values.stale()),
            PanelKey::Needs => listing::need_rows(values, &self.needs, &[]),
            PanelKey::Targets => {
                let found = self.targets.iter().filter_map(|name| values.model().find_target(name));
                found.map(Row::Target).collect()
            }
            PanelKey::New | PanelKey::Changed => listing::rows_by_group(values, options),
            PanelKey::Pinned | PanelKey::Main => options.iter().copied().map(Row::Option).collect(),
            PanelKey::Group(_) => listing::group_rows(values, options),
        });
        (self.panel, self.rows) = (panel, rows);
    }

    pub(super) fn open_panel(&mut self, values: &Values, panel: usize) {
        self.fill_rows(values, panel);
        self.place(0, false);
        self.viewport.top = 0;
    }

    /// Puts the cursor on an option in its own group, even if it is advanced and those are hidden.
    pub(super) fn land_on(&mut self, values: &Values, id: OptionId) {
        self.placed = true;
        if !self.is_shown(values, id) {
            self.revealed.push(values.model().option(id).name.clone());
            self.panels = self.panels(values);
            self.hidden -= 1;
        }
        if let Some(panel) = self.home_of(values, id) {
            let in_sight = self.viewport.top..self.viewport.top + self.viewport.rows;
            let same_panel = panel == self.panel;
            self.fill_rows(values, panel);
            let row = self.rows.iter().position(|row| *row == Row::Option(id)).unwrap_or(0);
            self.place(row, false);
            if !(same_panel && in_sight.contains(&row)) {
                self.viewport.top = row.saturating_sub(self.viewport.page / 2);
            }
        }
    }

    pub(super) fn land_in(&mut self, values: &Values, key: &PanelKey, row: Option<&Row>) {
        (self.placed, self.panels) = (true, self.panels(values));
        if let Some(panel) = self.panels.iter().position(|panel| panel.key == *key) {
            self.open_panel(values, panel);
            let at = self.rows.iter().position(|other| Some(other) == row);
            self.place(at.unwrap_or(0), false);
        }
    }

    /// A single step past either end goes on into the next group, as down ccmake's one long list.
    pub(super) fn move_cursor(&mut self, values: &Values, by: isize) {
        let from = self.cursor;
        self.place(from.saturating_add_signed(by), by < 0);
        let is_group =
            |index: &usize| self.panels.get(*index).is_some_and(|panel| panel.key.lists_options());
        let next = self.panel.checked_add_signed(by).filter(is_group);
        if let Some(next) =
            next.filter(|_| self.cursor == from && by.abs() == 1 && is_group(&self.panel))
        {
            self.open_panel(values, next);
            self.place(if by < 0 { usize::MAX } else { 0 }, false);
        }
    }

    pub(super) fn step_panel(&mut self, values: &Values, by: isize) {
        let next = (self.panel as isize + by).checked_rem_euclid(self.panels.len() as isize);
        self.open_panel(values, next.unwrap_or(0) as usize);
    }

    /// True if advanced options are shown now.
    pub(super) fn toggle_advanced(&mut self, values: &Values) -> bool {
        self.advanced = !self.advanced;
        self.revealed.clear();
        self.rebuild(values);
        self.advanced
    }

    /// True if the option is pinned now.
    pub(super) fn toggle_pin(&mut self, values: &Values, name: &str) -> bool {
        let is_pinned = !self.pins.shift_remove(name) && self.pins.insert(name.to_owned());
        self.rebuild(values);
        is_pinned
    }
}
