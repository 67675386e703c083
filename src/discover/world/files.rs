//! `file()` and `configure_file()`. The walk reads files, and only notes what would be written.

use std::path::Path;

use super::disk::{Kind, is_in_build_tree};
use super::{World, fetched};
use crate::discover::budget;
use crate::discover::data::commands::is_among;
use crate::discover::data::policies::Policy;
use crate::discover::language::{self, by_subcommand, expect_count, strings, template};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{self, Computed, NoResult, Recursion, WRONG_COUNT, path, word_after};
use crate::files;
use crate::model::{Fetcher, Source, Value};

pub fn configure_file(s: &mut State, world: &mut World, arguments: &[Item]) {
    if !expect_count(s, arguments, 2, usize::MAX) {
        return;
    }
    s.each_case(arguments, |s, words, _| {
        let [input, output, ref flags @ ..] = *words else { return };
        let input = (input != UNKNOWN).then(|| s.source_path(input));
        let is_there = input.as_ref().is_some_and(|input| world.disk.is_file(input));
        if let Some(input) = input.as_ref().filter(|_| !is_there) {
            world.disk.require(s, input);
        }
        let mut output = path::absolute(output, &s.stack.directory().build);
        if let Some(input) =
            input.as_ref().filter(|_| world.disk.kind(&output) == Some(Kind::Directory))
        {
            output = format!("{output}/{}", path::name(input));
        }
        let template = input
            .filter(|input| is_there && is_code(&output) && world.disk.written(input).is_none());
        let template = template.and_then(|input| files::listfile(Path::new(&input)));
        let content = template.map_or(Val::UNSET, |text| template::configure(s, &text, flags));
        world.disk.write(s, output, Some(Kind::File), content);
    });
}

pub fn aux_source_directory(s: &mut State, world: &mut World, arguments: &[Item]) {
    const SOURCES: &str = "c C c++ cc cpp cxx cu m M mm";
    /// Releases differ on these.
    const LATER_SOURCES: &str = "mpp ixx cppm ccm cxxm c++m";
    expect_count(s, arguments, 2, 2);
    s.each_case(arguments, |s, words, values| {
        let [given, _] = *words else { return };
        let directory = s.source_path(given);
        let is_known = given != UNKNOWN && world.disk.may_appear(s, &directory) == Guard::NEVER;
        let entries = Path::new(&directory).read_dir().into_iter().flatten().flatten();
        let mut names: Vec<String> =
            entries.map(|one| path::text_of(one.file_name().as_ref())).collect();
        let has = |name: &str, extensions| {
            name.rsplit_once('.')
                .is_some_and(|(stem, own)| !stem.is_empty() && is_among(own, extensions))
        };
        if !is_known
            || world.disk.is_written_in(&directory)
            || names.iter().any(|name| has(name, LATER_SOURCES))
        {
            return s.assign_unknown(values[1], Unknown::volatile("which sources a directory has"));
        }
        names.retain(|name| has(name, SOURCES));
        names.sort();
        let files: Vec<String> = names.iter().map(|name| format!("{given}/{name}")).collect();
        let (earlier, files) =
            (s.read_named(values[1], State::read), s.values.text(&files.join(";")));
        let list = s.values.append(earlier, &[Item::always(files)]);
        s.assign_named(values[1], list);
    });
}

/// Whether the configure may go on to run the file.
fn is_code(file: &str) -> bool {
    file.ends_with(".cmake") || file.ends_with("/CMakeLists.txt")
}

pub fn file(s: &mut State, world: &mut World, arguments: &[Item]) {
    if !expect_count(s, arguments, 1, usize::MAX) {
        return;
    }
    by_subcommand(s, arguments, |s, verb, arguments| {
        let rest = &arguments[1..];
        let mut each_path = |s: &mut State, paths: &[Item], kind: Option<Kind>| {
            for item in paths {
                s.under(item.when, |s| {
                    s.each_text(item.value, |s, file| {
                        let file = s.source_path(s.values.as_str(file).unwrap_or_default());
                        match verb {
                            "REMOVE_RECURSE" => world.disk.remove_all(s, file),
                            _ => world.disk.write(s, file, kind, Val::UNSET),
                        }
                    })
                });
            }
        };
        match verb {
            "WRITE" | "APPEND" => write(s, world, verb, rest),
            "TOUCH" => each_path(s, rest, Some(Kind::File)),
            "MAKE_DIRECTORY" => each_path(s, rest, Some(Kind::Directory)),
            "REMOVE" | "REMOVE_RECURSE" => each_path(s, rest, None),
            "COPY_FILE" | "RENAME" | "CREATE_LINK" => {
                let changed = if verb == "RENAME" { 0..2 } else { 1..2 };
                rest.get(changed)
                    .into_iter()
                    .flatten()
                    .for_each(|&one| note_may_change(s, world, one));
                note_may_appear(s, world, rest.get(1));
            }
            "COPY" | "INSTALL" | "ARCHIVE_EXTRACT" | "ARCHIVE_CREATE" | "CONFIGURE"
            | "GENERATE" => {
                let at = ["DESTINATION", "OUTPUT"]
                    .iter()
                    .find_map(|word| arguments::position(s, rest, word));
                let place = at.and_then(|at| rest.get(at + 1));
                match (verb, at) {
                    ("COPY" | "INSTALL", Some(at)) => {
                        require_all(s, world, &rest[..at]);
                        place
                            .into_iter()
                            .for_each(|&place| replace_in(s, world, &rest[..at], place));
                    }
                    ("CONFIGURE", _) => {
                        place.into_iter().for_each(|&one| note_may_change(s, world, one))
                    }
                    _ => {}
                }
                note_may_appear(s, world, place);
            }
            "READ" | "STRINGS" | "REAL_PATH" | "TO_CMAKE_PATH" | "TO_NATIVE_PATH" => {
                read(s, world, arguments, 2)
            }
            "GLOB" | "GLOB_RECURSE" | "RELATIVE_PATH" => read(s, world, arguments, 1),
            "DOWNLOAD" => download(s, world, arguments),
            "READ_SYMLINK" if rest.len() > 2 => language::unmodelled(s, &rest[1..2]),
            "TIMESTAMP" | "READ_SYMLINK" => unknown_output(s, arguments),
            _ if verb.starts_with("SHA") || matches!(verb, "SIZE" | "MD5") => {
                let is_absolute =
                    |file: &&Item| s.values.as_str(file.value).is_some_and(path::is_absolute);
                require_all(s, world, rest.first().filter(is_absolute).copied().as_slice());
                unknown_output(s, arguments)
            }
            "LOCK" | "CHMOD" | "CHMOD_RECURSE" | "TOUCH_NOCREATE" => {}
            "UPLOAD" | "DIFFERENT" | "READ_ELF" | "READ_MACHO" | "GET_RUNTIME_DEPENDENCIES" => {
                language::unmodelled(s, rest)
            }
            _ if verb.contains("RPATH") => {}
            _ => language::unrecognised(s, arguments),
        }
        if !matches!(verb, "WRITE" | "APPEND") {
            let unknown = Unknown::about(format!("how file({verb}) goes"));
            s.assign_results(arguments, "RESULT RESULT_VARIABLE LOG", &unknown);
        }
    });
}

fn unknown_output(s: &mut State, arguments: &[Item]) {
    let value =
        s.values.opaque_true(Unknown::about(format!("what is read at {}", s.stack.location())));
    s.assign_output(arguments, 2, value);
}

/// Notes that the configure fails unless these files are there.
fn require_all(s: &mut State, world: &mut World, files: &[Item]) {
    for file in files {
        let is_path = |text: &&str| !text.is_empty() && !is_among(text, "FILES FILES_FROM_DIR");
        let Some(text) = s.values.as_str(file.value).filter(is_path) else { return };
        let named = s.source_path(text);
        if world.disk.kind(&named).is_none() && !Path::new(&named).is_symlink() {
            s.under(file.when, |s| world.disk.require(s, &named));
        }
    }
}

/// `make_directory()` and `write_file()`.
pub fn make_by_older_command(s: &mut State, world: &mut World, arguments: &[Item]) {
    let is_file = s.stack.site.command.name.ends_with("file");
    if let Some(&file) = arguments.first().filter(|_| is_file) {
        note_may_change(s, world, file);
    }
    note_may_appear(s, world, arguments.first());
}

fn note_may_change(s: &mut State, world: &mut World, place: Item) {
    s.each_text(place.value, |s, place| {
        if let Some(place) = s.values.as_text(place).filter(|place| path::is_absolute(place)) {
            world.disk.note_may_change(s, path::normal(&place));
        }
    });
}

/// Notes that the directory's files of the same names as these are replaced.
fn replace_in(s: &mut State, world: &mut World, files: &[Item], directory: Item) {
    let Some(directory) = s.values.as_text(directory.value) else { return };
    let directory = path::absolute(&directory, &s.stack.directory().build);
    let is_source = !is_in_build_tree(s, &directory);
    for file in arguments::outline(s, files).iter().filter(|file| is_source || is_code(file)) {
        let copy = path::absolute(path::name(file), &directory);
        world.disk.note_may_change(s, copy.clone());
        world.disk.note_output(s, copy);
    }
}

pub(super) fn note_may_appear(s: &mut State, world: &mut World, place: Option<&Item>) {
    s.each_text(place.map_or(Val::EMPTY, |place| place.value), |s, place| {
        let (place, directory) = (s.text_of(place), s.stack.directory().clone());
        for base in [directory.source, directory.build].iter().filter(|_| !place.is_empty()) {
            world.disk.note_may_appear(s, path::absolute(&place, base));
        }
    });
}

fn write(s: &mut State, world: &mut World, verb: &str, arguments: &[Item]) {
    let Some((file, parts)) = arguments.split_first() else { return };
    let more = strings::joined(s, parts);
    s.each_text(file.value, |s, file| {
        let file = s.source_path(s.values.as_str(file).unwrap_or_default());
        let content = match world.disk.written(&file).map(|written| written.content) {
            _ if verb == "WRITE" => more,
            Some(old) => {
                let old = s.values.narrow(old, s.path);
                let (is_followed, all) = (s.is_defined(old), s.values.concat(&[old, more]));
                s.values.choice(is_followed, all, Val::UNSET)
            }
            None => Val::UNSET,
        };
        world.disk.write(s, file, Some(Kind::File), content);
    });
}

/// A subcommand whose result goes to the argument at `output`.
fn read(s: &mut State, world: &mut World, arguments: &[Item], output: usize) {
    let value = s.map_cases(arguments, |s, words, values| {
        let value = match (!words.contains(&UNKNOWN)).then(|| look_at_disk(s, world, words)) {
            Some(Ok(text)) => s.values.text(&text),
            Some(Err(NoResult::Unknown)) => s
                .values
                .opaque(Unknown::volatile(format!("what is read at {}", s.stack.location()))),
            Some(Err(why)) => language::no_result(s, arguments, &why),
            None => s.values.made_from(values),
        };
        let captures = words.contains(&"REGEX") && s.is_new(Policy::StringsCapture) != Guard::NEVER;
        match s.patterns.captured.take() {
            Some(groups) if captures => strings::capture(s, &groups),
            None if captures && s.values.as_str(value).is_none() => {
                strings::capture_unknown(s, &[value])
            }
            _ => {}
        }
        value
    });
    s.assign_output(arguments, output, value);
}

fn look_at_disk(s: &mut State, world: &mut World, words: &[&str]) -> Computed {
    let after = |keyword| word_after(words, keyword);
    let number = |keyword| after(keyword).and_then(|text| text.parse::<usize>().ok());
    Ok(match *words {
        ["READ", file, _, ..] => {
            let bytes = contents(s, world, file)?;
            let bytes = bytes.get(number("OFFSET").unwrap_or(0)..).unwrap_or_default();
            let limited = &bytes[..number("LIMIT").unwrap_or(usize::MAX).min(bytes.len())];
            match words.contains(&"HEX") {
                true => {
                    let digits = limited.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
                }
                // Whether a line that is cut off still gets its end differs between releases.
                false if limited.len() < bytes.len() && limited.len() < 64 => {
                    return Err(NoResult::Unknown);
                }
                false => String::from_utf8_lossy(limited).replace("\r\n", "\n"),
            }
        }
        ["STRINGS", file, _, ref options @ ..] => {
            let bytes = contents(s, world, file)?;
            text::strings(&bytes, options, &mut s.patterns)?
        }
        [verb @ ("GLOB" | "GLOB_RECURSE"), _, ref rest @ ..] => {
            glob(s, world, rest, verb == "GLOB").ok_or(NoResult::Unknown)?
        }
        ["RELATIVE_PATH", _, base, file]
            if !path::is_absolute(base) || !path::is_absolute(file) =>
        {
            return Err(NoResult::Invalid("it is given a path that is not absolute"));
        }
        ["RELATIVE_PATH", _, base, file] => {
            let relative = path::relative(file, base);
            let is_directory =
                !relative.is_empty() && (file.ends_with('/') || path::name(&relative) == "..");
            if is_directory { relative + "/" } else { relative }
        }
        ["REAL_PATH", given, _, ..] => {
            let file =
                path::absolute(given, &s.source_path(after("BASE_DIRECTORY").unwrap_or(".")));
            if given.starts_with('~')
                || world.disk.kind(&file).is_none() && world.disk.is_in_changing_directory(s, &file)
            {
                return Err(NoResult::Unknown);
            }
            path::real(&file)
        }
        [verb @ ("TO_CMAKE_PATH" | "TO_NATIVE_PATH"), paths, _] => {
            let paths = paths.split(if cfg!(windows) { ';' } else { ':' });
            if paths
                .clone()
                .any(|path| path.starts_with('~') || verb == "TO_NATIVE_PATH" && path.contains(' '))
            {
                return Err(NoResult::Unknown);
            }
            let paths = paths.map(path::tidy).collect::<Vec<_>>().join(";");
            if verb == "TO_CMAKE_PATH" {
                paths
            } else {
                paths.replace('/', std::path::MAIN_SEPARATOR_STR)
            }
        }
        _ => return Err(WRONG_COUNT),
    })
}

fn contents(s: &mut State, world: &mut World, file: &str) -> Result<Vec<u8>, NoResult> {
    let file = s.source_path(file);
    if let Some(written) = world.disk.written(&file).filter(|written| s.may_hold(written.touched)) {
        let content = s.values.narrow(written.content, s.path);
        return s.values.as_str(content).map(|text| text.into()).ok_or(NoResult::Unknown);
    }
    let may_change = match world.disk.is_file(&file) {
        true => world.disk.where_changed(s, &file),
        false => world.disk.may_appear(s, &file),
    };
    if is_in_build_tree(s, &file) || s.may_hold(may_change) {
        return Err(NoResult::Unknown);
    }
    let bytes = files::read(Path::new(&file), budget::size::FILE).map_err(|_| NoResult::Unknown)?;
    if bytes.is_none() {
        world.disk.require(s, &file);
    }
    bytes.ok_or(NoResult::Unknown)
}

fn glob(s: &mut State, world: &mut World, words: &[&str], is_flat: bool) -> Option<String> {
    let (mut base, mut directories, mut found) = (None, is_flat, Vec::new());
    let mut words = words.iter();
    while let Some(&word) = words.next() {
        match word {
            "RELATIVE" => base = words.next(),
            "LIST_DIRECTORIES" => directories = Value::is_true(words.next()?),
            "CONFIGURE_DEPENDS" | "FOLLOW_SYMLINKS" => {}
            _ => {
                let pattern =
                    Some(s.source_path(word)).filter(|pattern| !is_in_build_tree(s, pattern))?;
                let recursion = match (is_flat, directories) {
                    (true, _) => Recursion::No,
                    (false, true) => Recursion::FilesAndDirectories,
                    (false, false) => Recursion::Files,
                };
                let matches = world.disk.glob(&pattern, recursion)?;
                let may_fill = world.disk.may_appear(s, &pattern);
                if matches.is_empty() && s.may_hold(may_fill)
                    || world.disk.may_change_glob(s, &pattern, &matches)
                {
                    return None;
                }
                let is_wanted =
                    |file: &String| directories || !is_flat || !Path::new(file).is_dir();
                found.extend(matches.into_iter().filter(is_wanted));
            }
        }
    }
    let shown =
        |file: String| base.map_or_else(|| file.clone(), |base| path::relative(&file, base));
    let mut found: Vec<String> = found.into_iter().map(shown).collect();
    found.sort();
    found.dedup();
    Some(found.join(";"))
}

/// A download that fails stops the configure only if a hash is expected of it.
fn download(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, values| {
        let ["DOWNLOAD", url, file, ..] = *words else { return };
        let file = path::absolute(file, &s.stack.directory().build);
        let name = if url == UNKNOWN { path::name(&file) } else { path::name(url) }
            .replace(UNKNOWN, "a file");
        let source = Source { url: (url != UNKNOWN).then(|| url.into()), by: Fetcher::File };
        let (is_there, has_hash) =
            (world.disk.is_file(&file), words.iter().any(|word| word.starts_with("EXPECTED_")));
        let succeeds = fetched::download(s, world, &name, source, (!is_there && has_hash).into());
        if !is_there && !has_hash {
            s.risk(!succeeds, format!("a download of {name}").into());
        }
        if let Some(&[_, name]) =
            values.windows(2).find(|pair| s.values.as_str(pair[0]) == Some("STATUS"))
        {
            let status = s.values.flag(succeeds, ["0;\"No error\"", "1;..."]);
            s.assign(name, status);
        }
        world.disk.write(s, file, Some(Kind::File), Val::UNSET);
    });
}
