//! What each command of the key table does.

use indexmap::IndexSet;

use super::jobs::{Asker, Job};
use super::keys::Action;
use super::view::Row;
use super::{App, Dialog, Effect, Input, Reading, Target};
use crate::model::Truth;
use crate::wording::{needs, verdict};

impl App {
    /// Input while no dialog is open.
    pub(super) fn browse(&mut self, input: &Input) {
        match input {
            Input::Click(Target::Panel(panel)) => self.open_panel(*panel),
            Input::Click(Target::Row(row)) if *row == self.view.cursor => self.act(Action::Edit),
            Input::Click(Target::Row(row)) => self.view.place(*row, false),
            Input::Click(Target::Value(row, value)) => {
                self.view.place(*row, false);
                if let Some(id) = self.selected() {
                    self.set(id, value.clone());
                }
            }
            Input::Wheel(lines) => self.move_cursor(*lines),
            Input::Paste(text) => self
                .paste_command(text)
                .unwrap_or_else(|why| self.warn(format!("Not pasted: {why:#}"))),
            _ => self.action_of(input).into_iter().for_each(|action| self.act(action)),
        }
    }

    pub(super) fn act(&mut self, action: Action) {
        let page = self.viewport.rows.max(2) as isize;
        let on_conflict = matches!(self.view.rows.get(self.view.cursor), Some(Row::Conflict(_)));
        let on_need = self.view.selected_need().is_some();
        match action {
            Action::Edit
                if matches!(
                    self.view.rows.get(self.view.cursor),
                    Some(Row::Hidden(_) | Row::Notice(_))
                ) =>
            {
                self.ask_to_refresh()
            }
            Action::Down => self.move_cursor(1),
            Action::Up => self.move_cursor(-1),
            Action::PageDown => self.move_cursor(page),
            Action::PageUp => self.move_cursor(-page),
            Action::First => self.view.place(0, false),
            Action::Last => self.view.place(usize::MAX, false),
            Action::NextGroup => self.step_panel(1),
            Action::PreviousGroup => self.step_panel(-1),
            Action::Search => self.dialogs.push(Dialog::Search(Default::default())),
            Action::NextMatch => self.next_match(1),
            Action::PreviousMatch => self.next_match(-1),
            Action::Advanced => self.toggle_advanced(),
            Action::Pin => self.toggle_pin(),
            Action::Edit if on_conflict || self.view.selected_conflict().is_some() && on_need => {
                self.open_fix()
            }
            Action::Edit if self.view.selected_target().is_some() => self.open_fix(),
            Action::Edit if on_need => self.point_to_need(),
            Action::Toggle | Action::NextValue | Action::PreviousValue if on_need => {
                self.pick_stance()
            }
            Action::SetAll => self.pick_bulk(),
            Action::Lock => self.pick_lock(),
            Action::Diff => self.start_job(Job::ListOthers(self.project.clone())),
            Action::Edit
            | Action::Toggle
            | Action::Type
            | Action::NextValue
            | Action::PreviousValue => {
                self.edit_selected(action);
            }
            Action::Reset | Action::Delete => {
                self.selected().into_iter().for_each(|id| self.remove(id, action))
            }
            Action::Add => self.dialogs.push(Dialog::NewEntry(Default::default())),
            Action::Category => self.pick_category(),
            Action::Fix => self.open_fix(),
            Action::Plan => self.open_plan(),
            Action::Probe => self.probe_again(),
            Action::Trial => self.toggle_trial(None),
            Action::Refresh => self.ask_to_refresh(),
            Action::Keep => self.keep(),
            Action::Undo => self.travel(false),
            Action::Redo => self.travel(true),
            Action::Configure | Action::Generate | Action::Write => self.ask_to_save(action),
            Action::Compare => {
                self.project.compares = true;
                self.ask_to_save(Action::Configure);
            }
            Action::Restore => {
                self.start_job(Job::Restore(self.project.clone(), self.requests.clone()))
            }
            Action::Presets => self.start_job(Job::ListPresets(self.project.clone())),
            Action::Generator => {
                self.start_job(Job::ListGenerators(self.project.clone(), Asker::User))
            }
            Action::Export => self.open_export(),
            Action::Quit => self.ask_to_quit(None),
            Action::Help => self.read(Reading::Details),
            Action::Log => self.read(Reading::Log),
            Action::Errors => self.open_diagnostics(),
            Action::Open => self.open_declaration(),
            Action::Skipped => self.show_skipped(),
            Action::Theme => self.effects.push(Effect::ListThemes),
            Action::Palette => self.pick_command(),
            Action::Keys => self.read(Reading::Keys),
        }
    }

    fn step_panel(&mut self, by: isize) {
        let next =
            (self.view.panel as isize + by).checked_rem_euclid(self.view.panels.len() as isize);
        self.open_panel(next.unwrap_or(0) as usize);
    }

    fn edit_selected(&mut self, action: Action) {
        let Some(id) = self.selected() else { return };
        let stepped = self.stepped(id, if action == Action::PreviousValue { -1 } else { 1 });
        match (action, stepped) {
            (Action::Type, _) => self.open_editor(id, false),
            (_, Some(value)) => self.set(id, value),
            (Action::Edit | Action::Toggle, None)
                if !self.model().option(id).offered_items().is_empty() =>
            {
                self.open_checklist(id)
            }
            (Action::Edit, None) => self.open_editor(id, true),
            (_, None) => {
                self.say(format!("{} edits this value", self.preferences.keymap.key(Action::Edit)))
            }
        }
    }

    /// Opens the editor on the variable that says which copy of the selected need to use.
    fn point_to_need(&mut self) {
        let Some(standing) = self.view.selected_need() else { return };
        let name = match standing.found {
            Truth::True => needs::chooser(&self.resolution, standing.need),
            _ => needs::pointers(&self.resolution, standing.need).into_iter().next(),
        };
        match name {
            Some(name) => self.ask_for_value(&name),
            None => self.say("No variable is known to steer this search"),
        }
    }

    fn toggle_pin(&mut self) {
        let Some(name) = self.selected_name() else { return };
        let pins = &mut self.preferences.pins;
        let pinned = !pins.shift_remove(&*name) && pins.insert(name.to_string());
        self.rebuild_view(Some(&name));
        self.say(format!("{name} is {}", if pinned { "pinned" } else { "no longer pinned" }));
        self.start_job(Job::SavePin { source: self.project.source.clone(), name, pinned });
    }

    fn open_declaration(&mut self) {
        let target = self.view.selected_target().map(|id| &self.model().targets[id]);
        let place = match (self.selected(), self.view.selected_need()) {
            _ if target.is_some() => target.map(|target| target.location.clone()),
            (Some(id), _) => self.model().option(id).declared_at.clone(),
            (_, Some(standing)) => Some(self.model().need(standing.need).location.clone()),
            _ => self
                .view
                .selected_conflict()
                .and_then(|index| self.resolution.conflicts()[index].location.clone()),
        };
        match place {
            Some(at) => self
                .effects
                .push(Effect::OpenInEditor(self.project.source.join(&*at.file), at.line)),
            None => self.say("Where this is declared is not known"),
        }
    }

    fn show_skipped(&mut self) {
        let Some(discovery) = &self.loaded.discovery else {
            return self.say("Discovery is still reading the project");
        };
        let open = verdict::reasons(&self.resolution).into_iter().map(|one| one.with_place());
        let skipped = discovery.skipped.iter().map(|what| format!("not read: {what}"));
        let lines = Vec::from_iter(open.chain(skipped).collect::<IndexSet<_>>());
        if lines.is_empty() {
            return self.say("Discovery skipped nothing");
        }
        let key = self.preferences.keymap.key(Action::Trial);
        let text = format!("Only CMake can tell these; {key} has it try.\n\n{}", lines.join("\n"));
        self.read(Reading::Message { title: "What is not known".into(), text });
    }
}
