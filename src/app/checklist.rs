//! Editing a list of names by ticking its items. Words that are no items stay as they are written.

use crossterm::event::KeyCode;

use super::forecast::Preview;
use super::picker::{Choice, Item, Picker};
use super::ticks::{ALL, Checklist, Tick};
use super::{App, Input, Target, edit, editor, picker};
use crate::model::{OptionId, Stage, Value};
use crate::resolver::resolve;
use crate::wording::{self, quoted};

/// Each item that is tried for conflicts costs a resolve, so only those near the cursor are.
const TRIED: usize = 12;

pub(super) fn open(app: &mut App, id: OptionId) {
    let option = app.model().option(id);
    let text = app.resolution().requested(id).or(app.resolution().text_at(id, Stage::Declared));
    let words = text.iter().flat_map(|text| text.split(';')).filter(|word| !word.is_empty());
    let item = |word: &Value| Item::new(word, Choice::Item(word.clone()));
    let mut picker =
        picker::picker(app, &option.name, option.offered_items().iter().map(item).collect(), None);
    picker.checklist =
        Some(Checklist { name: option.name.clone(), words: words.map(str::to_owned).collect() });
    picker::show(app, picker);
}

/// Whether the dialog stays, or `None` for an input that any picker takes.
pub(super) fn on_input(app: &mut App, picker: &mut Picker, input: &Input) -> Option<bool> {
    let id = app.model().find(&picker.checklist.as_ref()?.name)?;
    let option = app.model().option(id).clone();
    let is_click = matches!(input, Input::Click(Target::Item(_)));
    if let Input::Click(Target::Item(index)) = input {
        picker.cursor = *index;
    }
    let word = |choice: &Choice| {
        if let Choice::Item(word) = choice { Some(word.clone()) } else { None }
    };
    let current = picker.choice().and_then(word);
    let shown: Vec<Value> =
        picker.shown.iter().filter_map(|&at| word(&picker.items[at].choice)).collect();
    let list = picker.checklist.as_mut()?;
    let starts_item = input.code() == Some(KeyCode::Char(';'));
    let is_for_text = starts_item || input.is_control('l');
    if is_for_text || input.code() == Some(KeyCode::Enter) {
        edit::apply(app, app.values.with_value(id, list.text()));
        if is_for_text {
            editor::open(app, id, true);
            app.replay(Vec::from_iter(starts_item.then(|| input.clone())));
        }
        return Some(false);
    } else if is_click || input.code() == Some(KeyCode::Char(' ')) {
        current.iter().for_each(|item| *list = list.with(item, list.next(&option, item)));
    } else if input.is_control('a') {
        let all = shown.iter().find(|item| ***item == *ALL).map(std::slice::from_ref);
        shown.iter().for_each(|item| *list = list.with(item, Tick::Absent));
        all.unwrap_or(&shown).iter().for_each(|item| *list = list.with(item, Tick::Listed));
    } else if input.is_control('x') {
        let stays_all = list.tick(ALL) == Tick::Listed && !shown.iter().any(|item| **item == *ALL);
        let tick =
            if stays_all && option.takes_exclusions() { Tick::Excluded } else { Tick::Absent };
        shown.iter().for_each(|item| *list = list.with(item, tick));
    } else {
        return None;
    }
    renew(app, picker);
    Some(true)
}

/// Works out the ticks, what each item's next step would break, and the preview.
pub(super) fn renew(app: &App, picker: &mut Picker) {
    let Some(list) = &picker.checklist else { return };
    let Some(id) = app.model().find(&list.name) else { return };
    let (option, requests) = (app.model().option(id), app.values.with_value(id, list.text()));
    let now = resolve(app.model(), &requests);
    let near = &picker.shown[picker.cursor.saturating_sub(TRIED / 2).min(picker.shown.len())..];
    for (index, item) in picker.items.iter_mut().enumerate() {
        let Choice::Item(word) = &item.choice else { continue };
        let mark = match list.tick(word) {
            Tick::Listed => 'x',
            Tick::Excluded => '-',
            Tick::Absent if list.tick(ALL) == Tick::Listed => '.',
            Tick::Absent => ' ',
        };
        item.label = format!("[{mark}] {word}");
        item.detail.clear();
        if near.iter().take(TRIED).any(|&at| at == index) {
            let next = app.values.with_value(id, list.with(word, list.next(option, word)).text());
            let diff = now.diff(&resolve(app.model(), &next));
            let causes = diff
                .new_conflicts
                .first()
                .map(|it| format!("would cause a {}", wording::headline(it)));
            let clears = diff
                .cleared
                .first()
                .map(|it| format!("would clear: {}", wording::gist(&it.message)));
            item.detail = causes.or(clears).unwrap_or_default();
        }
    }
    picker.notes = vec![format!("{} = {}", list.name, quoted(&list.text()))];
    picker.preview = Some(Preview::of(&app.values, &requests));
}
