//! Many edits as one previewed step: a whole panel, a pasted command line, optional dependencies.

use anyhow::Result;

use super::picker::{Choice, Item};
use super::view::Row;
use super::{App, picker};
use crate::model::{OptionId, Requests};
use crate::project::invocation::Pasted;
use crate::project::lock::{self, Lock, Stance};
use crate::text::count;
use crate::wording::assignment;

fn options_of(rows: &[Row]) -> Vec<OptionId> {
    rows.iter().filter_map(|row| if let Row::Option(id) = row { Some(*id) } else { None }).collect()
}

pub(super) fn pick_bulk(app: &mut App) {
    let (rows, cursor) = (&app.view.rows, app.view.cursor);
    let is_heading = |row: &Row| matches!(row, Row::Heading(_));
    let mut scopes: Vec<(&str, Vec<OptionId>)> = Vec::new();
    if app.selected_name().is_some_and(|name| app.view.matches.contains(&name)) {
        let found = app.view.matches.iter().filter_map(|name| app.model().find(name));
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
            let mut requests = app.requests().clone();
            options.iter().for_each(|&id| app.values.put_state(&mut requests, id, on));
            let (label, detail) = (format!("{scope}: {word}"), count(options.len(), "option"));
            items.push(Item { label, detail, choice: Choice::Edits(requests, None) });
        }
    }
    if items.is_empty() {
        return app.say("There are no options here");
    }
    picker::pick(app, "Set all", items, None);
}

pub(super) fn paste_command(app: &mut App, text: &str) -> Result<()> {
    let Pasted { requests, generator, left_out } = Pasted::parse(text)?;
    let with = generator.as_ref().map(|name| format!(", and the generator {name}"));
    let item = Item::new(
        format!("Apply {}{}", count(requests.len(), "value"), with.unwrap_or_default()),
        Choice::Edits(app.values.with_requests(&requests), generator),
    );
    let notes = (!left_out.is_empty()).then(|| format!("Left out: {}", left_out.join(" ")));
    picker::offer_step(app, "A pasted command line", item, Vec::from_iter(notes));
    Ok(())
}

/// The edits with these on top. To remove an entry that is not saved is no edit.
fn edits_with(app: &App, more: &Requests) -> Choice {
    let mut requests = app.values.with_requests(more);
    for (name, _) in
        more.iter().filter(|(name, it)| it.value.is_none() && !app.values.is_unsaved(name, it))
    {
        requests.withdraw(name);
    }
    Choice::Edits(requests, None)
}

/// For the selected need.
pub(super) fn pick_stance(app: &mut App) {
    let Some(status) = app.view.selected_need() else { return };
    let stances = [
        ("require it", Stance::Require),
        ("do without it", Stance::Forbid),
        ("leave it to detection", Stance::Detect),
    ];
    let items = stances.into_iter().filter_map(|(label, stance)| {
        let requests = lock::requests_for(app.resolution(), status, stance)?;
        let set =
            requests.iter().filter_map(|(name, it)| Some(assignment(name, it.value.as_ref()?)));
        let detail = set.collect::<Vec<_>>().join(", ");
        Some(Item { label: label.into(), detail, choice: edits_with(app, &requests) })
    });
    let (items, name) = (items.collect::<Vec<_>>(), app.model().need(status.need).name.clone());
    if items.len() < 2 {
        return app.say(format!("No switch is known that requires or forbids {name}"));
    }
    picker::pick(app, &name, items, None);
}

pub(super) fn pick_lock(app: &mut App) {
    let lock = Lock::of(app.resolution());
    if lock.requests.is_empty() {
        return app.say(lock.note().unwrap_or("There is no optional dependency to fix".into()));
    }
    let label = "Require what is found, and do without the rest".into();
    let item = Item { label, detail: String::new(), choice: edits_with(app, &lock.requests) };
    picker::offer_step(app, "Fix the optional dependencies", item, Vec::from_iter(lock.note()));
}
