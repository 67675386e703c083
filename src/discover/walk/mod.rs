//! The walk: CMake's language, run once with options left open.
//!
//! This room has the interpreter, the table of commands, and the commands that run other code.
//! Only those are given the whole [`Walk`]. Both arms of an `if` run, one after the other, unless
//! one is infeasible.

mod calls;
mod control;
mod definitions;
mod directories;
mod fetch;
mod find_package;
mod includes;
mod indirect;
mod listfiles;
mod loops;
mod module;
mod module_projects;
mod not_run;
mod project;
mod startup;
mod table;
mod unread_commands;
mod uses;

use std::ops::{Deref, DerefMut};
use std::path::Path;

use anyhow::Result;

use super::build::{self, Build};
use super::findings::Findings;
use super::state::unread::{self, Wide};
use super::state::uses::Uses;
use super::state::{Context, State};
use super::symbolic::{RecentEdits, Values};
use super::text::path;
use super::world::installation::Installation;
use super::world::{World, provenance};
use super::{Tree, budget};
use crate::model::Model;
use crate::pace::walk_thread;

pub struct Walk<'a> {
    pub state: State<'a>,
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
    /// It comes last, so that the thread which parsed the files is the one to free them.
    world: World,
}

/// Walks the project, again if need be with less left open.
pub fn project(tree: &Tree, model: &Model) -> (Values, Findings, Uses) {
    let (mut recent_edits, mut wide) = (RecentEdits::NotMet, Wide::Followed);
    loop {
        let mut walk = Walk::new(tree, model);
        (walk.values.pins.recent_edits, walk.unread.wide) = (recent_edits, wide);
        walk.values.pins.is_thorough = tree.is_thorough;
        walk.project();
        if walk.unread.wide == Wide::TooCostly {
            wide = Wide::SetAside;
        } else if walk.values.pins.recent_edits == RecentEdits::TooCostly {
            recent_edits = RecentEdits::TakenAsMade;
        } else {
            unread::conclude(&mut walk);
            provenance::note_orphans(&mut walk);
            walk.state.findings.targets = walk.build.targets.built();
            let Walk { state, build, definitions, listfiles, mentions, world, .. } = walk;
            // After a long walk, what follows needs their memory.
            if state.values.memory() < budget::MEMORY_OF_A_SHORT_WALK {
                walk_thread::leave((
                    build,
                    definitions,
                    listfiles,
                    mentions,
                    state.scopes,
                    state.unread,
                    world,
                ));
            }
            return (state.values, state.findings, state.uses);
        }
    }
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a Tree<'a>, model: &'a Model) -> Self {
        let cmake = Installation::of(tree);
        let mut walk = Self {
            state: State::new(tree, model, cmake.as_ref().map(|cmake| cmake.release)),
            world: World::new(cmake),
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
        };
        startup::describe_host(&mut walk);
        walk
    }

    fn project(&mut self) {
        startup::check_generator(self);
        let file = format!("{}/{}", self.stack.top().source, self.tree.project_file);
        let modules = self.world.cmake.as_ref().map(|cmake| &*cmake.modules);
        self.world.listfiles.start(&file, modules);
        startup::preload(self);
        if let Some(file) = listfiles::load(self, &file) {
            self.stack.site.file = file.clone();
            directories::run(self, &file, project::imply);
            project::require_minimum(self, &file);
        }
        super::state::uses::next_command(self);
        build::verify(&mut self.state, &mut self.world, &self.build);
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
