//! A cache as a file again: the bytes that were read, with the edits spliced in.

use std::borrow::Cow;

use super::syntax::{self, Items};
use super::{Cache, Record, State, owner_of};

impl Cache {
    /// What CMake gives an entry that `-D` adds or sets.
    pub const COMMAND_LINE_HELP: &str = "No help, variable specified on the command line.";

    pub fn bytes(&self) -> Cow<'_, [u8]> {
        let file = &self.text[..self.file_len];
        if !self.edited {
            return file.into();
        }
        let mut out = self.splice(file);
        let crlf = memchr::memchr(b'\n', file).is_some_and(|at| file[..at].ends_with(b"\r"));
        let newline: &[u8] = if crlf { b"\r\n" } else { b"\n" };
        for record in self.records.iter().filter(|record| record.state == State::Added) {
            // A last line may have been cut between its CR and its LF.
            let gap = if out.ends_with(b"\r") { b"\n" } else { newline };
            for part in [gap, b"//", Self::COMMAND_LINE_HELP.as_bytes(), newline] {
                out.extend(part);
            }
            self.write_record(&mut out, record);
            out.extend(newline);
        }
        out.into()
    }

    /// The file as it was read, with the help from `old` wherever `-D` has replaced it. `None` if
    /// it has replaced none.
    pub fn with_help_of(&self, old: &Self) -> Option<Vec<u8>> {
        let file = &self.text[..self.file_len];
        let (mut out, mut copied) = (Vec::new(), 0);
        let is_replaced = |help: &[u8]| {
            help.trim_ascii_end().strip_prefix(b"//") == Some(Self::COMMAND_LINE_HELP.as_bytes())
        };
        for item in Items::of(file).flatten().filter(|item| is_replaced(&file[item.help.clone()])) {
            let earlier = old.position_in(&old.text, &file[item.assignment.name]);
            let help = earlier.map(|index| old.records[index].help.of(&old.text));
            if let Some(help) = help.filter(|help| !help.is_empty() && !is_replaced(help)) {
                out.extend([&file[copied..item.help.start], help].concat());
                copied = item.help.end;
            }
        }
        (copied > 0).then(|| [&out, &file[copied..]].concat())
    }

    fn splice(&self, file: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.text.len());
        let mut copied = 0;
        for item in Items::of(file).flatten() {
            let (owner, property) = owner_of(&file[item.assignment.name], item.assignment.kind);
            let Some(index) = self.position_in(&self.text, owner) else { continue };
            let record = &self.records[index];
            match record.state {
                State::Changed if property.is_none() => {
                    out.extend(&file[copied..item.line.start]);
                    self.write_record(&mut out, record);
                    copied = item.line.end;
                }
                State::Removed | State::Added => {
                    out.extend(&file[copied..item.help.start]);
                    copied = item.end;
                }
                State::AsRead | State::Changed => {}
            }
        }
        out.extend(&file[copied..]);
        out
    }

    fn write_record(&self, out: &mut Vec<u8>, record: &Record) {
        let [name, value] = [record.name, record.value].map(|span| span.of(&self.text));
        syntax::write_assignment(out, name, Some(record.kind), value);
    }
}
