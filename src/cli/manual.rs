//! Shell completions and the man page, made from the same descriptions as `--help`.

use std::io::{self, Write};

use clap::{Arg, ArgAction, Command, CommandFactory, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use regex_lite::Regex;

use super::args::Cli;
use crate::cmake::ARGUMENTS_HELP;

const EXIT_STATUS: &str = "0 if all is well; 1 for a certain conflict, an invalid value or a failed \
                           configure; 2 for bad usage or unreadable input; 128 plus its number after a signal.";
const ENVIRONMENT: &str = "NO_COLOR, COLORTERM and CCMAKE_COLORS bear on colours, and the locale on glyphs. \
                           EDITOR opens declarations. Settings are in cmtui/config.toml, under XDG_CONFIG_HOME \
                           or the platform's config directory.";

/// ccmake's options, which clap never parses, as far as their help text describes them.
fn ccmake_options() -> Vec<Arg> {
    let pattern = Regex::new(
        r" (?:-([A-V])|--([a-z-]*[a-z]))(?: ([A-Z][^ ,\n]*)|\[=\w+\])?(?:,|\n|$|  +(.*))",
    );
    let Ok(pattern) = pattern else { return Vec::new() };
    let option = |found: regex_lite::Captures<'static>| {
        let text = |group: usize| found.get(group).map(|part| part.as_str());
        let arg = match (text(1), text(2)) {
            (Some(letter), _) => Arg::new(letter).short(letter.chars().next()),
            (None, name) => Arg::new(name?).long(name?),
        };
        let arg = arg.help(text(4).unwrap_or("Passed to CMake"));
        Some(match text(3) {
            Some("DIR") => arg.value_name("DIR").value_hint(ValueHint::DirPath),
            Some("FILE") => arg.value_name("FILE").value_hint(ValueHint::FilePath),
            Some(name) => {
                arg.value_name(name).value_hint(ValueHint::Other).action(ArgAction::Append)
            }
            None => arg.action(ArgAction::SetTrue),
        })
    };
    pattern.captures_iter(ARGUMENTS_HELP).filter_map(option).collect()
}

pub fn completions(shell: Shell) -> io::Result<()> {
    let with_tree = |command: Command| match command.get_after_help() {
        Some(_) => command.args(ccmake_options()),
        None => command,
    };
    let mut script = Vec::new();
    let mut command = with_tree(Cli::command()).mut_subcommands(with_tree);
    clap_complete::generate(shell, &mut command, "cmtui", &mut script);
    io::stdout().write_all(&script)
}

/// One page for all commands.
pub fn man_page() -> io::Result<()> {
    let command = Cli::command();
    let page = Man::new(command.clone().args(ccmake_options()));
    let mut out = Vec::new();
    page.render_title(&mut out)?;
    page.render_name_section(&mut out)?;
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).control("nf", []);
    for usage in command.clone().render_usage().to_string().lines() {
        roff.text([roman(usage.trim_start_matches("Usage:").trim())]);
    }
    roff.control("fi", []).to_writer(&mut out)?;
    page.render_options_section(&mut out)?;

    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for subcommand in command.get_subcommands() {
        let mut built = subcommand.clone().disable_help_flag(true);
        built.build();
        roff.control("TP", []).text([bold(subcommand.get_name())]);
        roff.text([roman(subcommand.get_about().unwrap_or_default().to_string())])
            .control("RS", []);
        for arg in built
            .get_arguments()
            .filter(|arg| command.get_arguments().all(|top| top.get_id() != arg.get_id()))
        {
            roff.control("TP", []).text([bold(arg.to_string())]);
            roff.text([roman(arg.get_help().unwrap_or_default().to_string())]);
        }
        roff.control("RE", []);
    }
    for (title, text) in [("EXIT STATUS", EXIT_STATUS), ("ENVIRONMENT", ENVIRONMENT)] {
        roff.control("SH", [title]).text([roman(text)]);
    }
    roff.to_writer(&mut out)?;
    io::stdout().write_all(&out)
}
