//! Code of the project's own that would run here once more, or many times, and does not: rounds of
//! a loop, a recursion or a watcher. All that it may change is unknown from then on.
//!
//! ```cmake
//! foreach(flag IN LISTS from_pkg_config)   # nobody knows how many rounds this has
//!   list(APPEND flags ${flag})             # so flags keeps its items, and gets an unknown one
//! ```

use std::iter::repeat;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use crate::discover::data::commands::{
    BLOCK_COMMANDS, FLOW_COMMANDS, ON_VARIABLES, QUIET_MESSAGES, is_among,
};
use crate::discover::data::names::is_identifier;
use crate::discover::language::{lists, strings};
use crate::discover::logic::Unknown;
use crate::discover::state::unread::{self, Footprint, UnreadCode};
use crate::discover::state::{Context, State, cache, uses};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{self, Body, Command, Piece, Statement, Word};
use crate::discover::table::{self, Handler, output_positions};
use crate::discover::text::references;
use crate::discover::world::{footprints, spellings};

/// Where a command stands: in the code itself, or in what that calls.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Body,
    Macro,
    Function,
}

fn commands_in(body: &[Statement]) -> Vec<Arc<Command>> {
    let mut commands = Vec::new();
    syntax::each_statement(body, &mut |statement| commands.extend(statement.heads().cloned()));
    commands
}

/// The commands of the body, and of all the project's own that it calls.
fn commands_run_by(w: &mut Walk, body: &[Statement]) -> Vec<(Arc<Command>, Place)> {
    let mut commands = Vec::from_iter(commands_in(body).into_iter().zip(repeat(Place::Body)));
    let (mut called, mut next) = (FxHashSet::default(), 0);
    while let Some((command, place)) = commands.get(next).cloned() {
        if w.definitions.has(&command.name) && called.insert((command.name.clone(), place)) {
            for (_, one) in w.definitions.here(&mut w.state, &command.name).0 {
                let inner = if one.is_macro { Place::Macro } else { Place::Function };
                commands.extend(commands_in(&one.body).into_iter().zip(repeat(place.max(inner))));
            }
        }
        next += 1;
    }
    commands
}

/// Whether the body does no more than to work out normal variables, all of which it spells out.
fn only_moves_variables(w: &mut Walk, body: &[Statement]) -> bool {
    commands_in(body).iter().all(|command| {
        let words: Vec<&str> = command.words.iter().map(|word| &*word.text).collect();
        let is_plain = match &*command.name {
            name if w.definitions.has(name) => false,
            "if" | "elseif" | "else" | "foreach" | "continue" => true,
            "message" => words.first().is_some_and(|mode| is_among(mode, QUIET_MESSAGES)),
            name => is_among(name, ON_VARIABLES) && words.first() != Some(&"CONFIGURE"),
        };
        let is_local = |at: usize| {
            let Some(name) = words.get(at).filter(|name| is_identifier(name)) else { return false };
            let name = w.values.text(name);
            cache::lookup(w, name).is_none() && !w.switches().is_declared(name)
        };
        is_plain
            && !reads_indirectly(command)
            && !leaves_its_scope(command)
            && output_positions(&command.name, &words).into_iter().all(is_local)
    })
}

/// What the text of some code shows, with all of the project's own that it calls.
pub struct Outline {
    /// It is kept, so that no other body gets its address.
    _body: Body,
    pub names: Vec<Val>,
    outputs: IndexMap<String, bool>,
    pub only_moves_variables: bool,
    /// It names every variable that it reads.
    shows_what_it_reads: bool,
    is_narrow: bool,
    captures: bool,
    declares_or_fails: bool,
}

#[derive(Default)]
pub struct Outlines(FxHashMap<*const Statement, Rc<Outline>>);

impl Outline {
    pub fn of(w: &mut Walk, body: &Body) -> Rc<Self> {
        if let Some(known) = w.outlines.0.get(&body.as_ptr()) {
            return known.clone();
        }
        let placed = commands_run_by(w, body);
        let commands = || placed.iter().map(|(command, _)| command);
        let words = || commands().flat_map(|command| &command.words);
        let has = |keywords| words().any(|word| is_among(&word.text, keywords));
        let names = words().flat_map(|word| references::identifiers(&word.text));
        let names: FxHashSet<Val> = names.map(|name| w.values.text(name)).collect();
        let outline = Rc::new(Self {
            _body: body.clone(),
            names: names.into_iter().collect(),
            outputs: outputs(w, &placed),
            only_moves_variables: only_moves_variables(w, body),
            shows_what_it_reads: commands().all(|command| shows_what_it_reads(w, command)),
            is_narrow: commands().all(|command| is_narrow(w, command)),
            captures: has("MATCHES REGEX"),
            declares_or_fails: has("CACHE FATAL_ERROR SEND_ERROR"),
        });
        // The commands that other code calls may be defined anew.
        if outline.is_narrow && placed.iter().all(|&(_, place)| place == Place::Body) {
            w.outlines.0.insert(body.as_ptr(), outline.clone());
        }
        outline
    }

    /// Whether leaving the code out loses no rule, and hides nothing that it reads.
    pub fn is_harmless(&self) -> bool {
        self.is_narrow && self.shows_what_it_reads && !self.declares_or_fails
    }
}

pub fn body(w: &mut Walk, body: &Body) {
    let (unknown, outline) = (Unknown::lost("code that cmtui skipped"), Outline::of(w, body));
    if outline.only_moves_variables {
        // What it leaves is made from these, and nothing else reaches the build.
        outline.names.iter().for_each(|&name| uses::read_as_it_stands(w, name));
    } else if outline.shows_what_it_reads {
        let variables = super::uses::peek_all(w, &outline.names);
        uses::note_untracked_use(w);
        uses::log_with_settings(w, &[]).variables = variables;
    } else {
        uses::note_unread_code(w);
    }
    if outline.captures {
        strings::capture_unknown(w, &[]);
    }
    let mut footprint = Footprint::default();
    if !outline.is_narrow {
        footprint.targets.push("*".into());
        footprint.defines_any_command = true;
    }
    for (name, &only_appends) in &outline.outputs {
        match name.contains('*') {
            true => footprint.variables.push(name.as_str().into()),
            false => change(w, name, only_appends, &unknown),
        }
    }
    if !outline.only_moves_variables {
        unread::note_here(w, UnreadCode::Project, unknown, &footprint);
    }
}

/// Each name that is set, and whether items are only ever appended to it.
fn outputs(w: &Walk, placed: &[(Arc<Command>, Place)]) -> IndexMap<String, bool> {
    let (mut outputs, mut sets_what_it_is_told) = (IndexMap::new(), false);
    for (command, place) in placed {
        let verb = command.words.first().and_then(Word::literal);
        let appends = &*command.name == "list" && verb == Some("APPEND");
        let persists = *place != Place::Function || leaves_its_scope(command);
        for name in footprints::outputs(command, |word| vec![spellings::outline(word, &[])])
            .into_iter()
            .filter(|_| persists)
        {
            if *place != Place::Body && (name == "*" || name.contains('$')) {
                sets_what_it_is_told = true;
            } else {
                *outputs.entry(name).or_insert(true) &= appends;
            }
        }
    }
    let calls = placed.iter().filter(|(command, place)| {
        sets_what_it_is_told && *place != Place::Function && w.definitions.has(&command.name)
    });
    let told = calls.flat_map(|(command, _)| command.words.iter().filter_map(Word::literal));
    outputs.extend(told.filter(|word| is_identifier(word)).map(|name| (name.to_owned(), false)));
    outputs
}

fn leaves_its_scope(command: &Command) -> bool {
    command.words.iter().any(|word| matches!(&*word.text, "CACHE" | "PARENT_SCOPE"))
}

fn change(s: &mut State, name: &str, only_appends: bool, unknown: &Unknown) {
    let name = s.values.text(name);
    let is_cached = s.normal(name) == Val::UNSET && cache::lookup(s, name).is_some();
    let (when, value) = (s.unknown(unknown.clone()), s.values.opaque(unknown.clone()));
    if only_appends && !is_cached {
        return lists::append(s, name, &[Item { when, value }]);
    }
    s.under(when, |s| if is_cached { cache::force(s, name, value) } else { s.assign(name, value) });
}

/// Whether it makes no target, and runs no code but the project's own commands.
fn is_narrow(w: &Walk, command: &Command) -> bool {
    is_among(&command.name, FLOW_COMMANDS)
        || w.definitions.has(&command.name)
        || matches!(
            table::builtin(&command.name).map(|row| row.handler),
            Some(Handler::Nothing | Handler::Language(_) | Handler::World(_) | Handler::Query(_))
        )
}

fn shows_what_it_reads(w: &Walk, command: &Command) -> bool {
    let is_plain = match table::builtin(&command.name).map(|row| row.handler) {
        _ if w.definitions.has(&command.name) => true,
        Some(Handler::Walk(_) | Handler::Words(_)) | None => {
            is_among(&command.name, BLOCK_COMMANDS) || is_among(&command.name, FLOW_COMMANDS)
        }
        Some(_) => !command.name.starts_with("configure_"),
    };
    is_plain && !reads_indirectly(command)
}

/// Whether it reads a variable whose name is put together.
fn reads_indirectly(command: &Command) -> bool {
    let is_condition = matches!(&*command.name, "if" | "elseif" | "while");
    let is_nested = |piece: &Piece| matches!(piece, Piece::Reference(_, name) if !matches!(name[..], [Piece::Text(..)]));
    command.words.iter().any(|word| {
        let pieces = word.pieces.as_deref().unwrap_or_default();
        pieces.iter().any(is_nested) || is_condition && word.may_split() && pieces.len() > 1
    })
}
