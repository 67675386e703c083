//! Which names a file of CMake's or of a package can touch, found without walking it.
//!
//! ```cmake
//! set(Foo_${part}_FOUND TRUE)      # variables: Foo_*_FOUND
//! add_library(Foo::core IMPORTED)  # targets: Foo::core
//! function(foo_add_test name)      # commands: foo_add_test
//! ```

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::spellings::{self, Assignments};
use crate::discover::data::commands;
use crate::discover::data::names::{self, Reader};
use crate::discover::state::unread::Footprint;
use crate::discover::syntax::{BlockKind, Clause, Command, Piece, Statement, Word};
use crate::discover::table;
use crate::discover::text::{self, path};

/// What one file does, on any of its paths.
#[derive(Default)]
pub struct Scan {
    pub path: String,
    /// Of its top level.
    pub footprint: Footprint,
    /// The variables that its commands set when they are called.
    pub set_by_commands: Vec<Arc<str>>,
    /// The names that its top level sets and whose start it works out.
    pub computed: Vec<Arc<str>>,
    /// The same for the targets that it makes.
    pub computed_targets: Vec<Arc<str>>,
    /// Modules by name, and files by path.
    pub includes: Vec<String>,
    pub packages: Vec<String>,
    /// The name, help and default of each option that it always declares.
    pub options: Vec<[String; 3]>,
    /// The variables that it may read: at its top level, and in its commands.
    pub mentions: [FxHashSet<Box<str>>; 2],
    /// The names that its commands put together or pass on, with `*` for what is not spelled out.
    pub composed: FxHashSet<Box<str>>,
    /// Its top level does more than define commands and variables of its own.
    pub acts: bool,
}

/// The body of a function or a macro.
struct Inside<'a> {
    is_function: bool,
    parameters: Vec<&'a str>,
    sets: Vec<String>,
    calls: Vec<&'a str>,
}

/// What is kept while one file is gone through.
struct Progress<'a> {
    assignments: Assignments<'a>,
    inside: Option<Inside<'a>>,
    /// Each macro, by its place among the commands, with a command that it calls.
    calls: Vec<(usize, &'a str)>,
}

impl Scan {
    /// A file that cannot be read may do anything.
    pub fn of(file: &str, body: Option<&[Statement]>) -> Self {
        let mut scan = Self { path: file.into(), ..Self::default() };
        match body {
            Some(body) => scan.file(body, file),
            None => scan.footprint = Footprint::anything(),
        }
        scan
    }

    fn file(&mut self, body: &[Statement], file: &str) {
        for command in body.iter().map(Statement::head).filter(|command| &*command.name == "option")
        {
            let words: Option<Vec<&str>> = command.words.iter().map(Word::literal).collect();
            if let Some([name, help, default @ ..]) = words.as_deref() {
                self.options
                    .push([*name, help, default.first().unwrap_or(&"OFF")].map(str::to_owned));
            }
        }
        let mut at =
            Progress { assignments: Assignments::of(file), inside: None, calls: Vec::new() };
        self.body(body, &mut at);
        self.pass_on_sets(&at.calls);
        for names in [
            &mut self.footprint.variables,
            &mut self.set_by_commands,
            &mut self.computed,
            &mut self.footprint.targets,
            &mut self.footprint.properties,
        ] {
            names.sort_unstable();
            names.dedup();
        }
    }

    /// A macro also sets what the commands that it calls do.
    fn pass_on_sets(&mut self, calls: &[(usize, &str)]) {
        let commands = &mut self.footprint.commands;
        for &(caller, called) in calls.iter().chain(calls.iter().rev()) {
            let Some((_, more)) = commands.iter().find(|(name, _)| **name == *called) else {
                continue;
            };
            let own = &commands[caller].1;
            let more = more.iter().filter(|name| !name.contains(['$', '*']) && !own.contains(name));
            commands[caller].1 = own.iter().chain(more).cloned().collect();
        }
    }

    fn body<'a>(&mut self, body: &'a [Statement], at: &mut Progress<'a>) {
        for statement in body {
            statement.heads().for_each(|head| self.mention(head, at.inside.is_some()));
            match statement {
                Statement::Call(command) => {
                    self.call(command, at);
                    at.assignments.note(command);
                }
                Statement::Block(kind @ (BlockKind::Function | BlockKind::Macro), clauses) => {
                    self.definition(&clauses[0], *kind == BlockKind::Function, at)
                }
                Statement::Block(_, clauses) => {
                    at.assignments.note(&clauses[0].head);
                    clauses.iter().for_each(|clause| self.body(&clause.body, at))
                }
            }
        }
    }

    fn definition<'a>(&mut self, clause: &'a Clause, is_function: bool, at: &mut Progress<'a>) {
        let mut words = clause.head.words.iter().map(|word| &*word.text);
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        let (parameters, sets, calls) = (words.collect(), Vec::new(), Vec::new());
        let outer = at.inside.replace(Inside { is_function, parameters, sets, calls });
        self.body(&clause.body, at);
        let Some(Inside { mut sets, mut calls, .. }) = std::mem::replace(&mut at.inside, outer)
        else {
            return;
        };
        sets.sort_unstable();
        sets.dedup();
        calls.sort_unstable();
        calls.dedup();
        at.calls.extend(calls.into_iter().map(|called| (self.footprint.commands.len(), called)));
        self.footprint.defines_any_command |= name.contains('$');
        self.footprint.commands.push((name.into(), sets.into()));
    }

    fn mention(&mut self, command: &Command, is_inside: bool) {
        const HARMLESS: &str = "set unset list string if elseif else foreach while function macro \
            block include include_guard cmake_policy message return option mark_as_advanced \
            get_filename_component get_property define_property math";
        let first = command.words.first().map_or("", |word| &*word.text);
        let sets_cmakes = &*command.name == "set" && names::reader(first) == Some(Reader::Build);
        self.acts |= !is_inside && (sets_cmakes || !commands::is_among(&command.name, HARMLESS));
        let is_condition = matches!(&*command.name, "if" | "elseif" | "while" | "foreach" | "list");
        let words = command.words.iter().filter(|word| is_condition || word.pieces.is_some());
        if is_inside || &*command.name == "set" {
            self.note_composed(command);
        }
        let mentions = &mut self.mentions[usize::from(is_inside)];
        for name in words.flat_map(|word| text::references::identifiers(&word.text)) {
            if !name.starts_with('_') && !mentions.contains(name) {
                mentions.insert(name.into());
            }
        }
    }

    fn note_composed(&mut self, command: &Command) {
        // A template may name any variable, and so may the list of all.
        if command.name.starts_with("configure_") {
            self.composed.insert("*".into());
        }
        for word in command.words.iter().filter(|word| word.reference().is_none()) {
            match (&word.pieces, &*word.text) {
                (Some(pieces), _) => compose(pieces, &mut self.composed),
                (_, "CONFIGURE" | "VARIABLES" | "CACHE_VARIABLES") => {
                    _ = self.composed.insert("*".into())
                }
                (_, start) if start.ends_with('_') => {
                    _ = self.composed.insert(format!("{start}*").into())
                }
                (_, name) if name.contains('_') && name.starts_with(char::is_uppercase) => {
                    self.composed.extend((!name.starts_with("CMAKE_")).then(|| name.into()))
                }
                _ => {}
            }
        }
    }

    fn call<'a>(&mut self, command: &'a Command, at: &mut Progress<'a>) {
        let Progress { assignments, inside, .. } = at;
        if let Some(inside) = inside.as_mut().filter(|inside| !inside.is_function) {
            inside.calls.push(&command.name);
        }
        let Some(first) = command.words.first() else { return };
        match &*command.name {
            "include" => self.include(first, assignments),
            "add_subdirectory" if inside.is_none() => {
                let places = assignments
                    .spell(first, &[])
                    .into_iter()
                    .filter(|place| path::is_absolute(place));
                self.includes.extend(places.map(|place| place + "/CMakeLists.txt"));
            }
            "cmake_language" if inside.is_none() && &*first.text == "EVAL" => {
                self.computed.push("*".into());
                self.computed_targets.push("*".into());
            }
            "find_package" | "find_dependency" => {
                self.packages.extend(first.literal().map(str::to_owned))
            }
            "enable_language" if inside.is_none() => {
                let names = assignments.spell(first, &[]).into_iter().filter(|name| name != "*");
                self.footprint.variables.extend(names.map(|name| format!("CMAKE_{name}_*").into()));
            }
            "set" | "unset" if inside.is_none() && first.text.starts_with("ENV{") => {
                self.footprint.properties.push(spellings::outline(first, &[]).into())
            }
            "set_property" | "set_target_properties" | "set_directory_properties" => {
                let is_before = |word: &&Word| !matches!(&*word.text, "PROPERTY" | "PROPERTIES");
                let names = command.words.iter().skip_while(is_before).skip(1);
                let step = if &*command.name == "set_property" { usize::MAX } else { 2 };
                let names = names.step_by(step).map(|word| spellings::outline(word, &[]));
                let names = names.filter(|name| is_specific(name) && !name.starts_with('_'));
                self.footprint.properties.extend(names.map(Arc::from));
            }
            "add_library" | "add_executable" | "add_custom_target" => {
                for name in assignments.names(first, &[]) {
                    if is_specific(&name) {
                        self.footprint.targets.push(name.into());
                    } else if inside.is_none() && name.starts_with('*') {
                        self.computed_targets.push(name.into());
                    }
                }
            }
            _ => {}
        }
        self.note_outputs(command, at);
    }

    fn include(&mut self, word: &Word, assignments: &Assignments) {
        if let Some(module) = word.text.strip_prefix("${CMAKE_ROOT}/Modules/") {
            return self.includes.push(module.trim_end_matches(".cmake").into());
        }
        for name in
            assignments.spell(word, &[]).into_iter().filter(|name| !name.contains(['*', '$']))
        {
            if !path::is_absolute(&name) {
                let places = assignments.items("CMAKE_MODULE_PATH").into_iter();
                let places = places.filter(|place| path::is_absolute(place));
                self.includes.extend(places.map(|place| format!("{place}/{name}.cmake")));
            }
            self.includes.push(name);
        }
    }

    fn note_outputs(&mut self, command: &Command, at: &mut Progress) {
        let Progress { assignments, inside, .. } = at;
        let has = |keyword: &str| command.words.iter().any(|word| *word.text == *keyword);
        let leaves_scope = command.name.starts_with("find_")
            || command.name.starts_with("check_")
            || matches!(&*command.name, "option" | "try_compile" | "try_run" | "return");
        let parameters = inside.as_ref().map_or(&[][..], |inside| &inside.parameters);
        let is_local = inside.as_ref().is_some_and(|inside| inside.is_function);
        if is_local && !leaves_scope && !has("PARENT_SCOPE") && !has("CACHE") {
            return;
        }
        let mut names = outputs(command, |word| assignments.names(word, parameters));
        // One of the file's own commands sets what its arguments name.
        let own = self.footprint.commands.iter().filter(|(name, _)| **name == *command.name);
        for set in own.flat_map(|(_, sets)| sets.iter()).filter(|set| set.contains('$')) {
            let words = command.words.iter().map(|word| spellings::outline(word, parameters));
            let name = spellings::filled(set, &words.collect::<Vec<_>>());
            names.extend(
                (name != *set && !name.starts_with('*') || inside.is_some()).then_some(name),
            );
        }
        for name in names {
            let is_spelled = !name.contains('$') && is_specific(&name);
            match inside {
                Some(inside) => {
                    let is_public = is_spelled && !name.starts_with('_');
                    self.set_by_commands.extend(is_public.then(|| Arc::from(&*name)));
                    let counts = match name.contains('*') {
                        true => name.rfind('*') == Some(0) && &*command.name != "unset",
                        false => is_public || name.contains('$'),
                    };
                    inside.sets.extend(counts.then_some(name));
                }
                None if is_spelled => self.footprint.variables.push(name.into()),
                None if name.starts_with('*') && !is_bookkeeping(command) => {
                    self.computed.push(name.into())
                }
                None => {}
            }
        }
    }
}

/// Whether it only tidies up, or sets what starts with the name of the package that is sought.
fn is_bookkeeping(command: &Command) -> bool {
    &*command.name == "unset" || command.words[0].text.starts_with("${CMAKE_FIND_PACKAGE_NAME}")
}

/// Adds each name in the text, or in one of its references, that is made of several parts.
fn compose(pieces: &[Piece], names: &mut FxHashSet<Box<str>>) {
    let mut outline = String::new();
    for piece in pieces {
        match piece {
            Piece::Text(text) => outline += text,
            Piece::Reference(_, name) => {
                outline.push('*');
                if !matches!(name[..], [Piece::Text(..)]) {
                    compose(name, names);
                }
            }
        }
    }
    let words = outline.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '*');
    names.extend(words.filter(|word| word.len() > 1 && word.contains('*')).map(Box::from));
}

/// Whether a name or a pattern says enough, and stands for something that is not put back.
fn is_specific(name: &str) -> bool {
    let known = name.split('*').next().unwrap_or(name);
    let is_whole = known == name && !name.is_empty();
    (is_whole || known.len() > 2 && known != "CMAKE_" && !name.starts_with('_'))
        && !names::RESTORED.iter().any(|start| name.starts_with(start))
}

/// The names of the variables that a command sets.
pub fn outputs(command: &Command, spell: impl Fn(&Word) -> Vec<String>) -> Vec<String> {
    let Some(first) = command.words.first() else { return Vec::new() };
    let words: Vec<&str> = command.words.iter().map(|word| &*word.text).collect();
    let with = |endings: &[&str]| {
        let names = spell(first).into_iter().flat_map(|name| [name.to_ascii_uppercase(), name]);
        names.flat_map(|name| endings.iter().map(move |ending| format!("{name}{ending}"))).collect()
    };
    let indices = match &*command.name {
        "find_package_handle_standard_args" => return with(&["_FOUND"]),
        "select_library_configurations" => return with(&["_LIBRARY", "_LIBRARIES", "_FOUND"]),
        "pkg_check_modules" | "pkg_search_module" => return with(&["_*"]),
        "cmake_parse_arguments" if !words[0].starts_with("PARSE_") => return with(&["_*"]),
        "return" => (1..words.len()).collect(),
        name => table::output_positions(name, &words),
    };
    indices.into_iter().filter_map(|at| command.words.get(at)).flat_map(spell).collect()
}
