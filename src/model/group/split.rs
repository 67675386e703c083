//! Ways to divide a list of options: by where they are declared, and by what they are called.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::site::{DeclarationSite, title_of_file};
use crate::model::{Model, OptionId, Value};

/// Options under one title.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Section {
    pub title: Value,
    pub options: Vec<OptionId>,
}

/// Both keep the order of the list.
#[derive(Default)]
pub struct Split {
    pub parts: Vec<Section>,
    pub rest: Vec<OptionId>,
}

/// Whether these options are enough for a part of their own.
pub type Enough<'a> = &'a dyn Fn(&[OptionId]) -> bool;

impl Split {
    /// Each part has its key for a title.
    fn by<'a>(
        options: &[OptionId],
        enough: Enough,
        key: impl Fn(OptionId) -> Option<&'a str>,
    ) -> Self {
        let mut classes: IndexMap<&str, Vec<OptionId>, FxBuildHasher> = IndexMap::default();
        for &id in options {
            key(id).into_iter().for_each(|key| classes.entry(key).or_default().push(id));
        }
        classes.retain(|_, members| enough(members));
        let is_left = |&id: &OptionId| key(id).is_none_or(|key| !classes.contains_key(key));
        let rest = options.iter().copied().filter(is_left).collect();
        let parts =
            classes.into_iter().map(|(key, options)| Section { title: key.into(), options });
        Self { parts: parts.collect(), rest }
    }

    fn titled(mut self, title: impl Fn(&Section) -> Value) -> Self {
        self.parts.iter_mut().for_each(|part| part.title = title(part));
        self
    }

    pub fn by_seat<'a>(
        model: &'a Model,
        options: &[OptionId],
        enough: Enough,
        key: impl Fn(&'a DeclarationSite) -> Option<&'a str>,
    ) -> Self {
        Self::by(options, enough, |id| key(model.option(id).site.as_ref()?))
    }

    /// By the first `depth` parts of their directories. The title is the last of those.
    pub fn by_directory(model: &Model, options: &[OptionId], enough: Enough, depth: usize) -> Self {
        Self::by_seat(model, options, enough, |site| site.within(depth))
            .titled(|part| part.title.rsplit('/').next().unwrap_or_default().into())
    }

    pub fn by_file(model: &Model, options: &[OptionId], enough: Enough) -> Self {
        Self::by_seat(model, options, enough, DeclarationSite::included_file)
            .titled(|part| title_of_file(&part.title, &model.project))
    }

    pub fn by_heading(model: &Model, options: &[OptionId], enough: Enough) -> Self {
        Self::by_seat(model, options, enough, |site| site.heading.as_deref())
    }

    /// By the first word in which their names differ.
    pub fn by_prefix(model: &Model, options: &[OptionId], enough: Enough) -> Self {
        let shared = shared_prefix(model, options).len();
        let word = |id: OptionId| {
            let rest = model.name(id).get(shared + usize::from(shared > 0)..)?;
            rest.split('_').next().filter(|word| !word.is_empty())
        };
        Self::by(options, enough, word).titled(|part| shared_prefix(model, &part.options).into())
    }

    pub fn by_suffix(model: &Model, options: &[OptionId], enough: Enough) -> Self {
        Self::by(options, enough, |id| Some(model.name(id).rsplit_once('_')?.1))
    }

    /// By the first three words of their help, such as "Optimize for Intel".
    pub fn by_help(model: &Model, options: &[OptionId], enough: Enough) -> Self {
        Self::by(options, enough, |id| {
            let help = &model.option(id).help;
            Some(&help[..help.match_indices(' ').nth(2)?.0])
        })
    }
}

/// The whole words with which all the names begin.
pub fn shared_prefix<'a>(model: &'a Model, options: &[OptionId]) -> &'a str {
    let mut names = options.iter().map(|&id| model.name(id));
    let mut shared = names.next().unwrap_or_default();
    for name in names {
        let begins = |start: &str| {
            name.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
        };
        while !shared.is_empty() && !begins(shared) {
            shared = shared.rsplit_once('_').map_or("", |(start, _)| start);
        }
    }
    shared
}

/// How many parts of their directories all the options have in common.
pub fn shared_depth(model: &Model, options: &[OptionId]) -> usize {
    let within = |id: &OptionId, depth| model.option(*id).site.as_ref()?.within(depth);
    let is_shared = |&depth: &usize| {
        let first = options.first().and_then(|id| within(id, depth));
        first.is_some() && options.iter().all(|id| within(id, depth) == first)
    };
    (1..).take_while(is_shared).count()
}

/// Joins those that have one title, where the first of them stands, and drops the empty ones.
pub fn merged(sections: impl IntoIterator<Item = Section>) -> Vec<Section> {
    let mut all: IndexMap<Value, Vec<OptionId>, FxBuildHasher> = IndexMap::default();
    for Section { title, options } in sections.into_iter().filter(|one| !one.options.is_empty()) {
        all.entry(title).or_default().extend(options);
    }
    all.into_iter().map(|(title, options)| Section { title, options }).collect()
}
