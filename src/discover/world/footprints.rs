//! Which names a file of CMake's or of a package can touch, found without walking it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::discover::data::commands;
use crate::discover::data::names::{self, Reader};
use crate::discover::state::unread::Footprint;
use crate::discover::syntax::{BlockKind, Command, Piece, Statement, Word};
use crate::discover::text::{self, path};

/// What one file does, on any of its paths.
#[derive(Default)]
pub struct Scan {
    pub path: String,
    /// Of its top level.
    pub footprint: Footprint,
    /// The variables that its commands set when they are called.
    pub set_by_commands: Vec<Arc<str>>,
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
}

impl Scan {
    /// A file that cannot be read may do anything.
    pub fn of(file: &str, body: Option<&[Statement]>) -> Self {
        let mut scan = Self { path: file.into(), ..Self::default() };
        match body {
            Some(body) => scan.file(body, path::directory(file)),
            None => scan.footprint = Footprint::anything(),
        }
        scan
    }

    fn file(&mut self, body: &[Statement], directory: &str) {
        for command in body.iter().map(Statement::head).filter(|command| &*command.name == "option")
        {
            let words: Option<Vec<&str>> = command.words.iter().map(Word::literal).collect();
            if let Some([name, help, default @ ..]) = words.as_deref() {
                self.options
                    .push([*name, help, default.first().unwrap_or(&"OFF")].map(str::to_owned));
            }
        }
        self.body(body, directory, &mut None);
        for names in [
            &mut self.footprint.variables,
            &mut self.set_by_commands,
            &mut self.footprint.targets,
            &mut self.footprint.properties,
        ] {
            names.sort_unstable();
            names.dedup();
        }
    }

    fn body<'a>(
        &mut self,
        body: &'a [Statement],
        directory: &str,
        inside: &mut Option<Inside<'a>>,
    ) {
        for statement in body {
            statement.heads().for_each(|head| self.mention(head, inside.is_some()));
            match statement {
                Statement::Call(command) => self.call(command, directory, inside),
                Statement::Block(kind @ (BlockKind::Function | BlockKind::Macro), clauses) => {
                    let mut words = clauses[0].head.words.iter().map(|word| &*word.text);
                    let name = words.next().unwrap_or_default().to_ascii_lowercase();
                    let is_function = *kind == BlockKind::Function;
                    let mut own =
                        Some(Inside { is_function, parameters: words.collect(), sets: Vec::new() });
                    self.body(&clauses[0].body, directory, &mut own);
                    let mut sets = own.map(|own| own.sets).unwrap_or_default();
                    sets.sort_unstable();
                    sets.dedup();
                    self.footprint.defines_any_command |= name.contains('$');
                    self.footprint.commands.push((name.into(), sets.into()));
                }
                Statement::Block(_, clauses) => {
                    clauses.iter().for_each(|clause| self.body(&clause.body, directory, inside))
                }
            }
        }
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

    fn call(&mut self, command: &Command, directory: &str, inside: &mut Option<Inside>) {
        let Some(first) = command.words.first() else { return };
        match &*command.name {
            "include" => {
                let file = first.text.replace("${CMAKE_CURRENT_LIST_DIR}", directory);
                let file = file.replace("${CMAKE_CURRENT_FUNCTION_LIST_DIR}", directory);
                let file = file
                    .strip_prefix("${CMAKE_ROOT}/Modules/")
                    .map_or(&*file, |name| name.trim_end_matches(".cmake"));
                self.includes.extend((!file.contains('$')).then(|| file.to_owned()));
            }
            "find_package" | "find_dependency" => {
                self.packages.extend(first.literal().map(str::to_owned))
            }
            "set" | "unset" if inside.is_none() && first.text.starts_with("ENV{") => {
                self.footprint.properties.push(pattern(first, &[]).into())
            }
            "set_property" | "set_target_properties" | "set_directory_properties" => {
                let is_before = |word: &&Word| !matches!(&*word.text, "PROPERTY" | "PROPERTIES");
                let names = command.words.iter().skip_while(is_before).skip(1);
                let step = if &*command.name == "set_property" { usize::MAX } else { 2 };
                let names = names.step_by(step).map(|word| pattern(word, &[]));
                self.footprint
                    .properties
                    .extend(names.filter(|name| is_telling(name)).map(Arc::from));
            }
            "add_library" | "add_executable" | "add_custom_target" => {
                self.footprint.targets.extend(
                    Some(pattern(first, &[])).filter(|name| is_telling(name)).map(Arc::from),
                );
            }
            _ => {}
        }
        let has = |keyword: &str| command.words.iter().any(|word| *word.text == *keyword);
        let is_cached = command.name.starts_with("find_")
            || command.name.starts_with("check_")
            || matches!(&*command.name, "option" | "try_compile" | "try_run");
        let parameters = inside.as_ref().map_or(&[][..], |inside| &inside.parameters);
        let is_local = inside.as_ref().is_some_and(|inside| inside.is_function);
        if is_local && !is_cached && !has("PARENT_SCOPE") && !has("CACHE") {
            return;
        }
        let mut names = outputs(command, parameters);
        // One of the file's own commands sets what its arguments name.
        let own = self.footprint.commands.iter().filter(|(name, _)| **name == *command.name);
        for set in own.flat_map(|(_, sets)| sets.iter()).filter(|set| set.contains('$')) {
            let words: Vec<String> = command.words.iter().map(|word| pattern(word, &[])).collect();
            names.extend(Some(filled(set, &words)).filter(|name| !name.contains('$')));
        }
        for name in names {
            let is_of_call = name.contains('$');
            if !is_of_call && !is_telling(&name) {
                continue;
            }
            match inside {
                Some(inside) => {
                    self.set_by_commands.extend((!is_of_call).then(|| Arc::from(&*name)));
                    inside.sets.extend((!name.contains('*')).then_some(name));
                }
                None => self.footprint.variables.push(name.into()),
            }
        }
    }
}

/// Adds each name in the text, or in one of its references, that is made of several parts.
fn compose(pieces: &[Piece], names: &mut FxHashSet<Box<str>>) {
    let mut outline = String::new();
    for piece in pieces {
        match piece {
            Piece::Text(text, _) => outline += text,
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

/// Whether a name or a pattern says enough, and is meant for others to read.
fn is_telling(name: &str) -> bool {
    const RESTORED: [&str; 5] =
        ["CMAKE_REQUIRED_", "CMAKE_FIND_", "CMAKE_MODULE_PATH", "CMAKE_PREFIX_PATH", "ENV{"];
    let known = name.split('*').next().unwrap_or(name);
    (known.len() > 2 && known != "CMAKE_" || known == name && !name.is_empty())
        && !name.starts_with('_')
        && !RESTORED.iter().any(|start| name.starts_with(start))
}

/// The word with `${n}` for the parameter at that position, and `*` for any other reference.
fn pattern(word: &Word, parameters: &[&str]) -> String {
    let Some(pieces) = &word.pieces else { return word.text.to_string() };
    let position = |name: &str| {
        let position = parameters.iter().position(|parameter| *parameter == name);
        position.or_else(|| name.strip_prefix("ARGV")?.parse().ok())
    };
    let part = |piece: &Piece| match (piece, piece.reference().and_then(position)) {
        (Piece::Text(text, _), _) => text.clone(),
        (_, Some(position)) => format!("${{{position}}}"),
        (_, None) => "*".into(),
    };
    pieces.iter().map(part).collect()
}

/// The name with each `${n}` replaced by that argument.
pub fn filled(name: &str, arguments: &[impl AsRef<str>]) -> String {
    let arguments = arguments.iter().enumerate().filter(|_| name.contains('$'));
    arguments
        .fold(name.to_owned(), |name, (n, word)| name.replace(&format!("${{{n}}}"), word.as_ref()))
}

/// The names of the variables that a command sets.
pub fn outputs(command: &Command, parameters: &[&str]) -> Vec<String> {
    if command.words.is_empty() {
        return Vec::new();
    }
    let words: Vec<&str> = command.words.iter().map(|word| &*word.text).collect();
    let at = |index: usize| command.words.get(index).map(|word| pattern(word, parameters));
    let with = |endings: &[&str]| {
        let name = at(0).unwrap_or_default();
        let names = [name.to_ascii_uppercase(), name];
        names
            .iter()
            .flat_map(|name| endings.iter().map(move |ending| format!("{name}{ending}")))
            .collect()
    };
    let indices = match &*command.name {
        "find_package_handle_standard_args" => return with(&["_FOUND"]),
        "select_library_configurations" => return with(&["_LIBRARY", "_LIBRARIES", "_FOUND"]),
        "pkg_check_modules" | "pkg_search_module" => return with(&["_*"]),
        name => text::output_positions(name, &words),
    };
    indices.into_iter().filter_map(at).collect()
}
