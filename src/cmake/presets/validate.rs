//! Checking one file against the schema. Later steps rely on the shapes that pass here.

use std::fmt::Display;

use anyhow::{Result, ensure};
use jsonc_parser::ast::{Object, ObjectProp, Value};
use jsonc_parser::common::Ranged;
use rustc_hash::FxHashSet;

use super::document::Document;
use super::fields::NEWEST_SCHEMA;
use super::schema::{COMMENT, CONDITION_TYPE, CONDITIONS, Field, ROOT, Shape};
use crate::model::slips_between;

/// The file's schema version, if the file conforms to it.
pub fn validate(document: &Document, root: &Object) -> Result<u32> {
    let field = root
        .get("version")
        .ok_or_else(|| document.error(root.start(), "\"version\" is missing"))?;
    let error = |cause: String| document.error(field.start(), cause);
    let version = integer(&field.value).and_then(|number| u32::try_from(number).ok());
    let version = version
        .filter(|&version| version > 0)
        .ok_or_else(|| error(format!("\"version\" must be a number from 1 to {NEWEST_SCHEMA}")))?;
    Validator { document, version }.object(root, ROOT)?;
    Ok(version)
}

fn integer(value: &Value) -> Option<i32> {
    let number: f64 = value.as_number_lit()?.value.parse().ok()?;
    (f64::from(number as i32) == number).then_some(number as i32)
}

struct Validator<'a> {
    document: &'a Document,
    version: u32,
}

impl Validator<'_> {
    /// `what` names the value in an error.
    fn value(&self, what: &dyn Display, value: &Value, shape: &Shape) -> Result<()> {
        let Some(shape) = shape.alternative_for(value) else {
            let cause = format!("{what} must be {}", shape.describe());
            return Err(self.document.error(value.start(), cause));
        };
        match (shape, value) {
            (Shape::List(item), Value::Array(array)) => {
                array.elements.iter().try_for_each(|element| {
                    self.value(&format_args!("each item of {what}"), element, item)
                })
            }
            (Shape::Map(Shape::Any), _) => Ok(()),
            (Shape::Map(item), Value::Object(object)) => {
                // These texts reach CMake, where a stand-in for a byte would be a wrong value.
                if let Some(at) = self.document.first_invalid(object.start()..object.end()) {
                    return Err(self
                        .document
                        .error(at, format!("{what} has text that is not UTF-8")));
                }
                self.members(object, |member| self.member(member, item))
            }
            (Shape::Object(tables), Value::Object(object)) => self.object(object, tables),
            (Shape::Condition, Value::Object(object)) => self.condition(object),
            _ => Ok(()),
        }
    }

    fn member(&self, member: &ObjectProp, shape: &Shape) -> Result<()> {
        self.value(&format_args!("\"{}\"", member.name.as_str()), &member.value, shape)
    }

    fn members(&self, object: &Object, check: impl Fn(&ObjectProp) -> Result<()>) -> Result<()> {
        let mut seen = FxHashSet::default();
        object.properties.iter().try_for_each(|member| {
            let name = member.name.as_str();
            ensure!(
                seen.insert(name),
                self.document.error(member.start(), format!("\"{name}\" is given twice"))
            );
            check(member)
        })
    }

    fn object(&self, object: &Object, tables: &[&[Field]]) -> Result<()> {
        let fields = || tables.iter().copied().flatten().chain([&COMMENT]);
        self.members(object, |member| {
            let name = member.name.as_str();
            let named = || fields().filter(|field| field.name == name);
            match named().find(|field| field.versions.contains(&self.version)) {
                Some(field) => self.member(member, &field.shape),
                // A later version may have added it, which CMake will tell.
                None if self.version > NEWEST_SCHEMA => Ok(()),
                None => Err(self.document.error(
                    member.start(),
                    match named().next() {
                        Some(field) => self.wrong_version(field),
                        None => unknown(name, fields()),
                    },
                )),
            }
        })?;
        match fields().find(|field| field.required && object.get(field.name).is_none()) {
            Some(field) => {
                Err(self.document.error(object.start(), format!("\"{}\" is missing", field.name)))
            }
            None => Ok(()),
        }
    }

    fn wrong_version(&self, field: &Field) -> String {
        let (name, version) = (field.name, self.version);
        let bound = if version < *field.versions.start() {
            format!("{} or later", field.versions.start())
        } else {
            format!("{} or earlier", field.versions.end())
        };
        format!("\"{name}\" needs version {bound}, and this file has version {version}")
    }

    fn condition(&self, object: &Object) -> Result<()> {
        let kind = object.get_string("type").map_or("", |kind| &kind.value);
        match CONDITIONS.iter().find(|(kinds, _)| kinds.contains(&kind)) {
            Some((_, fields)) => self.object(object, &[CONDITION_TYPE, fields]),
            None => {
                let kinds = CONDITIONS.map(|(kinds, _)| kinds).concat().join(", ");
                Err(self.document.error(
                    object.start(),
                    format!("a condition's \"type\" must be one of {kinds}"),
                ))
            }
        }
    }
}

fn unknown<'a>(name: &str, fields: impl Iterator<Item = &'a Field>) -> String {
    let distances = fields.map(|field| (slips_between(name, field.name), field.name));
    match distances.min() {
        Some((0..=2, nearest)) => format!("unknown field \"{name}\"; did you mean \"{nearest}\"?"),
        _ => format!("unknown field \"{name}\""),
    }
}

impl Shape {
    /// This shape, or the one of its alternatives, that `value` has on the outside.
    fn alternative_for(&self, value: &Value) -> Option<&Self> {
        let fits = match (self, value) {
            (Self::Either(shapes), _) => {
                return shapes.iter().find_map(|shape| shape.alternative_for(value));
            }
            (Self::Integer, _) => integer(value).is_some(),
            (Self::Natural, _) => integer(value).is_some_and(|number| number >= 0),
            (Self::Name, Value::StringLit(text)) => !text.value.is_empty(),
            (Self::Word(words), Value::StringLit(text)) => words.contains(&&*text.value),
            (Self::Any, _)
            | (Self::Null, Value::NullKeyword(_))
            | (Self::Bool, Value::BooleanLit(_))
            | (Self::Text, Value::StringLit(_))
            | (Self::List(_), Value::Array(_))
            | (Self::Map(_) | Self::Object(_) | Self::Condition, Value::Object(_)) => true,
            _ => false,
        };
        fits.then_some(self)
    }

    fn describe(&self) -> String {
        match self {
            Self::Any => "anything".into(),
            Self::Null => "null".into(),
            Self::Bool => "a boolean".into(),
            Self::Integer => "a whole number".into(),
            Self::Natural => "a whole number that is not negative".into(),
            Self::Text => "a string".into(),
            Self::Name => "a string that is not empty".into(),
            Self::Word(words) => format!("one of {words:?}"),
            Self::List(_) => "an array".into(),
            Self::Map(_) | Self::Object(_) | Self::Condition => "an object".into(),
            Self::Either(shapes) => {
                shapes.iter().map(Self::describe).collect::<Vec<_>>().join(" or ")
            }
        }
    }
}
