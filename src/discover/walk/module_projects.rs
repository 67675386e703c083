//! The projects of a build that include cmtui's module. This mirrors `Projects.cmake`.

use std::path::Path;
use std::rc::Rc;

use super::Walk;
use super::module::usual_variable;
use crate::files;
use crate::model::Value;
use crate::model::declared::SELECTION;

/// The directory of the plugin that is being read.
pub const PLUGIN_DIRECTORY: &str = "_cmtui_directory";

#[derive(Clone, Default)]
pub struct Project {
    pub label: Value,
    /// Its source directory, if it is a dependency of another project.
    pub root: Option<Value>,
    /// `PLUGINS` as it was inherited, which is not the dependency's own.
    pub inherited: Option<Value>,
    build: Rc<str>,
}

impl Project {
    pub fn selection(&self) -> Value {
        match self.root {
            Some(_) => format!("{}_{SELECTION}", self.label).into(),
            None => SELECTION.into(),
        }
    }
}

/// `include(<name>)` of the module's entry point.
pub fn include(w: &mut Walk, name: &str) {
    w.module.is_included = true;
    let text = files::listfile(Path::new(&w.source_path(name)));
    w.module.has_projects |= text.is_none_or(|text| text.contains("_cmtui_release"));
    let [name, source, build] = ["PROJECT_NAME", "PROJECT_SOURCE_DIR", "PROJECT_BINARY_DIR"]
        .map(|name| usual_variable(w, name).unwrap_or_default());
    if w.module.projects.iter().any(|known| *known.build == *build)
        || usual_variable(w, PLUGIN_DIRECTORY).is_some_and(|plugin| plugin == source)
    {
        return;
    }
    let mut title: String = name.to_ascii_uppercase();
    title = title.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if title.starts_with(|c: char| c.is_ascii_digit()) {
        title.insert(0, '_');
    }
    let labels = [title.clone()].into_iter().chain((2..).map(|number| format!("{title}_{number}")));
    let mut free = labels.filter(|label| w.module.projects.iter().all(|p| *p.label != **label));
    let label = free.next().unwrap_or_default().into();
    // Release 1 takes every project for the top-level one.
    let is_dependency =
        w.module.has_projects && !build.is_empty() && *build != *w.stack.top().build;
    let inherited = usual_variable(w, SELECTION);
    let root = is_dependency.then_some(source);
    w.module.projects.push(Project { label, root, inherited, build: (*build).into() });
}

/// The innermost project that holds the current directory.
pub fn current(w: &Walk) -> Project {
    let mut roots = w.stack.directories.iter().rev();
    let found = roots.find_map(|root| w.module.projects.iter().find(|p| p.build == root.build));
    found.filter(|_| w.module.has_projects).cloned().unwrap_or_default()
}
