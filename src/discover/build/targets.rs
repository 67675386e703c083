//! Targets: where each is defined, as what, and where each is used.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::discover::data::commands::ALIASES_ARE_CHANGEABLE;
use crate::discover::findings::{Built, DirectoryId};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::stack::Directory;
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Item, Val};
use crate::model::Location;

#[derive(Default)]
pub struct Targets {
    by_name: IndexMap<Val, Target, FxBuildHasher>,
    uses: Vec<Use>,
    seen: FxHashSet<(Val, Guard, bool)>,
    tested: FxHashMap<Val, Tested>,
}

/// A target that the project has asked for with `if(TARGET)`.
struct Tested {
    /// Whether unread code has made it, once any may have.
    unknown: Option<Guard>,
    /// Where a probe showed that.
    surely: Guard,
    /// Where the latest test found it by that unknown.
    is_made: Guard,
    /// What those two rest on: how many targets unread code had named, and if the project builds
    /// it.
    since: (usize, bool),
}

#[derive(Default)]
pub struct Target {
    pub definitions: Vec<Definition>,
    pub sources: Vec<Listed>,
    pub links: Vec<Link>,
    /// Where it has been linked without a keyword, and where with one.
    pub signatures: [Union; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Built,
    /// It is seen only in this directory and below, if there is one.
    Imported(Option<DirectoryId>),
    Alias(Val),
}

pub struct Definition {
    pub when: Guard,
    /// As its TYPE property has it.
    pub kind: Val,
    pub origin: Origin,
    pub directory: Directory,
    pub location: Location,
}

/// The files that one command gave a target.
pub struct Listed {
    pub when: Guard,
    pub items: Rc<[Item]>,
    pub directory: Directory,
    pub location: Location,
}

/// Where any of some pairs of guards holds. Most are never asked for, and so never worked out.
#[derive(Default)]
pub struct Union(Vec<[Guard; 2]>);

impl Union {
    pub fn add(&mut self, pair: [Guard; 2]) {
        self.0.extend((!pair.contains(&Guard::NEVER)).then_some(pair));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds the other's pairs, where `when` holds.
    pub fn include(&mut self, s: &mut State, other: &Self, when: Guard) {
        other.0.iter().for_each(|&[a, b]| self.add([s.and(a, b), when]));
    }

    /// Where it holds and `other` does too.
    pub fn and(&mut self, s: &mut State, other: Guard) -> Guard {
        if other == Guard::NEVER {
            return other;
        }
        let mut any = Guard::NEVER;
        for [a, b] in std::mem::take(&mut self.0) {
            let both = s.and(a, b);
            any = s.or(any, both);
        }
        any = s.values.logic.compact(any);
        self.add([any, Guard::ALWAYS]);
        s.and(any, other)
    }
}

pub struct Link {
    /// The path of the command that links it.
    pub path: Guard,
    pub item: Item,
    /// Where those that link the target need the item too, even if the target is not static.
    pub is_public: Guard,
}

pub struct Use {
    pub target: Val,
    /// Where it is used although it does not exist yet.
    pub when: Guard,
    /// It is enough that the target exists by the end.
    pub may_follow: bool,
    pub location: Location,
}

/// A name, for a message.
pub fn text(s: &State, name: Val) -> String {
    s.values.as_str(name).unwrap_or_default().to_owned()
}

impl Target {
    /// Where it has a definition that passes.
    pub fn when(&self, s: &mut State, passes: impl Fn(&Definition) -> bool) -> Guard {
        s.any(self.definitions.iter().filter(|one| passes(one)).map(|one| one.when))
    }

    pub fn is_built(&self, s: &mut State) -> Guard {
        self.when(s, |one| one.origin == Origin::Built)
    }

    /// Where the project builds it as this type.
    pub fn is(&self, s: &mut State, kind: &str) -> Guard {
        let mut is = Guard::NEVER;
        for definition in self.definitions.iter().filter(|one| one.origin == Origin::Built) {
            let same = match s.values.as_str(definition.kind) {
                Some(own) => (own == kind).into(),
                None => s.equals(definition.kind, kind),
            };
            let same = s.and(same, definition.when);
            is = s.or(is, same);
        }
        is
    }
}

impl Targets {
    pub fn get(&self, name: Val) -> Option<&Target> {
        self.by_name.get(&name)
    }

    /// In order of definition.
    pub fn iter(&self) -> impl Iterator<Item = (Val, &Target)> {
        self.by_name.iter().map(|(&name, target)| (name, target))
    }

    /// What the project builds. The first definition of a target has all its links.
    pub fn built(&self) -> Vec<Built> {
        let aliases = self.aliases();
        let of_target = |(name, target): (Val, &Target)| {
            let linked = |Link { path, item, .. }: &Link| {
                (*path, Item { value: *aliases.get(&item.value).unwrap_or(&item.value), ..*item })
            };
            let mut links = Vec::from_iter(target.links.iter().map(linked));
            let own = target.definitions.iter().filter(|one| one.origin == Origin::Built);
            let built = |Definition { when, kind, location, .. }: &Definition| Built {
                name,
                when: *when,
                kind: *kind,
                location: location.clone(),
                links: std::mem::take(&mut links),
            };
            own.map(built).collect::<Vec<_>>()
        };
        self.iter().flat_map(of_target).collect()
    }

    /// Each alias, with the target that it stands for.
    fn aliases(&self) -> FxHashMap<Val, Val> {
        let aliased = |(name, target): (Val, &Target)| match target.definitions.first()?.origin {
            Origin::Alias(other) => Some((name, other)),
            _ => None,
        };
        self.iter().filter_map(aliased).collect()
    }

    pub fn uses(&self) -> &[Use] {
        &self.uses
    }

    pub fn define(&mut self, s: &State, name: Val, kind: Val, origin: Origin) -> &mut Target {
        let (directory, location) = (s.stack.directory().clone(), s.stack.location());
        let target = self.by_name.entry(name).or_default();
        target.definitions.push(Definition { when: s.path, kind, origin, directory, location });
        target
    }

    /// Where the project has defined the target so that the current directory sees it.
    pub fn defined(&self, s: &mut State, name: Val) -> Guard {
        let open: &[Directory] = &s.stack.directories;
        let is_seen = |one: &&Definition| match one.origin {
            Origin::Imported(Some(id)) => open.iter().any(|directory| directory.id == id),
            // An alias is seen no further than its target.
            Origin::Alias(aliased) if self.is_local(aliased) => {
                open.iter().any(|directory| directory.id == one.directory.id)
            }
            _ => true,
        };
        let definitions = self.get(name).into_iter().flat_map(|target| &target.definitions);
        s.values.logic.any(definitions.filter(is_seen).map(|one| one.when))
    }

    fn is_local(&self, name: Val) -> bool {
        let is_local = |one: &Definition| matches!(one.origin, Origin::Imported(Some(_)));
        self.get(name).is_some_and(|target| target.definitions.iter().all(is_local))
    }

    /// Where `if(TARGET name)` holds.
    pub fn exists(&mut self, s: &mut State, text: &str) -> Guard {
        let name = s.values.text(text);
        let defined = self.defined(s, name);
        if s.here(defined) == Guard::ALWAYS {
            return defined;
        }
        // A package would not import a target that the project builds.
        let is_built = self
            .get(name)
            .is_some_and(|target| target.definitions.iter().any(|one| one.origin == Origin::Built));
        let since = (s.unread().target_count(), is_built);
        if self.tested.get(&name).is_none_or(|tested| tested.since != since) {
            self.test(s, (name, text), since);
        }
        let tested = &self.tested[&name];
        s.any([defined, tested.surely, tested.is_made])
    }

    pub fn is_built(&self, s: &mut State, name: Val) -> Guard {
        self.get(name).map_or(Guard::NEVER, |target| target.is_built(s))
    }

    /// Works out where unread code has made the target.
    fn test(
        &mut self,
        s: &mut State,
        (name, text): (Val, &str),
        since @ (_, is_built): (usize, bool),
    ) {
        let sources = s
            .unread()
            .sources_of_target(text)
            .filter(|declared_by| !is_built || !declared_by.is_package);
        let sources: Vec<_> = sources.collect();
        let may_exist = s.any(sources.iter().map(|declared_by| declared_by.when));
        // It tests every search so far, and so would all that follows from the target.
        let may_exist = s.values.logic.compact(may_exist);
        let sure = sources.iter().filter(|declared_by| declared_by.is_sure);
        let surely = s.any(sure.map(|declared_by| declared_by.when));
        let mut unknown = self.tested.get(&name).and_then(|tested| tested.unknown);
        if unknown.is_none() && may_exist != Guard::NEVER {
            let sought = sources.into_iter().find_map(|declared_by| declared_by.named_after);
            let what = format!("whether there is a target {text}");
            unknown = Some(s.unknown(Unknown { sought, ..Unknown::about(what) }));
        }
        let is_made = s.and(may_exist, unknown.unwrap_or(Guard::NEVER));
        self.tested.insert(name, Tested { unknown, surely, is_made, since });
    }

    /// Where on this path the target is neither defined nor seen to exist.
    fn missing(&self, s: &mut State, target: Item) -> Guard {
        let is_made = self.tested.get(&target.value).map_or(Guard::NEVER, |tested| tested.is_made);
        let defined = self.defined(s, target.value);
        let exists = s.or(defined, is_made);
        // A list most often gets a target where that is made, which a long path would hide.
        if s.values.logic.implies(target.when, exists) {
            return Guard::NEVER;
        }
        // A test of it leaves a large guard on the path as one atom.
        if self.tested.contains_key(&target.value) {
            let as_tested = s.values.logic.compact(exists);
            if s.values.logic.implies(s.path, as_tested) {
                return Guard::NEVER;
            }
        }
        let exists = s.here(exists);
        s.and(s.path, !exists)
    }

    /// Notes that the configure fails unless the target exists: now, or else by the end.
    pub fn require(&mut self, s: &mut State, target: Item, may_follow: bool) {
        self.each(s, target, may_follow, |_, _, _| {});
    }

    /// The same, and runs `action` on each target that it can be and that the project defines.
    pub fn each(
        &mut self,
        s: &mut State,
        target: Item,
        may_follow: bool,
        mut action: impl FnMut(&mut State, Val, &mut Target),
    ) {
        s.under(target.when, |s| {
            s.each_text(target.value, |s, name| {
                let when = self.missing(s, Item { value: name, ..target });
                if when != Guard::NEVER
                    && !s.stack.is_in_cmakes_file()
                    && self.seen.insert((name, when, may_follow))
                {
                    let location = s.stack.location();
                    self.uses.push(Use { target: name, when, may_follow, location });
                }
                let name = match self.get(name).map(|target| &target.definitions[..]) {
                    Some([Definition { origin: Origin::Alias(aliased), .. }, ..])
                        if s.policies.cmake() >= ALIASES_ARE_CHANGEABLE =>
                    {
                        *aliased
                    }
                    _ => name,
                };
                self.by_name.get_mut(&name).into_iter().for_each(|target| action(s, name, target));
            });
        });
    }
}
