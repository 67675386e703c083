//! What stands in the way of an option that has no effect.
//!
//! A *lever* is another option, or the outcome of a search. The cheapest sets of levers that open
//! a way from the option to some use are only proposed here; the caller tries them.

use rustc_hash::FxHashMap;

use super::world::{NO, World, YES};
use crate::model::influence::{Term, TermId, Weight};
use crate::model::{Model, OptionId, Role, Test, ValueType};

const MOST_LEVERS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lever {
    Option(OptionId),
    Search(TermId),
}

/// A few levers, each with its price. The lesser set is the cheaper.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set {
    price: u8,
    members: [Option<(Lever, u8)>; MOST_LEVERS],
}

/// `None` if there is no way, or none that takes few levers.
type Way = Option<Set>;

const FREE: Way = Some(Set { price: 0, members: [None; MOST_LEVERS] });

impl Set {
    fn of(lever: Lever, price: u8) -> Self {
        Self { price, members: [Some((lever, price)), None, None, None] }
    }

    pub fn levers(&self) -> impl Iterator<Item = Lever> {
        self.members.into_iter().flatten().map(|(lever, _)| lever)
    }
}

fn both(a: Way, b: Way) -> Way {
    let (mut all, more) = (a?, b?);
    for member in more.members.into_iter().flatten() {
        if !all.members.contains(&Some(member)) {
            *all.members.iter_mut().find(|slot| slot.is_none())? = Some(member);
            all.price += member.1;
        }
    }
    Some(all)
}

fn best(ways: impl IntoIterator<Item = Way>) -> Way {
    ways.into_iter().flatten().min_by_key(|set| set.price)
}

/// For each term, what it takes to make it false, and true.
pub struct Levers(Vec<[Way; 2]>);

impl Levers {
    pub fn new(world: &World, model: &Model) -> Self {
        let mut ways: Vec<[Way; 2]> = Vec::with_capacity(world.influence.terms.len());
        for (term, index) in world.influence.terms.iter().zip(0..) {
            let truth = world.print(TermId(index)).truth;
            let pull = |option| {
                let is_usual =
                    matches!(model.option(option).role, Role::Project | Role::Package(_));
                // To get a missing package is better than to switch a feature off.
                let usual = if truth == YES && model.option(option).kind == ValueType::Bool {
                    4
                } else {
                    2
                };
                Some(Set::of(Lever::Option(option), if is_usual { usual } else { 5 }))
            };
            let turn = |wanted: usize| match *term {
                Term::Test(_, Test::Defined) if wanted == 0 => None,
                Term::Test(option, _) | Term::Entry(option, _) => pull(option),
                Term::Doubt { belief: Some(ref belief), .. } if belief.sought.is_some() => {
                    Some(Set::of(Lever::Search(TermId(index)), if belief.holds { 7 } else { 3 }))
                }
                Term::Choice { when, then, otherwise } => {
                    let [off, on] = ways[when.index()];
                    let [then, otherwise] =
                        [then, otherwise].map(|side| ways[side.index()][wanted]);
                    best([both(on, then), both(off, otherwise)])
                }
                Term::Either(first, second) => {
                    best([first, second].map(|side| ways[side.index()][wanted]))
                }
                _ => None,
            };
            ways.push(match truth {
                NO => [FREE, turn(1)],
                YES => [turn(0), FREE],
                _ => [FREE; 2],
            });
        }
        Self(ways)
    }

    /// The cheapest first.
    pub fn proposals(&self, world: &World, option: OptionId) -> Vec<Set> {
        let influence = world.influence;
        let from = world.users.of_options.get(&option).map_or(&[][..], Vec::as_slice);
        // What it takes for each term to depend on the option.
        let mut open: FxHashMap<TermId, Set> = FxHashMap::default();
        let mut found = Vec::new();
        world.users.spread(world.size(), from, |index| {
            let opens = |term: TermId| open.get(&term).copied();
            let make = |term: TermId, truth: bool| self.0[term.index()][usize::from(truth)];
            let item = |when, value| best([opens(when), both(make(when, true), opens(value))]);
            let Some(term) = influence.terms.get(index) else {
                let one = &influence.uses[index - influence.terms.len()];
                let operands = best(one.operands.iter().map(|one| item(one.when, one.value)));
                let runs = opens(one.when).filter(|_| one.weight == Weight::Whole);
                found.extend(best([runs, both(make(one.when, true), operands)]));
                return false;
            };
            let way = match *term {
                Term::Test(own, _) | Term::Entry(own, _) if own == option => FREE,
                // The option may change where a search looks, and it fails all the same.
                Term::Doubt { belief: Some(_), .. } => None,
                Term::Choice { when, then, otherwise } => {
                    let unlike = |on: bool| both(make(then, on), make(otherwise, !on));
                    let is_unlike = world.print(then) != world.print(otherwise);
                    let unlike = if is_unlike { FREE } else { best([true, false].map(unlike)) };
                    best([
                        both(opens(when), unlike),
                        both(make(when, true), opens(then)),
                        both(make(when, false), opens(otherwise)),
                    ])
                }
                Term::List(list, ref items) => {
                    best(items.iter().map(|&(when, value)| item(when, value)).chain([opens(list)]))
                }
                _ => {
                    let mut way = None;
                    term.each_operand(|operand| way = best([way, opens(operand)]));
                    way
                }
            };
            open.extend(way.map(|set| (TermId(index as u32), set)));
            way.is_some()
        });
        found.iter_mut().for_each(|set| set.members.sort_unstable());
        found.retain(|set| set.levers().any(|lever| lever != Lever::Option(option)));
        found.sort_unstable();
        found.dedup();
        found
    }
}
