//! The ways to get started: the interface, the demo and `init`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::args::{Look, Tree};
use super::{Opened, Status, configure, output};
use crate::app::config::Config;
use crate::app::{App, Ending, Preferences, Values, pins};
use crate::cmake::{Arguments, Fence};
use crate::model::Requests;
use crate::project::configure::outcome;
use crate::project::invocation::Scripts;
use crate::project::{Depth, Machine, Project, load};
use crate::ui::glyphs::Glyphs;
use crate::ui::theme::{Theme, no_color};
use crate::{assets, terminal};

pub(super) fn interface(tree: &Tree, arguments: Arguments, look: &Look) -> Result<Status> {
    let build_given = arguments.build.is_some();
    let invoke = |scripts| super::invoke(tree, arguments.clone(), scripts);
    let mut notes = Vec::new();
    // A script can use commands that work only in a real configure, which is still to come.
    let invocation = invoke(Scripts::Run(tree.cmake.clone())).or_else(|error| {
        notes.push(format!(
            "Values from -C may be missing until you configure. Run alone, {error:#}"
        ));
        invoke(Scripts::Preview(tree.cmake.clone()))
    })?;
    notes.extend(invocation.warnings.clone());
    let (project, requests) = super::open(tree, invocation)?;
    notes.extend(outcome::lost_edits(&project));
    show(project, requests, Start { build_given, notes, is_demo: false }, look)
}

struct Start {
    build_given: bool,
    notes: Vec<String>,
    is_demo: bool,
}

fn show(mut project: Project, requests: Requests, start: Start, look: &Look) -> Result<Status> {
    let Start { build_given, notes, is_demo } = start;
    project.setup.asks_again = true;
    project.machine = Machine::untrusted();
    let loaded = load(&project, &requests, Depth::Quick)?;
    // A configured tree can be edited and exported with no CMake at hand. A new one is of no use.
    if project.cache().is_none() || project.cmake.is_some() {
        project.program()?;
    }
    let mut warnings = Vec::new();
    let config = or_default(Config::load(), &mut warnings);
    let (theme_name, theme) = choose_theme(look, &config, &mut warnings)?;
    let pins = or_default(pins::load(&project.source), &mut warnings);
    terminal::require_terminal()?;

    let probes = !look.no_probe && config.probe.unwrap_or(true);
    let look = terminal::Look {
        theme: theme.suit_environment(),
        glyphs: Glyphs::choose(config.ascii),
        mouse: config.mouse.unwrap_or(true),
    };
    let preferences = Preferences {
        keymap: config.keymap,
        theme: theme_name,
        probes,
        is_fenced: Fence::here().is_whole(),
        pins,
        build_given,
        warnings,
        notes,
    };
    let values = Values::read(&project, loaded, requests);
    let (mut app, effects) = App::new(project, values, preferences);
    if is_demo {
        app.open_on_plugins();
    }
    match terminal::run(app, effects, look)? {
        Ending::Done(parting) => output::lines(parting).map(|()| Status::Fine),
        Ending::Signal(signal) => Ok(Status::Interrupted(signal)),
    }
}

/// A mistake in the user's settings is shown, and does not keep them from their project.
fn or_default<T: Default>(setting: Result<T>, warnings: &mut Vec<String>) -> T {
    setting.unwrap_or_else(|error| {
        warnings.push(format!("{error:#}\nThe defaults are used instead."));
        T::default()
    })
}

/// `--theme`, else monochrome for `NO_COLOR`, else the one in config.toml.
fn choose_theme(
    look: &Look,
    config: &Config,
    warnings: &mut Vec<String>,
) -> Result<(String, Theme)> {
    let load = |name: &str| Theme::load(name).map(|theme| (name.to_owned(), theme));
    // The theme decides, so that one asked for by name has its colours in spite of NO_COLOR.
    crossterm::style::force_color_output(true);
    match (&look.theme, &config.theme) {
        (Some(name), _) => load(name),
        _ if no_color() => load("monochrome"),
        (None, name) => {
            let own = or_default(load(name.as_deref().unwrap_or("default")).map(Some), warnings);
            Ok(own.or_else(|| load("default").ok()).unwrap_or_default())
        }
    }
}

pub(super) fn demo(
    dir: &Path,
    cmake: Option<PathBuf>,
    mut arguments: Arguments,
    look: &Look,
) -> Result<Status> {
    assets::write_demo(dir)?;
    arguments.source = Some(dir.to_owned());
    arguments.build.get_or_insert_with(|| dir.join("build"));
    let tree = Tree { cmake, ..Tree::default() };
    let mut opened = Opened::new(&tree, arguments, Scripts::Run(tree.cmake.clone()))?;
    output::lines([format!("The demo is in {}. Configuring it:", dir.display())])?;
    if let status @ Status::Interrupted(_) =
        configure::run_cmake(&mut opened.project, &opened.resolution)?
    {
        return Ok(status);
    }
    // A failed configure is for the interface to show, so the requests are still the user's edits.
    let failed = opened.project.last_configure_failed();
    let requests = if failed { opened.resolution.requests().clone() } else { Requests::default() };
    let start = Start { build_given: true, notes: Vec::new(), is_demo: true };
    show(opened.project, requests, start, look)
}

pub(super) fn init(dir: &Path, force: bool) -> Result<Status> {
    let (written, earlier) = assets::write_module(dir, force)?;
    let written = written.display();
    output::lines(match earlier {
        assets::Earlier::Missing => vec![
            format!("Wrote the module to {written}. Add this to CMakeLists.txt, after project():"),
            "  include(cmake/Cmtui.cmake)".to_owned(),
        ],
        assets::Earlier::Same => vec![format!("The module in {written} is up to date.")],
        assets::Earlier::Older { had, has } => vec![format!(
            "The module in {written} was release {had}, older than this cmtui's. \
             Updated it to release {has}."
        )],
        assets::Earlier::Replaced => vec![format!("Wrote the module to {written} again.")],
    })?;
    Ok(Status::Fine)
}
