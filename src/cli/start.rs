//! The ways to get started: the interface, the demo and `init`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::args::{Look, Tree};
use super::{Opened, Status, configure, output};
use crate::cmake::Arguments;
use crate::project::assets;
use crate::project::invocation::Scripts;

pub(super) fn interface(_tree: &Tree, _arguments: Arguments, _look: &Look) -> Result<Status> {
    bail!("the interface is not implemented")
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
        configure::with_log(&mut opened.project, &opened.resolution)?
    {
        return Ok(status);
    }
    interface(&tree, Arguments::default(), look)
}

pub(super) fn init(dir: &Path, force: bool) -> Result<Status> {
    let written = assets::write_module(dir, force)?;
    output::lines([
        format!(
            "Wrote the module to {}. Add this to CMakeLists.txt, after project():",
            written.display()
        ),
        "  include(cmake/Cmtui.cmake)".to_owned(),
    ])?;
    Ok(Status::Fine)
}
