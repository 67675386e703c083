//! Comparing this tree with another or with a preset, and taking values over.

use std::path::{Path, PathBuf};

use super::picker::{Choice, Item};
use super::{App, picker};
use crate::model::Requests;
use crate::project::diff::{Compared, Difference};
use crate::text::count;
use crate::wording::{listed, quoted};

/// How many of the options that explain a difference are named.
const NAMED: usize = 2;

pub(super) fn pick_other(app: &mut App, others: Vec<PathBuf>) {
    let parent = app.project.build.parent().unwrap_or(Path::new(""));
    let item = |other: PathBuf| {
        Item::new(
            other.strip_prefix(parent).unwrap_or(&other).display(),
            Choice::Other(Some(other.clone())),
        )
    };
    let typed = Item::new("another build tree", Choice::Other(None)).with("type its path");
    picker::pick(app, "Compare with", others.into_iter().map(item).chain([typed]).collect(), None);
}

pub(super) fn show_differences(app: &mut App, Compared { other, all }: Compared) {
    let name = other.file_name().unwrap_or_default().display();
    if all.is_empty() {
        return app.say(format!("Nothing differs from {name}"));
    }
    let (mut choices, mut items) = (Requests::default(), Vec::new());
    for (Difference { name, a, b, follows }, request) in all {
        let is_set_there = b.is_some();
        let [a, b] = [&a, &b].map(|value| value.as_deref().map_or("(not set)", quoted));
        let mut detail = format!("{a} here, {b} there");
        match &follows[..] {
            [] if is_set_there => choices.put(&name, request.clone()),
            [] => {}
            causes => detail += &format!(", from {}", listed(causes, NAMED)),
        }
        let mut own = Requests::default();
        own.put(&name, request);
        items.push(Item { label: name.to_string(), detail, choice: Choice::Requests(own) });
    }
    let detail = count(choices.len(), "choice");
    items.insert(0, Item::new("take all that were chosen", Choice::Requests(choices)).with(detail));
    app.status = None;
    picker::pick(app, &format!("What differs from {name}"), items, None);
}
