//! Putting one preset into a file, and leaving every other byte as it is.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use jsonc_parser::ast::{Object, Value};
use jsonc_parser::common::Ranged;
use serde::Serialize;
use serde_json::ser::{PrettyFormatter, Serializer};

use super::document::Document;
use super::fields::{Fields, Kind};
use super::load::elements;
use super::validate::validate;

fn list_of(kind: Kind) -> String {
    format!("{}Presets", kind.name())
}

/// A file with no presets, of the lowest version.
pub fn new_document(path: &Path) -> Document {
    Document::new(path, b"{\n  \"version\": 1,\n  \"configurePresets\": []\n}\n".to_vec())
}

impl Document {
    /// The schema version. A file that does not conform to it is an error.
    pub fn version(&self) -> Result<u32> {
        validate(self, &self.root()?)
    }

    /// Whether the top-level `vendor` object has this key.
    pub fn has_vendor(&self, name: &str) -> bool {
        self.root().is_ok_and(|root| {
            root.get_object("vendor").is_some_and(|vendor| vendor.get(name).is_some())
        })
    }

    /// The fields of a preset as they are written.
    pub fn preset(&self, kind: Kind, name: &str) -> Option<Fields> {
        serde_json::from_value(find(&self.root().ok()?, kind, name)?.clone().into()).ok()
    }

    pub fn with_version(&self, version: u32) -> Result<Self> {
        let root = self.root()?;
        let old = root.get("version").map(|field| &field.value);
        Ok(old.map_or_else(
            || self.clone(),
            |old| self.splice(old.start()..old.end(), &version.to_string()),
        ))
    }

    /// With `preset` in place of the one that is called `name`, or else after the last.
    pub fn with_preset(&self, kind: Kind, name: &str, preset: &Fields) -> Result<Self> {
        let (root, key) = (self.root()?, list_of(kind));
        let step = root.properties.first().and_then(|first| self.indent_of(first.start()));
        let step = step.filter(|step| !step.is_empty()).unwrap_or("  ");
        let render = |indent: &str| {
            Ok::<_, anyhow::Error>(pretty(preset, step)?.replace('\n', &format!("\n{indent}")))
        };
        let nested = step.repeat(2);
        if let Some(old) = find(&root, kind, name) {
            let indent = self.indent_of(old.start()).unwrap_or(&nested);
            return Ok(self.splice(old.start()..old.end(), &render(indent)?));
        }
        let Some(list) = root.get_array(&key) else {
            let end = root.properties.last().map_or(root.start() + 1, Ranged::end);
            let list = format!("\n{step}\"{key}\": [\n{nested}{}\n{step}]", render(&nested)?);
            return Ok(self.append(end, &list));
        };
        Ok(match list.elements.last() {
            Some(last) => {
                let indent = self.indent_of(last.start()).unwrap_or(&nested);
                self.append(last.end(), &format!("\n{indent}{}", render(indent)?))
            }
            None => {
                let inside = list.start() + 1;
                let has_line_break = self.text[inside..list.end()].contains('\n');
                let closing = if has_line_break { String::new() } else { format!("\n{step}") };
                self.splice(inside..inside, &format!("\n{nested}{}{closing}", render(&nested)?))
            }
        })
    }

    /// Adds an item after the one that ends at `end`, and after any `//` comment on that line.
    fn append(&self, end: usize, item: &str) -> Self {
        let rest = self.text[end..].lines().next().unwrap_or_default();
        let at = if rest.trim_start().starts_with("//") { end + rest.len() } else { end };
        self.splice(at..at, item).splice(end..end, ",")
    }

    /// The blanks before `offset`, if nothing else comes before it on its line.
    fn indent_of(&self, offset: usize) -> Option<&str> {
        let (_, before) = self.text[..offset].rsplit_once('\n')?;
        before.trim().is_empty().then_some(before)
    }

    fn splice(&self, range: Range<usize>, text: &str) -> Self {
        let newline = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let mut bytes = self.bytes.clone();
        bytes.splice(range, text.replace('\n', newline).into_bytes());
        Self::new(&self.path, bytes)
    }
}

fn find<'a>(root: &'a Object<'a>, kind: Kind, name: &str) -> Option<&'a Value<'a>> {
    let name_of = |preset: &'a Value<'a>| Some(&*preset.as_object()?.get_string("name")?.value);
    elements(root, &list_of(kind)).iter().find(|preset| name_of(preset) == Some(name))
}

fn pretty(preset: &Fields, step: &str) -> Result<String> {
    let mut json = Vec::new();
    let formatter = PrettyFormatter::with_indent(step.as_bytes());
    preset.serialize(&mut Serializer::with_formatter(&mut json, formatter))?;
    Ok(String::from_utf8(json)?)
}
