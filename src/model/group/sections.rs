//! The sub-headings of a long panel: from the project's structure, else from the options' names.

use super::split::{Section, Split, merged, shared_depth, shared_prefix};
use super::{GENERAL, LONG, OTHER, SHORT};
use crate::model::{Model, OptionId, Value};

/// A list that is longer is divided by names, if nothing else divides it.
const LONGISH: usize = 36;
const SMALLEST: usize = 3;
/// Bounds the work on names that are made to nest.
const DEEPEST: usize = 6;

/// One section with no title, if the list is short or has no parts to speak of.
pub fn sections(model: &Model, options: &[OptionId]) -> Vec<Section> {
    let mut all = Vec::new();
    divide(model, options, Above::default(), &mut all);
    all.sort_by_key(|section| &*section.title == OTHER);
    merged(all)
}

/// The same for options that have a heading already.
pub fn under(model: &Model, part: &Section) -> Vec<Section> {
    let mut all = Vec::new();
    let above = Above { title: &part.title, context: &part.title, depth: 1 };
    divide(model, &part.options, above, &mut all);
    merged(all)
}

#[derive(Default, Clone, Copy)]
struct Above<'a> {
    title: &'a str,
    /// The nearest title that the project gave. Those below it start with it.
    context: &'a str,
    depth: usize,
}

impl Above<'_> {
    fn qualify(&self, title: &str) -> Value {
        if self.context.is_empty() {
            title.into()
        } else {
            format!("{}: {title}", self.context).into()
        }
    }
}

fn divide(model: &Model, options: &[OptionId], above: Above, all: &mut Vec<Section>) {
    let is_long = options.len() > if above.depth == 0 { SHORT } else { LONG };
    let split = (is_long && above.depth < DEEPEST).then(|| {
        let named = || by_names(model, options).map(|split| (split, false));
        by_structure(model, options).map(|split| (split, true)).or_else(named)
    });
    let Some((Split { parts, rest }, is_projects)) = split.flatten() else {
        return all.extend(whole_or_in_runs(model, options, above));
    };
    let depth = above.depth + 1;
    let prefix = Some(shared_prefix(model, &rest));
    let prefix =
        prefix.filter(|prefix| !prefix.is_empty() && !is_projects && rest.len() >= SMALLEST);
    let leads = rest.first() == options.first() && (prefix.is_some() || is_projects);
    let title = match prefix {
        Some(prefix) => above.qualify(&format!("{prefix}_*")),
        None if above.title != above.context || leads && above.depth > 0 => above.title.into(),
        None if leads => GENERAL.into(),
        None => above.qualify(OTHER),
    };
    let of_rest = Above { title: &title, depth, ..above };
    if leads {
        divide(model, &rest, of_rest, all);
    }
    for part in &parts {
        let title = above.qualify(&part.title);
        let context = if is_projects { &title } else { above.context };
        divide(model, &part.options, Above { title: &title, context, depth }, all);
    }
    if !leads {
        divide(model, &rest, of_rest, all);
    }
}

/// How many options a split gives a title to. 0 if it takes all as one, or makes only crumbs.
fn worth(split: &Split, total: usize) -> usize {
    let is_whole = split.parts.len() == 1 && split.rest.is_empty();
    let covered = total - split.rest.len();
    let is_crumbs = split.parts.len() > 8 && covered < split.parts.len() * (SMALLEST + 1);
    if is_whole || is_crumbs { 0 } else { covered }
}

fn by_structure(model: &Model, options: &[OptionId]) -> Option<Split> {
    let enough = &|members: &[OptionId]| members.len() >= SMALLEST;
    let splits = [
        Split::by_directory(model, options, enough, shared_depth(model, options) + 1),
        Split::by_file(model, options, enough),
        Split::by_heading(model, options, enough),
    ];
    let is_lopsided =
        |split: &Split| split.parts.len() == 1 && split.rest.len() * 6 < options.len();
    splits
        .into_iter()
        .find(|split| worth(split, options.len()) * 2 >= options.len() && !is_lopsided(split))
}

fn by_names(model: &Model, options: &[OptionId]) -> Option<Split> {
    let total = Some(options.len()).filter(|&total| total > LONGISH)?;
    let enough = &|members: &[OptionId]| members.len() >= SMALLEST;
    let patterns = |mut split: Split, pattern: fn(&str) -> String| {
        split.parts.iter_mut().for_each(|part| part.title = pattern(&part.title).into());
        split
    };
    // The better kind of title has the greater factor.
    let splits = [
        (2, patterns(Split::by_help(model, options, enough), |start| format!("{start} ..."))),
        (3, patterns(Split::by_suffix(model, options, enough), |end| format!("*_{end}"))),
        (5, patterns(Split::by_prefix(model, options, enough), |start| format!("{start}_*"))),
    ];
    let useful = splits.into_iter().filter(|(_, split)| worth(split, total) * 8 >= total);
    useful.max_by_key(|(factor, split)| factor * worth(split, total)).map(|(_, split)| split)
}

/// What nothing else divides is cut into alphabetical runs.
fn whole_or_in_runs(model: &Model, options: &[OptionId], above: Above) -> Vec<Section> {
    let mut options = options.to_vec();
    if options.len() <= LONG {
        return vec![Section { title: above.title.into(), options }];
    }
    options.sort_by_key(|&id| model.name(id));
    let run = |options: &[OptionId]| {
        let [first, last] = [0, options.len() - 1].map(|at| model.name(options[at]));
        Section { title: above.qualify(&format!("{first} to {last}")), options: options.to_vec() }
    };
    options.chunks(options.len().div_ceil(options.len().div_ceil(LONGISH))).map(run).collect()
}
