//! Whether a search succeeds or a check passes: an unknown, unless a probe has answered.
//!
//! An answer is an atom of its own and no constant, so that a conflict can name what is missing,
//! and so that one can tell what would fail without a thing that is there.
//!
//! ```cmake
//! find_package(ZLIB 1.2)           # first walk: an unknown, and a question for a probe
//! if(NOT ZLIB_FOUND)               # next walk: the probe said no, so this is "ZLIB is missing"
//! ```

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::World;
use super::steering::Asked;
use crate::discover::findings::{GuardedSearch, Need};
use crate::discover::logic::{Confidence, Guard, Unknown};
use crate::discover::state::unread::{self, Footprint, Storage, UnreadCode};
use crate::discover::state::{Context, State, cache};
use crate::discover::symbolic::{GAP, Item, Val};
use crate::model::probe::{Answer, Kind, MissingPart, Question};
use crate::model::{Location, Source, Test, UnknownKind, Value};

/// What has been asked of the machine, so that the same question gets the same unknown.
#[derive(Default)]
pub struct Questions {
    unknowns: FxHashMap<(UnknownKind, String), Guard>,
    answered: FxHashMap<Arc<Question>, Guard>,
    /// Where each part of a package is there.
    parts: FxHashMap<String, Guard>,
    needs: FxHashMap<(Kind, Rc<str>, Location), usize>,
    /// Those of the find modules that are running, and where each has not found some file.
    modules: Vec<(usize, Guard)>,
}

pub struct Outcome {
    pub found: Guard,
    pub exact: Option<Exact>,
}

pub struct Exact {
    /// Where things go exactly as the answer says.
    pub when: Guard,
    pub answer: Arc<Answer>,
    question: Arc<Question>,
}

/// One line's search or check.
pub struct SearchSite<'e> {
    pub kind: Kind,
    pub name: &'e str,
    /// Where it succeeds, as long as there is no answer.
    pub unknown: Guard,
    pub asked: Option<Asked>,
    pub required: Guard,
}

impl Questions {
    pub fn unknown(&mut self, s: &mut State, unknown: Unknown, details: &str) -> Guard {
        let key = (unknown.what.clone(), details.to_owned());
        *self.unknowns.entry(key).or_insert_with(|| s.unknown(unknown))
    }

    /// Where a search succeeds. `evidence` is what the cache says of it.
    pub fn search(
        &mut self,
        s: &mut State,
        sought: &str,
        details: &str,
        evidence: Option<bool>,
    ) -> Guard {
        let found = self.unknown(s, Unknown::search(sought), details);
        match evidence {
            Some(true) => s.values.logic.learn(found, Confidence::Certain),
            Some(false) => s.values.logic.learn(!found, Confidence::Likely),
            None => {}
        }
        found
    }

    /// The need that is looked for here. Inside a find module that is its package, and then false
    /// comes with it.
    fn need(&mut self, s: &mut State, kind: Kind, name: &str) -> (usize, bool) {
        let enclosing = self.modules.last().map(|&(module, _)| module).filter(|&module| {
            !matches!(kind, Kind::Language | Kind::Download)
                && (kind != Kind::Package || *s.findings.needs[module].name == *name)
        });
        if let Some(module) = enclosing {
            return (module, false);
        }
        let location = s.stack.outermost_search().unwrap_or_else(|| s.stack.location_of(name));
        let index = *self.needs.entry((kind, name.into(), location.clone())).or_insert_with(|| {
            s.findings.needs.push(Need::new(kind, name.into(), location));
            s.findings.needs.len() - 1
        });
        let switches = s.stack.switches(&mut s.values);
        let here = s.and(s.path, switches);
        s.findings.needs[index].when = s.values.logic.widen(s.findings.needs[index].when, here);
        (index, true)
    }

    pub fn ask(&mut self, s: &mut State, site: SearchSite) -> Outcome {
        let SearchSite { kind, name, unknown, asked, required } = site;
        let Asked { question, is_whole, filled, same } = asked.unwrap_or(Asked::NOTHING);
        let (index, is_own) = self.need(s, kind, name);
        let reply = question.as_ref().and_then(|question| s.tree.answers?.get(question)).cloned();
        // A configure does not look again for what the cache says is there.
        let was_found = s
            .values
            .logic
            .fork(unknown)
            .and_then(|fork| s.values.logic.belief(fork.atom, Confidence::Certain))
            == Some(true);
        let reply = reply.map(|reply| match reply? {
            answer if !answer.found && was_found => Err("the last configure found it".into()),
            answer if !answer.found && !is_whole => Err("a hint for it is not known".into()),
            answer => match filled.filter(|_| !answer.found) {
                Some(place) => Err(format!("the configure may yet write to {place}").into()),
                None => Ok(answer),
            },
        });
        let (mut outcome, mut unknowns) = (Outcome { found: unknown, exact: None }, vec![unknown]);
        if let (Some(question), Some(Ok(answer))) = (&question, &reply) {
            let sought = (kind != Kind::Check).then(|| s.findings.needs[index].name.clone());
            let found = *self.answered.entry(question.clone()).or_insert_with(|| match sought {
                None if answer.found => Guard::ALWAYS,
                _ => {
                    s.values.logic.answer(Unknown { sought, ..Unknown::search(name) }, answer.found)
                }
            });
            // Code that was not read may have installed it, or have said where it is.
            let point = s.values.point_on(s.path);
            let may_be_provided = !answer.found
                && !matches!(kind, Kind::Check | Kind::Language)
                && s.values.is_at(&point, s.unread().anything());
            let holds = if may_be_provided { s.and(same, !s.unread().anything()) } else { same };
            outcome.found = s.values.logic.choose(holds, found, unknown);
            let exact = s.and(holds, if answer.found { found } else { !found });
            outcome.exact = is_whole.then(|| Exact {
                when: exact,
                answer: answer.clone(),
                question: question.clone(),
            });
            unknowns.push(found);
            let here = s.stack.switches(&mut s.values);
            let here = s.and(here, s.path);
            let earlier = s.findings.asked_on.get(&found).copied().unwrap_or(Guard::NEVER);
            s.findings.asked_on.insert(found, s.values.logic.widen(earlier, here));
        }
        let [when, otherwise] = [same, !same].map(|side| s.and(s.path, side));
        let need = &mut s.findings.needs[index];
        need.otherwise = s.values.logic.or(need.otherwise, otherwise);
        need.unknowns.extend(unknowns);
        need.searches.push(GuardedSearch { when, question, reply });
        if is_own {
            conclude(s, index, outcome.found, required);
        } else if let Some((_, lacks)) =
            self.modules.last_mut().filter(|_| matches!(kind, Kind::Library | Kind::Header))
        {
            let here = s.and(s.path, !outcome.found);
            *lacks = s.or(*lacks, here);
        }
        outcome
    }

    /// Notes a need that is met without a search, by the path in `value`.
    pub fn note_known(
        &mut self,
        s: &mut State,
        (kind, name): (Kind, &str),
        value: Val,
        (found, required): (Guard, Guard),
    ) -> usize {
        let (index, is_own) = self.need(s, kind, name);
        if is_own {
            conclude(s, index, found, required);
        }
        if let Some(path) = present_text(s, value).filter(|path| path.contains('/')) {
            let answer = Answer { found: true, path: Some(path), ..Answer::default() };
            s.findings.needs[index].add_answer(s.path, answer);
        }
        index
    }

    pub fn note_fetched(
        &mut self,
        s: &mut State,
        name: &str,
        source: Source,
        (found, required): (Guard, Guard),
    ) {
        let (index, _) = self.need(s, Kind::Download, name);
        conclude(s, index, found, required);
        let need = &mut s.findings.needs[index];
        need.source.get_or_insert(source);
        need.unknowns.push(found);
    }

    /// Makes each part that the answer lacks a need of its own, in case the project insists on it.
    pub fn note_parts(&mut self, s: &mut State, package: &str, answer: &Answer) {
        for MissingPart { name, searches } in &answer.parts {
            let whole = format!("{package}::{name}");
            let (index, is_own) = self.need(s, Kind::Part, &whole);
            if !is_own {
                return;
            }
            let is_there = *self
                .parts
                .entry(whole.clone())
                .or_insert_with(|| s.values.logic.answer(Unknown::search(&whole), false));
            conclude(s, index, is_there, Guard::NEVER);
            let files = Vec::from_iter(searches.iter().map(|(_, file)| file.clone()));
            let answer = Answer { sought: files.first().cloned(), files, ..Answer::default() };
            let need = &mut s.findings.needs[index];
            need.unknowns.push(is_there);
            need.add_answer(s.path, answer);
            for (entry, _) in searches.iter().filter(|(entry, _)| s.tree.edit(entry).is_none()) {
                let path = s.values.opaque_true(Unknown::of(UnknownKind::Place((*whole).into())));
                let missing = s.values.text(&format!("{entry}-NOTFOUND"));
                s.findings.sought.entry(missing).or_insert_with(|| (*whole).into());
                // The entry takes the place of the variable that stood for what the package sets.
                s.define_as(entry, Val::UNSET);
                let (entry, value) =
                    (s.values.text(entry), s.values.choice(is_there, path, missing));
                cache::store(s, entry, value);
            }
            let yes = s.values.text("TRUE");
            let found = s.values.choice(is_there, yes, Val::UNSET);
            s.define_as(&format!("{package}_{name}_FOUND"), found);
        }
    }

    pub fn enter_module(&mut self, s: &mut State, package: &str) {
        let (index, _) = self.need(s, Kind::Package, package);
        self.modules.push((index, Guard::NEVER));
    }

    /// Notes where the running find module has failed although it goes on as if it had not.
    pub fn note_failure(&self, s: &mut State, required: Guard, found: Guard) {
        if let Some(&(index, _)) = self.modules.last() {
            let fails = s.all([s.path, required, !found]);
            s.findings.needs[index].has_failed = s.or(s.findings.needs[index].has_failed, fails);
        }
    }

    pub fn leave_module(&mut self, s: &mut State, package: &str, required: Guard) {
        let Some((index, lacks)) = self.modules.pop() else { return };
        let spellings = [package.to_owned(), package.to_ascii_uppercase()];
        let mut read = |ending: &str| {
            let names = spellings
                .iter()
                .map(|name| s.values.text(&format!("{name}_{ending}")))
                .collect::<Vec<_>>();
            let values = names.into_iter().map(|name| {
                cache::peek(s, name).map_or(s.scopes().lookup(name), |cached| {
                    s.values.or_else(s.scopes().lookup(name), cached)
                })
            });
            values.filter(|&value| value != Val::UNSET).collect::<Vec<Val>>()
        };
        let signs = ["FOUND", "LIBRARY", "LIBRARIES", "INCLUDE_DIR", "EXECUTABLE"].map(&mut read);
        let versions = ["VERSION", "VERSION_STRING"].map(&mut read).concat();
        let found = match signs.iter().find(|values| !values.is_empty()) {
            Some(values) => {
                let items: Vec<Item> = values.iter().copied().map(Item::always).collect();
                s.values.where_any(&items, |values, value| values.holds(value, &Test::Truthy))
            }
            None => {
                let perhaps = s.unknown(Unknown::search(package));
                let has_searched = s.findings.needs[index].searches.len() > 1;
                s.and(!lacks, if has_searched { Guard::ALWAYS } else { perhaps })
            }
        };
        let found = s.and(found, !s.findings.needs[index].has_failed);
        conclude(s, index, found, required);
        s.findings.needs[index].version =
            versions.into_iter().find_map(|value| present_text(s, value));
    }
}

fn conclude(s: &mut State, index: usize, found: Guard, required: Guard) {
    let switches = s.stack.switches(&mut s.values);
    let (required, logic) = (s.all([s.path, required, switches]), &mut s.values.logic);
    let need = &mut s.findings.needs[index];
    let found = if logic.implies(need.when, s.path) {
        found
    } else {
        logic.choose(s.path, found, need.found)
    };
    let required = logic.or(need.required, required);
    (need.found, need.required) = (logic.compact(found), logic.compact(required));
}

/// For showing only: what the value is with the present values, if that is known and true.
pub fn present_text(s: &mut State, value: Val) -> Option<Value> {
    let mut point = s.values.point_on(s.path);
    let text = s.values.text_at(&mut point, value)?;
    (Value::is_true(&text) && !text.contains(GAP)).then(|| text.into())
}

/// Does what the answer says where that holds, and `guess` elsewhere.
pub fn take_effect(
    s: &mut State,
    world: &mut World,
    (package, found): (&str, Guard),
    exact: Option<Exact>,
    guess: impl FnOnce(&mut State, &mut World),
) {
    let Some(Exact { when, answer, question }) = exact else { return guess(s, world) };
    let exact = if answer.found { when } else { s.and(when, !found) };
    s.under(!exact, |s| guess(s, world));
    s.under(exact, |s| replay(s, world, (package, &question), &answer));
}

/// Does on the current path what the search did in the probe.
fn replay(
    s: &mut State,
    world: &mut World,
    (package, question): (&str, &Arc<Question>),
    answer: &Answer,
) {
    const RESTORED: [&str; 2] = ["CMAKE_REQUIRED_", "CMAKE_FIND_"];
    let mut unsure = Footprint::default();
    if answer.found && question.kind() == Some(Kind::Package) {
        let found = &mut world.steering.found;
        match found.iter_mut().find(|(other, _)| other == question) {
            Some((_, when)) => *when = s.or_here(*when),
            None => found.push((question.clone(), s.path)),
        }
    }
    for (name, flags) in &answer.appended {
        let (old, flags) = (s.variable(name), s.values.text(flags));
        let new = s.values.concat(&[old, flags]);
        s.define_as(name, new);
    }
    let has_own_files = answer.value(&format!("{package}_CONFIG")).is_some();
    let variables = answer.variables.iter().map(|(name, value)| (name, value, false));
    let entries = answer.entries.iter().map(|(name, (_, value))| (name, value, true));
    for (text, value, is_cached) in entries.chain(variables) {
        if RESTORED.iter().any(|start| text.starts_with(start))
            || text.contains("_FIND_")
            || !is_cached && question.settings.get(text) == Some(value)
            || text.starts_with('_') && (is_cached || !has_own_files) && !text.starts_with(package)
        {
            continue;
        }
        let (name, value) = (s.values.text(text), s.values.text(value));
        let is_option = s.switches().is_declared(name)
            || s.cache()
                .input(name)
                .and_then(|input| s.findings.declaration(input))
                .is_some_and(|one| !one.kind.is_path());
        let is_own =
            text.get(..package.len()).is_some_and(|start| start.eq_ignore_ascii_case(package));
        let is_new = s.values.narrow(s.scopes().lookup(name), s.path) == Val::UNSET
            || text.starts_with("CMAKE_")
            || s.unread().is_guess(name)
            || world.steering.results.contains(&name);
        if text.ends_with("_PATH") && text.starts_with("CMAKE_") {
            let old = s.read(name);
            let new = s.values.append(old, &[Item::always(value)]);
            s.define_as(text, new);
        } else if is_cached {
            let is_given = s.tree.edit(text).is_some()
                || s.tree
                    .cached(text)
                    .is_some_and(|(kind, value)| !kind.is_hidden() && !Value::is_not_found(&value));
            if !is_option && !is_given {
                cache::store(s, name, value);
            }
        } else if !is_option && is_own && s.tree.edit(text).is_some() {
            // This hides what the user has asked for.
            s.read(name);
            s.assign(name, value);
        } else if !is_option && (is_own || is_new) {
            s.define_as(text, value);
        } else {
            // It may have been made from the project's value, which the probe did not have.
            unsure.variables.push((**text).into());
        }
        world.steering.results.insert(name);
    }
    let targets = answer.targets.iter().flatten();
    world.steering.targets.extend(targets.clone().map(|name| (name.clone(), question.clone())));
    unsure.targets = answer
        .targets
        .as_ref()
        .map_or_else(|| vec!["*".into()], |_| targets.map(|name| (**name).into()).collect());
    let code = UnreadCode::Package {
        name: package.into(),
        searched: Guard::NEVER,
        has_own_files: true,
        is_probed: true,
    };
    let unknown = Unknown::about(format!("what the package {package} sets"));
    unread::note(s, Guard::ALWAYS, (code, unknown), &unsure, Storage::Normal);
}
