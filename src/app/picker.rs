//! Choosing one thing from a list that typing narrows: a command, theme, preset, place and so on.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use crossterm::event::KeyCode;

use super::field::Field;
use super::jobs::Job;
use super::keys::{Action, TABLE};
use super::search::Query;
use super::ticks::Checklist;
use super::{App, Dialog, Effect, Input, Target};
use crate::model::{Level, Location, Request, Requests, Value};
use crate::project::invocation::Preset;
use crate::text::count;

pub struct Picker {
    pub title: String,
    pub field: Field,
    pub items: Vec<Item>,
    /// Indices of the items that match, the best first.
    pub shown: Vec<usize>,
    pub cursor: usize,
    /// What the highlighted item would change, where that can be told.
    pub preview: Option<Vec<String>>,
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

impl App {
    /// The cursor starts on the item labelled `current`, if there is one.
    pub(super) fn pick(&mut self, title: &str, items: Vec<Item>, current: Option<&str>) {
        self.show_picker(self.picker(title, items, current));
    }

    pub(super) fn show_picker(&mut self, mut picker: Picker) {
        self.preview_choice(&mut picker);
        self.dialogs.push(Dialog::Picker(picker));
    }

    /// One step to confirm, with its preview.
    pub(super) fn offer_step(&mut self, title: &str, item: Item, notes: Vec<String>) {
        let mut picker = self.picker(title, vec![item], None);
        picker.notes = notes;
        self.show_picker(picker);
    }

    pub(super) fn picker(&self, title: &str, items: Vec<Item>, current: Option<&str>) -> Picker {
        let is_theme = |item: &Item| matches!(item.choice, Choice::Theme(_));
        Picker {
            title: title.to_owned(),
            notes: Vec::new(),
            checklist: None,
            field: Field::default(),
            shown: (0..items.len()).collect(),
            cursor: items.iter().position(|item| Some(&*item.label) == current).unwrap_or(0),
            preview: None,
            theme_before: items.iter().any(is_theme).then(|| self.preferences.theme.clone()),
            items,
        }
    }

    pub(super) fn picker_input(&mut self, mut picker: Picker, input: &Input) -> Option<Dialog> {
        let last = picker.shown.len().saturating_sub(1);
        if let Some(stays) = self.checklist_input(&mut picker, input) {
            return stays.then_some(Dialog::Picker(picker));
        }
        match (input, input.code(), input.list_step(self.viewport.dialog_rows)) {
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
                    .for_each(|choice| self.choose(choice, &picker.field.text()));
                return None;
            }
            (_, Some(KeyCode::Esc), _) => {
                picker.theme_before.into_iter().for_each(|theme| self.use_theme(theme));
                return None;
            }
            (Input::Click(_), ..) => {}
            _ => {
                picker.field.input(input).unwrap_or_else(|why| self.warn(why));
                picker.narrow();
            }
        }
        self.preview_choice(&mut picker);
        Some(Dialog::Picker(picker))
    }

    pub(super) fn preview_choice(&mut self, picker: &mut Picker) {
        if picker.checklist.is_some() {
            return self.renew_checklist(picker);
        }
        picker.preview = match picker.choice() {
            Some(Choice::Preset(preset)) => Some(self.preview_preset(preset)),
            Some(Choice::Requests(requests)) => Some(self.preview(&self.with_requests(requests))),
            Some(Choice::Edits(requests, _)) => Some(self.preview(requests)),
            Some(Choice::Theme(name)) => return self.use_theme(name.clone()),
            _ => None,
        };
    }

    fn use_theme(&mut self, name: String) {
        if name != self.preferences.theme {
            self.preferences.theme.clone_from(&name);
            self.effects.push(Effect::UseTheme(name));
        }
    }

    fn choose(&mut self, choice: Choice, typed: &str) {
        match choice {
            Choice::Command(action) => self.act(action),
            Choice::Place(at) => self.open_place(Some(&at)),
            Choice::Theme(name) => self.start_job(Job::SaveTheme(name)),
            Choice::Generator(name) => {
                self.checkpoint();
                self.say(format!("The next configure uses {name}"));
                self.project.setup.generator = Some(name);
            }
            Choice::Preset(preset) => self.apply_preset(&preset),
            Choice::Requests(requests) => self.apply(self.with_requests(&requests)),
            Choice::Edits(requests, None) => self.apply(requests),
            Choice::Edits(requests, generator) => {
                self.checkpoint();
                self.project.setup.generator = generator;
                self.adopt(requests);
            }
            Choice::Other(other) => {
                let other = other.unwrap_or_else(|| typed.trim().into());
                self.say(format!("Reading {}", other.display()));
                self.start_job(Job::Compare(self.work(), other));
            }
            Choice::Item(_) => {}
        }
    }

    pub(super) fn pick_command(&mut self) {
        let items =
            TABLE.iter().filter(|command| command.action != Action::Palette).map(|command| Item {
                label: command.name.to_owned(),
                detail: format!(
                    "{:9} {}",
                    self.preferences.keymap.keys(command.action).first().map_or("", String::as_str),
                    command.description
                ),
                choice: Choice::Command(command.action),
            });
        self.pick("Commands", items.collect(), None);
    }

    pub(super) fn pick_theme(&mut self, names: Vec<String>) {
        let item = |name: String| Item {
            label: name.clone(),
            detail: String::new(),
            choice: Choice::Theme(name),
        };
        self.pick(
            "Theme",
            names.into_iter().map(item).collect(),
            Some(&self.preferences.theme.clone()),
        );
    }

    /// One item for each category and level, starting at the selected plugin's first category.
    pub(super) fn pick_category(&mut self) {
        let model = self.model().clone();
        let mut members: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (_, option) in model.options() {
            let categories = option.plugin().into_iter().flat_map(|plugin| {
                std::iter::once("ALL").chain(plugin.categories.iter().map(|category| &**category))
            });
            categories.for_each(|category| members.entry(category).or_default().push(&option.name));
        }
        if members.is_empty() {
            return self.say("This project declares no plugins with the CMake module");
        }
        let items = members.iter().flat_map(|(category, names)| {
            Level::ALL.map(|level| {
                let mut requests = Requests::default();
                names.iter().for_each(|name| requests.put(name, Request::set(level.as_str())));
                let label = format!("{category} {}", level.as_str());
                Item {
                    label,
                    detail: count(names.len(), "plugin"),
                    choice: Choice::Requests(requests),
                }
            })
        });
        let own = self.selected().and_then(|id| model.option(id).plugin()?.categories.first());
        let own = own.map(|category| format!("{category} {}", Level::ALL[0].as_str()));
        self.pick("Set a category", items.collect(), own.as_deref());
    }
}
