//! Fuzzy search over the names, help and values of all options, what they decide, and targets.

use std::cmp::Reverse;

use crossterm::event::KeyCode;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};

use super::field::Field;
use super::view::{PanelKey, Row};
use super::{App, Dialog, Input, Target};
use crate::text::count;

/// Nearly any letters are scattered through a sentence, so a loose match of prose must score this
/// much a letter. A run of adjacent letters scores about 25.
const PROSE_SCORE: u32 = 19;

#[derive(Debug, Default)]
pub struct SearchDialog {
    pub field: Field,
    /// The best first.
    pub hits: Vec<Row>,
    pub cursor: usize,
}

/// How well something matches: a greater one is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    LooselyInProse(u32),
    LooselyInName(u32),
    /// In the name of something that the option decides.
    InBuild,
    InProse,
    CloselyInName(u32),
    InName(u32),
    NameInOtherCase,
    Name,
}

pub(super) struct Query {
    text: String,
    words: Vec<String>,
    fuzzy: Pattern,
    matcher: Matcher,
    buffer: Vec<char>,
}

impl Query {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.trim().to_owned(),
            words: text.split_whitespace().map(str::to_lowercase).collect(),
            fuzzy: Pattern::new(text, CaseMatching::Ignore, Normalization::Smart, AtomKind::Fuzzy),
            matcher: Matcher::default(),
            buffer: Vec::new(),
        }
    }

    fn score(&mut self, text: &str) -> Option<u32> {
        self.fuzzy.score(Utf32Str::new(text, &mut self.buffer), &mut self.matcher)
    }

    fn is_in(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.words.iter().all(|word| text.contains(word))
    }

    pub fn fit(&mut self, name: &str, prose: &[&str]) -> Option<Fit> {
        let close =
            PROSE_SCORE * self.words.iter().map(|word| word.chars().count() as u32).sum::<u32>();
        let in_name = self.score(name).map(|score| match () {
            () if name == self.text => Fit::Name,
            () if name.eq_ignore_ascii_case(&self.text) => Fit::NameInOtherCase,
            () if self.is_in(name) => Fit::InName(score),
            () if score >= close => Fit::CloselyInName(score),
            () => Fit::LooselyInName(score),
        });
        if in_name > Some(Fit::InProse) {
            return in_name;
        }
        let in_prose = prose.iter().filter_map(|text| match self.score(text)? {
            _ if self.is_in(text) => Some(Fit::InProse),
            score => (score >= close).then_some(Fit::LooselyInProse(score)),
        });
        in_prose.max().max(in_name)
    }
}

pub(super) fn on_input(app: &mut App, mut search: SearchDialog, input: &Input) -> Option<Dialog> {
    if let Some(by) = input.list_step(app.view.viewport.page) {
        search.cursor =
            search.cursor.saturating_add_signed(by).min(search.hits.len().saturating_sub(1));
        return Some(Dialog::Search(search));
    }
    match (input, input.code()) {
        (_, Some(KeyCode::Esc)) => return None,
        (_, Some(KeyCode::Enter)) => finish(app, &search, search.cursor),
        (Input::Click(Target::Row(row) | Target::Value(row, _)), _) => finish(app, &search, *row),
        _ => {
            search.field.input(input).unwrap_or_else(|why| app.warn(why));
            run(app, &mut search);
            // Options have no such names, so this may be a target that was not come to.
            if search.hits.is_empty() || search.field.text().contains('-') {
                app.read_thoroughly();
            }
            return Some(Dialog::Search(search));
        }
    }
    None
}

pub(super) fn run(app: &App, search: &mut SearchDialog) {
    let text = search.field.text();
    let mut query = Query::new(&text);
    let options = app.model().options().filter(|_| !text.trim().is_empty());
    let mut hits: Vec<_> = options
        .filter_map(|(id, option)| {
            let fit = query.fit(&option.name, &[&option.help, &app.resolution().value(id)]);
            let fit = fit.max(
                app.option_effects.mentions(&option.name, &query.words).then_some(Fit::InBuild),
            )?;
            Some((Reverse(fit), option.name.len(), Row::Option(id)))
        })
        .collect();
    let targets = app.model().targets.iter().enumerate().filter(|_| !text.trim().is_empty());
    // Only by its whole name does a target come before the options that decide it.
    hits.extend(targets.filter_map(|(id, target)| {
        let fit = query.fit(&target.name, &[]).filter(|&fit| fit >= Fit::InName(0))?;
        let fit = if fit == Fit::Name { fit } else { Fit::InBuild };
        Some((Reverse(fit), usize::from(u16::MAX) + target.name.len(), Row::Target(id)))
    }));
    hits.sort_by_key(|&(fit, length, _)| (fit, length));
    (search.hits, search.cursor) = (hits.into_iter().map(|(.., row)| row).collect(), 0);
}

/// Runs an open search again, since more is known of what the options do.
pub(super) fn repeat(app: &mut App) {
    let open = app.dialogs.pop_if(|top| matches!(top, Dialog::Search(_)));
    if let Some(Dialog::Search(mut search)) = open {
        let cursor = search.cursor;
        run(app, &mut search);
        search.cursor = cursor.min(search.hits.len().saturating_sub(1));
        app.dialogs.push(Dialog::Search(search));
    }
}

fn finish(app: &mut App, search: &SearchDialog, chosen: usize) {
    let text = search.field.text();
    if let Some(row @ Row::Target(_)) = search.hits.get(chosen) {
        let name = |row: &Row| match *row {
            Row::Target(id) => Some(app.model().targets[id].name.clone()),
            _ => None,
        };
        app.view.targets = search.hits.iter().filter_map(name).collect();
        return app.view.land_in(&app.values, &PanelKey::Targets, Some(row));
    }
    let Some(&Row::Option(id)) = search.hits.get(chosen) else {
        // As in ccmake, an empty search repeats the last one.
        return if text.is_empty() {
            next_match(app, 1)
        } else {
            app.warn(format!("Nothing matches {text}"))
        };
    };
    let name = |row: &Row| {
        if let Row::Option(id) = row { Some(app.model().option(*id).name.clone()) } else { None }
    };
    app.view.matches = search.hits.iter().filter_map(name).collect();
    app.land_on(id);
}

pub(super) fn next_match(app: &mut App, by: isize) {
    let model = app.model().clone();
    app.view.matches.retain(|name| model.find(name).is_some());
    let selected = app.selected_name();
    let at = app.view.matches.iter().position(|name| Some(name) == selected.as_ref());
    let next =
        at.map_or(0, |at| at as isize + by).checked_rem_euclid(app.view.matches.len() as isize);
    let Some((next, id)) =
        next.and_then(|next| Some((next, model.find(&app.view.matches[next as usize])?)))
    else {
        return app.say("Search first");
    };
    app.land_on(id);
    app.say(format!("{} of {}", next + 1, count(app.view.matches.len(), "result")));
}
