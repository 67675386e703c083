//! Where the walk is: the command, its callers, the directory and the conditions around it.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::discover::Tree;
use crate::discover::findings::DirectoryId;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Item, Node, Val, Values};
use crate::discover::syntax::{Body, Command, Quoting};
use crate::discover::text::path;
use crate::model::{Location, Value};

pub struct Listfile {
    pub path: Rc<str>,
    /// As locations name it.
    pub shown: Arc<str>,
    pub body: Body,
    /// It came with CMake, or CMake recorded in it what it detected.
    pub is_cmakes: bool,
}

/// A command that is running, and the file that it is written in.
#[derive(Clone)]
pub struct Site {
    pub file: Rc<Listfile>,
    pub command: Arc<Command>,
}

#[derive(Clone)]
pub struct Directory {
    pub id: DirectoryId,
    pub source: Rc<str>,
    pub build: Rc<str>,
}

/// What a macro's body has in place of `${name}`.
pub type Bindings = Rc<Vec<(Rc<str>, Val)>>;

/// What the innermost call in the current file was given.
#[derive(Default)]
pub struct Frame {
    pub bindings: Option<Bindings>,
    /// How many functions and macros deep the walk is.
    pub depth: usize,
}

/// The condition of an `if` around the current command. It is put into words only if needed.
#[derive(Clone)]
pub struct Condition {
    pub head: Arc<Command>,
    /// The value of each word.
    pub values: Rc<[Val]>,
    pub is_in_call: bool,
    pub is_negated: bool,
}

pub struct Stack {
    pub site: Site,
    /// The path on which the current command began.
    pub entered: Guard,
    pub callers: Vec<Site>,
    pub frame: Frame,
    /// Of the innermost function, and how many of them have names.
    pub arguments: (Rc<[Item]>, usize),
    pub conditions: Vec<Condition>,
    /// What those that were frozen would be with their switches left open.
    pub unfrozen: Vec<Guard>,
    /// The top one first.
    pub directories: Vec<Directory>,
    /// The source directory for the binary directory of each that has been added.
    pub sources: FxHashMap<Rc<str>, Rc<str>>,
    /// The packages whose find modules are running, and where each was asked for.
    pub searches: Vec<(Rc<str>, Location)>,
}

impl Site {
    fn location(&self) -> Location {
        Location { file: self.file.shown.clone(), line: self.command.line }
    }
}

impl Stack {
    pub fn new(tree: &Tree) -> Self {
        let name = tree.project_file;
        let file =
            Listfile { path: name.into(), shown: name.into(), body: [].into(), is_cmakes: false };
        let command = Command { name: "".into(), words: [].into(), line: 1 };
        let [source, build] = [tree.source, tree.build].map(|path| path::text_of(path).into());
        Self {
            site: Site { file: Rc::new(file), command: Arc::new(command) },
            entered: Guard::ALWAYS,
            callers: Vec::new(),
            frame: Frame::default(),
            arguments: ([].into(), 0),
            conditions: Vec::new(),
            unfrozen: Vec::new(),
            directories: vec![Directory { id: 0, source, build }],
            sources: FxHashMap::default(),
            searches: Vec::new(),
        }
    }

    pub fn directory(&self) -> &Directory {
        &self.directories[self.directories.len() - 1]
    }

    pub fn top(&self) -> &Directory {
        &self.directories[0]
    }

    pub fn is_in_cmakes_file(&self) -> bool {
        self.site.file.is_cmakes
    }

    /// From the innermost out, without those in CMake's own files.
    fn sites(&self) -> impl Iterator<Item = &Site> {
        [&self.site]
            .into_iter()
            .chain(self.callers.iter().rev())
            .filter(|site| !site.file.is_cmakes)
    }

    pub fn location(&self) -> Location {
        self.sites().next().unwrap_or(&self.site).location()
    }

    /// Where the project spells out `name`: here, or else at the call of the wrapper that we are
    /// in.
    pub fn location_of(&self, name: &str) -> Location {
        let spells = |site: &&Site| site.command.words.iter().any(|word| *word.text == *name);
        let spells_part = |site: &&Site| {
            let mut words = site.command.words.iter().filter_map(|word| word.literal());
            words.any(|word| {
                let end = name.len().checked_sub(word.len()).and_then(|at| name.get(at..));
                word.len() > 1 && end.is_some_and(|end| end.eq_ignore_ascii_case(word))
            })
        };
        let found = (self.sites().find(spells))
            .or_else(|| self.sites().skip(1).take(self.frame.depth).find(spells_part));
        found.map_or_else(|| self.location(), Site::location)
    }

    pub fn macro_argument(&self, name: &str) -> Option<Val> {
        let mut bindings = self.frame.bindings.as_ref()?.iter();
        bindings.find_map(|(other, value)| (**other == *name).then_some(*value))
    }

    pub fn outermost_search(&self) -> Option<Location> {
        self.searches.first().map(|(_, location)| location.clone())
    }

    /// It holds on the current path anyway. As part of a failure it shows the switches that lead
    /// there, so that a fix can be found in spite of freezing.
    pub fn switches(&self, values: &mut Values) -> Guard {
        values.logic.all(self.unfrozen.iter().copied())
    }

    pub fn package(&self) -> Option<Rc<str>> {
        self.searches.last().map(|(package, _)| package.clone())
    }

    /// The conditions around the current command, as a user would read them.
    pub fn unmet(&self, values: &Values) -> String {
        let texts: Vec<String> = self.conditions.iter().map(|one| one.text(values)).collect();
        texts.join(" AND ")
    }
}

impl Condition {
    pub fn negated(&self) -> Self {
        Self { is_negated: !self.is_negated, ..self.clone() }
    }

    /// Its words, with the arguments of a macro or a wrapper, and the parts of names, filled in.
    /// Any other reference is given as the name that it reads.
    pub fn text(&self, values: &Values) -> String {
        let mut words = Vec::new();
        for (index, word) in self.head.words.iter().enumerate() {
            let value = self.values.get(index).copied();
            let is_name = |text: &&str| !text.is_empty() && Value::as_constant(text).is_none();
            let text = value.and_then(|value| values.as_str(value)).filter(is_name);
            let text = text.filter(|_| self.is_in_call || word.reference().is_none());
            let entry = value.and_then(|value| match values.node(value) {
                Node::Entry { input, .. } | Node::Named { input, .. } => {
                    Some(&*values.input(input).name)
                }
                _ => None,
            });
            let text = match (text, entry.or(word.reference())) {
                (Some(text), _) => text.replace(';', " "),
                (None, Some(name)) => {
                    words.push(name.to_owned());
                    continue;
                }
                (None, None) => with_gaps(&word.text),
            };
            words.push(match word.quoting {
                Quoting::Unquoted => text,
                _ => format!("\"{text}\""),
            });
        }
        let text = words.join(" ").replace("( ", "(").replace(" )", ")");
        let has_or = text.contains(" OR ");
        match text.strip_prefix("NOT ") {
            _ if !self.is_negated && has_or => format!("({text})"),
            _ if !self.is_negated => text,
            _ if has_or || text.contains(" AND ") => format!("NOT ({text})"),
            Some(plain) => plain.to_owned(),
            None => format!("NOT {text}"),
        }
    }
}

/// `<prefix>_SHARED` for `${${prefix}_SHARED}`, whose value is not known.
fn with_gaps(word: &str) -> String {
    let inner = word.strip_prefix("${").and_then(|rest| rest.strip_suffix('}'));
    let is_one = |inner: &&str| inner.find("${") < inner.find('}') && inner.contains("${");
    match inner.filter(is_one).unwrap_or(word) {
        text if text.contains("${") => text.replace("${", "<").replace('}', ">"),
        text => text.to_owned(),
    }
}
