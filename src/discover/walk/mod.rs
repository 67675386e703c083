//! The walk: an interpreter of CMake's language that leaves the options open.
//!
//! ```cmake
//! option(WITH_GUI "" OFF)          # WITH_GUI becomes an input, with no one value
//! if(WITH_GUI)                     # both arms run, each on its own path
//!   set(toolkit qt)                # path: WITH_GUI
//! else()
//!   set(toolkit none)              # path: NOT WITH_GUI
//! endif()
//! if(toolkit STREQUAL "qt")        # toolkit is "qt if WITH_GUI, else none", so this is WITH_GUI
//!   find_package(Qt6 REQUIRED)     # found: WITH_GUI needs Qt6
//! endif()
//! ```
//!
//! This module has the control flow and the commands that run other code. Only those are given the
//! whole [`Walk`].

mod calls;
pub mod control;
mod definitions;
pub mod directories;
pub mod fetch;
pub mod find_package;
pub mod includes;
pub mod indirect;
mod listfiles;
mod loops;
pub mod module;
mod module_projects;
mod not_run;
pub mod project;
mod startup;
pub mod unread_commands;
pub mod uses;
mod why;

use std::ops::{Deref, DerefMut};
use std::path::Path;

use anyhow::Result;

use super::Tree;
use super::build::{self, Build};
use super::findings::Findings;
use super::state::spending::{self, Precision};
use super::state::uses::Uses;
use super::state::{Context, State, unread};
use super::symbolic::Values;
use super::text::path;
use super::world::installation::Installation;
use super::world::{World, provenance};
use crate::model::Model;

pub struct Walk<'a> {
    pub state: State<'a>,
    world: World,
    build: Build,
    exits: control::Exits,
    definitions: definitions::Definitions,
    directories: directories::Directories,
    listfiles: listfiles::Listfiles,
    contents: fetch::Contents,
    module: module::Module,
    mentions: uses::Mentions,
    outlines: not_run::Outlines,
    watchers: unread_commands::Watchers,
    why: Option<why::Why>,
}

/// Walks the project, again if need be with less precision.
pub fn project(tree: &Tree, model: &Model) -> (Values, Findings, Uses) {
    let mut precision = Precision::FULL;
    loop {
        let mut walk = Walk::new(tree, model, precision);
        walk.project();
        if let Some(lower) = spending::retry(&walk) {
            precision = lower;
            continue;
        }
        unread::conclude(&mut walk);
        provenance::note_orphans(&mut walk);
        walk.state.findings.targets = walk.build.targets.built();
        return walk.state.into_results();
    }
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a Tree<'a>, model: &'a Model, precision: Precision) -> Self {
        let cmake = Installation::of(tree);
        let mut walk = Self {
            state: State::new(tree, model, cmake.as_ref().map(|cmake| cmake.release), precision),
            world: World { cmake, ..World::default() },
            build: Build::default(),
            exits: control::Exits::default(),
            definitions: definitions::Definitions::default(),
            directories: directories::Directories::default(),
            listfiles: listfiles::Listfiles::default(),
            contents: fetch::Contents::default(),
            module: module::Module::default(),
            mentions: uses::Mentions::default(),
            outlines: not_run::Outlines::default(),
            watchers: unread_commands::Watchers::default(),
            why: why::Why::from_environment(),
        };
        startup::describe_host(&mut walk);
        walk
    }

    fn project(&mut self) {
        startup::check_generator(self);
        let file = format!("{}/{}", self.stack.top().source, self.tree.project_file);

        startup::preload(self);
        if let Some(file) = listfiles::load(self, &file) {
            self.stack.site.file = file.clone();
            directories::run(self, &file, project::imply);
            project::require_minimum(self, &file);
        }
        super::state::uses::next_command(self);
        build::verify(&mut self.state, &mut self.world, &self.build);
    }

    /// Runs `action` with policies of its own, which start as they are here.
    fn in_policy_scope(&mut self, has_scope: bool, action: impl FnOnce(&mut Self)) {
        let inner = has_scope.then(|| self.policies.inner(self.path));
        let outer = inner.map(|inner| std::mem::replace(&mut self.policies, inner));
        action(self);
        if let Some(outer) = outer {
            self.policies = outer;
        }
    }

    /// Walks a script by itself, as `cmake -C` runs one.
    pub fn script(&mut self, file: &Path) -> Result<()> {
        let file = listfiles::read(self, &path::text_of(file))?;
        self.stack.site.file = file.clone();
        directories::run(self, &file, |_| {});
        Ok(())
    }
}

impl<'a> Context<'a> for Walk<'a> {
    fn state(&mut self) -> &mut State<'a> {
        &mut self.state
    }
}

impl<'a> Deref for Walk<'a> {
    type Target = State<'a>;

    fn deref(&self) -> &State<'a> {
        &self.state
    }
}

impl DerefMut for Walk<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.state
    }
}
