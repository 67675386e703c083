//! Many edits as one previewed step: a whole panel, a pasted command line, optional dependencies.

use anyhow::Result;

use super::App;
use super::keys::Action;
use super::picker::{Choice, Item};
use super::view::Row;
use crate::model::{Level, OptionId, Requests, Value, ValueType};
use crate::project::invocation::Pasted;
use crate::project::lock::{self, Lock, Stance};
use crate::text::count;
use crate::wording::assignment;

fn options_of(rows: &[Row]) -> Vec<OptionId> {
    rows.iter().filter_map(|row| if let Row::Option(id) = row { Some(*id) } else { None }).collect()
}

impl App {
    pub(super) fn pick_bulk(&mut self) {
        let (rows, cursor) = (&self.view.rows, self.view.cursor);
        let is_heading = |row: &Row| matches!(row, Row::Heading(_));
        let mut scopes: Vec<(&str, Vec<OptionId>)> = Vec::new();
        if self.selected_name().is_some_and(|name| self.matches.contains(&name)) {
            let found = self.matches.iter().filter_map(|name| self.model().find(name));
            scopes.push(("the search result", found.collect()));
        }
        if let Some(start) = rows.iter().take(cursor).rposition(is_heading)
            && let Row::Heading(title) = &rows[start]
        {
            scopes.extend(
                rows[start + 1..].split(is_heading).next().map(|run| (&**title, options_of(run))),
            );
        }
        scopes.push(("this panel", options_of(rows)));
        let mut items = Vec::new();
        for (scope, options) in scopes.iter().filter(|(_, options)| !options.is_empty()) {
            for (word, on) in [("on", Some(true)), ("off", Some(false)), ("default", None)] {
                let mut requests = self.requests.clone();
                options.iter().for_each(|&id| self.put_state(&mut requests, id, on));
                let (label, detail) = (format!("{scope}: {word}"), count(options.len(), "option"));
                items.push(Item { label, detail, choice: Choice::Edits(requests, None) });
            }
        }
        if items.is_empty() {
            return self.say("There are no options here");
        }
        self.pick("Set all", items, None);
    }

    /// Switches an option on or off, if it is a switch or a plugin, or else gives it its default.
    fn put_state(&self, requests: &mut Requests, id: OptionId, on: Option<bool>) {
        let (option, selector) = (self.model().option(id), self.model().selector_of(id));
        let Some(on) = on else {
            let all = selector.map_or(std::slice::from_ref(&id), |plugin| &plugin.options);
            return all.iter().for_each(|&id| self.put_removal(requests, id, Action::Reset));
        };
        let plugin = self.model().plugin_of(id).filter(|plugin| plugin.options[0] == id);
        let values = match (plugin, option.plugin()) {
            _ if Value::is_true(&self.own_value(id)) == on => Vec::new(),
            (Some(plugin), _) => {
                let mut levels =
                    plugin.levels.iter().filter(|(level, _)| (*level != Level::No) == on);
                // The first option alone, where that does it: how it is built is another choice.
                levels.next_back().map(|(_, values)| values[..1].to_vec()).unwrap_or_default()
            }
            (_, Some(plugin)) => {
                vec![(id, if on { plugin.linkage.lowest() } else { Level::No }.as_str().into())]
            }
            _ if option.kind == ValueType::Bool => vec![(id, Value::from_bool(on))],
            _ => {
                let is_it =
                    |choice: &&Value| !choice.is_empty() && Value::as_constant(choice) == Some(on);
                Vec::from_iter(option.choices.iter().find(is_it).map(|choice| (id, choice.clone())))
            }
        };
        values.into_iter().for_each(|(id, value)| self.put_value(requests, id, value));
    }

    pub(super) fn paste_command(&mut self, text: &str) -> Result<()> {
        let Pasted { requests, generator, left_out } = Pasted::parse(text)?;
        let with = generator.as_ref().map(|name| format!(", and the generator {name}"));
        let item = Item {
            label: format!("Apply {}{}", count(requests.len(), "value"), with.unwrap_or_default()),
            detail: String::new(),
            choice: Choice::Edits(self.with_requests(&requests), generator),
        };
        let notes = (!left_out.is_empty()).then(|| format!("Left out: {}", left_out.join(" ")));
        self.offer_step("A pasted command line", item, Vec::from_iter(notes));
        Ok(())
    }

    /// The edits with these on top. To remove an entry that is not saved is no edit.
    fn edits_with(&self, more: &Requests) -> Choice {
        let mut requests = self.with_requests(more);
        for (name, _) in
            more.iter().filter(|(name, it)| it.value.is_none() && !self.is_unsaved(name, it))
        {
            requests.withdraw(name);
        }
        Choice::Edits(requests, None)
    }

    /// For the selected need.
    pub(super) fn pick_stance(&mut self) {
        let Some(standing) = self.view.selected_need() else { return };
        let stances = [
            ("require it", Stance::Require),
            ("do without it", Stance::Forbid),
            ("leave it to detection", Stance::Detect),
        ];
        let items = stances.into_iter().filter_map(|(label, stance)| {
            let requests = lock::requests_for(&self.resolution, standing, stance)?;
            let set =
                requests.iter().filter_map(|(name, it)| Some(assignment(name, it.value.as_ref()?)));
            let detail = set.collect::<Vec<_>>().join(", ");
            Some(Item { label: label.into(), detail, choice: self.edits_with(&requests) })
        });
        let (items, name) =
            (items.collect::<Vec<_>>(), self.model().need(standing.need).name.clone());
        if items.len() < 2 {
            return self.say(format!("No switch is known that requires or forbids {name}"));
        }
        self.pick(&name, items, None);
    }

    pub(super) fn pick_lock(&mut self) {
        let lock = Lock::of(&self.resolution);
        if lock.requests.is_empty() {
            return self
                .say(lock.note().unwrap_or("There is no optional dependency to fix".into()));
        }
        let label = "Require what is found, and do without the rest".into();
        let item = Item { label, detail: String::new(), choice: self.edits_with(&lock.requests) };
        self.offer_step("Fix the optional dependencies", item, Vec::from_iter(lock.note()));
    }
}
