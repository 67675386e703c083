//! `[[rule]]` tables as rules of the model.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use toml::Spanned;

use super::cycle::{self, Edge};
use super::named;
use super::syntax::{Source, Stated, Terms};
use crate::model::{
    Certainty, Cond, Effect, Model, OptionId, Part, Rule, Stage, Template, Test, Value, ValueType,
};

/// "This option has one of these values", or with `negated`, none of them.
struct Term {
    option: OptionId,
    values: Vec<Value>,
    /// Whether the values are ON and OFF, and stand for any of CMake's spellings.
    is_switch: bool,
    negated: bool,
    span: Range<usize>,
}

pub fn add(model: &mut Model, source: &Source, rules: &[Spanned<Stated>]) -> Result<()> {
    let mut edges = Vec::new();
    for rule in rules {
        let stated = rule.get_ref();
        let when = terms(model, source, &stated.when)?;
        let requires = terms(model, source, &stated.requires)?;
        let conflicts = terms(model, source, &stated.conflicts)?;
        ensure!(
            !requires.is_empty() || !conflicts.is_empty(),
            source.error(rule.span(), "a rule needs `requires` or `conflicts`")
        );
        for term in &requires {
            let span = term.span.clone();
            edges.extend(when.iter().map(|cause| Edge {
                from: cause.option,
                to: term.option,
                span: span.clone(),
            }));
            let effect = requirement(model, source, term)?;
            let rule =
                Rule::new(condition(model, when.iter()), effect, Some(source.location(span)));
            model.add_rule(Rule { note: stated.message.as_deref().map(Value::from), ..rule });
        }
        if let Some(first) = conflicts.first() {
            let all = || when.iter().chain(&conflicts);
            let message =
                stated.message.as_deref().map_or_else(|| clash(model, all()), Template::text);
            let effect = Effect::Reject { message, at_most: Certainty::Certain, about: Vec::new() };
            let when = condition(model, all());
            model.add_rule(Rule::new(when, effect, Some(source.location(first.span.clone()))));
        }
    }
    if let Some(circle @ [.., last]) = cycle::find(&edges).as_deref() {
        let names: Vec<_> =
            circle.iter().map(|edge| model.name(edge.from)).chain([model.name(last.to)]).collect();
        let cause = format!(
            "circular requirements: {}; use `conflicts` for one of them",
            names.join(" -> ")
        );
        bail!(source.error(last.span.clone(), cause));
    }
    Ok(())
}

fn terms(model: &mut Model, source: &Source, terms: &Terms) -> Result<Vec<Term>> {
    let mut terms: Vec<_> = terms.iter().collect();
    terms.sort_by_key(|(_, value)| value.span().start);
    terms.into_iter().map(|(name, value)| term(model, source, name, value)).collect()
}

fn term(
    model: &mut Model,
    source: &Source,
    name: &str,
    written: &Spanned<toml::Value>,
) -> Result<Term> {
    let span = written.span();
    let negation = written
        .get_ref()
        .as_table()
        .filter(|table| table.len() == 1)
        .and_then(|table| table.get("not"));
    let value = negation.unwrap_or(written.get_ref());
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    ensure!(!items.is_empty(), source.error(span, format!("{name} has an empty list of values")));
    let mut values =
        items.iter().map(|item| source.text(span.clone(), item)).collect::<Result<Vec<_>>>()?;
    let is_on_off = values.iter().all(|value| ["ON", "OFF"].contains(&&**value));
    let option = named(model, name, if is_on_off { ValueType::Bool } else { ValueType::String });
    let is_switch = match model.option(option).kind {
        ValueType::Bool => values.iter().all(|value| Value::as_constant(value).is_some()),
        kind => {
            items.iter().all(toml::Value::is_bool)
                || (is_on_off && kind == ValueType::Uninitialized)
        }
    };
    if is_switch {
        values.iter_mut().for_each(|value| *value = Value::from_bool(Value::is_true(value)));
    }
    let mut problems = values.iter().filter_map(|value| model.option(option).problem(value));
    if let Some(problem) = problems.find(|problem| problem.certainty == Certainty::Certain) {
        bail!(source.error(span, problem.message));
    }
    Ok(Term { option, values, is_switch, negated: negation.is_some(), span })
}

fn condition<'a>(model: &mut Model, terms: impl Iterator<Item = &'a Term>) -> Cond {
    let graph = &mut model.graph;
    let mut all = Cond::TRUE;
    for term in terms {
        let mut any = Cond::FALSE;
        for value in &term.values {
            let test = if term.is_switch { Test::Truthy } else { Test::Equals(value.clone()) };
            let passes = graph.test(term.option, Stage::Declared, test);
            let has_value =
                if term.is_switch && !Value::is_true(value) { graph.not(passes) } else { passes };
            any = graph.or(any, has_value);
        }
        let holds = if term.negated { graph.not(any) } else { any };
        all = graph.and(all, holds);
    }
    all
}

/// Of several values, any that the option has stays. If it has none, it gets its default if that
/// is among them, else the first.
fn requirement(model: &Model, source: &Source, term: &Term) -> Result<Effect> {
    let option = model.option(term.option);
    let error = |cause: &str| source.error(term.span.clone(), cause);
    ensure!(
        !term.negated,
        error("`requires` needs a value to set; use `conflicts` to rule one out")
    );
    let default = term.values.iter().find(|&value| Some(value) == option.default.as_ref());
    let value = default.or(term.values.first()).cloned().unwrap_or_default();
    let tolerated = if term.values.len() > 1 { term.values.clone() } else { Vec::new() };
    Ok(Effect::Require { option: term.option, stage: Stage::Given, value, tolerated })
}

/// "A = ON conflicts with B = x and C = OFF".
fn clash<'a>(model: &Model, terms: impl Iterator<Item = &'a Term>) -> Template {
    let mut parts = Vec::new();
    for (index, term) in terms.enumerate() {
        let link = ["", " conflicts with "].get(index).unwrap_or(&" and ");
        parts.push(Part::Text(format!("{link}{} = ", model.name(term.option)).into()));
        parts.push(match &term.values[..] {
            [value] if !term.negated => Part::Text(value.clone()),
            _ => Part::Option(term.option, Stage::Declared),
        });
    }
    if parts.len() == 2 {
        parts.push(Part::Text(" is not allowed".into()));
    }
    Template(parts)
}
