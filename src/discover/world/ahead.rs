//! Reading and parsing listfiles, with a second thread that runs ahead of the walk.
//!
//! That thread guesses from the text alone which files come next. A wrong guess only wastes its
//! time, and the walk reads for itself whatever has not been guessed.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;
use std::{fs, thread};

use rustc_hash::{FxHashMap, FxHashSet};

use super::footprints::Scan;
use super::locate::Listings;
use crate::discover::budget;
use crate::discover::syntax::{self, Body, Command, Piece, Statement, SyntaxError, Word};
use crate::discover::text::path;
use crate::files;
use crate::pace::spare_core;

const USUAL_PREFIX: &str = "/usr";
const STACK: usize = 32 << 20;
/// Past these, the walk reads the rest for itself.
const MOST_BYTES: u64 = 2 << 20;
const MOST_ENTRIES: usize = 10_000;
const DEEPEST: usize = 20;

/// What is in a listfile.
#[derive(Clone)]
pub struct Parsed {
    pub body: Result<Body, Fault>,
    pub modified: Option<SystemTime>,
    pub reads_captures: bool,
}

#[derive(Clone)]
pub enum Fault {
    /// With the whole message.
    Unreadable(String),
    Utf16,
    Syntax(SyntaxError),
}

#[derive(Default)]
pub struct ReadAhead {
    parsed_files: Arc<ParsedFiles>,
    pub listings: Listings,
    /// Dropping it lets the other thread free the files.
    is_in_use: Option<Sender<()>>,
}

#[derive(Default)]
struct ParsedFiles {
    files: Mutex<FxHashMap<String, Arc<Slot>>>,
    is_closed: AtomicBool,
}

/// Each part is worked out by the thread that first wants it.
#[derive(Default)]
struct Slot {
    parsed: OnceLock<Parsed>,
    scan: OnceLock<Arc<Scan>>,
}

impl ReadAhead {
    /// Starts on a project's top listfile. `modules` is the directory of CMake's own.
    pub fn start(&mut self, file: &str, modules: Option<&str>) {
        if !spare_core::exists() {
            return;
        }
        let mut predictor =
            Predictor::new(self.parsed_files.clone(), path::directory(file), modules);
        let (file, (sender, ended)) = (file.to_owned(), channel());
        let listings = self.listings.clone();
        let run = move || {
            // The walk is busy with the top listfile for as long.
            listings.prepare(USUAL_PREFIX);
            predictor.file(&file, path::directory(&file), 0);
            _ = ended.recv();
        };
        let builder = thread::Builder::new().name("read-ahead".into());
        self.is_in_use = builder.stack_size(STACK).spawn(run).ok().map(|_| sender);
    }

    pub fn get(&self, file: &str) -> Parsed {
        self.parsed_files.get(file)
    }

    pub fn scan(&self, file: &str) -> Arc<Scan> {
        self.parsed_files.scan(file)
    }
}

impl Drop for ReadAhead {
    fn drop(&mut self) {
        self.parsed_files.is_closed.store(true, Ordering::Relaxed);
    }
}

impl ParsedFiles {
    fn slot(&self, file: &str) -> Arc<Slot> {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        files.entry(file.to_owned()).or_default().clone()
    }

    fn get(&self, file: &str) -> Parsed {
        self.slot(file).parsed.get_or_init(|| parse(file)).clone()
    }

    fn scan(&self, file: &str) -> Arc<Scan> {
        let scan = || Arc::new(Scan::of(file, self.get(file).body.ok().as_deref()));
        self.slot(file).scan.get_or_init(scan).clone()
    }
}

fn parse(file: &str) -> Parsed {
    let refused = |fault, modified| Parsed { body: Err(fault), modified, reads_captures: false };
    let (bytes, modified) = match files::read_dated(Path::new(file), budget::size::FILE) {
        Ok(Some(read)) => read,
        Ok(None) => return refused(Fault::Unreadable(format!("{file} does not exist")), None),
        Err(error) => return refused(Fault::Unreadable(format!("{error:#}")), None),
    };
    if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
        return refused(Fault::Utf16, modified);
    }
    let text = String::from_utf8_lossy(&bytes);
    let (body, reads_captures) = (syntax::parse(&text), syntax::names_captures(&text));
    Parsed { body: body.map_err(Fault::Syntax), modified, reads_captures }
}

/// Goes through the files in the order of the text, as the walk will.
struct Predictor {
    parsed_files: Arc<ParsedFiles>,
    top: String,
    cmakes: Option<String>,
    /// The last comes first.
    module_path: Vec<String>,
    seen: FxHashSet<String>,
    bytes_left: u64,
    entries_left: usize,
}

/// A file that is being gone through.
#[derive(Clone, Copy)]
struct Place<'a> {
    list_directory: &'a str,
    source_directory: &'a str,
    depth: usize,
}

impl Predictor {
    fn new(parsed_files: Arc<ParsedFiles>, top: &str, modules: Option<&str>) -> Self {
        Self {
            parsed_files,
            top: top.to_owned(),
            cmakes: modules.map(str::to_owned),
            module_path: modules.into_iter().map(str::to_owned).collect(),
            seen: FxHashSet::default(),
            bytes_left: MOST_BYTES,
            entries_left: MOST_ENTRIES,
        }
    }

    fn is_cmakes(&self, file: &str) -> bool {
        self.cmakes.as_ref().is_some_and(|modules| path::is_within(file, modules))
    }

    /// A line that never runs may name any place, such as one on the network.
    fn may_look_at(&self, place: &str) -> bool {
        (path::is_within(place, &self.top) || self.is_cmakes(place))
            && !self.seen.contains(place)
            && !self.parsed_files.is_closed.load(Ordering::Relaxed)
    }

    /// False if there is no such file.
    fn file(&mut self, file: &str, source_directory: &str, depth: usize) -> bool {
        if depth > DEEPEST || !self.may_look_at(file) {
            return true;
        }
        let Ok(metadata) = fs::metadata(file) else { return false };
        let Some(bytes_left) = self.bytes_left.checked_sub(metadata.len()) else { return true };
        self.bytes_left = bytes_left;
        self.seen.insert(file.to_owned());
        let Ok(body) = self.parsed_files.get(file).body else { return true };
        if self.is_cmakes(file) {
            self.parsed_files.scan(file);
        }
        let at =
            Place { list_directory: path::directory(file), source_directory, depth: depth + 1 };
        syntax::each_statement(&body, &mut |statement| {
            if let Statement::Call(command) = statement {
                self.follow(command, at);
            }
        });
        true
    }

    fn follow(&mut self, command: &Command, at: Place) {
        let Some(first) = command.words.first() else { return };
        match &*command.name {
            "set" | "list" if command.words.iter().take(2).any(is_module_path) => {
                let texts = command.words.iter().map(|word| self.guess(word, at));
                let paths = texts.filter(|(text, is_whole)| *is_whole && path::is_absolute(text));
                let paths = paths.map(|(text, _)| path::normal(&text));
                let paths: Vec<String> = paths.filter(|place| self.may_look_at(place)).collect();
                self.module_path.extend(paths);
            }
            "include" => match self.guess(first, at) {
                (name, true) if !name.contains(['/', '.']) => self.module(&name, at),
                (file, true) => {
                    self.file(
                        &path::absolute(&file, at.source_directory),
                        at.source_directory,
                        at.depth,
                    );
                }
                _ => {}
            },
            "find_package" | "find_dependency" => {
                first.literal().into_iter().for_each(|name| self.module(&format!("Find{name}"), at))
            }
            "add_subdirectory" => {
                let (start, is_whole) = self.guess(first, at);
                let end = if is_whole { start.len() } else { start.rfind('/').unwrap_or(0) };
                let directory = path::absolute(&start[..end], at.source_directory);
                match is_whole {
                    true => _ = self.directory(&directory, at),
                    false => self.all_below(&directory, 2, at),
                }
            }
            _ => {}
        }
    }

    fn module(&mut self, name: &str, at: Place) {
        let files = self.module_path.iter().rev().map(|place| format!("{place}/{name}.cmake"));
        let files: Vec<String> = files.collect();
        _ = files.iter().any(|file| self.file(file, at.source_directory, at.depth));
    }

    fn directory(&mut self, directory: &str, at: Place) -> bool {
        self.file(&format!("{directory}/CMakeLists.txt"), directory, at.depth)
    }

    /// For a directory whose name is worked out, most often from a glob.
    fn all_below(&mut self, directory: &str, levels: usize, at: Place) {
        if levels == 0 || !self.may_look_at(directory) {
            return;
        }
        self.seen.insert(directory.to_owned());
        let entries = fs::read_dir(directory).into_iter().flatten().flatten();
        let entries: Vec<_> = entries.take(self.entries_left).collect();
        self.entries_left -= entries.len();
        let below =
            entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let mut below: Vec<String> = below.map(|entry| path::text_of(&entry.path())).collect();
        below.sort_unstable();
        for directory in below {
            if !self.directory(&directory, at) {
                self.all_below(&directory, levels - 1, at);
            }
        }
    }

    /// The word's text up to the first variable that is no usual directory, and whether that is
    /// all.
    fn guess(&self, word: &Word, at: Place) -> (String, bool) {
        let Some(pieces) = &word.pieces else { return (word.text.to_string(), true) };
        let mut text = String::new();
        for piece in pieces {
            text += match (piece, piece.reference()) {
                (Piece::Text(plain, _), _) => plain,
                (_, Some("CMAKE_CURRENT_LIST_DIR")) => at.list_directory,
                (_, Some("CMAKE_CURRENT_SOURCE_DIR")) => at.source_directory,
                (_, Some(name)) if name.ends_with("_SOURCE_DIR") => &self.top,
                _ => return (text, false),
            };
        }
        (text, true)
    }
}

fn is_module_path(word: &Word) -> bool {
    &*word.text == "CMAKE_MODULE_PATH"
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The files that are read ahead, where the project's top is `p`.
    fn guessed(files: &[(&str, &str)]) -> Vec<String> {
        let dir = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let file = dir.path().join(name);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        }
        let root = path::text_of(dir.path());
        let top = format!("{root}/p");
        let mut predictor = Predictor::new(Arc::default(), &top, Some(&format!("{root}/Modules")));
        predictor.file(&format!("{top}/CMakeLists.txt"), &top, 0);
        let read = predictor.parsed_files.files.lock().unwrap();
        let mut read: Vec<String> = read.keys().map(|file| path::relative(file, &root)).collect();
        read.sort();
        read
    }

    #[test]
    fn modules_files_and_directories_are_guessed() {
        let top = "list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
            include(Own)
            find_package(Z)
            add_subdirectory(a)
            add_subdirectory(all/${group}/${one})";
        let files = [
            ("Modules/FindZ.cmake", ""),
            ("p/CMakeLists.txt", top),
            ("p/a/CMakeLists.txt", "include(list.cmake)\nadd_subdirectory(..)"),
            ("p/a/list.cmake", "include(${CMAKE_CURRENT_LIST_DIR}/list.cmake)"),
            ("p/all/x/y/CMakeLists.txt", "broken("),
            ("p/cmake/Own.cmake", ""),
        ];
        let others = [("Modules/Own.cmake", ""), ("p/b/CMakeLists.txt", "")];
        assert_eq!(guessed(&[&files[..], &others].concat()), files.map(|(name, _)| name));
    }

    #[test]
    fn what_is_large_or_outside_the_project_is_left_to_the_walk() {
        let top = "include(../x.cmake)\nadd_subdirectory(../${any})\ninclude(large.cmake)";
        let large = " ".repeat(MOST_BYTES as usize);
        let files = [
            ("p/CMakeLists.txt", top),
            ("p/large.cmake", &large),
            ("q/CMakeLists.txt", ""),
            ("x.cmake", ""),
        ];
        assert_eq!(guessed(&files), ["p/CMakeLists.txt"]);
    }
}
