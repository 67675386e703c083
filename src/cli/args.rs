//! cmtui's own flags and commands. ccmake's options are taken out before these are parsed, since
//! their joined forms (`-DX=1`, `-Wno-dev`, `--trace-format=json-v1`) follow CMake's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::export;
use crate::cmake::ARGUMENTS_HELP;

#[derive(Debug, Parser)]
#[command(name = "cmtui", version, about, args_conflicts_with_subcommands = true)]
#[command(after_help = ARGUMENTS_HELP)]
#[command(
    override_usage = "cmtui [OPTIONS] [-S SRC] [-B BUILD]\n       cmtui [OPTIONS] PATH\n       cmtui COMMAND ..."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub tree: Tree,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Debug, Clone, Default, Args)]
pub struct Tree {
    /// A source tree, a build tree or its CMakeCache.txt
    #[arg(value_hint = ValueHint::AnyPath)]
    pub path: Option<PathBuf>,
    /// The CMake to run [default: the one that the cache names, else PATH's]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
    pub cmake: Option<PathBuf>,
    /// A rule file [default: cmtui.toml beside the top-level CMakeLists.txt]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub rules: Option<PathBuf>,
}

#[derive(Debug, Clone, Args)]
pub struct Look {
    /// A built-in theme (default, dark, light, high-contrast, monochrome), one of yours, or a file
    #[arg(long, value_name = "NAME")]
    pub theme: Option<String>,
    /// Do not look for what the project needs until asked to
    #[arg(long)]
    pub no_probe: bool,
}

#[derive(Debug, Clone, Copy, Args)]
pub struct Asking {
    /// First ask CMake what is installed, in a temporary directory
    #[arg(long)]
    pub probe: bool,
}

#[derive(Debug, Clone, Copy, Args)]
pub struct Trying {
    #[command(flatten)]
    pub asking: Asking,
    /// Also run CMake on the project, in a temporary build tree; this includes --probe
    #[arg(long)]
    pub trial: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Copy out the demo project, configure it and open it
    Demo {
        #[arg(default_value = "cmtui-demo", value_hint = ValueHint::DirPath)]
        dir: PathBuf,
        /// The CMake to run [default: PATH's]
        #[arg(long, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
        cmake: Option<PathBuf>,
        #[command(flatten)]
        look: Look,
    },
    /// Write the CMake module to DIR/cmake/, for include(cmake/Cmtui.cmake)
    Init {
        #[arg(default_value = ".", value_hint = ValueHint::DirPath)]
        dir: PathBuf,
        /// Replace files that differ, to upgrade the module
        #[arg(long)]
        force: bool,
    },
    /// Print the options, their values and the reasons
    #[command(after_help = ARGUMENTS_HELP)]
    List {
        #[command(flatten)]
        tree: Tree,
        #[command(flatten)]
        trying: Trying,
        /// Only those that differ from the project's defaults
        #[arg(long)]
        changed: bool,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Report conflicts and their fixes; writes nothing, and runs no CMake without --probe or
    /// --trial
    #[command(after_help = ARGUMENTS_HELP)]
    Check {
        #[command(flatten)]
        trying: Trying,
        #[command(flatten)]
        tree: Tree,
        /// Exit 1 also if a request does not hold, comes to nothing, or names nothing that is read
        #[arg(long)]
        strict: bool,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Say why an option has its value, or why a target is built or not
    #[command(after_help = ARGUMENTS_HELP)]
    Explain {
        /// The option, or else the target
        name: String,
        #[command(flatten)]
        trying: Trying,
        #[command(flatten)]
        tree: Tree,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Check, then run CMake, without the interface
    #[command(after_help = ARGUMENTS_HELP)]
    Configure {
        #[command(flatten)]
        asking: Asking,
        #[command(flatten)]
        tree: Tree,
        /// Run CMake in spite of a conflict with exact rules, and keep the cache that it leaves
        #[arg(long)]
        force: bool,
        /// First drop the stale entries, so that the cache is as a new tree's with your choices
        #[arg(long)]
        refresh: bool,
        /// Say which targets get other sources or flags, even where that takes longer
        #[arg(long)]
        compare: bool,
        /// Exit 1 also if a request does not hold, comes to nothing, or names nothing that is read
        #[arg(long)]
        strict: bool,
    },
    /// Write your choices as a preset, a cmake command line or a script for cmake -C
    #[command(after_help = ARGUMENTS_HELP)]
    Export {
        #[command(flatten)]
        tree: Tree,
        #[command(flatten)]
        options: export::Options,
    },
    /// Say what differs between two build trees or presets; exits 1 if anything does
    Diff {
        /// A build tree, or preset:NAME of the source tree that -S names
        #[arg(value_hint = ValueHint::DirPath)]
        a: PathBuf,
        /// The other one
        #[arg(value_hint = ValueHint::DirPath)]
        b: PathBuf,
        /// The CMake whose modules are read [default: the one that the cache names, else PATH's]
        #[arg(long, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
        cmake: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a shell completion script
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}
