//! The commands that declare cache entries, and the properties of entries.

use std::rc::Rc;

use super::{expect_count, lists};
use crate::discover::data::policies::Policy;
use crate::discover::findings::{DeclaredBy, Write};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::unread::{self, Storage};
use crate::discover::state::{Context, State, cache, writes};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{self, Statement, Word};
use crate::discover::text::path;
use crate::model::{Test, Value, ValueType, list};

/// `set(CACHE)`.
pub fn set(s: &mut State, name: Val, value: Val, (kind, help): (ValueType, Val), forces: bool) {
    let value = s.values.or_else(value, Val::EMPTY);
    let value = s.values.narrow(value, s.path);
    let written = if forces || kind == ValueType::Internal {
        // A frozen entry reads as plain text. Until it has been read so, no text is a copy of it.
        let is_dictated = s.values.as_str(value).is_some()
            && s.cache().input(name).is_none_or(|input| !s.values.input(input).is_frozen);
        if !kind.is_hidden() {
            declare_forced(s, name, (kind, help), value);
        }
        if is_dictated {
            writes::log(s, name, value, None);
            cache::store(s, name, value);
        } else {
            cache::force(s, name, value);
        }
        Guard::ALWAYS
    } else if kind.is_hidden() {
        cache::fill(s, name, value)
    } else {
        let untyped = cache::offer(s, name, (kind, help), value);
        if kind.is_path() {
            s.under(untyped, |s| make_absolute(s, name));
        }
        untyped
    };
    s.under(written, |s| cache::retype(s, name, kind.is_hidden()));
    let keeps = s.is_new(Policy::CacheKeepsVariable);
    let drops = s.and(written, !keeps);
    drop_normal(s, name, drops);
    note_inherited(s, name);
}

/// A relative path that was given with no type starts from where CMake runs.
pub fn make_absolute(s: &mut State, name: Val) {
    let Some(input) = s.cache().input(name) else { return };
    let Some(given) = s.values.input(input).present().cloned() else { return };
    let base = path::text_of(s.tree.working_directory);
    let absolute =
        |item: &str| if Value::is_true(item) { path::absolute(item, &base) } else { item.into() };
    let items: Vec<String> = list::split(&given).iter().map(|item| absolute(item)).collect();
    if items.join(";") != *given && !given.starts_with('~') {
        let (value, when) =
            (s.values.text(&items.join(";")), s.values.given(input, &Test::Equals(given)));
        s.under(when, |s| cache::force(s, name, value));
    }
}

/// `if(NOT X) set(X default CACHE ... FORCE)` is how projects give an empty entry a default.
fn declare_forced(s: &mut State, name: Val, kind_and_help: (ValueType, Val), value: Val) {
    cache::open(s, name, Some(kind_and_help.0));
    let current = s.read(name);
    let is_empty = !s.is_true(current);
    let is_default = s.values.logic.implies(s.path, is_empty);
    let declared = cache::declare(s, name, kind_and_help, DeclaredBy::Force);
    if is_default && declared.defaults.iter().all(|earlier| earlier.value == Val::EMPTY) {
        declared.defaults = vec![Item::always(value)];
    }
}

fn drop_normal(s: &mut State, name: Val, when: Guard) {
    if when != Guard::NEVER && s.normal(name) != Val::UNSET {
        s.under(when, |s| s.assign(name, Val::UNSET));
    }
}

/// A function that adds a directory hands it its own variables, which may hide an option there.
fn note_inherited(s: &mut State, name: Val) {
    let own = s.scopes().directory_depth();
    let binding = s.scopes().binding(own, name).filter(|_| s.cache().input(name).is_some());
    if let Some((_, value)) = binding.filter(|&(depth, _)| s.scopes().directory(depth).is_none()) {
        let (defined, id) = (s.is_defined(value), s.stack.directory().id);
        s.under(defined, |s| writes::log(s, name, value, Some(id)));
    }
}

pub fn option(s: &mut State, arguments: &[Item]) {
    expect_count(s, arguments, 2, 3);
    let [name, help, initial] = s.values.leading(arguments, 3)[..] else { return };
    s.each_name(name, Storage::Cache, |s, name| declare_option(s, name, help, initial));
}

pub fn declare_option(s: &mut State, name: Val, help: Val, initial: Val) {
    let default = default_of_option(s, initial);
    let honours = s.is_new(Policy::OptionHonoursVariable);
    s.under(!honours, |s| {
        let written = cache::offer(s, name, (ValueType::Bool, help), default);
        drop_normal(s, name, written);
    });
    // A variable of the same name overrides the option. It is still there to be explained.
    s.under(honours, |s| {
        let when = s.path;
        let declared = cache::declare(s, name, (ValueType::Bool, help), DeclaredBy::Declaration);
        declared.defaults.push(Item { when, value: default });
        let normal = s.normal(name);
        let shadowed = s.is_defined(normal);
        s.under(!shadowed, |s| _ = cache::fill(s, name, default));
    });
    note_inherited(s, name);
}

/// What `option()` makes of its initial value: only a named constant is true.
fn default_of_option(s: &mut State, initial: Val) -> Val {
    let cases = s.values.exact_cases(initial);
    let on = s.values.where_any(&cases, |values, case| match values.as_str(case) {
        Some(text) => (Value::as_constant(text) == Some(true)).into(),
        None => values.holds(case, &Test::Truthy),
    });
    let default = s.values.flag(on, ["ON", "OFF"]);
    s.values.narrow(default, s.path)
}

/// `cmake_dependent_option()`, once its conditions are worked out.
pub fn dependent_option(
    s: &mut State,
    [name, help, initial, fallback]: [Val; 4],
    (available, unmet): (Guard, Rc<str>),
) {
    let fallback = s.values.items(fallback);
    let fallback = s.values.append(Val::UNSET, &fallback);
    s.each_name(name, Storage::Cache, |s, name| {
        let flag = s.values.flag(available, ["1", "0"]);
        s.define_as(&format!("{}_AVAILABLE", s.values.as_str(name).unwrap_or_default()), flag);
        let (when, value) = (s.path, default_of_option(s, initial));
        let declared = cache::declare(s, name, (ValueType::Bool, help), DeclaredBy::Declaration);
        declared.defaults.push(Item { when, value });
        s.under(available, |s| {
            let untyped = cache::fill(s, name, value);
            let honours = s.is_new(Policy::OptionHonoursVariable);
            let drops = s.and(untyped, !honours);
            drop_normal(s, name, drops);
        });
        note_inherited(s, name);
        s.under(!available, |s| {
            let earlier = s.findings.writes.get(&name).map_or(0, Vec::len);
            s.assign(name, fallback);
            if s.scopes().depth() != s.scopes().directory_depth() {
                // The fallback ends with the function, and what is left is what the user gave.
                let (left, id) = (s.read_cached(name), s.stack.directory().id);
                let is_on = s.is_true(left);
                let value = s.values.flag(is_on, ["ON", "OFF"]);
                writes::log(s, name, value, Some(id));
            }
            let writes = s.findings.writes.get_mut(&name).into_iter().flatten();
            writes.skip(earlier).for_each(|write: &mut Write| write.unmet = Some(unmet.clone()));
        });
    });
}

/// `load_cache()` gives variables, or else entries, the values of another build tree.
pub fn load_cache(s: &mut State, arguments: &[Item]) {
    let unknown = Unknown::about("the cache of another build tree");
    match arguments {
        [_, keyword, prefix, names @ ..]
            if s.values.as_str(keyword.value) == Some("READ_WITH_PREFIX") =>
        {
            for name in names {
                let name = s.values.concat(&[prefix.value, name.value]);
                s.assign_unknown(name, unknown.clone());
            }
        }
        _ => unread::note_skipped_writes(s, Storage::Cache, unknown),
    }
}

pub fn site_name(s: &mut State, arguments: &[Item]) {
    let host = s.values.opaque_true(Unknown::about("the name of this machine"));
    if let Some(name) = arguments.first() {
        s.each_name(name.value, Storage::Cache, |s, name| _ = cache::fill(s, name, host));
    }
}

pub fn mark_as_advanced(s: &mut State, arguments: &[Item]) {
    let clears =
        arguments.first().is_some_and(|first| s.values.as_str(first.value) == Some("CLEAR"));
    s.findings.advanced.extend(arguments.iter().map(|name| (name.value, !clears)));
}

/// Lists the options of an arm that no choice of the user's can reach, such as another
/// platform's. Only those that are spelled out are seen, as nothing in the arm is run.
pub fn note_unreachable(s: &mut State, body: &[Statement]) {
    let mut options = Vec::new();
    syntax::each_statement(body, &mut |statement| {
        let command = statement.head();
        options.extend(
            matches!(&*command.name, "option" | "cmake_dependent_option").then_some(command),
        );
    });
    for command in options {
        let literals = command.words.iter().map_while(Word::literal);
        let words: Vec<Val> = literals.map(|text| s.values.text(text)).collect();
        let [name, help, ref rest @ ..] = words[..] else { continue };
        if cache::declaration(s, name).is_some() {
            continue;
        }
        let value = default_of_option(s, rest.first().copied().unwrap_or(Val::UNSET));
        let path = std::mem::replace(&mut s.path, Guard::NEVER);
        let outer = std::mem::replace(&mut s.stack.site.command, command.clone());
        let is_literal = !rest.is_empty() || command.words.len() == 2;
        let declared = cache::declare(s, name, (ValueType::Bool, help), DeclaredBy::Declaration);
        declared.defaults.extend(is_literal.then_some(Item { when: Guard::NEVER, value }));
        (s.path, s.stack.site.command) = (path, outer);
    }
}

pub fn set_property(s: &mut State, name: Val, property: &str, items: &[Item], appends: bool) {
    let storage = Storage::Cache;
    if property != "VALUE" {
        return s.each_text(name, |s, name| describe(s, name, property, items, appends));
    }
    s.each_name(name, storage, |s, name| {
        let old = if appends { s.read_cached(name) } else { Val::EMPTY };
        let new = s.values.append(old, items);
        cache::force(s, name, new);
    });
}

fn describe(s: &mut State, name: Val, property: &str, items: &[Item], appends: bool) {
    let entry = s.read_cached(name);
    let is_missing = !s.is_defined(entry);
    let text = s.text_of(name);
    // CMake and packages make entries that the walk does not see.
    let is_projects = s.switches().is_declared(name) || cache::declaration(s, name).is_some();
    if is_missing != Guard::NEVER && is_projects && !text.starts_with("CMAKE_") {
        let message = format!("a property is set on the cache entry {text}, which does not exist");
        s.refuse(is_missing, message);
    }
    let value = s.values.append(Val::EMPTY, items);
    match property {
        "ADVANCED" => {
            let advanced = s.is_true(value) != Guard::NEVER;
            s.findings.advanced.insert(name, advanced);
        }
        "TYPE" => s.each_text(value, |s, kind| {
            let kind = s.values.as_str(kind).and_then(ValueType::parse);
            cache::retype(s, name, kind.is_some_and(ValueType::is_hidden));
        }),
        "STRINGS" => {
            let items = lists::elements(s, value);
            let texts = items.iter().filter_map(|item| s.values.as_str(item.value));
            let offered: Vec<Value> = texts.map(Value::from).collect();
            let input = cache::open(s, name, None);
            let choices = &mut s.values.input_mut(input).choices;
            if !appends && s.path == Guard::ALWAYS && offered.len() == items.len() {
                choices.clear();
            }
            for choice in offered {
                choices.extend((!choices.contains(&choice)).then_some(choice));
            }
        }
        _ => {}
    }
}

pub fn property(s: &mut State, name: Val, property: &str) -> Val {
    let Some(text) = s.values.as_text(name) else { return s.values.made_from(&[name]) };
    let value = s.read_open_cache(name);
    if value != Val::UNSET && cache::lookup(s, name).is_none() {
        return value;
    }
    let stored = s.tree.cached(&text).map(|(kind, _)| kind);
    let declared = cache::declaration(s, name).filter(|declared| declared.when != Guard::NEVER);
    let declared =
        declared.map(|d| (d.input, d.kind, d.help.clone(), d.hidden.as_ref().map(|w| w.when)));
    let answer = match (property, declared) {
        ("VALUE", _) => return value,
        ("TYPE", declared) => {
            let shown = declared.as_ref().map(|&(_, kind, ..)| kind);
            let kind = shown.or(stored).unwrap_or(ValueType::Internal);
            let kind = s.values.flag(
                declared.and_then(|d| d.3).unwrap_or(Guard::NEVER),
                ["INTERNAL", kind.as_str()],
            );
            let (typed, untyped) = (cache::is_typed(s, name), s.values.text("UNINITIALIZED"));
            s.values.choice(typed, kind, untyped)
        }
        ("HELPSTRING", Some((_, _, help, _))) => s.values.text(&help),
        ("STRINGS", Some((input, ..))) => {
            let choices: Vec<&str> = s.values.input(input).choices.iter().map(|c| &**c).collect();
            let choices = choices.join(";");
            s.values.text(&choices)
        }
        _ => s.values.opaque(Unknown::volatile("how a cache entry was set")),
    };
    let exists = s.is_defined(value);
    let answer = s.values.choice(exists, answer, Val::UNSET);
    s.values.current(answer)
}
