//! Running statements: `if`, `block` and early exits.

use std::rc::Rc;

use super::{Walk, calls, definitions, loops, unread_commands};
use crate::discover::budget;
use crate::discover::build::testing::has_test;
use crate::discover::data::policies::Policy;
use crate::discover::findings::Span;
use crate::discover::language::{condition, entries, expect_count, signatures};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::stack::Condition;
use crate::discover::state::{Context, State, arguments, uses, writes};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{self, BlockKind, Body, Clause, Quoting, Statement, Word};
use crate::discover::world::disk::Kind;
use crate::model::Location;

/// The paths that have left early, and so skip what follows.
#[derive(Default)]
pub struct Exits {
    pub returned: Guard,
    /// `None` outside a loop.
    pub broken: Option<Guard>,
    /// Variables that a `return(PROPAGATE)` hands to the caller.
    propagated: Vec<Item>,
    nesting: usize,
}

pub fn run(w: &mut Walk, body: &[Statement]) {
    if w.exits.nesting == budget::skip::NESTING {
        return w.give_up(&format!("{} nested calls and blocks", budget::skip::NESTING));
    }
    w.exits.nesting += 1;
    let conditions = w.stack.conditions.len();
    let mut noted = Guard::ALWAYS;
    for statement in body {
        if w.path == Guard::NEVER || !w.may_go_on() {
            break;
        }
        (w.stack.site.command, w.stack.entered) = (statement.head().clone(), w.path);
        if w.tree.has_failed {
            if std::mem::replace(&mut noted, w.path) != w.path {
                note_span(w, body);
            }
            let (at, count) = (w.stack.location(), w.findings.order.lines.len());
            w.findings.order.lines.entry(at).or_insert(count);
        }
        uses::next_command(w);
        signatures::check_words(w, statement.head());
        match statement {
            Statement::Call(command) => calls::call(w, command),
            Statement::Block(BlockKind::If, clauses) => branch(w, clauses),
            Statement::Block(BlockKind::Foreach, clauses) => loops::foreach(w, &clauses[0]),
            Statement::Block(BlockKind::While, clauses) => loops::repeat(w, &clauses[0]),
            Statement::Block(BlockKind::Block, clauses) => block(w, &clauses[0]),
            Statement::Block(kind, clauses) => definitions::define(w, *kind, &clauses[0]),
        }
        unread_commands::after_use(w, statement.head());
        w.why.iter_mut().for_each(|why| why.after_command(&mut w.state, Guard::ALWAYS));
        uses::next_command(w);
        if w.findings.statements.len() < w.findings.declared.len() {
            note_statement(w, statement.head().line);
        }
    }
    w.stack.conditions.truncate(conditions);
    w.exits.nesting -= 1;
}

/// Runs a body that `return()` leaves. The result is what it asked to propagate.
pub fn run_until_return(w: &mut Walk, body: &Body) -> Vec<Item> {
    let (path, inner) = (w.path, Exits { nesting: w.exits.nesting, ..Exits::default() });
    let outer = std::mem::replace(&mut w.exits, inner);
    run(w, body);
    w.path = path;
    std::mem::replace(&mut w.exits, outer).propagated
}

/// Gives the latest declarations this statement, if it is at the top level of a project's file.
fn note_statement(s: &mut State, line: u32) {
    if s.stack.frame.depth == 0 && !s.stack.is_in_cmakes_file() {
        let at = Location { file: s.stack.site.file.shown.clone(), line };
        s.findings.statements.resize(s.findings.declared.len(), at);
    }
}

fn note_span(s: &mut State, body: &[Statement]) {
    let last = match body.last() {
        Some(Statement::Block(_, clauses)) => clauses.last().map(|clause| clause.last_line),
        other => other.map(|statement| statement.head().line),
    };
    let (site, when) = (&s.stack.site, s.path);
    let lines = (site.command.line, last.unwrap_or_default());
    s.findings.spans.insert(Span { file: site.file.shown.clone(), lines, when });
}

/// Where the condition holds on the current path, and the value of each of its words.
pub fn test(w: &mut Walk, words: &[Word]) -> (Guard, Rc<[Val]>) {
    let Walk { state, world, build, definitions, module, why, .. } = w;
    let mut ask = |s: &mut State, test: &str, text: &str| match test {
        "EXISTS" | "IS_READABLE" => world.disk.exists(s, text, None),
        "IS_DIRECTORY" => world.disk.exists(s, text, Some(Kind::Directory)),
        "IS_SYMLINK" => world.disk.is_link(s, text),
        "COMMAND" => calls::is_command(s, world, definitions, module, text),
        "TARGET" => build.targets.exists(s, text),
        "TEST" => has_test(s, build, text),
        _ => s.unknown(Unknown::about(format!("whether {test} {text} holds"))),
    };
    let (holds, values) = condition::evaluate(state, &mut ask, words);
    why.iter_mut().for_each(|why| why.after_command(state, holds));
    (holds, values)
}

/// What a frozen condition is with its switches left open, if it is made of switches alone.
fn unfrozen_condition(w: &mut Walk, words: &[Word], values: &[Val]) -> Option<Guard> {
    let is_switch =
        |value: Val| w.cache().input(value).is_some_and(|input| w.values.input(input).is_bool);
    let is_connective = |word: &Word| matches!(&*word.text, "AND" | "OR" | "NOT" | "(" | ")");
    let has_switch = || values.iter().any(|&value| is_switch(value));
    // No operator has a lower-case letter.
    let is_local = |word: &Word| word.text.contains(char::is_lowercase) && word.pieces.is_none();
    let is_plain = |(word, &value): (&Word, &Val)| {
        is_connective(word)
            || is_switch(value)
            || word.text.starts_with("${")
            || is_local(word) && has_switch()
    };
    if !w.values.freezer.is_on || !words.iter().zip(values).all(is_plain) {
        return None;
    }
    w.values.freezer.is_on = false;
    let (open, _) = test(w, words);
    w.values.freezer.is_on = true;
    (open.constant().is_none() && w.values.logic.unknowns_of(open).is_empty()).then_some(open)
}

/// How many declarations and commands of the build the walk has met.
fn done(s: &State) -> usize {
    uses::count(s) + s.findings.declared.len()
}

fn branch(w: &mut Walk, clauses: &[Clause]) {
    let (outer, conditions) = (w.path, w.stack.conditions.len());
    let (mut rest, mut left) = (outer, Guard::NEVER);
    let (mut stay_if, mut first) = (Vec::new(), None::<Condition>);
    let unfrozen = w.stack.unfrozen.len();
    for clause in clauses {
        let (head, is_else) = (&clause.head, &*clause.head.name == "else");
        (w.path, w.stack.entered, w.stack.site.command) = (rest, rest, head.clone());
        let (holds, values) = match is_else || rest == Guard::NEVER {
            true => (Guard::ALWAYS, Rc::default()),
            false => test(w, &head.words),
        };
        let open = if is_else || rest == Guard::NEVER {
            None
        } else {
            unfrozen_condition(w, &head.words, &values)
        };
        let is_in_call = w.stack.frame.depth > 0;
        let written = Condition { head: head.clone(), values, is_in_call, is_negated: false };
        let otherwise = first.get_or_insert_with(|| written.clone());
        let arm = w.and(rest, holds);
        if arm == Guard::NEVER {
            if holds == Guard::NEVER || rest == Guard::NEVER {
                let decider = if rest == Guard::NEVER { &otherwise.negated() } else { &written };
                uses::note_unreached(w, decider, &clause.body);
            }
            if clause.has_options {
                w.stack.conditions.push(if is_else { otherwise.negated() } else { written });
                entries::note_unreachable(w, &clause.body);
                w.stack.conditions.pop();
            }
            w.stack.unfrozen.extend(open.map(|open| !open));
            continue;
        }
        let (words, earlier) = (written.values.clone(), done(w));
        let (written, before) = ((arm != rest).then_some(written), w.stack.conditions.len());
        w.stack.conditions.extend(written.clone());
        w.path = arm;
        w.stack.unfrozen.extend(open);
        run(w, &clause.body);
        // A switch that guards many small arms counts for more than one that guards a single large
        // one.
        let guarded = (done(w) - earlier + clause.body.len()).isqrt();
        for &word in words.iter().filter(|_| guarded > 1 || !is_in_call) {
            let place = usize::from(is_in_call || w.stack.directory().id > 0);
            w.findings.weights.entry(word).or_default()[place] += guarded;
        }
        w.stack.unfrozen.last_mut().zip(open).into_iter().for_each(|(last, open)| *last = !open);
        w.stack.conditions.truncate(before);
        w.stack.conditions.extend(written.as_ref().map(Condition::negated));
        if w.path != arm {
            let gone = w.state.and(arm, !w.state.path);
            left = w.or(left, gone);
            stay_if.extend(written.as_ref().map(Condition::negated));
        }
        rest = w.and(rest, !holds);
    }
    w.stack.conditions.truncate(conditions);
    w.stack.conditions.extend(stay_if);
    w.stack.unfrozen.truncate(unfrozen);
    w.path = w.and(outer, !left);
}

fn block(w: &mut Walk, clause: &Clause) {
    let arguments = arguments::of(w, &clause.head.words);
    let at = arguments::position(w, &arguments, "PROPAGATE");
    let (head, names) = (
        &arguments[..at.unwrap_or(arguments.len())],
        &arguments[at.map_or(arguments.len(), |at| at + 1)..],
    );
    let outline = arguments::outline(w, head);
    let scopes = |what: &str| outline.is_empty() || outline.iter().any(|word| **word == *what);
    let is_scope = |word: &Rc<str>| matches!(&**word, "VARIABLES" | "POLICIES" | "DIAGNOSTICS");
    if w.policies.cmake() < (3, 25) {
        w.refuse(Guard::ALWAYS, "block() needs CMake 3.25 or later");
    } else if outline.split_first().is_some_and(|(first, rest)| {
        &**first != "SCOPE_FOR" || rest.is_empty() || !rest.iter().all(is_scope)
    }) || !names.is_empty() && !scopes("VARIABLES")
    {
        w.reject_arguments(&arguments, "its keywords are not valid");
    }
    w.in_policy_scope(scopes("POLICIES"), |w| {
        if !scopes("VARIABLES") {
            return run(w, &clause.body);
        }
        let (entered, earlier) = (w.path, w.exits.propagated.len());
        w.in_scope(None, |w| {
            run(w, &clause.body);
            let after = std::mem::replace(&mut w.path, entered);
            let returned = w.exits.propagated[earlier..].to_vec();
            propagate(w, &[names, &returned].concat());
            w.path = after;
        });
    });
}

/// Copies each named variable to the scope around this one, where its item is there.
pub fn propagate(s: &mut State, names: &[Item]) {
    for name in names {
        s.under(name.when, |s| s.each_text(name.value, writes::propagate));
    }
}

/// `return`, `break` or `continue`.
pub fn leave(w: &mut Walk, arguments: &[Item]) {
    let path = w.path;
    match (&*w.stack.site.command.clone().name, w.exits.broken) {
        ("return", _) => {
            let counts = if arguments.is_empty() {
                Guard::NEVER
            } else {
                w.is_new(Policy::ReturnTakesArguments)
            };
            if arguments::position(w, arguments, "PROPAGATE") != Some(0) {
                w.under(counts, |w| w.reject_arguments(arguments, "it takes only PROPAGATE"));
            }
            for name in arguments.iter().skip(1) {
                let when = w.all([path, counts, name.when]);
                w.exits.propagated.push(Item { when, ..*name });
            }
            w.exits.returned = w.state.or(w.exits.returned, path);
        }
        (_, None) => return w.reject_arguments(&[], "it is in no loop"),
        ("break", Some(broken)) => w.exits.broken = Some(w.or(broken, path)),
        _ => {}
    }
    w.path = Guard::NEVER;
}

/// `cmake_dependent_option()`, whose conditions may test anything that `if()` can.
pub fn dependent_option(w: &mut Walk, arguments: &[Item]) {
    expect_count(w, arguments, 5, usize::MAX);
    let [name, help, initial, depends, fallback] = w.values.leading(arguments, 5)[..] else {
        return;
    };
    let (mut available, mut unmet) = (Guard::ALWAYS, Vec::new());
    for item in w.values.items(depends).iter() {
        let mut holds = Guard::NEVER;
        w.under(item.when, |w| {
            for case in w.values.exact_cases(item.value).iter() {
                let text = w.values.as_text(case.value);
                let here = match &text {
                    Some(text) => dependency(w, text),
                    None => w.is_true(case.value),
                };
                let fails = w.values.logic.at_baseline(here) == Guard::NEVER;
                unmet.extend(text.map(|text| (text.trim().to_owned(), fails)));
                holds = w.values.logic.choose(case.when, here, holds);
            }
        });
        let met = w.or(!item.when, holds);
        available = w.and(available, met);
    }
    // Where something is surely lacking, the packages that may well be there are not worth naming.
    let is_lacking = unmet.iter().any(|&(_, fails)| fails);
    unmet.retain(|(text, fails)| *fails || !is_lacking || !text.ends_with("_FOUND"));
    let several = unmet.len() > 1;
    let enclosed = |(text, _): (String, bool)| {
        if several && text.contains(" OR ") { format!("({text})") } else { text }
    };
    let unmet = unmet.into_iter().map(enclosed).collect::<Vec<_>>().join(" AND ");
    entries::dependent_option(w, [name, help, initial, fallback], (available, unmet.into()));
}

fn dependency(w: &mut Walk, text: &str) -> Guard {
    if w.is_new(Policy::FullConditions) == Guard::NEVER {
        let words: Vec<Word> =
            text.split(' ').map(|word| Word::new(word, Quoting::Unquoted)).collect();
        return test(w, &words).0;
    }
    match syntax::parse(&format!("condition({text}\n)")).as_deref() {
        Ok([Statement::Call(command)]) => test(w, &command.words).0,
        _ => Guard::NEVER,
    }
}
