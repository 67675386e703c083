//! Listfiles: each is read and parsed once.

use std::fs;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use rustc_hash::FxHashMap;

use super::Walk;
use crate::discover::budget;
use crate::discover::syntax::{self, Body};
use crate::discover::text::path;
use crate::files;
use crate::model::Location;

pub struct Listfile {
    pub path: Rc<str>,
    /// As locations name it.
    pub shown: Arc<str>,
    pub body: Body,
}

impl Listfile {
    pub fn empty(name: &str) -> Self {
        Self { path: name.into(), shown: name.into(), body: [].into() }
    }
}

#[derive(Default)]
pub struct Sources {
    parsed: FxHashMap<Rc<str>, Option<Rc<Listfile>>>,
}

impl Walk<'_> {
    /// `None`, and a note of what was skipped, for a file that cannot be used.
    pub(super) fn listfile(&mut self, file: &str) -> Option<Rc<Listfile>> {
        if let Some(known) = self.sources.parsed.get(file) {
            return known.clone();
        }
        let listfile =
            self.parse_listfile(file).map_err(|error| self.note_skipped(format!("{error:#}")));
        self.sources.parsed.insert(file.into(), listfile.clone().ok());
        listfile.ok()
    }

    pub(super) fn parse_listfile(&mut self, file: &str) -> Result<Rc<Listfile>> {
        let shown = Location::new(self.tree.source, Path::new(file), 0).file;
        let bytes = files::read(Path::new(file), budget::FILE_SIZE)?;
        let bytes = bytes.ok_or_else(|| anyhow!("{file} does not exist"))?;
        if !path::is_within(file, &self.build) || self.build == self.source {
            let modified = fs::metadata(file).and_then(|metadata| metadata.modified()).ok();
            self.findings.newest_listfile = self.findings.newest_listfile.max(modified);
        }
        let is_utf16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
        ensure!(!is_utf16, "{shown}: it is saved as UTF-16, which CMake does not read");
        let body = syntax::parse(&String::from_utf8_lossy(&bytes))
            .map_err(|error| anyhow!("{shown}:{error}"))?;
        self.survey(&body);
        Ok(Rc::new(Listfile { path: file.into(), shown, body }))
    }
}
