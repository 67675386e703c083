//! Processes, which the walk does not run: their results are unknown, and so are their files.

use super::World;
use super::disk::{Kind, is_in_build_tree};
use crate::discover::data::commands::{PROCESS_RESULTS, WRITING_VERBS, is_among};
use crate::discover::findings::Cause;
use crate::discover::logic::Unknown;
use crate::discover::state::arguments::UNKNOWN;
use crate::discover::state::{Context, State};
use crate::discover::symbolic::Item;
use crate::discover::text::path;
use crate::discover::text::word_after;

/// Each case of the arguments has results of its own, so that what a configure showed of one run
/// says nothing of a run with other arguments.
pub fn execute_process(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, values| {
        let command = words.iter().skip_while(|word| **word != "COMMAND").skip(1);
        let program = command.clone().next().filter(|word| !matches!(**word, UNKNOWN | ""));
        let mut opaque = values.iter().filter(|&&value| s.values.as_str(value).is_none());
        let volatile = opaque.any(|&value| s.values.why_unknown(value).volatile);
        let written =
            s.stack.site.command.words.iter().skip_while(|word| &*word.text != "COMMAND").nth(1);
        let written = written.map(|word| word.reference().unwrap_or(&word.text));
        let is_named = program.is_some() || written.is_some_and(|word| !word.contains("ARG"));
        let program = program
            .map(|program| path::name(program))
            .or(written)
            .unwrap_or("a program")
            .to_owned();
        let is_short = |word: &&&str| {
            word.len() < 20 && word.contains(char::is_lowercase) && !word.contains(['/', '\n'])
        };
        let shown: String =
            command.skip(1).take(2).take_while(is_short).flat_map(|word| [" ", word]).collect();
        let at = s.stack.location();
        let what = match is_named {
            true => format!("what `{program}{shown}` gives at {at}"),
            false => format!("what the program gives that is run at {at}"),
        };
        let unknown = Unknown { volatile, ..Unknown::about(what) };
        let items: Vec<Item> = values.iter().copied().map(Item::always).collect();
        s.assign_results(&items, PROCESS_RESULTS, &unknown);
        if words.contains(&"COMMAND_ERROR_IS_FATAL") {
            let succeeds = s.unknown(unknown);
            s.fail(!succeeds, Cause::Need(format!("{program} to succeed").into()));
        }
        if !s.stack.is_in_cmakes_file() {
            note_files(s, world, &program, words);
        }
    });
}

/// A process may make what its arguments name. Unless it is run for its output, it may also change
/// those files and fill its working directory. A script of the project's may add to the sources.
fn note_files(s: &mut State, world: &mut World, program: &str, words: &[&str]) {
    let after = |keyword| word_after(words, keyword);
    let is_query = words.contains(&"OUTPUT_VARIABLE")
        && !words.iter().any(|word| is_among(word, WRITING_VERBS));
    let directory = after("WORKING_DIRECTORY");
    if is_query && program.to_ascii_lowercase().starts_with("git") {
        return;
    }
    world.disk.note_program(s);
    let base = path::absolute(directory.unwrap_or("."), &s.stack.directory().build);
    let command = words.iter().copied().skip_while(|word| *word != "COMMAND").skip(1);
    let command = command.take_while(|word| !word.ends_with("_VARIABLE") && *word != "INPUT_FILE");
    for (at, word) in command.enumerate().filter(|(_, word)| word.contains(['.', '/'])) {
        let file = path::absolute(word, &base);
        let is_own = path::is_within(&file, &s.stack.top().source) || is_in_build_tree(s, &file);
        if !is_own || !world.disk.is_file(&file) && world.disk.written(&file).is_none() {
            continue;
        }
        match at < 2 || words.contains(&"-P") {
            true => world.disk.note_script(s),
            false if !is_query && world.disk.kind(&file) != Some(Kind::Directory) => {
                world.disk.note_may_change(s, file)
            }
            _ => {}
        }
    }
    let is_place =
        |word: &&&str| Some(**word) != directory && word.contains('/') && !word.starts_with('-');
    for word in words.iter().filter(is_place) {
        let file = path::absolute(word, &base);
        if world.disk.kind(&file).is_none() || !is_query && !world.disk.is_file(&file) {
            world.disk.note_may_appear(s, file);
        }
    }
    let is_removal = |word: &&str| is_among(word, "rm remove remove_directory rename mv");
    let removed = words.iter().copied().skip_while(|word| !is_removal(word)).skip(1);
    let removed = removed.take_while(|word| !is_among(word, "COMMAND WORKING_DIRECTORY"));
    let replaced = ["OUTPUT_FILE", "ERROR_FILE"].into_iter().filter_map(after);
    for word in removed.chain(replaced).filter(|word| !matches!(*word, "" | UNKNOWN)) {
        world.disk.note_may_change(s, path::absolute(word, &base));
    }
    if !is_query {
        let is_unknown = directory == Some(UNKNOWN);
        world
            .disk
            .note_may_appear(s, if is_unknown { s.stack.top().source.to_string() } else { base });
    }
}

/// `cmake_host_system_information()`.
pub fn host_information(s: &mut State, arguments: &[Item]) {
    s.assign_results(
        arguments,
        "RESULT ERROR_VARIABLE",
        &Unknown::about("what kind of machine this is"),
    );
}
