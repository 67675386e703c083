//! The panels, the rows of the open one, and the cursor.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{App, Mark};
use crate::model::probe::Kind;
use crate::model::{Certainty, NeedId, OptionId, TargetId, Truth, Value};
use crate::resolver::Standing;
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
    /// Those that it shows. The Conflicts, Stale and Needs panels take their rows from the resolution instead.
    pub options: Vec<OptionId>,
}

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

#[derive(Debug, Default)]
pub struct View {
    pub panels: Vec<Panel>,
    pub panel: usize,
    pub rows: Vec<Row>,
    pub cursor: usize,
    pub advanced: bool,
    /// How many advanced options are out of sight.
    pub hidden: usize,
    /// The weightiest conflict that each option is part of.
    pub conflict_of: FxHashMap<OptionId, usize>,
    pub needs: Vec<Standing>,
    /// What may be why something is missing, or another copy is found.
    pub notes: Vec<String>,
    /// The weightiest conflict that each missing need causes.
    conflict_over: FxHashMap<NeedId, usize>,
    /// Whether the user has moved yet. Until then, the cursor stays on whatever comes first.
    pub(super) placed: bool,
    /// The names of the targets that the last search found.
    pub targets: Vec<Value>,
    /// Advanced options that a search landed on. They show although the others are hidden.
    revealed: Vec<Arc<str>>,
}

impl View {
    pub fn selected(&self) -> Option<OptionId> {
        match self.rows.get(self.cursor)? {
            Row::Option(id) => Some(*id),
            _ => None,
        }
    }

    pub fn selected_target(&self) -> Option<TargetId> {
        if let Row::Target(id) = self.rows.get(self.cursor)? { Some(*id) } else { None }
    }

    pub fn selected_need(&self) -> Option<&Standing> {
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
        if let Some(standing) = self.selected_need() {
            return standing.alike.iter().find_map(|need| self.conflict_over.get(need).copied());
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
}

impl App {
    /// Works out the panels again, and keeps the cursor on the option called `keep` if it can.
    pub(super) fn rebuild_view(&mut self, keep: Option<&str>) {
        let (key, cursor) = (self.view.panel_key().cloned(), self.view.cursor);
        self.view.conflict_of.clear();
        self.view.conflict_over.clear();
        self.view.needs = self.folded_needs();
        self.view.notes = advice::notes(&self.resolution, &self.view.needs);
        for (index, conflict) in self.resolution.conflicts().iter().enumerate().rev() {
            // What may well configure is no reason to flag every default on the way to it.
            let is_doing = |id: OptionId| {
                self.resolution.requested(id).is_some()
                    || self.resolution.edit(id).is_some()
                    || self.resolution.is_constrained(id)
            };
            let mut flagged = self.culprits(conflict);
            if conflict.certainty == Certainty::Possible && flagged.iter().any(|&id| is_doing(id)) {
                flagged.retain(|&id| is_doing(id));
            }
            self.view.conflict_of.extend(flagged.into_iter().map(|option| (option, index)));
            let missing = self.resolution.missing_for(conflict.subject);
            self.view.conflict_over.extend(missing.into_iter().map(|need| (need, index)));
        }
        self.view.panels = self.panels();
        let panels = &self.view.panels;
        let grouped = panels.iter().filter(|panel| matches!(panel.key, PanelKey::Group(_)));
        self.view.hidden =
            self.model().ids().len() - grouped.map(|panel| panel.options.len()).sum::<usize>();

        let kept = keep.and_then(|name| self.model().find(name)).filter(|_| self.view.placed);
        let same =
            panels.iter().position(|panel| Some(&panel.key) == key.as_ref() && self.view.placed);
        let home = kept.and_then(|id| self.home_of(id));
        let first = panels.iter().position(|panel| panel.key.lists_options());
        let panel =
            if matches!(key, Some(PanelKey::Group(_))) { home.or(same) } else { same.or(home) };
        self.fill_rows(panel.or(first).unwrap_or(0));
        let cursor = if panel.is_some() && panel == same { cursor } else { 0 };
        let is_kept = |row: &Row| kept.is_some_and(|id| *row == Row::Option(id));
        let stays = self.view.rows.get(cursor).is_some_and(is_kept);
        let found = self.view.rows.iter().position(is_kept).filter(|_| !stays);
        self.view.place(found.unwrap_or(cursor), false);
    }

    fn panels(&self) -> Vec<Panel> {
        let (model, groups) = (self.model(), self.loaded.groups.all());
        let all = || groups.iter().flat_map(|group| group.options.iter().copied());
        let is_changed = |&id: &OptionId| {
            self.resolution.edit(id).is_some()
                || self.resolution.is_changed(id, &self.loaded.pristine)
        };
        let is_new = |&id: &OptionId| {
            let is_marked =
                matches!(self.marks.get(model.name(id)), Some(Mark::New | Mark::Changed));
            (is_marked && !self.log.was_first || self.loaded.news.contains_key(&id))
                && self.is_shown(id)
        };
        let views = [
            (PanelKey::New, all().filter(is_new).collect()),
            (PanelKey::Changed, all().filter(is_changed).collect()),
            (
                PanelKey::Pinned,
                self.preferences.pins.iter().filter_map(|name| model.find(name)).collect(),
            ),
        ];
        let groups = groups.iter().map(|group| {
            let shown = group.options.iter().copied().filter(|&id| self.is_shown(id));
            (PanelKey::Group(group.title.clone()), shown.collect::<Vec<_>>())
        });
        let groups =
            [(PanelKey::Main, self.loaded.groups.main().to_vec())].into_iter().chain(groups);
        let conflicts =
            (!self.resolution.conflicts().is_empty()).then(|| (PanelKey::Conflicts, Vec::new()));
        // That the compilers are there is no news.
        let is_news = |one: &Standing| {
            one.found == Truth::False || model.need(one.need).kind != Kind::Language
        };
        let needs = self.view.needs.iter().any(is_news).then(|| (PanelKey::Needs, Vec::new()));
        let targets = (!self.view.targets.is_empty()).then(|| (PanelKey::Targets, Vec::new()));
        let has_rows = |(_, options): &(PanelKey, Vec<OptionId>)| !options.is_empty();
        let filled = views
            .into_iter()
            .filter(has_rows)
            .chain(needs)
            .chain(targets)
            .chain(groups.filter(has_rows));
        let stale = (self.stale.size() > 0).then(|| (PanelKey::Stale, Vec::new()));
        conflicts
            .into_iter()
            .chain(stale)
            .chain(filled)
            .map(|(key, options)| Panel { key, options })
            .collect()
    }

    pub(super) fn is_shown(&self, id: OptionId) -> bool {
        let option = self.model().option(id);
        // A plugin's selector stands for all its options.
        let is_folded =
            self.model().plugin_of(id).is_some_and(|it| it.has_selector && it.options[0] != id);
        self.view.advanced
            || !(option.advanced || is_folded)
            || self.view.revealed.contains(&option.name)
    }

    fn home_of(&self, id: OptionId) -> Option<usize> {
        let key = PanelKey::Group(self.loaded.groups.containing(id).title.clone());
        self.view.panels.iter().position(|panel| panel.key == key)
    }

    fn fill_rows(&mut self, panel: usize) {
        let rows =
            self.view.panels.get(panel).map_or(Vec::new(), |Panel { key, options }| match key {
                PanelKey::Conflicts => self.conflict_rows(),
                PanelKey::Stale => self.stale_rows(),
                PanelKey::Needs => self.need_rows(),
                PanelKey::Targets => {
                    let found =
                        self.view.targets.iter().filter_map(|name| self.model().find_target(name));
                    found.map(Row::Target).collect()
                }
                PanelKey::New | PanelKey::Changed => self.rows_by_group(options),
                PanelKey::Pinned | PanelKey::Main => {
                    options.iter().copied().map(Row::Option).collect()
                }
                PanelKey::Group(_) => self.group_rows(self.loaded.groups.containing(options[0])),
            });
        (self.view.panel, self.view.rows) = (panel, rows);
    }

    pub(super) fn open_panel(&mut self, panel: usize) {
        self.fill_rows(panel);
        self.view.place(0, false);
        self.viewport.top = 0;
    }

    /// Puts the cursor on an option in its own group, even if it is advanced and those are hidden.
    pub(super) fn land_on(&mut self, id: OptionId) {
        self.view.placed = true;
        if !self.is_shown(id) {
            self.view.revealed.push(self.model().option(id).name.clone());
            self.view.panels = self.panels();
            self.view.hidden -= 1;
        }
        if let Some(panel) = self.home_of(id) {
            let in_sight = self.viewport.top..self.viewport.top + self.viewport.rows;
            let same_panel = panel == self.view.panel;
            self.fill_rows(panel);
            let row = self.view.rows.iter().position(|row| *row == Row::Option(id)).unwrap_or(0);
            self.view.place(row, false);
            if !(same_panel && in_sight.contains(&row)) {
                self.viewport.top = row.saturating_sub(self.viewport.page / 2);
            }
        }
    }

    pub(super) fn land_in(&mut self, key: &PanelKey, row: Option<&Row>) {
        (self.view.placed, self.view.panels) = (true, self.panels());
        if let Some(panel) = self.view.panels.iter().position(|panel| panel.key == *key) {
            self.open_panel(panel);
            let at = self.view.rows.iter().position(|other| Some(other) == row);
            self.view.place(at.unwrap_or(0), false);
        }
    }

    /// A single step past either end goes on into the next group, as down ccmake's one long list.
    pub(super) fn move_cursor(&mut self, by: isize) {
        let view = &mut self.view;
        let from = view.cursor;
        view.place(from.saturating_add_signed(by), by < 0);
        let is_group =
            |index: &usize| view.panels.get(*index).is_some_and(|panel| panel.key.lists_options());
        let next = view.panel.checked_add_signed(by).filter(is_group);
        if let Some(next) =
            next.filter(|_| view.cursor == from && by.abs() == 1 && is_group(&view.panel))
        {
            self.open_panel(next);
            self.view.place(if by < 0 { usize::MAX } else { 0 }, false);
        }
    }

    pub(super) fn toggle_advanced(&mut self) {
        self.view.advanced = !self.view.advanced;
        self.view.revealed.clear();
        self.rebuild_view(self.selected_name().as_deref());
        self.say(if self.view.advanced {
            "Advanced options are shown"
        } else {
            "Advanced options are hidden"
        });
    }
}
