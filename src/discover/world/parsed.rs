//! Reading a listfile from the disk, to walk it or to scan it.

use std::path::Path;
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::footprints::Scan;
use crate::discover::budget;
use crate::discover::syntax::{self, Body, SyntaxError};
use crate::files;

/// What is in a listfile.
pub struct Parsed {
    pub body: Result<Body, Fault>,
    pub modified: Option<SystemTime>,
    pub reads_captures: bool,
}

pub enum Fault {
    /// With the whole message.
    Unreadable(String),
    Utf16,
    Syntax(SyntaxError),
}

/// What each file that is not walked may do.
#[derive(Default)]
pub struct Scans(FxHashMap<String, Rc<Scan>>);

impl Scans {
    pub fn of(&mut self, file: &str) -> Rc<Scan> {
        let scan = || Rc::new(Scan::of(file, parse(file).body.ok().as_deref()));
        self.0.entry(file.to_owned()).or_insert_with(scan).clone()
    }
}

pub fn parse(file: &str) -> Parsed {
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
