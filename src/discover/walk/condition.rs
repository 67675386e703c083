//! The conditions of `if()`, `elseif()` and `while()`.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Walk;
use super::policies::Policy;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::syntax::{Quoting, Word};
use crate::discover::text::{groups, path};
use crate::model::{Comparison, Scale, Test, Value};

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
type Reduction<'a> = fn(&mut Walk<'a>, &[Token]) -> Option<(Guard, usize)>;

impl<'a> Walk<'a> {
    /// Where the condition holds. That is only meaningful on the current path.
    pub(super) fn condition(&mut self, words: &[Word]) -> Guard {
        let was_testing = std::mem::replace(&mut self.switches.is_testing, true);
        let (mut arguments, mut bare) = (Vec::new(), Vec::new());
        for word in words {
            self.expand(word, &mut arguments);
            let is_bare =
                word.quoting == Quoting::Unquoted || !self.policies.is_new(Policy::QuotedIsText);
            bare.resize(arguments.len(), is_bare);
        }
        let mut holds = Guard::NEVER;
        match self.shapes(&arguments) {
            None => holds = self.values.logic.doubt(Doubt::intricate()),
            Some(shapes) => {
                let is_single = shapes.len() == 1;
                for (when, values) in shapes {
                    let tokens =
                        values.into_iter().zip(&bare).filter(|&(value, _)| value != Val::UNSET);
                    let tokens = tokens.map(|(value, &bare)| Token::Word { value, bare }).collect();
                    self.under(when, |walk| {
                        let truth =
                            walk.reduce(tokens).unwrap_or_else(|| walk.malformed(&arguments));
                        holds = if is_single {
                            truth
                        } else {
                            walk.values.logic.choose(when, truth, holds)
                        };
                    });
                }
            }
        }
        self.switches.is_testing = was_testing;
        self.values.logic.tame(holds)
    }

    fn malformed(&mut self, arguments: &[Item]) -> Guard {
        let message = format!(
            "the condition at {} lacks an argument, as a variable is empty",
            self.location()
        );
        self.fault(Guard::ALWAYS, self.certainty_of_shape(arguments), message);
        Guard::NEVER
    }

    fn keyword(&self, token: Token) -> Option<Rc<str>> {
        match token {
            Token::Word { value, bare: true } => self.values.as_text(value),
            _ => None,
        }
    }

    /// `None` for tokens that are no condition.
    fn reduce(&mut self, tokens: Vec<Token>) -> Option<Guard> {
        let mut groups = vec![Vec::new()];
        for token in tokens {
            let token = match self.keyword(token).as_deref() {
                Some("(") => {
                    groups.push(Vec::new());
                    continue;
                }
                Some(")") if groups.len() > 1 => Token::Truth(self.reduce_flat(groups.pop()?)?),
                _ => token,
            };
            groups.last_mut()?.push(token);
        }
        self.reduce_flat(groups.pop().filter(|_| groups.is_empty())?)
    }

    /// AND and OR rank the same, and neither stops early. A pass does not reuse what it has just
    /// reduced, so `a OR b OR c AND d` is `(a OR b) OR (c AND d)`, while `a OR b AND c` is
    /// `(a OR b) AND c`.
    fn reduce_flat(&mut self, mut tokens: Vec<Token>) -> Option<Guard> {
        let levels: [Reduction<'a>; 4] =
            [Self::predicate, Self::relation, Self::negation, Self::junction];
        for reduction in levels {
            let mut before = usize::MAX;
            while tokens.len() < std::mem::replace(&mut before, tokens.len()) {
                let mut rest = &tokens[..];
                let mut reduced = Vec::with_capacity(rest.len());
                while let Some(&first) = rest.first() {
                    let step = (rest.len() > 1).then(|| reduction(self, rest)).flatten();
                    reduced.push(step.map_or(first, |(truth, _)| Token::Truth(truth)));
                    rest = &rest[step.map_or(1, |(_, used)| used)..];
                }
                tokens = reduced;
            }
        }
        match tokens[..] {
            [] => Some(Guard::NEVER),
            [token] => Some(self.truth(token)),
            _ => None,
        }
    }

    fn predicate(&mut self, tokens: &[Token]) -> Option<(Guard, usize)> {
        let [keyword, operand, ..] = *tokens else { return None };
        let ask: fn(&mut Self, &str) -> Guard = match &*self.keyword(keyword)? {
            "DEFINED" => Self::is_defined,
            "EXISTS" | "IS_READABLE" => |walk, file| walk.exists(file, |_| true),
            "IS_DIRECTORY" => |walk, file| walk.exists(file, std::fs::Metadata::is_dir),
            "IS_SYMLINK" => |_, file| std::path::Path::new(file).is_symlink().into(),
            "IS_ABSOLUTE" => |_, file| path::is_absolute(file).into(),
            "COMMAND" => Self::is_command,
            "POLICY" => |walk, id| walk.knows_policy(id).into(),
            "TARGET" => Self::is_target,
            "TEST" | "IS_WRITABLE" | "IS_EXECUTABLE" => {
                |walk, name| walk.values.logic.doubt(Doubt::about(name))
            }
            _ => return None,
        };
        let operand = self.text_of(operand);
        let mut holds = Guard::NEVER;
        let cases = self.values.concrete(operand);
        for case in cases.iter() {
            self.under(case.when, |walk| {
                let answer = match walk.values.as_text(case.value) {
                    Some(text) => ask(walk, &text),
                    None => walk.open_question(case.value, keyword),
                };
                holds = walk.values.logic.choose(case.when, answer, holds);
            });
        }
        Some((holds, 2))
    }

    /// The same question about the same unknown text gets the same doubt.
    fn open_question(&mut self, opaque: Val, keyword: Token) -> Guard {
        let keyword = self.keyword(keyword).unwrap_or_default();
        self.values.holds(opaque, &Test::Contains(Value::from(&*keyword)))
    }

    fn is_defined(&mut self, name: &str) -> Guard {
        let inside = |opener| name.strip_prefix(opener)?.strip_suffix('}');
        let (name, read): (_, fn(&mut Self, Val) -> Val) = match (inside("ENV{"), inside("CACHE{"))
        {
            (Some(name), _) => (name, Self::read_environment),
            (_, Some(name)) => (name, Self::read_cached),
            _ => (name, Self::read),
        };
        let name = self.values.text(name);
        let value = read(self, name);
        self.values.holds(value, &Test::Defined)
    }

    fn relation(&mut self, tokens: &[Token]) -> Option<(Guard, usize)> {
        let is = |token: Option<&Token>, word| {
            token.and_then(|&token| self.keyword(token)).as_deref() == Some(word)
        };
        // An empty variable leaves MATCHES without its left side, which CMake forgives.
        if is(tokens.first(), "MATCHES") && !is(tokens.get(1), "MATCHES") {
            return Some((Guard::NEVER, 2));
        }
        let [left, operator, right, ..] = *tokens else { return None };
        let holds = match &*self.keyword(operator)? {
            "MATCHES" => {
                let (text, pattern) = (self.operand(left, true), self.text_of(right));
                self.matches(text, pattern)
            }
            "IN_LIST" => {
                let (item, list) = (self.operand(left, false), self.text_of(right));
                let list = self.read_named(list, Self::read);
                self.contains(list, item)
            }
            "STREQUAL" | "PATH_EQUAL" => {
                let (left, right) = (self.operand(left, true), self.operand(right, false));
                self.values.equal(left, right)
            }
            "IS_NEWER_THAN" => self.values.logic.doubt(Doubt::about("the age of a file")),
            operator => {
                let comparison = Comparison::parse(operator)?;
                let (left, right) = (self.operand(left, true), self.operand(right, false));
                self.compare(left, comparison, right)
            }
        };
        Some((holds, 3))
    }

    fn compare(&mut self, left: Val, comparison: Comparison, right: Val) -> Guard {
        if !self.values.is_settled(right) && self.values.is_settled(left) {
            return self.compare(right, comparison.mirrored(), left);
        }
        // `x LESS_EQUAL y` is `NOT x GREATER y`, except for text that is no number.
        if comparison.or_equal && comparison.scale != Scale::Number {
            return !self.compare(
                left,
                Comparison { or_equal: false, ..comparison.mirrored() },
                right,
            );
        }
        let relation = match (comparison.ordering, comparison.or_equal) {
            (Ordering::Less, false) => "<",
            (Ordering::Less, true) => "<=",
            (Ordering::Equal, _) => "=",
            (Ordering::Greater, true) => ">=",
            (Ordering::Greater, false) => ">",
        };
        self.values
            .relate(left, relation, right, &|text| Some(Test::Compares(comparison, text.into())))
    }

    pub(super) fn contains(&mut self, list: Val, item: Val) -> Guard {
        if self.values.is_settled(item) {
            return self
                .values
                .relate(list, "IN_LIST", item, &|text| Some(Test::Contains(text.into())));
        }
        let items = self.elements(list);
        self.values.note_lookup(item, &items);
        self.values.where_any(&items, |values, other| values.equal(item, other))
    }

    fn matches(&mut self, text: Val, pattern: Val) -> Guard {
        let Some(source) = self.values.as_text(pattern) else {
            let test = |source: &str| crate::model::Pattern::new(source).map(Test::Matches);
            return self.values.relate(text, "MATCHES", pattern, &test);
        };
        let Some(pattern) = self.patterns.get(&source).cloned() else {
            return self.values.logic.doubt(Doubt::about("a regular expression"));
        };
        if !self.switches.captures_read.is_empty() {
            self.each_case(&[Item::always(text)], |walk, texts, values| {
                match walk.values.as_str(values[0]) {
                    Some(_) => {
                        let captures = pattern
                            .may_match(texts[0])
                            .then(|| pattern.captures(texts[0]))
                            .flatten();
                        walk.capture(&captures.as_ref().map(groups).unwrap_or_default());
                    }
                    None => walk.capture_unknown(values),
                }
            });
        }
        self.values.holds(text, &Test::Matches(pattern))
    }

    fn negation(&mut self, tokens: &[Token]) -> Option<(Guard, usize)> {
        let [keyword, operand, ..] = *tokens else { return None };
        (&*self.keyword(keyword)? == "NOT").then(|| (!self.truth(operand), 2))
    }

    fn junction(&mut self, tokens: &[Token]) -> Option<(Guard, usize)> {
        let [left, operator, right, ..] = *tokens else { return None };
        let join = match &*self.keyword(operator)? {
            "AND" => Self::and,
            "OR" => Self::or,
            _ => return None,
        };
        let (left, right) = (self.truth(left), self.truth(right));
        Some((join(self, left, right), 3))
    }

    fn text_of(&mut self, token: Token) -> Val {
        match token {
            Token::Word { value, .. } => value,
            Token::Truth(holds) => self.values.flag(holds, ["1", "0"]),
        }
    }

    /// The value of the variable that the token names, or else its own text. Text that a user
    /// gives is taken to name no variable. A word on the right is more often meant as text, so
    /// it is not taken for a switch.
    fn operand(&mut self, token: Token, may_be_switch: bool) -> Val {
        let Token::Word { value, bare: true } = token else { return self.text_of(token) };
        let is_testing = self.switches.is_testing;
        let mut cases = self.values.cases(value).to_vec();
        self.switches.is_testing =
            may_be_switch && self.values.as_str(value).is_some_and(|text| text.contains('_'));
        let mut names_any = false;
        for case in &mut cases {
            if self.values.as_str(case.value).is_some() {
                let named = self.read(case.value);
                names_any |= named != Val::UNSET;
                let value = self.values.or_else(named, case.value);
                case.value = self.values.narrow(value, self.path);
            }
        }
        self.switches.is_testing = is_testing;
        if names_any { self.values.one_of(&cases) } else { value }
    }

    fn truth(&mut self, token: Token) -> Guard {
        let (value, bare) = match token {
            Token::Truth(holds) => return holds,
            Token::Word { value, bare } => (value, bare),
        };
        let cases = self.values.cases(value);
        let is_boolean = |walk: &Self, case: &Item| match walk.values.node(case.value) {
            Node::Text(text) => Value::as_constant(&text).is_some(),
            Node::Entry { input, .. } => walk.values.input(input).is_bool,
            Node::Unset | Node::Opaque(_) => true,
            _ => false,
        };
        if cases.iter().all(|case| is_boolean(self, case)) {
            return self.values.holds(value, &Test::Truthy);
        }
        let mut holds = Guard::NEVER;
        for case in cases.iter() {
            let truth = match self.values.as_text(case.value) {
                Some(text) => match Value::as_constant(&text)
                    .or_else(|| Some(text.parse::<f64>().ok()? != 0.0))
                {
                    Some(constant) => constant.into(),
                    None if bare => self.is_on(&text),
                    None => Guard::NEVER,
                },
                None if is_boolean(self, case) => self.values.holds(case.value, &Test::Truthy),
                None => self.is_true_literal(case.value),
            };
            holds = self.values.logic.choose(case.when, truth, holds);
        }
        holds
    }

    /// For open text that stands in a condition by itself: a true constant or a number.
    fn is_true_literal(&mut self, value: Val) -> Guard {
        const TRUE: &str = "^([Oo][Nn]|[Yy]([Ee][Ss])?|[Tt][Rr][Uu][Ee]|-?0*[1-9][0-9.]*)$";
        if matches!(self.values.node(value), Node::Concat(_)) {
            let named = self.read_named(value, Self::read);
            return self.values.holds(named, &Test::Truthy);
        }
        let truthy = self.values.holds(value, &Test::Truthy);
        let pattern = self.patterns.get(TRUE).cloned();
        let literal =
            pattern.map_or(truthy, |pattern| self.values.holds(value, &Test::Matches(pattern)));
        self.and(truthy, literal)
    }
}
