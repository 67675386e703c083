//! What a configure has changed in the build.
//!
//! CMake's code model tells all of it, but can take a quarter of a quick configure to write. Where
//! it has taken too much, it is asked for only if the user wants it, and the names of targets
//! serve.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crate::cmake::file_api::{self, Changes, Query, Reply};
use crate::cmake::{self, Cancel, Program};
use crate::project::Project;
use crate::project::store::GENERATED;
use crate::text::count;

/// The code model may take this share of a configure, or a time that nobody notices.
const MOST_SHARE: f64 = 0.08;
const UNNOTICED: Duration = Duration::from_millis(30);
const NAMED: usize = 3;

/// The build as it was before a run.
pub struct Watch {
    reply: Option<Reply>,
    names: Option<BTreeSet<String>>,
    started: Instant,
    /// CMake writes its replies after that.
    generated: Option<Instant>,
}

fn reply(project: &Project, earlier: Option<&Reply>) -> Option<Reply> {
    Reply::read(&project.build, &project.build.join(GENERATED), earlier)
}

/// Has CMake describe the build as it is, for a user who wants all changes, unless it has.
pub fn take_stock(project: &Project, program: &Program, cancel: &Cancel) {
    if project.compares && project.succeeded_at().is_some() && reply(project, None).is_none() {
        Query::of(&project.build).put();
        let mut command = program.command();
        command.arg("-S").arg(&project.source).arg("-B").arg(&project.build);
        command.envs(project.setup.environment.iter().cloned()).env("CMTUI_APPEND_PRESET", "OFF");
        // If it fails, so will the configure itself, and say why.
        _ = cmake::run(command, cancel, &mut drop);
    }
}

impl Watch {
    pub fn begin(project: &Project) -> Self {
        let query = Query::of(&project.build);
        let asks = project.compares || !query.is_withdrawn();
        if asks {
            query.put();
        }
        let reply = asks.then(|| reply(project, None)).flatten();
        let names = file_api::target_names(&project.build);
        Self { reply, names, started: Instant::now(), generated: None }
    }

    pub fn hear(&mut self, line: &str) {
        if line.starts_with("-- Generating done") {
            self.generated = Some(Instant::now());
        }
    }

    /// Comes as soon as a run has succeeded. `None` for a tree's first.
    pub fn end(self, project: &Project) -> Option<Changes> {
        let allowed = self.started.elapsed().mul_f64(MOST_SHARE).max(UNNOTICED);
        if self.generated.is_some_and(|generated| generated.elapsed() > allowed) {
            Query::of(&project.build).withdraw();
        }
        let whole = self.reply.and_then(|old| old.compare(&reply(project, Some(&old))?));
        whole.or_else(|| {
            Some(Changes::of_names(&self.names?, &file_api::target_names(&project.build)?))
        })
    }
}

/// `more` is how the user gets the comparison of sources and flags, if that is missing.
pub fn line(changes: &Changes, more: &str) -> String {
    let list = |what: &str, names: &[String]| match names.len() {
        0 => None,
        1..=NAMED => Some(format!("{what} {}", names.join(", "))),
        many => Some(format!("{what} {}", count(many, "target"))),
    };
    let [sources, flags] = changes.altered.clone().unwrap_or_default();
    let parts = [
        list("added", &changes.added),
        list("removed", &changes.removed),
        list("changed the sources of", &sources),
        list("changed the flags of", &flags),
    ];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    match (text.is_empty(), changes.altered.is_some()) {
        (true, true) => "no target, source or flag changed".to_owned(),
        (true, false) => format!("the same targets ({more} compares sources and flags)"),
        (false, _) => text,
    }
}
