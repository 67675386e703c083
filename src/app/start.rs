//! Presets and generators, and the dialog that offers them for a build tree with no cache.

use crossterm::event::KeyCode;

use super::forecast::Preview;
use super::jobs::{Asker, Job};
use super::keys::Action;
use super::picker::{Choice, Item};
use super::{App, Dialog, Input, Target, actions, edit, offers, picker};
use crate::cmake::compilers::Compiler;
use crate::cmake::is_multi_config;
use crate::model::{Request, Requests};
use crate::project::invocation::Preset;

const TOOLCHAIN: &str = "CMAKE_TOOLCHAIN_FILE";
const BUILD_TYPE: &str = "CMAKE_BUILD_TYPE";
/// The first leaves the choice to the project.
pub const BUILD_TYPES: [&str; 5] = ["default", "Debug", "Release", "RelWithDebInfo", "MinSizeRel"];

/// The lines after the presets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Line {
    Generator,
    BuildType,
    Compiler,
    Toolchain,
    OtherTree,
}

pub const LINES: [Line; 5] =
    [Line::Generator, Line::BuildType, Line::Compiler, Line::Toolchain, Line::OtherTree];

#[derive(Default)]
pub struct Start {
    pub presets: Vec<Preset>,
    pub generators: Vec<String>,
    /// 0 leaves the choice to CMake; the others count from 1 in `generators`.
    generator: usize,
    compilers: Vec<Compiler>,
    /// The same in `compilers`.
    compiler: usize,
    pub build_type: usize,
    pub cursor: usize,
}

impl Start {
    pub fn generator(&self) -> Option<&str> {
        self.generators.get(self.generator.checked_sub(1)?).map(String::as_str)
    }

    pub fn compiler(&self) -> Option<&Compiler> {
        self.compilers.get(self.compiler.checked_sub(1)?)
    }

    pub fn is_multi_config(&self) -> bool {
        self.generator().is_some_and(is_multi_config)
    }

    fn line(&self) -> Option<Line> {
        LINES.get(self.cursor.checked_sub(self.presets.len())?).copied()
    }

    fn turn(&mut self, by: isize) {
        let turned = |at: usize, size: usize| (at as isize + by).rem_euclid(size as isize) as usize;
        match self.line() {
            Some(Line::Generator) => {
                self.generator = turned(self.generator, self.generators.len() + 1)
            }
            Some(Line::BuildType) => self.build_type = turned(self.build_type, BUILD_TYPES.len()),
            Some(Line::Compiler) => self.compiler = turned(self.compiler, self.compilers.len() + 1),
            _ => {}
        }
    }
}

pub(super) fn offer(app: &mut App) {
    let setup = &app.project.setup;
    if app.project.cache().is_none() && setup.preset.is_none() && setup.generator.is_none() {
        app.dialogs.push(Dialog::Start(Start::default()));
        app.start_job(Job::ListPresets(app.project.clone()));
        app.start_job(Job::ListCompilers);
        app.start_job(Job::ListGenerators(app.project.clone(), Asker::Start));
    }
}

fn start_dialog(app: &mut App) -> Option<&mut Start> {
    app.dialogs
        .iter_mut()
        .find_map(|dialog| if let Dialog::Start(start) = dialog { Some(start) } else { None })
}

pub(super) fn on_input(app: &mut App, mut start: Start, input: &Input) -> Option<Dialog> {
    let last = start.presets.len() + LINES.len() - 1;
    let turns = matches!(start.line(), Some(Line::Generator | Line::BuildType | Line::Compiler));
    match (input, app.action_of(input), app.step_of(input, last)) {
        (_, _, Some(by)) => start.cursor = start.cursor.saturating_add_signed(by).min(last),
        (_, Some(Action::NextValue | Action::Toggle), _) => start.turn(1),
        (_, Some(Action::PreviousValue), _) => start.turn(-1),
        (Input::Click(Target::Item(line)), ..) if *line != start.cursor => start.cursor = *line,
        (Input::Click(Target::Item(_)), ..) if turns => start.turn(1),
        (Input::Paste(_), ..) => {
            accept(app, &start);
            actions::browse(app, input);
            return None;
        }
        _ if input.code() == Some(KeyCode::Esc) => return None,
        (Input::Click(Target::Item(_)), ..) | (_, Some(Action::Edit), _) => {
            match start.presets.get(start.cursor) {
                Some(preset) => apply_preset(app, preset),
                None => accept(app, &start),
            }
            match start.line() {
                Some(Line::Toolchain) => offers::ask_for_value(app, TOOLCHAIN),
                Some(Line::OtherTree) => app.act(Action::Diff),
                _ => {}
            }
            return None;
        }
        // Whoever knows ccmake presses `c` here, and should get what ccmake would give.
        (_, Some(action), _) => {
            accept(app, &start);
            app.view.placed = true;
            app.act(action);
            return None;
        }
        _ => {}
    }
    Some(Dialog::Start(start))
}

fn accept(app: &mut App, start: &Start) {
    let mut requests = Requests::default();
    if start.build_type > 0 && !start.is_multi_config() {
        requests.put(BUILD_TYPE, Request::set(BUILD_TYPES[start.build_type]));
    }
    if let Some(Compiler { c, cxx }) = start.compiler() {
        requests.put("CMAKE_C_COMPILER", Request::set(c.as_str()));
        cxx.iter().for_each(|name| requests.put("CMAKE_CXX_COMPILER", Request::set(name.as_str())));
    }
    if !requests.is_empty() {
        edit::apply(app, app.values.with_requests(&requests));
    }
    app.project.setup.generator = start.generator().map(str::to_owned);
    app.say(format!("Edit what you like; {} configures", app.key(Action::Configure)));
}

pub(super) fn offer_presets(app: &mut App, presets: Vec<Preset>) {
    if let Some(start) = start_dialog(app) {
        start.presets = presets;
    } else if presets.is_empty() {
        let key = app.key(Action::Export);
        app.say(format!("This project has no configure presets; {key} makes one"));
    } else {
        let item =
            |it: Preset| Item::new(&it.name, Choice::Preset(it.clone().into())).with(describe(&it));
        let current = app.project.preset().map(str::to_owned);
        picker::pick(app, "Presets", presets.into_iter().map(item).collect(), current.as_deref());
    }
}

pub(super) fn offer_compilers(app: &mut App, compilers: Vec<Compiler>) {
    if let Some(start) = start_dialog(app) {
        start.compilers = compilers;
    }
}

pub(super) fn offer_generators(app: &mut App, generators: Vec<String>, asker: Asker) {
    if asker == Asker::Start {
        start_dialog(app).into_iter().for_each(|start| start.generators.clone_from(&generators));
    } else {
        let item = |name: String| Item::new(name.clone(), Choice::Generator(name));
        picker::pick(
            app,
            "Generator",
            generators.into_iter().map(item).collect(),
            app.project.generator().as_deref(),
        );
    }
}

pub(super) fn preview_preset(app: &App, preset: &Preset) -> Preview {
    let generator =
        preset.generator.as_ref().filter(|&new| Some(new) != app.project.generator().as_ref());
    let resets = if app.project.cache().is_some() { ", which resets the build tree" } else { "" };
    let generator = generator.map(|name| format!("the generator to {name}{resets}"));
    let moves =
        preset_build_dir(app, preset).map(|dir| format!("the build tree to {}", dir.display()));
    let mut preview = Preview::of(&app.values, &app.values.with_requests(&preset.requests()));
    preview.changes.splice(0..0, moves.into_iter().chain(generator));
    preview
}

/// A preset names the build tree only if there is none yet and the user named none.
fn preset_build_dir<'a>(app: &App, preset: &'a Preset) -> Option<&'a std::path::PathBuf> {
    let free = !app.preferences.build_given && app.project.cache().is_none();
    preset.binary_dir.as_ref().filter(|&dir| free && *dir != app.project.build)
}

pub(super) fn apply_preset(app: &mut App, preset: &Preset) {
    edit::checkpoint(app);
    preset.apply_to(&mut app.project.setup);
    edit::adopt(app, app.values.with_requests(&preset.requests()));
    if let Some(dir) = preset_build_dir(app, preset) {
        app.project.build.clone_from(dir);
        app.request_load();
    }
    let (severity, more) = app.status.take().unwrap_or_else(|| {
        (super::Severity::Success, format!("{} configures", app.key(Action::Configure)))
    });
    app.status = Some((severity, format!("Applied preset {}; {more}", preset.name)));
}

pub fn describe(preset: &Preset) -> &str {
    preset.display_name.as_deref().or(preset.description.as_deref()).unwrap_or_default()
}
