//! Running a real configure, and learning from how it went.

mod reset;
mod write;

use std::process::Command;
use std::sync::Arc;

use anyhow::Result;

use super::{Project, failure};
use crate::cmake::presets::Presets;
use crate::cmake::{self, Cancel, Exit, Program};
use crate::files;
use crate::project::store::state::SIZE_LIMIT;
use crate::resolver::Resolution;

const LOG: &str = "last-configure.log";
/// Output past this is shown but not kept.
const LOG_LIMIT: usize = 32 << 20;
/// CMake says this when it finds that a compiler changed, and then forgets every choice.
const CACHE_DELETED: &str = "require your cache to be deleted";

impl Project {
    /// Writes the edits and runs CMake. An error means that CMake could not be run at all.
    pub fn configure(
        &mut self,
        resolution: &Resolution,
        cancel: &Cancel,
        on_line: &mut dyn FnMut(String),
    ) -> Result<Exit> {
        let program = self.program()?;
        let _lock = self.lock()?;
        let resolution = self.up_to_date(resolution)?;
        let reset = self.reset_reason(resolution.requests()).is_some();
        self.recall_environment(on_line);
        let (mut exit, log) = self.run(&program, &resolution, reset, cancel, on_line)?;
        if log.contains(CACHE_DELETED) && exit != Exit::Cancelled {
            on_line("-- cmtui: CMake reset the cache; configuring again with your choices".into());
            (exit, _) = self.run(&program, &resolution, true, cancel, on_line)?;
        }
        Ok(exit)
    }

    fn run(
        &mut self,
        program: &Program,
        resolution: &Resolution,
        reset: bool,
        cancel: &Cancel,
        on_line: &mut dyn FnMut(String),
    ) -> Result<(Exit, String)> {
        let written = self.apply(resolution, reset)?;
        let command = self.command(program);
        // Recorded first, so that the last good cache is still on offer if cmtui is killed.
        self.record_failure(Some(written.reset))?;
        let mut log = String::new();
        let exit = cmake::run(command, cancel, &mut |line| {
            if log.len() < LOG_LIMIT {
                log.extend([&line, "\n"]);
            }
            on_line(line);
        });
        self.refresh()?;
        let exit = exit?;
        if let Some(after) = self.on_disk.as_deref().filter(|_| !log.contains(CACHE_DELETED)) {
            Arc::make_mut(&mut self.state).learn(&written.cache, after);
        }
        Arc::make_mut(&mut self.state)
            .note_success(self.on_disk.as_deref().filter(|_| exit == Exit::Success));
        self.learn_policy_help(program, &log);
        self.record_failure((exit != Exit::Success).then_some(written.reset))?;
        files::replace(&self.state_dir().join(LOG), log.as_bytes())?;
        failure::learn(self, resolution, exit, &log)?;
        if exit == Exit::Success {
            self.setup.once.clear();
        }
        Ok((exit, log))
    }

    /// A preset's values are in the cache, but its environment has to be given to every run.
    fn recall_environment(&mut self, on_line: &mut dyn FnMut(String)) {
        let Some(name) = self.preset().filter(|_| self.setup.preset.is_none()) else { return };
        match Presets::read(&self.source, None).and_then(|presets| presets.get(name)) {
            Ok(preset) => self.setup.environment = preset.environment,
            Err(error) => on_line(format!(
                "-- cmtui: going on without the environment of the preset {name}: {error:#}"
            )),
        }
    }

    fn command(&self, program: &Program) -> Command {
        let setup = &self.setup;
        let mut command = program.command();
        command.arg("-S").arg(&self.source).arg("-B").arg(&self.build);
        let settings = [
            ("-G", &setup.generator),
            ("-A", &setup.platform),
            ("-T", &setup.toolset),
            ("--project-file", &setup.project_file),
        ];
        for (flag, value) in settings {
            command.args(value.iter().flat_map(|value| [flag, value]));
        }
        command.args(&setup.once).args(&setup.always);
        command.envs(setup.environment.iter().cloned());
        // cmtui has an export of its own.
        command.env("CMTUI_APPEND_PRESET", "OFF");
        command
    }

    /// The output of the last configure that cmtui ran in this tree.
    pub fn last_log(&self) -> Option<String> {
        self.cache()?;
        let bytes = files::read(&self.state_dir().join(LOG), SIZE_LIMIT).ok()??;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}
