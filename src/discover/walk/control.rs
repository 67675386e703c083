//! Running statements: `if`, loops, `block` and early exits.

use std::rc::Rc;

use super::{Exits, Walk};
use crate::discover::budget;
use crate::discover::findings::Span;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{BlockKind, Clause, Command, Quoting, Statement};
use crate::model::Value;

impl Walk<'_> {
    pub(super) fn run(&mut self, body: &[Statement]) {
        if self.nesting == budget::NESTING {
            return self.give_up(&format!("{} nested calls and blocks", budget::NESTING));
        }
        self.nesting += 1;
        let conditions = self.conditions.len();
        let mut noted = Guard::ALWAYS;
        for statement in body {
            if self.path == Guard::NEVER || !self.may_go_on() {
                break;
            }
            self.site.command = statement.head().clone();
            if std::mem::replace(&mut noted, self.path) != self.path && self.tree.has_failed {
                self.note_span(body);
            }
            match statement {
                Statement::Call(command) => self.call(command),
                Statement::Block(BlockKind::If, clauses) => self.branch(clauses),
                Statement::Block(BlockKind::Foreach, clauses) => self.foreach(&clauses[0]),
                Statement::Block(BlockKind::While, clauses) => self.repeat(&clauses[0]),
                Statement::Block(BlockKind::Block, clauses) => self.block(&clauses[0]),
                Statement::Block(kind, clauses) => self.define_command(*kind, &clauses[0]),
            }
        }
        self.conditions.truncate(conditions);
        self.nesting -= 1;
    }

    fn note_span(&mut self, body: &[Statement]) {
        let last = match body.last() {
            Some(Statement::Block(_, clauses)) => clauses.last().map(|clause| clause.last_line),
            other => other.map(|statement| statement.head().line),
        };
        let lines = (self.site.command.line, last.unwrap_or_default());
        self.findings.spans.insert(Span {
            file: self.site.file.shown.clone(),
            lines,
            when: self.path,
        });
    }

    fn branch(&mut self, clauses: &[Clause]) {
        let (outer, conditions) = (self.path, self.conditions.len());
        let (mut rest, mut left) = (outer, Guard::NEVER);
        let mut stay_if = Vec::new();
        for clause in clauses {
            let (head, is_else) = (&clause.head, &*clause.head.name == "else");
            (self.path, self.site.command) = (rest, head.clone());
            let holds =
                if is_else || rest == Guard::NEVER { Guard::ALWAYS } else { self.decide(clause) };
            let arm = self.and(rest, holds);
            if arm == Guard::NEVER {
                self.note_unreachable_options(&clause.body, |walk| match is_else {
                    true => negated(&walk.as_written(&clauses[0].head)),
                    false => walk.as_written(head),
                });
                continue;
            }
            let written = (arm != rest).then(|| self.as_written(head));
            self.conditions.extend(written.as_deref().map(enclosed));
            self.path = arm;
            self.run(&clause.body);
            if written.is_some() {
                self.conditions.pop();
            }
            self.conditions.extend(written.as_deref().map(negated));
            if self.path != arm {
                let gone = self.and(arm, !self.path);
                left = self.or(left, gone);
                stay_if.extend(written.as_deref().map(negated));
            }
            rest = self.and(rest, !holds);
        }
        self.conditions.truncate(conditions);
        self.conditions.extend(stay_if);
        self.path = self.and(outer, !left);
    }

    /// The condition of an arm, in the light of how it went in the traced configure.
    fn decide(&mut self, clause: &Clause) -> Guard {
        self.switches.met_undefined = false;
        let holds = self.condition(&clause.head.words);
        let Some(taken) = self.traced_outcome(clause).filter(|_| self.is_on_baseline()) else {
            return holds;
        };
        if self.values.logic.at_baseline(holds) == (!taken).into() && self.switches.met_undefined {
            // Something that the walk does not see must have set the variable.
            let unseen =
                self.values.logic.doubt(Doubt::about("a variable that CMake or a package sets"));
            self.values.logic.learn(unseen, Trust::Likely);
            return self.values.logic.choose(unseen, taken.into(), holds);
        }
        self.values.logic.learn(if taken { holds } else { !holds }, Trust::Likely);
        holds
    }

    fn traced_outcome(&self, clause: &Clause) -> Option<bool> {
        let next = self.tree.facts?.files.get(&*self.site.file.path)?.get(&clause.head.line)?;
        // Definitions and blocks are traced when they open, like any command.
        let first = clause.body.first()?.head().line;
        (first != clause.head.line).then_some(next.in_chain(self.chain)? == first)
    }

    /// The words of a condition, with the arguments of a macro or a wrapper filled in.
    fn as_written(&mut self, head: &Command) -> String {
        let mut words = Vec::new();
        for word in &head.words {
            let is_wrapped = self.calls.depth > 0 && word.pieces.is_some();
            let value = is_wrapped
                .then(|| self.evaluate(word))
                .and_then(|value| self.values.as_text(value));
            let text = value.filter(|text| Value::as_constant(text).is_none());
            let text = text.map_or_else(|| word.text.to_string(), |text| text.replace(';', " "));
            words.push(if word.quoting == Quoting::Unquoted {
                text
            } else {
                format!("\"{text}\"")
            });
        }
        words.join(" ").replace("( ", "(").replace(" )", ")")
    }

    /// Runs the rounds of a loop. `next` prepares one and says where it runs, until there is none.
    fn rounds(&mut self, clause: &Clause, mut next: impl FnMut(&mut Self) -> Option<Guard>) {
        self.with_allowance(|walk| {
            let (outer, exits) = (walk.path, std::mem::replace(&mut walk.exits, Exits::NONE));
            let (effects, fuel) = (walk.allowance.effects, walk.values.logic.fuel);
            let (mut alive, mut round) = (outer, 0);
            let is_finished = loop {
                (walk.path, walk.site.command) = (alive, clause.head.clone());
                let goes_on = alive != Guard::NEVER && walk.may_go_on();
                let Some(when) = goes_on.then(|| next(walk)).flatten() else { break true };
                if round == budget::ROUNDS_OF_A_LOOP {
                    walk.skip(format_args!(
                        "the rest of a loop: the budget of {round} rounds is spent"
                    ));
                    walk.targets.may_lack_some = true;
                    break false;
                }
                // Such a loop most often gathers flags, which no condition will read.
                let is_idle = walk.allowance.effects == effects;
                if is_idle && fuel - walk.values.logic.fuel > budget::LOGIC_STEPS_OF_AN_IDLE_LOOP {
                    break false;
                }
                walk.path = walk.and(alive, when);
                walk.run(&clause.body);
                alive = walk.values.logic.all([outer, !walk.exits.broken, !walk.exits.returned]);
                round += 1;
            };
            walk.path = walk.and(outer, !walk.exits.returned);
            walk.exits = Exits { returned: walk.or(exits.returned, walk.exits.returned), ..exits };
            is_finished
        });
    }

    fn repeat(&mut self, clause: &Clause) {
        let (mut open_rounds, since) = (0, self.allowance.mark());
        self.rounds(clause, |walk| {
            let holds = walk.condition(&clause.head.words);
            let (goes_on, ends) = (walk.and(walk.path, holds), walk.and(walk.path, !holds));
            walk.exits.broken = walk.or(walk.exits.broken, ends);
            if ends != Guard::NEVER {
                // More rounds of a loop over something unknown would show nothing new.
                open_rounds += if walk.values.logic.is_in_doubt(holds) {
                    budget::OPEN_ROUNDS_OF_A_LOOP / 2
                } else {
                    1
                };
            }
            if open_rounds > budget::OPEN_ROUNDS_OF_A_LOOP {
                walk.under(goes_on, |walk| walk.forget_assigned(since));
                return None;
            }
            (goes_on != Guard::NEVER).then_some(holds)
        });
    }

    fn foreach(&mut self, clause: &Clause) {
        let arguments = self.arguments(&clause.head.words);
        let outline = self.outline(&arguments);
        let words: Vec<&str> = outline.iter().map(|word| &**word).collect();
        let zips = words.windows(2).position(|pair| pair == ["IN", "ZIP_LISTS"]);
        let columns: Vec<(Rc<str>, Vec<Item>)> = match (&words[..], zips) {
            ([], _) => return,
            (_, Some(names @ 1..)) => {
                let name = |index: usize| {
                    if names == 1 {
                        format!("{}_{index}", words[0]).into()
                    } else {
                        outline[index % names].clone()
                    }
                };
                let lists = arguments[names + 2..].iter().enumerate();
                lists.map(|(index, list)| (name(index), self.elements_of(list.value))).collect()
            }
            ([_, "RANGE", ..], _) => vec![(outline[0].clone(), self.range(&arguments[2..]))],
            ([_, "IN", ..], _) => vec![(outline[0].clone(), self.lists_and_items(&arguments[2..]))],
            _ => vec![(outline[0].clone(), self.values.spread(&arguments[1..]))],
        };
        let unset: Vec<(&str, Val)> =
            columns.iter().map(|(name, _)| (&**name, Val::UNSET)).collect();
        let mut round = 0..columns.iter().map(|(_, items)| items.len()).max().unwrap_or(0);
        self.with_variables(&unset, |walk| {
            walk.rounds(clause, |walk| {
                let round = round.next()?;
                let mut when = Guard::NEVER;
                for (name, items) in &columns {
                    let item = items
                        .get(round)
                        .copied()
                        .unwrap_or(Item { when: Guard::NEVER, value: Val::UNSET });
                    let name = walk.values.text(name);
                    walk.overwrite(name, item.value);
                    when = walk.or(when, item.when);
                }
                Some(when)
            });
        });
    }

    fn lists_and_items(&mut self, arguments: &[Item]) -> Vec<Item> {
        let (mut items, mut names_lists) = (Vec::new(), false);
        for &argument in arguments {
            match self.values.as_str(argument.value) {
                Some(keyword @ ("LISTS" | "ITEMS")) => names_lists = keyword == "LISTS",
                _ if names_lists => {
                    for item in self.elements_of(argument.value) {
                        items.push(Item { when: self.and(item.when, argument.when), ..item });
                    }
                }
                _ => items.extend(self.values.spread(&[argument])),
            }
        }
        items
    }

    fn range(&mut self, arguments: &[Item]) -> Vec<Item> {
        let mut items: Vec<Item> = Vec::new();
        self.each_case(arguments, |walk, texts, values| {
            let numbers: Option<Vec<i64>> = texts.iter().map(|text| text.parse().ok()).collect();
            let (start, stop, step) = match numbers.as_deref() {
                Some(&[stop]) => (0, stop, 0),
                Some(&[start, stop]) => (start, stop, 0),
                Some(&[start, stop, step]) => (start, stop, step),
                _ => {
                    return items
                        .push(Item { when: walk.path, value: walk.values.made_from(values) });
                }
            };
            let step = if step != 0 {
                step
            } else if start > stop {
                -1
            } else {
                1
            };
            let numbers = std::iter::successors(Some(start), |number| number.checked_add(step));
            let numbers =
                numbers.take_while(|number| (start.min(stop)..=start.max(stop)).contains(number));
            for (round, number) in numbers.take(budget::ROUNDS_OF_A_LOOP + 1).enumerate() {
                let value = walk.values.text(&number.to_string());
                match items.get_mut(round).filter(|item| item.value == value) {
                    Some(shared) => shared.when = walk.values.logic.or(shared.when, walk.path),
                    None => items.push(Item { when: walk.path, value }),
                }
            }
        });
        items
    }

    fn block(&mut self, clause: &Clause) {
        let arguments = self.arguments(&clause.head.words);
        let outline = self.outline(&arguments);
        let position = |word: &str| outline.iter().position(|other| **other == *word);
        let scopes = |what| position("SCOPE_FOR").is_none() || position(what).is_some();
        let policies = self.policies.clone();
        if scopes("VARIABLES") {
            let (entered, propagated) = (self.path, self.calls.propagated.len());
            let mut carried = Vec::new();
            self.in_scope(None, |walk| {
                walk.run(&clause.body);
                let after = std::mem::replace(&mut walk.path, entered);
                let names = position("PROPAGATE").map_or(&[][..], |at| &arguments[at + 1..]);
                names
                    .iter()
                    .for_each(|name| walk.assign_to_parent(name.value, walk.normal(name.value)));
                carried = walk.calls.propagated[propagated..].to_vec();
                walk.propagate(&carried);
                walk.path = after;
            });
        } else {
            self.run(&clause.body);
        }
        if scopes("POLICIES") {
            self.policies = policies;
        }
    }

    /// Copies each named variable to the scope around this one, where its item is there.
    pub(super) fn propagate(&mut self, names: &[Item]) {
        for name in names {
            self.under(name.when, |walk| {
                walk.assign_to_parent(name.value, walk.normal(name.value))
            });
        }
    }

    /// `return`, `break` or `continue`.
    pub(super) fn leave(&mut self, command: &Command) {
        match &*command.name {
            "return" => {
                let names = self.arguments(&command.words).into_iter().skip(1);
                let when = self.path;
                self.calls.propagated.extend(names.map(|name| Item { when, ..name }));
                self.exits.returned = self.or(self.exits.returned, self.path);
            }
            "break" => self.exits.broken = self.or(self.exits.broken, self.path),
            _ => {}
        }
        self.path = Guard::NEVER;
    }
}

fn enclosed(condition: &str) -> String {
    if condition.contains(" OR ") { format!("({condition})") } else { condition.to_owned() }
}

fn negated(condition: &str) -> String {
    let is_compound = condition.contains(" OR ") || condition.contains(" AND ");
    match condition.strip_prefix("NOT ") {
        _ if is_compound => format!("NOT ({condition})"),
        Some(plain) => plain.to_owned(),
        None => format!("NOT {condition}"),
    }
}
