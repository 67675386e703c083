//! One entry of a cache, as text. Bytes that are not UTF-8 show as U+FFFD.

use std::borrow::Cow;
use std::ffi::OsString;

use super::{Record, Span, syntax};
use crate::model::{Value, ValueType};

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    text: &'a [u8],
    record: &'a Record,
}

impl<'a> Entry<'a> {
    pub(super) fn new(text: &'a [u8], record: &'a Record) -> Self {
        Self { text, record }
    }

    pub fn name(&self) -> Cow<'a, str> {
        self.decode(self.record.name)
    }

    pub fn kind(&self) -> ValueType {
        self.record.kind
    }

    pub fn value(&self) -> Cow<'a, str> {
        self.decode(self.record.value)
    }

    pub fn help(&self) -> Cow<'a, str> {
        syntax::help_text(self.record.help.of(self.text))
    }

    pub fn advanced(&self) -> bool {
        self.record.advanced
    }

    /// Whether a user has edited it in ccmake or cmake-gui.
    pub fn modified(&self) -> bool {
        self.record.modified
    }

    /// The choices that the STRINGS property offers. An empty item is a choice too.
    pub fn strings(&self) -> Vec<Value> {
        match self.decode(self.record.strings) {
            list if list.is_empty() => Vec::new(),
            list => list.split(';').map(Value::from).collect(),
        }
    }

    /// The `-D` option that makes this entry, byte for byte.
    pub fn definition(&self) -> OsString {
        let [name, value] = [self.record.name, self.record.value].map(|span| span.of(self.text));
        let kind = Some(self.kind()).filter(|&kind| kind != ValueType::Uninitialized);
        let mut word = b"-D".to_vec();
        syntax::write_assignment(&mut word, name, kind, value);
        #[cfg(unix)]
        return std::os::unix::ffi::OsStringExt::from_vec(word);
        #[cfg(not(unix))]
        return String::from_utf8_lossy(&word).into_owned().into();
    }

    fn decode(&self, span: Span) -> Cow<'a, str> {
        let bytes = span.of(self.text);
        // The strict check is several times faster than the lossy one on ASCII.
        str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
    }
}
