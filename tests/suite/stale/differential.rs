//! After any edits, a refresh leaves the cache of a new tree with the same choices.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use super::*;
use crate::support::Random;

const OPTIONS: usize = 7;
const WORDS: [&str; 3] = ["red", "green", "blue"];

/// Switches `B0`.. and texts `T0`.., each made from those before it in one of the usual ways.
fn project(random: &mut Random) -> String {
    let mut text =
        "include(CMakeDependentOption)\noption(B0 \"\" ON)\nset(T0 red CACHE STRING \"\")\n"
            .to_owned();
    for n in 1..OPTIONS {
        let [a, b, t] = [(); 3].map(|()| random.below(n));
        let (word, on) = (random.pick(&WORDS), random.pick(&["ON", "OFF"]));
        let condition = match random.below(4) {
            0 => format!("B{a}"),
            1 => format!("NOT B{a}"),
            2 => format!("B{a} AND NOT B{b}"),
            _ => format!("T{t} STREQUAL \"{word}\""),
        };
        let switch = match random.below(7) {
            0 => format!("option(B{n} \"\" {on})"),
            1 | 2 => format!("option(B{n} \"\" ${{B{a}}})"),
            3 => format!(
                "if({condition})\nset(d ON)\nelse()\nset(d OFF)\nendif()\noption(B{n} \"\" ${{d}})"
            ),
            4 => format!("if({condition})\noption(B{n} \"\" {on})\nendif()"),
            5 => format!("cmake_dependent_option(B{n} \"\" {on} \"B{a}\" OFF)"),
            _ => format!(
                "option(B{n} \"\" OFF)\nif({condition})\nset(B{n} ON CACHE BOOL \"\" FORCE)\nendif()"
            ),
        };
        let value = match random.below(6) {
            0 => format!("set(T{n} \"${{T{t}}}\" CACHE STRING \"\")"),
            1 => format!("set(T{n} \"${{CMAKE_INSTALL_PREFIX}}/${{T{t}}}\" CACHE STRING \"\")"),
            2 => format!("string(TOUPPER \"${{T{t}}}\" d)\nset(T{n} \"${{d}}\" CACHE STRING \"\")"),
            3 => format!(
                "string(REPLACE e a d \"${{T{t}}}\")\nset(T{n} \"${{d}}\" CACHE STRING \"\")"
            ),
            4 => format!("if(NOT T{n})\nset(T{n} \"x${{T{t}}}\" CACHE STRING \"\" FORCE)\nendif()"),
            _ => format!(
                "set(d plain)\nif({condition})\nset(d {word})\nendif()\nset(T{n} ${{d}} CACHE STRING \"\")"
            ),
        };
        writeln!(text, "{switch}\n{value}").unwrap();
    }
    text
}

/// The project's entries that users see. One that was given and never declared is not offered.
fn offered(sandbox: &Sandbox, build: &str, choices: &BTreeMap<String, String>) -> Vec<String> {
    let cache = sandbox.read(&format!("{build}/CMakeCache.txt"));
    let entries = cache.lines().filter_map(|line| {
        let (name, rest) = line.split_once(':')?;
        let (kind, value) = rest.split_once('=')?;
        let is_offered = matches!(kind, "BOOL" | "STRING")
            || kind == "UNINITIALIZED" && choices.contains_key(name);
        (is_offered && name.len() == 2).then(|| format!("{name}={value}"))
    });
    entries.collect()
}

fn run(seed: u64) {
    let mut random = Random(seed);
    let fixture = project(&mut random);
    let sandbox = Sandbox::project(&fixture);
    match random.one_in(2) {
        true => sandbox.configure(&[]).ok(),
        false => sandbox.on_tree("configure", &[]).ok(),
    };
    let (mut choices, mut story) = (BTreeMap::new(), Vec::new());
    for step in 0..4 {
        let mut args = Vec::new();
        for _ in 0..=random.below(2) {
            let (name, value) = match random.below(6) {
                0 => ("CMAKE_INSTALL_PREFIX".into(), format!("/opt/{}", random.pick(&WORDS))),
                1 | 2 => (format!("T{}", random.below(4)), random.pick(&WORDS).into()),
                _ => (format!("B{}", random.below(4)), random.pick(&["ON", "OFF"]).into()),
            };
            if random.one_in(6) && choices.remove(&name).is_some() {
                args.push(format!("-U{name}"));
            } else {
                args.push(format!("-D{name}={value}"));
                choices.insert(name, value);
            }
        }
        let refreshes = step == 3 || random.one_in(3);
        args.extend(refreshes.then(|| "--refresh".into()));
        story.push(args.join(" "));
        sandbox.on_tree("configure", &args.iter().map(String::as_str).collect::<Vec<_>>()).ok();
        if refreshes {
            _ = fs::remove_dir_all(sandbox.path("new"));
            let given: Vec<String> =
                choices.iter().map(|(name, value)| format!("-D{name}={value}")).collect();
            let given = given.iter().map(String::as_str);
            sandbox
                .cmake(&["-S", "src", "-B", "new"].into_iter().chain(given).collect::<Vec<_>>())
                .ok();
            let [ours, new] = ["build", "new"].map(|build| offered(&sandbox, build, &choices));
            assert_eq!(ours, new, "seed {seed}, after {story:#?}\n{fixture}");
        }
    }
}

#[test]
fn a_refreshed_cache_is_a_new_trees() {
    let cases = std::env::var("CMTUI_TEST_CASES").ok().and_then(|text| text.parse().ok());
    (0..cases.unwrap_or(12)).for_each(run);
}
