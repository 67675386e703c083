//! What stands in the way of an option that has no effect.
//!
//! ```cmake
//! if(WITH_GUI AND WITH_DOCK AND Qt6_FOUND)   # WITH_DOCK has two prerequisites: WITH_GUI and Qt6
//! ```
//!
//! A *prerequisite* is another option, or the outcome of a search. The cheapest sets that open a
//! way from the option to some use are only proposed here; the caller tries them.

use rustc_hash::FxHashMap;

use super::evaluation::{Evaluation, NO, YES};
use crate::model::influence::{Belief, Influence, PartKind, Term, TermId, Weight};
use crate::model::{Model, OptionId, Role, Test, Value, ValueType};
use crate::resolver::Resolution;

const MOST_PREREQUISITES: usize = 4;

// The prices. To get a missing package is better than to switch a feature off.
const SET_AN_OPTION: u8 = 2;
const GET_A_PACKAGE: u8 = 3;
const SWITCH_OFF: u8 = 4;
const SET_AN_OBSCURE_OPTION: u8 = 5;
const LOSE_A_PACKAGE: u8 = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prerequisite {
    Option(OptionId),
    Search(TermId),
}

/// A few prerequisites, each with its price. The lesser set is the cheaper.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set {
    price: u8,
    members: [Option<(Prerequisite, u8)>; MOST_PREREQUISITES],
    /// Some unknown must turn out right as well.
    is_guess: bool,
}

/// `None` if there is no way, or none that takes few prerequisites.
type Way = Option<Set>;

const NOTHING: Set = Set { price: 0, members: [None; MOST_PREREQUISITES], is_guess: false };
const FREE: Way = Some(NOTHING);
const GUESS: Way = Some(Set { is_guess: true, ..NOTHING });

impl Set {
    fn of(prerequisite: Prerequisite, price: u8) -> Self {
        Self { price, members: [Some((prerequisite, price)), None, None, None], is_guess: false }
    }

    pub fn prerequisites(&self) -> impl Iterator<Item = Prerequisite> {
        self.members.into_iter().flatten().map(|(prerequisite, _)| prerequisite)
    }

    fn gives_something_up(&self) -> bool {
        self.members
            .iter()
            .flatten()
            .any(|&(_, price)| matches!(price, SWITCH_OFF | LOSE_A_PACKAGE))
    }

    /// The names of what would have to be found.
    fn missing<'a>(&self, influence: &'a Influence, model: &'a Model) -> Vec<&'a Value> {
        let name = |prerequisite| match prerequisite {
            Prerequisite::Option(id) => model.option(id).package(),
            Prerequisite::Search(id) => match influence.term(id) {
                Term::Unknown { belief: Some(Belief { holds: false, sought, .. }), .. } => {
                    sought.as_ref()
                }
                _ => None,
            },
        };
        self.prerequisites().filter_map(name).collect()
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
    all.is_guess |= more.is_guess;
    // Other settings often leave a probe's answer unknown, which is no reason to give anything up.
    (!(all.is_guess && all.gives_something_up())).then_some(all)
}

fn best(ways: impl IntoIterator<Item = Way>) -> Way {
    ways.into_iter().flatten().min_by_key(|set| (set.price, set.is_guess))
}

/// For each term, what it takes to make it false, and true.
pub struct Prerequisites(Vec<[Way; 2]>);

impl Prerequisites {
    pub fn new(evaluation: &Evaluation, resolution: &Resolution) -> Self {
        let mut ways: Vec<[Way; 2]> = Vec::with_capacity(evaluation.influence.terms.len());
        for (term, index) in evaluation.influence.terms.iter().zip(0..) {
            let truth = evaluation.fingerprint(TermId(index)).truth;
            let alter = |id| {
                let option = resolution.model.option(id);
                let price = match option.role {
                    Role::Project
                        if option.kind == ValueType::Bool
                            && Value::is_true(&resolution.value(id)) =>
                    {
                        SWITCH_OFF
                    }
                    Role::Project | Role::Package(_) => SET_AN_OPTION,
                    _ => SET_AN_OBSCURE_OPTION,
                };
                Some(Set::of(Prerequisite::Option(id), price))
            };
            let turn = |wanted: usize| match *term {
                Term::Test(_, Test::Defined) if wanted == 0 => None,
                Term::Test(option, _) | Term::Entry(option, _) => alter(option),
                Term::Unknown { belief: Some(ref belief), .. } if belief.sought.is_some() => {
                    Some(Set::of(
                        Prerequisite::Search(TermId(index)),
                        if belief.holds { LOSE_A_PACKAGE } else { GET_A_PACKAGE },
                    ))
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
                _ => [GUESS; 2],
            });
        }
        Self(ways)
    }

    /// The cheapest first.
    pub fn proposals(&self, evaluation: &Evaluation, model: &Model, option: OptionId) -> Vec<Set> {
        let influence = evaluation.influence;
        let from = evaluation.users.of_options.get(&option).map_or(&[][..], Vec::as_slice);
        // What it takes for each term to depend on the option.
        let mut open: FxHashMap<TermId, Set> = FxHashMap::default();
        let (mut found, mut own_packages) = (Vec::new(), Vec::new());
        evaluation.users.spread(evaluation.size(), from, |index| {
            let opens = |term: TermId| open.get(&term).copied();
            let make = |term: TermId, truth: bool| self.0[term.index()][usize::from(truth)];
            let item = |when, value| best([opens(when), both(make(when, true), opens(value))]);
            let Some(term) = influence.terms.get(index) else {
                let one = &influence.uses[index - influence.terms.len()];
                let operands = best(one.operands.iter().map(|one| item(one.when, one.value)));
                let runs = opens(one.when).filter(|_| one.weight == Weight::Whole);
                if let Some(first) = one.operands.first().filter(|_| opens(one.when).is_some())
                    && let (Some(PartKind::Package), Term::Text(name)) =
                        (first.kind, influence.term(first.value))
                {
                    own_packages.push(name);
                }
                found.extend(best([runs, both(make(one.when, true), operands)]));
                return false;
            };
            let way = match *term {
                Term::Test(own, _) | Term::Entry(own, _) if own == option => FREE,
                // The option may change where a search looks, and it fails all the same.
                Term::Unknown { belief: Some(_), .. } => None,
                Term::Choice { when, then, otherwise } => {
                    let unlike = |on: bool| both(make(then, on), make(otherwise, !on));
                    let is_unlike =
                        evaluation.fingerprint(then) != evaluation.fingerprint(otherwise);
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
        found.retain(|set| {
            set.prerequisites().any(|prerequisite| prerequisite != Prerequisite::Option(option))
        });
        // Any missing package may have files that do anything. If the option makes the project look
        // for one, that is the one to get.
        let missing = |set: &Set| set.missing(influence, model);
        let has_own = |set: &Set| missing(set).iter().any(|name| own_packages.contains(name));
        if found.iter().any(has_own) {
            found.retain(|set| has_own(set) || missing(set).is_empty());
        }
        found.sort_unstable();
        found.dedup_by_key(|set| set.members);
        found
    }
}
