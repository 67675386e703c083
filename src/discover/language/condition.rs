//! The conditions of `if()`, `elseif()` and `while()`.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{compute, lists, policy, strings};
use crate::discover::data::policies::Policy;
use crate::discover::data::{commands, names};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{Context, Reader, State, arguments, cache, set_testing};
use crate::discover::symbolic::{Few, Item, Node, Val};
use crate::discover::syntax::{Quoting, Word};
use crate::discover::text::{path, path_equal};
use crate::model::{Comparison, Pattern, Scale, Test, Value};

/// Answers a test of something other than a variable, such as `EXISTS` or `TARGET`.
pub type Ask<'q> = &'q mut dyn FnMut(&mut State, &str, &str) -> Guard;

#[derive(Clone, Copy)]
enum Token {
    /// `bare` if it can be a keyword or the name of a variable.
    Word {
        value: Val,
        bare: bool,
    },
    Truth(Guard),
}

/// One pass of reduction: what the tokens at the front become, and how many of them that takes.
type Reduction = fn(&mut State, Ask, &[Token]) -> Option<(Guard, usize)>;

/// Where the condition holds, which is only meaningful on the current path, and each word's value.
pub fn evaluate(s: &mut State, ask: Ask, words: &[Word]) -> (Guard, Rc<[Val]>) {
    let was_testing = set_testing(s, true);
    let values: Rc<[Val]> = words.iter().map(|word| arguments::evaluate(s, word)).collect();
    let (mut items, mut unquoted) = (Vec::with_capacity(words.len()), Few::new());
    for (word, &value) in words.iter().zip(&*values) {
        arguments::split(s, word, value, &mut items);
        unquoted.resize(items.len(), word.quoting == Quoting::Unquoted);
    }
    let has_quotes = unquoted.contains(&false);
    let quotes_count = if has_quotes { s.is_new(Policy::QuotedIsText) } else { Guard::ALWAYS };
    let mut holds = None;
    for (shape, values) in arguments::shapes(s, &items).into_iter().flatten() {
        for (side, quotes_count) in [(quotes_count, true), (!quotes_count, false)] {
            let when = s.and(shape, side);
            s.under(when, |s| {
                let tokens =
                    values.iter().zip(&unquoted).filter(|&(&value, _)| value != Val::UNSET);
                let tokens = tokens
                    .map(|(&value, &bare)| Token::Word { value, bare: bare || !quotes_count });
                let truth =
                    reduce(s, ask, tokens.collect()).unwrap_or_else(|| malformed(s, &items));
                holds =
                    Some(holds.map_or(truth, |others| s.values.logic.choose(when, truth, others)));
            });
        }
    }
    set_testing(s, was_testing);
    let holds = holds.unwrap_or_else(|| s.unknown(Unknown::intricate()));
    let holds = s.values.in_force(holds);
    (s.values.logic.compact(holds), values)
}

/// Tokens that make no condition are an error, unless a later CMake has an operator for them.
fn malformed(s: &mut State, arguments: &[Item]) -> Guard {
    let is_excused = &*s.stack.site.command.name == "while"
        && s.is_new(Policy::WhileReportsErrors) == Guard::NEVER;
    let is_unknown = |s: &mut State, item: &Item| s.values.may_be_any_list(item.value);
    if !s.policies.knows_cmake() || arguments.iter().any(|item| is_unknown(s, item)) {
        return s.unknown(Unknown::about("a condition that cmtui cannot read"));
    } else if !is_excused {
        s.reject_arguments(arguments, "its arguments make no condition");
    }
    Guard::NEVER
}

fn keyword<'s>(s: &'s State, token: Token) -> Option<&'s str> {
    match token {
        Token::Word { value, bare: true } => s.values.as_str(value),
        _ => None,
    }
}

/// `None` for tokens that are no condition.
fn reduce(s: &mut State, ask: Ask, tokens: Few<Token>) -> Option<Guard> {
    let mut groups = vec![Few::new()];
    for token in tokens {
        let token = match keyword(s, token) {
            Some("(") => {
                groups.push(Few::new());
                continue;
            }
            Some(")") if groups.len() > 1 => Token::Truth(reduce_flat(s, ask, groups.pop()?)?),
            _ => token,
        };
        groups.last_mut()?.push(token);
    }
    reduce_flat(s, ask, groups.pop().filter(|_| groups.is_empty())?)
}

/// AND and OR rank the same, and neither stops early. A pass does not reuse what it has just
/// reduced, so `a OR b OR c AND d` is `(a OR b) OR (c AND d)`, while `a OR b AND c` is
/// `(a OR b) AND c`.
fn reduce_flat(s: &mut State, ask: Ask, mut tokens: Few<Token>) -> Option<Guard> {
    let levels: [Reduction; 4] = [predicate, relation, negation, junction];
    for reduction in levels {
        let mut before = usize::MAX;
        while tokens.len() > 1 && tokens.len() < std::mem::replace(&mut before, tokens.len()) {
            let (mut read, mut written) = (0, 0);
            while read < tokens.len() {
                let step = reduction(s, ask, &tokens[read..]);
                tokens[written] = step.map_or(tokens[read], |(truth, _)| Token::Truth(truth));
                (read, written) = (read + step.map_or(1, |(_, used)| used), written + 1);
            }
            tokens.truncate(written);
        }
    }
    match tokens[..] {
        [] => Some(Guard::NEVER),
        [token] => Some(truth(s, token, true)),
        _ => None,
    }
}

fn predicate(s: &mut State, ask: Ask, tokens: &[Token]) -> Option<(Guard, usize)> {
    const PREDICATES: [&str; 14] = [
        "DEFINED",
        "EXISTS",
        "TARGET",
        "COMMAND",
        "POLICY",
        "IS_DIRECTORY",
        "IS_ABSOLUTE",
        "TEST",
        "IS_SYMLINK",
        "IS_READABLE",
        "IS_WRITABLE",
        "IS_EXECUTABLE",
        "DIAGNOSTIC",
        "RULE",
    ];
    let [first, operand, ..] = *tokens else { return None };
    let word = keyword(s, first)?;
    let test = PREDICATES.into_iter().find(|&known| known == word)?;
    if commands::since(test) > s.policies.cmake()
        || test == "TEST" && s.is_new(Policy::TestOperator) == Guard::NEVER
    {
        return None;
    }
    let (operand, mut holds) = (text_of(s, operand), Guard::NEVER);
    for case in s.values.concrete(operand).iter() {
        s.under(case.when, |s| {
            let answer = match (test, s.values.as_text(case.value)) {
                ("DEFINED", Some(name)) => is_defined(s, &name),
                ("IS_ABSOLUTE", Some(file)) => path::is_absolute(&file).into(),
                ("POLICY", Some(id)) => policy::exists(s, &id),
                (_, Some(text)) => ask(s, test, &text),
                // The same question about the same unknown text gets the same unknown.
                (_, None) => s.values.holds(case.value, &Test::Contains(test.into())),
            };
            holds = s.values.logic.choose(case.when, answer, holds);
        });
    }
    Some((holds, 2))
}

fn is_defined<'a>(s: &mut State<'a>, name: &str) -> Guard {
    let inside = |opener| name.strip_prefix(opener)?.strip_suffix('}');
    let (name, read): (_, Reader<'a>) = match (inside("ENV{"), inside("CACHE{")) {
        (Some(name), _) => (name, State::read_open_environment),
        (_, Some(name)) => (name, State::read_open_cache),
        _ => (name, State::read),
    };
    let name = s.values.text(name);
    let value = read(s, name);
    s.is_defined(value)
}

fn relation(s: &mut State, _: Ask, tokens: &[Token]) -> Option<(Guard, usize)> {
    let is_matches = |token: &Token| keyword(s, *token) == Some("MATCHES");
    // An empty variable leaves MATCHES without its left side, which CMake forgives.
    if let [first, second, ..] = tokens
        && is_matches(first)
        && !is_matches(second)
    {
        return Some((Guard::NEVER, 2));
    }
    let [left, operator, right, ..] = *tokens else { return None };
    let holds = match keyword(s, operator)? {
        "MATCHES" => {
            let (text, pattern) = (operand(s, left, true), text_of(s, right));
            matches(s, text, pattern)
        }
        "IN_LIST" => {
            (s.is_new(Policy::InList) != Guard::NEVER).then_some(())?;
            let (item, name) = (operand(s, left, false), text_of(s, right));
            let list = s.read_named(name, State::read);
            lists::note_sought(s, name, list, item);
            lists::contains(s, list, item)
        }
        "STREQUAL" => {
            let (left, right) = (operand(s, left, true), operand(s, right, false));
            s.values.equal(left, right)
        }
        "PATH_EQUAL" => {
            (s.is_new(Policy::PathEqual) != Guard::NEVER).then_some(())?;
            let paths = [operand(s, left, true), operand(s, right, false)].map(Item::always);
            let equal =
                compute(s, &paths, |paths, _| Ok(path_equal(paths[0], paths[1]).to_string()));
            s.is_true(equal)
        }
        "PATH_IS_PREFIX" => {
            (s.is_new(Policy::PathIsPrefix) != Guard::NEVER).then_some(())?;
            s.unknown(Unknown::volatile("whether a path starts with another"))
        }
        "IS_NEWER_THAN" => s.unknown(Unknown::about("the age of a file")),
        operator => {
            let comparison = Comparison::parse(operator)?;
            let (left, right) = (operand(s, left, true), operand(s, right, false));
            compare(s, left, comparison, right)
        }
    };
    Some((holds, 3))
}

fn compare(s: &mut State, left: Val, comparison: Comparison, right: Val) -> Guard {
    if !s.values.is_settled(right) && s.values.is_settled(left) {
        return compare(s, right, comparison.mirrored(), left);
    }
    // `x LESS_EQUAL y` is `NOT x GREATER y`, except for text that is no number.
    if comparison.or_equal && comparison.scale != Scale::Number {
        return !compare(s, left, Comparison { or_equal: false, ..comparison.mirrored() }, right);
    }
    let relation = match (comparison.ordering, comparison.or_equal) {
        (Ordering::Less, false) => "<",
        (Ordering::Less, true) => "<=",
        (Ordering::Equal, _) => "=",
        (Ordering::Greater, true) => ">=",
        (Ordering::Greater, false) => ">",
    };
    s.values.relate(left, relation, right, &|text| Some(Test::Compares(comparison, text.into())))
}

fn matches(s: &mut State, text: Val, pattern: Val) -> Guard {
    let Some(source) = s.values.as_text(pattern) else {
        if !s.switches().captures_read().is_empty() {
            strings::capture_unknown(s, &[pattern]);
        }
        return s
            .values
            .relate(text, "MATCHES", pattern, &|source| Pattern::new(source).map(Test::Matches));
    };
    let pattern = match s.patterns.compile(&source) {
        Ok(pattern) => pattern.clone(),
        Err(why) => {
            let unknown = super::no_result(s, &[], &why);
            return s.is_true(unknown);
        }
    };
    if !s.switches().captures_read().is_empty() {
        let captured = |s: &mut State, text: &str| {
            strings::capture(
                s,
                &pattern.find(text, 0).map(|found| found.groups).unwrap_or_default(),
            );
        };
        // Most tests have no groups, and what they match is not worth freezing options for.
        match s.values.as_text(text) {
            Some(text) => captured(s, &text),
            None if !source.contains('(') && !s.values.is_settled(text) => {
                strings::capture_unknown(s, &[text])
            }
            None => s.each_case(&[Item::always(text)], |s, texts, values| {
                match s.values.as_str(values[0]) {
                    Some(_) => captured(s, texts[0]),
                    None => strings::capture_unknown(s, values),
                }
            }),
        }
    }
    s.values.holds(text, &Test::Matches(pattern))
}

fn negation(s: &mut State, _: Ask, tokens: &[Token]) -> Option<(Guard, usize)> {
    let [first, operand, ..] = *tokens else { return None };
    (keyword(s, first)? == "NOT").then(|| (!truth(s, operand, false), 2))
}

fn junction(s: &mut State, _: Ask, tokens: &[Token]) -> Option<(Guard, usize)> {
    let [left, operator, right, ..] = *tokens else { return None };
    let join = match keyword(s, operator)? {
        "AND" => State::and,
        "OR" => State::or,
        _ => return None,
    };
    let (left, right) = (truth(s, left, false), truth(s, right, false));
    Some((join(s, left, right), 3))
}

fn text_of(s: &mut State, token: Token) -> Val {
    match token {
        Token::Word { value, .. } => value,
        Token::Truth(holds) => s.values.flag(holds, ["1", "0"]),
    }
}

/// Whether anything has been heard of a variable with this name.
fn is_heard_of(s: &mut State, name: Val) -> bool {
    s.scopes().lookup(name) != Val::UNSET || cache::lookup(s, name).is_some()
}

/// The cases of a word, with each text that an entry is known to take, and that names a variable,
/// as a case of its own. Any other text of an entry is taken to name none.
fn cases_as_names(s: &mut State, value: Val) -> Few<Item> {
    let mut cases = Few::new();
    for case in s.values.exact_cases(value).iter() {
        let mut rest = case.when;
        let input =
            s.values.text_input(case.value).map(|(id, default)| (s.values.input(id), default));
        let texts = input.into_iter().flat_map(|(input, default)| {
            let given =
                input.edited().into_iter().chain(&input.saved).chain(input.followed_choices());
            given.cloned().chain(s.values.as_str(default).map(Value::from))
        });
        for text in texts.filter(|text| names::is_identifier(text)).collect::<Vec<_>>() {
            let name = s.values.text(&text);
            if is_heard_of(s, name) {
                let is = s.values.holds(case.value, &Test::Equals(text));
                cases.push(Item { when: s.and(rest, is), value: name });
                rest = s.and(rest, !is);
            }
        }
        cases.push(Item { when: rest, ..*case });
    }
    cases
}

/// The value of the variable that the token names, or else its own text. A word on the right is
/// more often meant as text, so it is not taken for a switch.
fn operand(s: &mut State, token: Token, may_be_switch: bool) -> Val {
    let Token::Word { value, bare: true } = token else { return text_of(s, token) };
    if s.values.is_open_list(value) {
        return value;
    }
    let is_spelled = s.values.as_str(value).is_some();
    let mut cases =
        if is_spelled { Few::from_slice(&[Item::always(value)]) } else { cases_as_names(s, value) };
    let mut names_any = false;
    for case in &mut cases {
        let Some(is_compound) = s.values.as_str(case.value).map(|text| text.contains('_')) else {
            continue;
        };
        if is_compound || is_spelled && may_be_switch || is_heard_of(s, case.value) {
            let was_testing = set_testing(s, may_be_switch && is_spelled && is_compound);
            let named = s.read(case.value);
            set_testing(s, was_testing);
            names_any |= named != Val::UNSET;
            if named != Val::UNSET || s.findings.assigned.contains(&case.value) {
                s.findings.names_as_text.insert(case.value);
            }
            let value = s.values.or_else(named, case.value);
            case.value = s.values.narrow(value, s.path);
        }
    }
    if names_any { s.values.one_of(&cases) } else { value }
}

/// `is_alone` if the token is the whole condition.
fn truth(s: &mut State, token: Token, is_alone: bool) -> Guard {
    let (value, bare) = match token {
        Token::Truth(holds) => return holds,
        Token::Word { value, bare } => (value, bare),
    };
    if let Some(text) = s.values.as_text(value) {
        return truth_of_text(s, (value, &text), bare, is_alone);
    }
    let is_boolean = |s: &State, case: &Item| match s.values.node(case.value) {
        Node::Text(text) => Value::as_constant(&text).is_some(),
        Node::Entry { input, .. } => s.values.input(input).is_bool,
        Node::Unset | Node::Opaque(_) => true,
        _ => false,
    };
    let cases = cases_as_names(s, value);
    if cases.iter().all(|case| is_boolean(s, case))
        && s.is_new(Policy::NamedConstants) == Guard::ALWAYS
    {
        return s.is_true(value);
    }
    let mut holds = Guard::NEVER;
    for case in cases {
        let truth = match s.values.as_text(case.value) {
            Some(text) => truth_of_text(s, (case.value, &text), bare, is_alone),
            None if is_boolean(s, &case) => s.is_true(case.value),
            None => is_true_literal(s, case.value),
        };
        holds = s.values.logic.choose(case.when, truth, holds);
    }
    holds
}

fn truth_of_text(s: &mut State, (name, text): (Val, &str), bare: bool, is_alone: bool) -> Guard {
    let is_numeric = text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let number =
        || is_numeric.then(|| text.parse::<f64>().ok()).flatten().map(|number| number != 0.0);
    let constant = Value::as_constant(text).or_else(number);
    // Before CMake 2.8, only 0 and 1 were constants by themselves.
    let is_old = constant == Some(true) && text != "1" && (is_alone || !is_numeric);
    match constant {
        Some(constant) if !is_old || s.is_new(Policy::NamedConstants) != Guard::NEVER => {
            constant.into()
        }
        _ if bare => {
            let value = s.read(name);
            s.is_true(value)
        }
        _ => Guard::NEVER,
    }
}

/// For open text that stands in a condition by itself: a true constant or a number.
fn is_true_literal(s: &mut State, value: Val) -> Guard {
    const TRUE: &str = "^([Oo][Nn]|[Yy]([Ee][Ss])?|[Tt][Rr][Uu][Ee]|-?0*[1-9][0-9.]*)$";
    if matches!(s.values.node(value), Node::Concat(_)) {
        let named = s.read_named(value, State::read);
        return s.is_true(named);
    }
    let truthy = s.is_true(value);
    let pattern = s.patterns.get(TRUE).cloned();
    let literal = pattern.map_or(truthy, |pattern| s.values.holds(value, &Test::Matches(pattern)));
    s.and(truthy, literal)
}
