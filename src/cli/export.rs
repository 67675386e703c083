//! `cmtui export`.

use anyhow::{Result, bail};

use super::{Opened, Status};

#[derive(Debug, clap::Args)]
pub struct Options {}

pub(super) fn run(_opened: &Opened, _options: &Options) -> Result<Status> {
    bail!("export is not implemented")
}
