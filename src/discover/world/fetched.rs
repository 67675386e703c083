//! What is not in the sources until something fetches it: submodules and downloads.

use std::path::Path;

use super::World;
use crate::discover::data::commands::is_among;
use crate::discover::findings::{Cause, Need};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::State;
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::symbolic::Item;
use crate::discover::text::path;
use crate::files;
use crate::model::probe::Kind;
use crate::model::{Fetcher, Source, Value};

/// Those that are not checked out. `None` until a missing file first asks.
#[derive(Default)]
pub struct Submodules(Option<Vec<Submodule>>);

struct Submodule {
    directory: String,
    url: Option<Value>,
    /// Its need, and where it is checked out, once the project has looked into it.
    need: Option<(usize, Guard)>,
}

fn not_checked_out(source: &str) -> Vec<Submodule> {
    let list = |top: &Path| Some((path::text_of(top), files::listfile(&top.join(".gitmodules"))?));
    // A project may be one directory of its repository.
    let mut tops = Path::new(source).ancestors().filter(|top| top.join(".git").exists());
    let listed = list(Path::new(source)).or_else(|| list(tops.next()?));
    let (top, text) = listed.unwrap_or_default();
    let submodule = |section: &str| {
        let mut settings = section.lines().filter_map(|line| line.split_once('='));
        let of = |key| move |(name, _): &(&str, &str)| name.trim() == key;
        let url = settings.clone().find(of("url")).map(|(_, url)| url.trim().into());
        let directory = path::absolute(settings.find(of("path"))?.1.trim().trim_matches('"'), &top);
        let is_empty =
            Path::new(&directory).read_dir().map_or(true, |mut all| all.next().is_none());
        is_empty.then_some(Submodule { directory, url, need: None })
    };
    text.split("[submodule").filter_map(submodule).collect()
}

impl Submodules {
    /// For a missing file that lies in one: its name, and where it is checked out. That is nowhere
    /// as things are, but lets what fails for it name it as the cause.
    pub fn around(&mut self, s: &mut State, file: &str) -> Option<(Value, Guard)> {
        let source = s.stack.top().source.clone();
        let all = self.0.get_or_insert_with(|| not_checked_out(&source));
        let submodule = all.iter_mut().find(|one| path::is_within(file, &one.directory))?;
        let name = path::relative(&submodule.directory, &source);
        let (index, is_there) = *submodule.need.get_or_insert_with(|| {
            let is_there = s.values.logic.answer(Unknown::search(&name), false);
            let mut need = Need::new(Kind::Submodule, (*name).into(), s.stack.location());
            need.source = Some(Source { url: submodule.url.clone(), by: Fetcher::Git });
            (need.found, need.unknowns) = (is_there, vec![is_there]);
            s.findings.needs.push(need);
            (s.findings.needs.len() - 1, is_there)
        });
        let when = s.or_here(s.findings.needs[index].when);
        s.findings.needs[index].when = s.values.logic.compact(when);
        Some((name.into(), is_there))
    }
}

/// Notes a download that the configure makes here, and fails without where `required` holds.
/// Returns where it succeeds.
pub fn download(
    s: &mut State,
    world: &mut World,
    name: &str,
    source: Source,
    required: Guard,
) -> Guard {
    let what = format!("a download of {name}");
    let succeeds = world.questions.search(s, &what, "", None);
    world.questions.note_fetched(s, name, source, (succeeds, required));
    let fails = s.and(required, !succeeds);
    s.fail(fails, Cause::Need(what.into()));
    succeeds
}

/// The address among the arguments of `ExternalProject_Add()` and the like, if they have one.
pub fn address(s: &mut State, arguments: &[Item]) -> Option<Option<Value>> {
    const KEYWORDS: &str =
        "URL GIT_REPOSITORY GITHUB_REPOSITORY GITLAB_REPOSITORY SVN_REPOSITORY HG_REPOSITORY";
    let words = arguments::outline(s, arguments);
    let url = words.windows(2).find(|pair| is_among(&pair[0], KEYWORDS)).map(|pair| &*pair[1])?;
    (!path::is_absolute(url)).then(|| (url != UNKNOWN).then(|| url.into()))
}

/// For a command that is not read, and is known to download.
pub fn note_command(s: &mut State, world: &mut World, command: &str, arguments: &[Item]) {
    let by = match command {
        "externalproject_add" => Fetcher::ExternalProject,
        "cpmaddpackage" | "cpmfindpackage" => Fetcher::Cpm,
        _ => return,
    };
    let words = arguments::outline(s, arguments);
    let Some(first) = words.first().filter(|word| ***word != *UNKNOWN) else { return };
    let (name, url) = match words.iter().position(|word| &**word == "NAME") {
        // CPM's short form is `gh:owner/name@version`.
        None if by == Fetcher::Cpm => {
            (path::name(first).split(['@', '#']).next(), Some(Some((**first).into())))
        }
        at => (words.get(at.map_or(0, |at| at + 1)).map(|name| &**name), address(s, arguments)),
    };
    let directory = words.windows(2).find(|pair| &*pair[0] == "SOURCE_DIR").map(|pair| &*pair[1]);
    if let Some(directory) =
        directory.filter(|_| url.is_none() && !words.iter().any(|it| &**it == "DOWNLOAD_COMMAND"))
    {
        require_checkout(s, world, directory);
    } else if let Some((name, url)) = name.zip(url) {
        let succeeds = world.questions.search(s, &format!("a download of {name}"), "", None);
        let required = Guard::from(command == "cpmaddpackage");
        world.questions.note_fetched(s, name, Source { url, by }, (succeeds, required));
    }
}

/// Notes that the configure fails unless the directory has files. True if it is a submodule's.
pub fn require_checkout(s: &mut State, world: &mut World, directory: &str) -> bool {
    let file = format!("{directory}/CMakeLists.txt");
    let is_submodule = world.disk.note_sought(s, &file).is_some();
    if is_submodule {
        world.disk.require(s, &file);
    }
    is_submodule
}
