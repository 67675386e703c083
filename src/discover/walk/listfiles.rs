//! Listfiles: each is read and parsed once.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use rustc_hash::FxHashMap;

use super::Walk;
use crate::discover::findings::Cause;
use crate::discover::logic::Unknown;
use crate::discover::state::scan;
use crate::discover::state::stack::Listfile;
use crate::discover::state::unread;
use crate::discover::syntax;
use crate::discover::text::path;
use crate::discover::world::disk::is_in_build_tree;
use crate::discover::world::parsed::{self, Fault, Parsed};
use crate::model::{Certainty, Location, Remark};

#[derive(Default)]
pub struct Listfiles {
    parsed: FxHashMap<Rc<str>, Result<Rc<Listfile>, Refusal>>,
}

#[derive(Clone)]
struct Refusal {
    message: String,
    /// Where CMake would refuse it too.
    error: Option<Location>,
}

/// `None` for a file that cannot be used. That is noted, and what it would do is unknown.
pub fn load(w: &mut Walk, file: &str) -> Option<Rc<Listfile>> {
    let Refusal { message, error } = match parsed(w, file) {
        Ok(listfile) => {
            // A download that has failed leaves an empty file, which is seldom fetched again.
            if is_in_build_tree(w, file) && std::fs::metadata(file).is_ok_and(|it| it.len() == 0) {
                w.findings.remarks.push(Remark::EmptyListfile(file.into()));
            }
            return Some(listfile);
        }
        Err(refusal) => refusal,
    };
    let path = w.path;
    if let Some(location) = error {
        let cause = Cause::CMake(format!("CMake cannot read {message}").into(), Certainty::Certain);
        w.fail_at(path, cause, location);
    }
    w.findings.add_skipped(message);
    unread::note_skipped_code(w, Unknown::about(format!("what {} does", path::name(file))));
    None
}

/// Takes in a file that CMake wrote in a probe, and returns the name to include it by.
pub fn of_cmakes(w: &mut Walk, name: &str, text: &str) -> Option<String> {
    let file = format!("{}/CMakeFiles/probed/{name}.cmake", w.stack.top().build);
    let body = syntax::parse(text).ok()?;
    let listfile = Listfile { path: (*file).into(), shown: name.into(), body, is_cmakes: true };
    w.listfiles.parsed.insert((*file).into(), Ok(Rc::new(listfile)));
    w.world.disk.assume_file(&file);
    Some(file)
}

pub fn read(w: &mut Walk, file: &str) -> Result<Rc<Listfile>> {
    parsed(w, file).map_err(|refusal| anyhow!(refusal.message))
}

fn parsed(w: &mut Walk, file: &str) -> Result<Rc<Listfile>, Refusal> {
    if let Some(known) = w.listfiles.parsed.get(file) {
        return known.clone();
    }
    let listfile = parse(w, file);
    w.listfiles.parsed.insert(file.into(), listfile.clone());
    listfile
}

pub fn is_cmakes(w: &Walk, file: &str) -> bool {
    w.world.is_cmakes(file)
        || file.strip_prefix(&*w.stack.top().build).is_some_and(|rest| {
            rest.strip_prefix("/CMakeFiles/")
                .is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
        })
}

fn parse(w: &mut Walk, file: &str) -> Result<Rc<Listfile>, Refusal> {
    let shown = Location::new(w.tree.source, Path::new(file), 0).file;
    let Parsed { body, modified, reads_captures } = parsed::parse(file);
    let is_cmakes = is_cmakes(w, file);
    if !is_cmakes && !is_in_build_tree(w, file) {
        w.findings.listfiles.push((file.into(), modified));
    }
    let at = |line| Some(Location { file: shown.clone(), line });
    let body = body.map_err(|fault| match fault {
        Fault::Unreadable(message) => Refusal { message, error: None },
        Fault::Utf16 => Refusal {
            message: format!("{shown}: it is saved as UTF-16, which CMake does not read"),
            error: at(1),
        },
        Fault::Syntax(error) => Refusal {
            message: format!("{shown}:{error}"),
            error: at(error.line).filter(|_| !error.is_our_limit),
        },
    })?;
    scan(w, &body, reads_captures, !is_cmakes);
    Ok(Rc::new(Listfile { path: file.into(), shown, body, is_cmakes }))
}
