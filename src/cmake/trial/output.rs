//! What a trial prints: CMake's own output, with a line of `--trace` before each command.
//!
//! The system does not tell what the fence has stopped. That shows only in the commands that ran,
//! and in what they complained of.

use std::path::Path;

use crate::cmake::path_text;
use crate::model::{Blocked, Location, Stopped};

const LOG_LIMIT: usize = 32 << 20;
const MOST_STOPPED: usize = 5;
/// In lower case.
const SIGNS: [(Blocked, &[&str]); 2] = [
    (
        Blocked::Download,
        &[
            "[fenced",
            "resolve proxy",
            "could not resolve host",
            "couldn't resolve host",
            "failed to connect",
            "couldn't connect",
            "could not connect",
            "temporary failure in name resolution",
            "failed to establish a new connection",
            "network is unreachable",
            "unable to access 'http",
        ],
    ),
    (
        Blocked::Write,
        &[
            "permission denied",
            "could not open file for write",
            "cannot open file for write",
            "failed to open for writing",
            "problem creating directory",
            "failed to create directory",
            "error copying",
            "problem configuring file",
            "invalid cross-device link",
        ],
    ),
];

pub struct Output<'a> {
    source: &'a Path,
    /// The source tree's path, as the trace has it.
    prefix: String,
    /// The project's own line that ran last.
    place: (String, u32),
    /// CMake wraps its messages, so a sign may start in the line before.
    previous: String,
    /// Without the trace.
    pub log: String,
    pub errors: usize,
    /// The furthest line of the top listfile that has run.
    pub top_line: u32,
    /// Up to the end of the first error.
    pub stopped: Vec<Stopped>,
    is_past_error: bool,
    /// Where in the log the running command's output starts.
    command_start: usize,
    /// The same for the first command that the fence stopped, also past an error.
    pub first_stop: Option<usize>,
}

impl<'a> Output<'a> {
    pub fn new(source: &'a Path) -> Self {
        let prefix = format!("{}/", path_text(source));
        let (place, previous, log, stopped) = Default::default();
        let (errors, top_line, is_past_error, command_start, first_stop) = Default::default();
        Self {
            source,
            prefix,
            place,
            previous,
            log,
            errors,
            top_line,
            stopped,
            is_past_error,
            command_start,
            first_stop,
        }
    }

    pub fn take(&mut self, line: &str) {
        match traced(line) {
            Some((file, number, command)) => self.take_command(file, number, command),
            None => self.take_text(line),
        }
    }

    fn take_command(&mut self, file: &str, number: u32, command: &str) {
        (self.is_past_error, self.command_start) = (self.errors > 0, self.log.len());
        if let Some(own) = file.strip_prefix(&self.prefix) {
            self.place.0.replace_range(.., file);
            self.place.1 = number;
            if own == "CMakeLists.txt" {
                self.top_line = self.top_line.max(number);
            }
        }
        let is_download =
            command.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("file(DOWNLOAD "));
        if is_download && !command.contains("file://") {
            self.stop(Blocked::Download);
        }
    }

    fn take_text(&mut self, line: &str) {
        self.errors += usize::from(line.starts_with("CMake Error"));
        if self.log.len() < LOG_LIMIT {
            self.log.extend([line, "\n"]);
        }
        let line = line.trim().to_lowercase();
        let both = format!("{} {line}", self.previous);
        let shows = |sign: &&str| both.contains(sign) && !self.previous.contains(sign);
        if let Some(&(blocked, _)) = SIGNS.iter().find(|(_, signs)| signs.iter().any(shows)) {
            self.stop(blocked);
        }
        self.previous = line;
    }

    fn stop(&mut self, blocked: Blocked) {
        self.first_stop.get_or_insert(self.command_start);
        let (file, line) = &self.place;
        let location = (*line > 0).then(|| Location::new(self.source, Path::new(file), *line));
        // A connection that is stopped is also said to be denied permission.
        let is_new = self.stopped.iter().all(|other| other.location != location);
        if is_new && !self.is_past_error && self.stopped.len() < MOST_STOPPED {
            self.stopped.push(Stopped { blocked, location });
        }
    }
}

/// The parts of `/dir/CMakeLists.txt(12):  set(A 1 )`.
fn traced(line: &str) -> Option<(&str, u32, &str)> {
    let (place, command) = line.split_once("):  ")?;
    let (file, number) = place.rsplit_once('(')?;
    let number = number.parse().ok().or_else(|| number.starts_with("DEFERRED").then_some(0))?;
    Path::new(file).is_absolute().then_some((file, number, command))
}
