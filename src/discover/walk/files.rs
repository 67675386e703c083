//! The disk, which the walk only reads: `file()`, `EXISTS`, and processes that it does not run.

use std::fs::{self, Metadata};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use super::arguments::UNKNOWN;
use crate::discover::budget;
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::Item;
use crate::discover::text::{self, path};
use crate::files;

#[derive(Default)]
pub struct Disk {
    /// Files that the configure itself makes, so that what they hold now says nothing.
    written: FxHashSet<String>,
    is_file: FxHashMap<String, bool>,
    entries_read: usize,
}

impl Disk {
    pub fn is_file(&mut self, file: &str) -> bool {
        *self.is_file.entry(file.to_owned()).or_insert_with(|| Path::new(file).is_file())
    }
}

impl Walk<'_> {
    /// Whether the configure may make or change this file.
    pub(super) fn is_generated(&self, file: &str) -> bool {
        self.disk.written.contains(file)
            || (path::is_within(file, &self.build) && !path::is_within(&self.source, &self.build))
    }

    pub(super) fn exists(&mut self, file: &str, suits: fn(&Metadata) -> bool) -> Guard {
        if file.is_empty() {
            return Guard::NEVER;
        }
        let file = self.source_path(file);
        match fs::metadata(&file) {
            Ok(metadata) => suits(&metadata).into(),
            Err(_) if self.disk.written.contains(&file) => Guard::ALWAYS,
            Err(_) if self.is_generated(&file) && !file.ends_with("/CMakeLists.txt") => self
                .values
                .logic
                .doubt(Doubt::about(format!("whether the configure makes {}", path::name(&file)))),
            Err(_) => Guard::NEVER,
        }
    }

    pub(super) fn configure_file(&mut self, arguments: &[Item]) {
        self.each_case(&arguments[..arguments.len().min(2)], |walk, words, _| {
            let [input, output] = *words else { return };
            let input = (input != UNKNOWN).then(|| walk.source_path(input));
            if let Some(input) = input.filter(|input| !walk.disk.is_file(input)) {
                walk.require_file(&input);
            }
            walk.disk.written.insert(path::absolute(output, &walk.directory().build));
        });
    }

    pub(super) fn file(&mut self, arguments: &[Item]) {
        let Some(verb) = arguments.first().and_then(|verb| self.values.as_text(verb.value)) else {
            return;
        };
        match &*verb {
            "WRITE" | "APPEND" | "TOUCH" | "MAKE_DIRECTORY" | "COPY_FILE" | "RENAME"
            | "CREATE_LINK" => {
                let index =
                    if matches!(&*verb, "COPY_FILE" | "RENAME" | "CREATE_LINK") { 2 } else { 1 };
                let Some(file) = arguments.get(index) else { return };
                self.each_text(file.value, |walk, file| {
                    let file = walk.source_path(walk.values.as_str(file).unwrap_or_default());
                    walk.disk.written.insert(file);
                });
            }
            "READ" | "STRINGS" | "GLOB" | "GLOB_RECURSE" | "RELATIVE_PATH" | "REAL_PATH"
            | "TO_CMAKE_PATH" | "TO_NATIVE_PATH" => {
                let mut results = Vec::new();
                self.each_case(arguments, |walk, words, values| {
                    let text = (!words.contains(&UNKNOWN)).then(|| walk.look_at_disk(words));
                    let value = match text {
                        Some(Some(text)) => walk.values.text(&text),
                        Some(None) => walk
                            .values
                            .opaque(Doubt { volatile: true, ..Doubt::about("what a file holds") }),
                        None => walk.values.made_from(values),
                    };
                    results.push(Item { when: walk.path, value });
                });
                let value = self.values.one_of(&results);
                self.assign_output(
                    arguments,
                    Some(if verb.starts_with("GLOB") || &*verb == "RELATIVE_PATH" { 1 } else { 2 }),
                    value,
                );
            }
            "DOWNLOAD" => self.download(arguments),
            "SIZE" | "TIMESTAMP" | "READ_SYMLINK" | "MD5" | "SHA1" | "SHA224" | "SHA256"
            | "SHA384" | "SHA512" => {
                let value = self.values.opaque(Doubt::about("what a file holds"));
                self.assign_output(arguments, Some(2), value);
            }
            _ => {}
        }
        self.assign_results(
            arguments,
            &["RESULT", "RESULT_VARIABLE", "LOG"],
            &Doubt::about(format!("how file({verb}) goes")),
        );
    }

    /// Makes unknown each variable that is named after one of these keywords.
    pub(super) fn assign_results(&mut self, arguments: &[Item], keywords: &[&str], doubt: &Doubt) {
        for pair in arguments.windows(2) {
            if self.values.as_str(pair[0].value).is_some_and(|word| keywords.contains(&word)) {
                self.assign_unknown(pair[1].value, doubt.clone());
            }
        }
    }

    fn look_at_disk(&mut self, words: &[&str]) -> Option<String> {
        let after = |keyword| words.windows(2).find(|pair| pair[0] == keyword).map(|pair| pair[1]);
        let number = |keyword| after(keyword).and_then(|text| text.parse::<usize>().ok());
        match *words {
            ["READ", file, _, ..] if !words.contains(&"HEX") => {
                let bytes = self.contents(file)?;
                let bytes = bytes.get(number("OFFSET").unwrap_or(0)..)?;
                let bytes = &bytes[..number("LIMIT").unwrap_or(usize::MAX).min(bytes.len())];
                Some(String::from_utf8_lossy(bytes).replace("\r\n", "\n"))
            }
            ["STRINGS", file, _, ..] => {
                let bytes = self.contents(file)?;
                let pattern = match after("REGEX") {
                    Some(source) => Some(self.patterns.get(source)?),
                    None => None,
                };
                let text = String::from_utf8_lossy(&bytes);
                let shortest = number("LENGTH_MINIMUM").unwrap_or(0);
                let lines = text.lines().filter(|line| line.len() >= shortest);
                let lines =
                    lines.filter(|line| pattern.is_none_or(|pattern| pattern.is_match(line)));
                let lines = lines.take(number("LIMIT_COUNT").unwrap_or(usize::MAX));
                Some(lines.map(|line| line.replace(';', "\\;")).collect::<Vec<_>>().join(";"))
            }
            [verb @ ("GLOB" | "GLOB_RECURSE"), _, ref rest @ ..] => {
                self.glob(rest, verb == "GLOB_RECURSE")
            }
            ["RELATIVE_PATH", _, base, file] => Some(path::relative(file, base)),
            ["REAL_PATH", file, _, ..] => Some(path::real(&path::absolute(
                file,
                after("BASE_DIRECTORY").unwrap_or(&self.directory().source),
            ))),
            ["TO_CMAKE_PATH", paths, _] if cfg!(windows) => Some(paths.replace('\\', "/")),
            ["TO_CMAKE_PATH", paths, _] => Some(paths.replace('\\', "/").replace(':', ";")),
            ["TO_NATIVE_PATH", file, _] => Some(file.replace('/', std::path::MAIN_SEPARATOR_STR)),
            _ => None,
        }
    }

    fn contents(&mut self, file: &str) -> Option<Vec<u8>> {
        let file = Some(self.source_path(file)).filter(|file| !self.is_generated(file))?;
        let bytes = files::read(Path::new(&file), budget::FILE_SIZE).ok()?;
        if bytes.is_none() {
            self.require_file(&file);
        }
        bytes
    }

    fn glob(&mut self, words: &[&str], recursive: bool) -> Option<String> {
        let (mut base, mut directories, mut found) = (None, true, Vec::new());
        let mut words = words.iter();
        while let Some(&word) = words.next() {
            match word {
                "RELATIVE" => base = words.next(),
                "LIST_DIRECTORIES" => directories = crate::model::Value::is_true(words.next()?),
                "CONFIGURE_DEPENDS" | "FOLLOW_SYMLINKS" => {}
                _ => {
                    let pattern = Some(self.source_path(word))
                        .filter(|pattern| !self.is_generated(pattern))?;
                    let mut left = budget::DIRECTORY_ENTRIES - self.disk.entries_read;
                    let matches = text::glob(&pattern, recursive, &mut left);
                    self.disk.entries_read = budget::DIRECTORY_ENTRIES - left;
                    found.extend(
                        matches?
                            .into_iter()
                            .filter(|file| directories || !Path::new(file).is_dir()),
                    );
                }
            }
        }
        found.sort();
        found.dedup();
        let shown =
            |file: &String| base.map_or_else(|| file.clone(), |base| path::relative(file, base));
        Some(found.iter().map(shown).collect::<Vec<_>>().join(";"))
    }

    /// A download that fails stops the configure only if a hash is expected of it.
    fn download(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, values| {
            let ["DOWNLOAD", url, file, ..] = *words else { return };
            let file = path::absolute(file, &walk.directory().build);
            let what = format!(
                "a download of {}",
                if url == UNKNOWN { "a file" } else { path::name(url) }
            );
            let succeeds = walk.packages.doubt(&mut walk.values.logic, Doubt::search(&what));
            if !Path::new(&file).is_file() && words.iter().any(|word| word.starts_with("EXPECTED_"))
            {
                walk.fail(!succeeds, Cause::Need(what.into()));
            }
            if let Some(&[_, name]) =
                values.windows(2).find(|pair| walk.values.as_str(pair[0]) == Some("STATUS"))
            {
                let status = walk.values.flag(succeeds, ["0;\"No error\"", "1;..."]);
                walk.assign(name, status);
            }
            walk.disk.written.insert(file);
        });
    }

    /// Each case of the arguments has results of its own, so that what a trace showed of one run
    /// says nothing of a run with other arguments.
    pub(super) fn execute_process(&mut self, arguments: &[Item]) {
        const RESULTS: [&str; 5] = [
            "OUTPUT_VARIABLE",
            "ERROR_VARIABLE",
            "RESULT_VARIABLE",
            "RESULTS_VARIABLE",
            "RETURN_VALUE",
        ];
        self.each_case(arguments, |walk, words, values| {
            let program =
                words.iter().find(|word| **word != "COMMAND").filter(|word| **word != UNKNOWN);
            let program = program.map_or("a program", |program| path::name(program));
            let volatile = values.iter().any(|&value| {
                walk.values.as_str(value).is_none() && walk.values.doubt_of(value).volatile
            });
            let doubt = Doubt { volatile, ..Doubt::about(format!("what {program} does")) };
            walk.assign_results(
                &values.iter().copied().map(Item::always).collect::<Vec<_>>(),
                &RESULTS,
                &doubt,
            );
            if words.contains(&"COMMAND_ERROR_IS_FATAL") {
                let succeeds = walk.values.logic.doubt(doubt);
                walk.fail(!succeeds, Cause::Need(format!("{program} to succeed").into()));
            }
        });
    }
}
