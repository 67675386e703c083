//! Adding a cache entry, written as for `-D`.

use crossterm::event::KeyCode;

use super::field::Field;
use super::{App, Dialog, Input, bulk, edit, editor};
use crate::cmake::Cache;
use crate::model::{Request, Value, ValueType};
use crate::project::invocation::Pasted;

pub const TYPES: [ValueType; 4] =
    [ValueType::String, ValueType::Bool, ValueType::Path, ValueType::FilePath];

#[derive(Debug, Default)]
pub struct NewEntry {
    pub field: Field,
    /// An index into [`TYPES`], once the user has chosen one.
    chosen: Option<usize>,
    pub problem: Option<String>,
}

impl NewEntry {
    /// Name, type and value of `NAME[:TYPE][=VALUE]`.
    pub fn parts(&self) -> (String, ValueType, Option<Value>) {
        let text = self.field.text();
        let (left, value) =
            text.split_once('=').map_or((&*text, None), |(left, value)| (left, Some(value)));
        let typed = left
            .rsplit_once(':')
            .and_then(|(name, kind)| Some((name, ValueType::parse(&kind.to_uppercase())?)));
        let guess =
            if matches!(value, Some("ON" | "OFF")) { ValueType::Bool } else { ValueType::String };
        let (name, kind) = typed.unwrap_or((left, self.chosen.map_or(guess, |index| TYPES[index])));
        (name.trim().to_owned(), kind, value.map(Value::from))
    }
}

pub(super) fn on_input(app: &mut App, mut entry: NewEntry, input: &Input) -> Option<Dialog> {
    entry.problem = None;
    let command = match input {
        Input::Paste(text) if entry.field.text().is_empty() => text.clone(),
        _ if input.code() == Some(KeyCode::Enter) => entry.field.text(),
        _ => String::new(),
    };
    if Pasted::is_meant(&command) {
        entry.problem = Some(format!("{:#}", bulk::paste_command(app, &command).err()?));
        return Some(Dialog::NewEntry(entry));
    }
    match input.code() {
        Some(KeyCode::Esc) => return None,
        Some(code @ (KeyCode::Tab | KeyCode::BackTab)) => {
            let at = TYPES.iter().position(|&kind| kind == entry.parts().1).unwrap_or(0);
            entry.chosen =
                Some((at + if code == KeyCode::Tab { 1 } else { TYPES.len() - 1 }) % TYPES.len());
        }
        Some(KeyCode::Enter) => match add_entry(app, &entry) {
            Ok(()) => return None,
            Err(error) => entry.problem = Some(format!("{error:#}")),
        },
        _ => entry.problem = entry.field.input(input).err().map(str::to_owned),
    }
    Some(Dialog::NewEntry(entry))
}

fn add_entry(app: &mut App, entry: &NewEntry) -> anyhow::Result<()> {
    let (name, kind, value) = entry.parts();
    Cache::default().set(&name, Some(kind), value.as_deref().unwrap_or_default())?;
    let existing = app.model().find(&name);
    if existing.is_none() || value.is_some() {
        let blank = || Value::from(kind.canonical(""));
        let request = Request {
            kind: existing.is_none().then_some(kind),
            ..Request::set(value.clone().unwrap_or_else(blank))
        };
        let mut requests = app.requests().clone();
        requests.put(&name, request);
        edit::apply(app, requests);
    }
    if let Some(id) = app.model().find(&name) {
        app.land_on(id);
        if value.is_none() && app.values.choices(id).is_empty() {
            editor::open(app, id, true);
        }
    }
    Ok(())
}
