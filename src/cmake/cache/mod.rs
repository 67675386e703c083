//! CMakeCache.txt, without loss.
//!
//! The file's bytes are kept, and entries are ranges of them. Writing changes only the lines of
//! edited entries, so comments, line endings and bytes that are not UTF-8 all survive.

mod entry;
mod syntax;
#[cfg(test)]
mod tests;
mod write;

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::files;
use crate::model::{Value, ValueType};
pub use entry::Entry;
pub(super) use syntax::Assignment;
pub use syntax::definition_text;
use syntax::{Item, Items};

const SIZE_LIMIT: u64 = 256 << 20;

#[derive(Debug, Clone, Default)]
pub struct Cache {
    /// The file, then the names and values that edits brought.
    text: Vec<u8>,
    file_len: usize,
    records: Vec<Record>,
    /// Indices into `records`, by name.
    index: HashTable<u32>,
    edited: bool,
}

/// A range of [`Cache::text`]. The size limit keeps it within 32 bits.
#[derive(Debug, Clone, Copy, Default)]
struct Span(u32, u32);

impl Span {
    fn of(self, text: &[u8]) -> &[u8] {
        &text[self.0 as usize..self.1 as usize]
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }
}

#[derive(Debug, Clone)]
struct Record {
    name: Span,
    value: Span,
    help: Span,
    strings: Span,
    kind: ValueType,
    advanced: bool,
    modified: bool,
    state: State,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    AsRead,
    Changed,
    Removed,
    /// Any lines that the file has for this name belong to an entry that was removed.
    Added,
}

impl Record {
    fn new(name: Span, kind: ValueType, value: Span, state: State) -> Self {
        let none = Span::default();
        Self {
            name,
            value,
            help: none,
            strings: none,
            kind,
            advanced: false,
            modified: false,
            state,
        }
    }
}

#[derive(Debug, Clone, Copy)]
enum Property {
    Advanced,
    Strings,
    Modified,
}

impl Cache {
    pub const FILE_NAME: &str = "CMakeCache.txt";

    /// The cache of a build tree, or `None` if it has none.
    pub fn read(build_dir: &Path) -> Result<Option<Self>> {
        let path = build_dir.join(Self::FILE_NAME);
        let parse =
            |bytes| Self::parse(bytes).with_context(|| format!("{} is corrupt", path.display()));
        files::read(&path, SIZE_LIMIT)?.map(parse).transpose()
    }

    /// Accepts what CMake accepts, but for NUL bytes, which only damage puts there.
    pub fn parse(bytes: Vec<u8>) -> Result<Self> {
        ensure!(bytes.len() as u64 <= SIZE_LIMIT, "it is larger than {} MiB", SIZE_LIMIT >> 20);
        match bytes[..] {
            // To CMake a mark is part of the first line, and that is what makes the line wrong.
            [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                Self::index(bytes).ok().context(
                    "line 1: CMake cannot read a byte-order mark; save the file as plain UTF-8",
                )
            }
            _ => Self::index(bytes),
        }
    }

    fn index(bytes: Vec<u8>) -> Result<Self> {
        if let Some(offset) = memchr::memchr(0, &bytes) {
            bail!("line {}: it holds a NUL byte", files::line_at(&bytes, offset));
        }
        let expected = bytes.len() / 96;
        let mut cache = Self {
            records: Vec::with_capacity(expected),
            index: HashTable::with_capacity(expected),
            ..Self::default()
        };
        for item in Items::of(&bytes) {
            cache.take_in(&bytes, item?);
        }
        Ok(Self { file_len: bytes.len(), text: bytes, ..cache })
    }

    fn take_in(&mut self, text: &[u8], item: Item) {
        let Assignment { name, kind, value } = item.assignment;
        let (owner, property) = owner_of(&text[name.clone()], kind);
        let known = self.position_in(text, owner);
        match (property, known.map(|index| &mut self.records[index])) {
            (Some(Property::Advanced), Some(record)) => record.advanced = is_on(&text[value]),
            (Some(Property::Modified), Some(record)) => record.modified = is_on(&text[value]),
            (Some(Property::Strings), Some(record)) => record.strings = value.into(),
            (Some(_), None) => {}
            // As in CMake, a later line for a name replaces the entry and all its properties.
            (None, earlier) => {
                let kind = kind.unwrap_or(ValueType::Uninitialized);
                let mut record = Record::new(name.into(), kind, value.into(), State::AsRead);
                record.help = item.help.into();
                match earlier {
                    Some(earlier) => *earlier = record,
                    None => push(&mut self.records, &mut self.index, text, record),
                }
            }
        }
    }

    fn position_in(&self, text: &[u8], name: &[u8]) -> Option<usize> {
        let has_name = |&index: &u32| self.records[index as usize].name.of(text) == name;
        self.index.find(FxBuildHasher.hash_one(name), has_name).map(|&index| index as usize)
    }

    /// Also finds a name that is not UTF-8, by the form in which [`Entry::name`] gives it.
    fn position(&self, name: &str) -> Option<usize> {
        self.position_in(&self.text, name.as_bytes()).or_else(|| {
            let shown_as = |record: &Record| Entry::new(&self.text, record).name() == name;
            name.contains(char::REPLACEMENT_CHARACTER)
                .then(|| self.records.iter().position(shown_as))?
        })
    }

    /// Whether CMake saved it, to the empty line with which it ends.
    pub fn is_whole(&self) -> bool {
        let file = &self.text[..self.file_len];
        (file.ends_with(b"\n\n") || file.ends_with(b"\n\r\n"))
            && ["CMAKE_CACHEFILE_DIR", "CMAKE_HOME_DIRECTORY"]
                .iter()
                .all(|name| self.get(name).is_some())
    }

    pub fn len(&self) -> usize {
        self.entries().count()
    }

    /// In the order of the file, INTERNAL and STATIC ones too.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let present = self.records.iter().filter(|record| record.state != State::Removed);
        present.map(|record| Entry::new(&self.text, record))
    }

    pub fn get(&self, name: &str) -> Option<Entry<'_>> {
        let record = &self.records[self.position(name)?];
        (record.state != State::Removed).then(|| Entry::new(&self.text, record))
    }

    pub fn value(&self, name: &str) -> Option<Cow<'_, str>> {
        self.get(name).map(|entry| entry.value())
    }

    /// An existing entry keeps its help, and its type unless that is UNINITIALIZED. A new one is
    /// of `kind`, or UNINITIALIZED. A name or value that CMake cannot store is refused.
    pub fn set(&mut self, name: &str, kind: Option<ValueType>, value: &str) -> Result<()> {
        let old = self.get(name);
        let kept = old.map(|old| old.kind()).filter(|&kind| kind != ValueType::Uninitialized);
        let kind = kept.or(kind).unwrap_or(ValueType::Uninitialized);
        let same_value = old.is_some_and(|old| old.value() == value);
        if same_value && old.is_some_and(|old| old.kind() == kind) {
            return Ok(());
        }
        syntax::check(name, kind, value)?;
        let is_property = owner_of(name.as_bytes(), Some(kind)).1.is_some();
        ensure!(!is_property, "CMake would take {name} for a property of another entry");
        let value = self.store(value)?;
        match self.position(name).map(|index| &mut self.records[index]) {
            Some(record) if record.state == State::Removed => {
                *record = Record::new(record.name, kind, value, State::Added);
            }
            Some(record) => {
                record.kind = kind;
                // Equal text can stand for bytes that are not UTF-8, which must stay.
                record.value = if same_value { record.value } else { value };
                if record.state == State::AsRead {
                    record.state = State::Changed;
                }
            }
            None => {
                let record = Record::new(self.store(name)?, kind, value, State::Added);
                push(&mut self.records, &mut self.index, &self.text, record);
            }
        }
        self.edited = true;
        Ok(())
    }

    /// Removes an entry with its help and properties.
    pub fn remove(&mut self, name: &str) {
        if let Some(index) = self.position(name) {
            self.records[index].state = State::Removed;
            self.edited = true;
        }
    }

    /// Gives their bytes back to values that are not UTF-8 and were copied from `old` as text.
    pub fn respell_as(&mut self, old: &Self) -> Result<()> {
        for source in &old.records {
            let entry = Entry::new(&old.text, source);
            let Cow::Owned(shown) = entry.value() else { continue };
            if let Some(index) = self.position(&entry.name())
                && self.records[index].value.of(&self.text) == shown.as_bytes()
            {
                self.records[index].value = self.store(source.value.of(&old.text))?;
            }
        }
        Ok(())
    }

    fn store(&mut self, text: impl AsRef<[u8]>) -> Result<Span> {
        let text = text.as_ref();
        let range = self.text.len()..self.text.len() + text.len();
        ensure!(range.end as u64 <= 2 * SIZE_LIMIT, "the cache has grown too large");
        self.text.extend(text);
        Ok(range.into())
    }
}

fn is_on(property: &[u8]) -> bool {
    str::from_utf8(property).is_ok_and(|text| Value::as_constant(text) == Some(true))
}

fn push(records: &mut Vec<Record>, index: &mut HashTable<u32>, text: &[u8], record: Record) {
    records.push(record);
    let hash = |&at: &u32| FxBuildHasher.hash_one(records[at as usize].name.of(text));
    let last = records.len() as u32 - 1;
    index.insert_unique(hash(&last), last, hash);
}

/// The entry that a line belongs to, and which of its properties the line holds, if any.
fn owner_of(name: &[u8], kind: Option<ValueType>) -> (&[u8], Option<Property>) {
    const SUFFIXES: [(&[u8], Property); 3] = [
        (b"-ADVANCED", Property::Advanced),
        (b"-STRINGS", Property::Strings),
        (b"-MODIFIED", Property::Modified),
    ];
    let suffixes = SUFFIXES.iter().filter(|_| kind == Some(ValueType::Internal));
    suffixes
        .filter_map(|&(suffix, property)| Some((name.strip_suffix(suffix)?, Some(property))))
        .find(|(owner, _)| !owner.is_empty())
        .unwrap_or((name, None))
}
