//! Choosing one thing from a list that typing narrows: a command, theme, preset, place and so on.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use crossterm::event::KeyCode;

use super::field::Field;
use super::forecast::Preview;
use super::jobs::Job;
use super::keys::{Action, TABLE};
use super::search::Query;
use super::ticks::Checklist;
use super::{App, Dialog, Effect, Input, Target, checklist, edit, start};
use crate::model::{Level, Location, Request, Requests, Value};
use crate::project::invocation::Preset;
use crate::text::count;
use crate::wording::effects;

pub struct Picker {
    pub title: String,
    pub field: Field,
    pub items: Vec<Item>,
    /// Indices of the items that match, the best first.
    pub shown: Vec<usize>,
    pub cursor: usize,
    /// What the highlighted item would change, where that can be told.
    pub preview: Option<Preview>,
    /// What to know whichever is chosen.
    pub notes: Vec<String>,
    /// If it is a checklist: the list, with the text that it has so far.
    pub checklist: Option<Checklist>,
    /// The theme to go back to if the user leaves without choosing.
    theme_before: Option<String>,
}

pub struct Item {
    pub label: String,
    pub detail: String,
    pub(super) choice: Choice,
}

#[derive(Clone)]
pub(super) enum Choice {
    Command(Action),
    Theme(String),
    Generator(String),
    Preset(Box<Preset>),
    /// On top of the edits.
    Requests(Requests),
    /// In place of the edits, with a generator if there is one.
    Edits(Requests, Option<String>),
    /// Of a checklist.
    Item(Value),
    /// A build tree or `preset:NAME`, to compare with. Without one, it is what was typed.
    Other(Option<PathBuf>),
    Place(Location),
}

impl Item {
    pub(super) fn new(label: impl ToString, choice: Choice) -> Self {
        Self { label: label.to_string(), detail: String::new(), choice }
    }

    pub(super) fn with(self, detail: impl ToString) -> Self {
        Self { detail: detail.to_string(), ..self }
    }
}

impl Picker {
    pub(super) fn choice(&self) -> Option<&Choice> {
        Some(&self.items[*self.shown.get(self.cursor)?].choice)
    }

    fn narrow(&mut self) {
        let text = self.field.text();
        let mut query = Query::new(&text);
        self.shown = (0..self.items.len()).collect();
        if !text.trim().is_empty() {
            let fits: Vec<_> =
                self.items.iter().map(|item| query.fit(&item.label, &[&item.detail])).collect();
            let takes_text = |index: usize| matches!(self.items[index].choice, Choice::Other(None));
            self.shown.retain(|&index| fits[index].is_some() || takes_text(index));
            self.shown.sort_by_key(|&index| Reverse(fits[index]));
        }
        self.cursor = 0;
    }
}

/// The cursor starts on the item labelled `current`, if there is one.
pub(super) fn pick(app: &mut App, title: &str, items: Vec<Item>, current: Option<&str>) {
    show(app, picker(app, title, items, current));
}

pub(super) fn show(app: &mut App, mut picker: Picker) {
    preview_choice(app, &mut picker);
    app.dialogs.push(Dialog::Picker(picker));
}

/// One step to confirm, with its preview.
pub(super) fn offer_step(app: &mut App, title: &str, item: Item, notes: Vec<String>) {
    let mut picker = picker(app, title, vec![item], None);
    picker.notes = notes;
    show(app, picker);
}

pub(super) fn picker(app: &App, title: &str, items: Vec<Item>, current: Option<&str>) -> Picker {
    let is_theme = |item: &Item| matches!(item.choice, Choice::Theme(_));
    Picker {
        title: title.to_owned(),
        notes: Vec::new(),
        checklist: None,
        field: Field::default(),
        shown: (0..items.len()).collect(),
        cursor: items.iter().position(|item| Some(&*item.label) == current).unwrap_or(0),
        preview: None,
        theme_before: items.iter().any(is_theme).then(|| app.preferences.theme.clone()),
        items,
    }
}

pub(super) fn on_input(app: &mut App, mut picker: Picker, input: &Input) -> Option<Dialog> {
    let last = picker.shown.len().saturating_sub(1);
    if let Some(stays) = checklist::on_input(app, &mut picker, input) {
        return stays.then_some(Dialog::Picker(picker));
    }
    match (input, input.code(), input.list_step(app.view.viewport.dialog_rows)) {
        (_, _, Some(by)) => picker.cursor = picker.cursor.saturating_add_signed(by).min(last),
        (Input::Click(Target::Item(index)), ..) if *index != picker.cursor => {
            picker.cursor = last.min(*index)
        }
        (Input::Click(Target::Item(_)), ..) | (_, Some(KeyCode::Enter), _)
            if picker.choice().is_some() =>
        {
            picker
                .choice()
                .cloned()
                .into_iter()
                .for_each(|choice| choose(app, choice, &picker.field.text()));
            return None;
        }
        (_, Some(KeyCode::Esc), _) => {
            picker.theme_before.into_iter().for_each(|theme| use_theme(app, theme));
            return None;
        }
        (Input::Click(_), ..) => {}
        _ => {
            picker.field.input(input).unwrap_or_else(|why| app.warn(why));
            picker.narrow();
        }
    }
    preview_choice(app, &mut picker);
    Some(Dialog::Picker(picker))
}

pub(super) fn preview_choice(app: &mut App, picker: &mut Picker) {
    if picker.checklist.is_some() {
        return checklist::renew(app, picker);
    }
    picker.preview = match picker.choice() {
        Some(Choice::Preset(preset)) => Some(start::preview_preset(app, preset)),
        Some(Choice::Requests(requests)) => {
            Some(Preview::of(&app.values, &app.values.with_requests(requests)))
        }
        Some(Choice::Edits(requests, _)) => Some(Preview::of(&app.values, requests)),
        Some(Choice::Theme(name)) => return use_theme(app, name.clone()),
        _ => None,
    };
}

fn use_theme(app: &mut App, name: String) {
    if name != app.preferences.theme {
        app.preferences.theme.clone_from(&name);
        app.effects.push(Effect::UseTheme(name));
    }
}

fn choose(app: &mut App, choice: Choice, typed: &str) {
    match choice {
        Choice::Command(action) => app.act(action),
        Choice::Place(at) => app.open_place(Some(&at)),
        Choice::Theme(name) => app.start_job(Job::SaveTheme(name)),
        Choice::Generator(name) => {
            edit::checkpoint(app);
            app.say(format!("The next configure uses {name}"));
            app.project.setup.generator = Some(name);
        }
        Choice::Preset(preset) => start::apply_preset(app, &preset),
        Choice::Requests(requests) => edit::apply(app, app.values.with_requests(&requests)),
        Choice::Edits(requests, None) => edit::apply(app, requests),
        Choice::Edits(requests, generator) => {
            edit::checkpoint(app);
            app.project.setup.generator = generator;
            edit::adopt(app, requests);
        }
        Choice::Other(other) => {
            let other = other.unwrap_or_else(|| typed.trim().into());
            app.say(format!("Reading {}", other.display()));
            app.start_job(Job::Compare(app.work(), other));
        }
        Choice::Item(_) => {}
    }
}

/// Offers the places of all that the selected option decides. False if there are none.
pub(super) fn pick_place(app: &mut App) -> bool {
    let Some(id) = app.selected() else { return false };
    let item = |label: &str, at: &Location| Item::new(label, Choice::Place(at.clone())).with(at);
    let parts = app.option_effects.get(app.model().name(id)).map_or(&[][..], |it| &it.parts);
    if parts.is_empty() {
        return false;
    }
    let declared = app.model().option(id).declared_at.iter();
    let declared = declared.map(|at| item("its declaration", at));
    let parts = parts.iter().map(|part| item(&effects::label(part), &part.location));
    pick(app, "Open", declared.chain(parts).collect(), None);
    true
}

pub(super) fn pick_command(app: &mut App) {
    let items = TABLE.iter().filter(|command| command.action != Action::Palette).map(|command| {
        Item::new(command.name, Choice::Command(command.action)).with(format!(
            "{:9} {}",
            app.preferences.keymap.keys(command.action).first().map_or("", String::as_str),
            command.description
        ))
    });
    pick(app, "Commands", items.collect(), None);
}

pub(super) fn pick_theme(app: &mut App, names: Vec<String>) {
    let item = |name: String| Item::new(name.clone(), Choice::Theme(name));
    pick(app, "Theme", names.into_iter().map(item).collect(), Some(&app.preferences.theme.clone()));
}

/// One item for each category and level, starting at the selected plugin's first category.
pub(super) fn pick_category(app: &mut App) {
    let model = app.model().clone();
    let mut members: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (_, option) in model.options() {
        let categories = option.plugin().into_iter().flat_map(|plugin| {
            std::iter::once("ALL").chain(plugin.categories.iter().map(|category| &**category))
        });
        categories.for_each(|category| members.entry(category).or_default().push(&option.name));
    }
    if members.is_empty() {
        return app.say("This project declares no plugins with the CMake module");
    }
    let items = members.iter().flat_map(|(category, names)| {
        Level::ALL.map(|level| {
            let mut requests = Requests::default();
            names.iter().for_each(|name| requests.put(name, Request::set(level.as_str())));
            let label = format!("{category} {}", level.as_str());
            Item { label, detail: count(names.len(), "plugin"), choice: Choice::Requests(requests) }
        })
    });
    let own = app.selected().and_then(|id| model.option(id).plugin()?.categories.first());
    let own = own.map(|category| format!("{category} {}", Level::ALL[0].as_str()));
    pick(app, "Set a category", items.collect(), own.as_deref());
}
