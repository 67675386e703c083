//! Presets and generators, and the dialog that offers them for a build tree with no cache.

use crossterm::event::KeyCode;

use super::jobs::{Asker, Job};
use super::keys::Action;
use super::picker::{Choice, Item};
use super::{App, Dialog, Input, Target};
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

impl App {
    pub(super) fn offer_start(&mut self) {
        let setup = &self.project.setup;
        if self.project.cache().is_none() && setup.preset.is_none() && setup.generator.is_none() {
            self.dialogs.push(Dialog::Start(Start::default()));
            self.start_job(Job::ListPresets(self.project.clone()));
            self.start_job(Job::ListCompilers);
            self.start_job(Job::ListGenerators(self.project.clone(), Asker::Start));
        }
    }

    fn start_dialog(&mut self) -> Option<&mut Start> {
        self.dialogs
            .iter_mut()
            .find_map(|dialog| if let Dialog::Start(start) = dialog { Some(start) } else { None })
    }

    pub(super) fn start_input(&mut self, mut start: Start, input: &Input) -> Option<Dialog> {
        let last = start.presets.len() + LINES.len() - 1;
        let turns =
            matches!(start.line(), Some(Line::Generator | Line::BuildType | Line::Compiler));
        match (input, self.action_of(input), self.step_of(input, last)) {
            (_, _, Some(by)) => start.cursor = start.cursor.saturating_add_signed(by).min(last),
            (_, Some(Action::NextValue | Action::Toggle), _) => start.turn(1),
            (_, Some(Action::PreviousValue), _) => start.turn(-1),
            (Input::Click(Target::Item(line)), ..) if *line != start.cursor => start.cursor = *line,
            (Input::Click(Target::Item(_)), ..) if turns => start.turn(1),
            (Input::Paste(_), ..) => {
                self.accept_start(&start);
                self.browse(input);
                return None;
            }
            _ if input.code() == Some(KeyCode::Esc) => return None,
            (Input::Click(Target::Item(_)), ..) | (_, Some(Action::Edit), _) => {
                match start.presets.get(start.cursor) {
                    Some(preset) => self.apply_preset(preset),
                    None => self.accept_start(&start),
                }
                match start.line() {
                    Some(Line::Toolchain) => self.ask_for_value(TOOLCHAIN),
                    Some(Line::OtherTree) => self.act(Action::Diff),
                    _ => {}
                }
                return None;
            }
            // Whoever knows ccmake presses `c` here, and should get what ccmake would give.
            (_, Some(action), _) => {
                self.accept_start(&start);
                self.view.placed = true;
                self.act(action);
                return None;
            }
            _ => {}
        }
        Some(Dialog::Start(start))
    }

    fn accept_start(&mut self, start: &Start) {
        let mut requests = Requests::default();
        if start.build_type > 0 && !start.is_multi_config() {
            requests.put(BUILD_TYPE, Request::set(BUILD_TYPES[start.build_type]));
        }
        if let Some(Compiler { c, cxx }) = start.compiler() {
            requests.put("CMAKE_C_COMPILER", Request::set(c.as_str()));
            cxx.iter()
                .for_each(|name| requests.put("CMAKE_CXX_COMPILER", Request::set(name.as_str())));
        }
        if !requests.is_empty() {
            self.apply(self.with_requests(&requests));
        }
        self.project.setup.generator = start.generator().map(str::to_owned);
        self.say(format!(
            "Edit what you like; {} configures",
            self.preferences.keymap.key(Action::Configure)
        ));
    }

    pub(super) fn offer_presets(&mut self, presets: Vec<Preset>) {
        if let Some(start) = self.start_dialog() {
            start.presets = presets;
        } else if presets.is_empty() {
            let key = self.preferences.keymap.key(Action::Export);
            self.say(format!("This project has no configure presets; {key} makes one"));
        } else {
            let item = |preset: Preset| Item {
                label: preset.name.clone(),
                detail: describe(&preset).to_owned(),
                choice: Choice::Preset(Box::new(preset)),
            };
            let current = self.project.preset().map(str::to_owned);
            self.pick("Presets", presets.into_iter().map(item).collect(), current.as_deref());
        }
    }

    pub(super) fn offer_compilers(&mut self, compilers: Vec<Compiler>) {
        if let Some(start) = self.start_dialog() {
            start.compilers = compilers;
        }
    }

    pub(super) fn offer_generators(&mut self, generators: Vec<String>, asker: Asker) {
        if asker == Asker::Start {
            self.start_dialog()
                .into_iter()
                .for_each(|start| start.generators.clone_from(&generators));
        } else {
            let item = |name: String| Item {
                label: name.clone(),
                detail: String::new(),
                choice: Choice::Generator(name),
            };
            self.pick(
                "Generator",
                generators.into_iter().map(item).collect(),
                self.project.generator().as_deref(),
            );
        }
    }

    pub(super) fn preview_preset(&self, preset: &Preset) -> Vec<String> {
        let generator =
            preset.generator.as_ref().filter(|&new| Some(new) != self.project.generator().as_ref());
        let resets =
            if self.project.cache().is_some() { ", which resets the build tree" } else { "" };
        let generator = generator.map(|name| format!("the generator to {name}{resets}"));
        let moves =
            self.preset_build_dir(preset).map(|dir| format!("the build tree to {}", dir.display()));
        moves
            .into_iter()
            .chain(generator)
            .chain(self.preview(&self.with_requests(&preset.requests())))
            .collect()
    }

    /// A preset names the build tree only if there is none yet and the user named none.
    fn preset_build_dir<'a>(&self, preset: &'a Preset) -> Option<&'a std::path::PathBuf> {
        let free = !self.preferences.build_given && self.project.cache().is_none();
        preset.binary_dir.as_ref().filter(|&dir| free && *dir != self.project.build)
    }

    pub(super) fn apply_preset(&mut self, preset: &Preset) {
        self.checkpoint();
        preset.apply_to(&mut self.project.setup);
        self.adopt(self.with_requests(&preset.requests()));
        if let Some(dir) = self.preset_build_dir(preset) {
            self.project.build.clone_from(dir);
            self.request_load(false);
        }
        let (severity, more) = self.status.take().unwrap_or_else(|| {
            (
                super::Severity::Success,
                format!("{} configures", self.preferences.keymap.key(Action::Configure)),
            )
        });
        self.status = Some((severity, format!("Applied preset {}; {more}", preset.name)));
    }
}

pub fn describe(preset: &Preset) -> &str {
    preset.display_name.as_deref().or(preset.description.as_deref()).unwrap_or_default()
}
