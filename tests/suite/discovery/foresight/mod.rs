//! Tiny projects, each run through `check` and through every real CMake.
//!
//! A case starts with `## NAME [ARGUMENTS] => VERDICT`, and is a fixture for `Sandbox::project`. Its
//! result is the variable `r`. Whatever the verdict, nothing that is called known or certain may be
//! wrong, and a failed configure must show a conflict. The verdict says how much must be known:
//!
//! - `exact`: the value is known and there is no conflict, or else the conflict is certain.
//! - `open`: anything may be left open.
//!
//! Among the arguments, `>=3.25` and `<4.0` pick CMakes, `NAME=VALUE` is for the environment,
//! `configured` has the tree configured first with no arguments, and `@` is the source directory.

use super::conflicts;
use crate::support::{CMTUI, Run, Sandbox, cmakes};

const REPORT: &str = r#"
set(RESULT "" CACHE STRING "")
set(RESULT "${r}")
file(WRITE "${CMAKE_BINARY_DIR}/result" "${r}")
"#;

fn version(text: &str) -> Vec<u32> {
    text.split('.').take(2).map(|part| part.parse().unwrap()).collect()
}

/// What is wrong with the foresight of one case on one CMake. `unknown` counts it if it is left open.
fn shortfall(
    cmake: &str,
    words: &[&str],
    (is_exact, fixture): (bool, &str),
    unknown: &mut usize,
) -> Option<String> {
    let (top, others) = fixture.split_at(fixture.find("#- ").unwrap_or(fixture.len()));
    let project = Sandbox::project(&format!("{top}{REPORT}{others}"));
    let source = project.path("src").display().to_string();
    let words: Vec<String> =
        words.iter().map(|word| word.replace('@', &source).replace('~', " ")).collect();
    let run = |program: &str, first: &[&str], with_arguments: bool| {
        let mut command = project.command(program);
        command.args(first).args(["-S", "src", "-B", "build"]);
        command.args(words.iter().filter(|word| with_arguments && word.starts_with('-')));
        let variables = words.iter().filter(|word| word.starts_with(char::is_uppercase));
        Run::of(command.envs(variables.filter_map(|word| word.split_once('='))))
    };
    if words.iter().any(|word| word == "configured") {
        run(cmake, &[], false).ok();
    }
    let report = run(CMTUI, &["check", "--json", "--cmake", cmake], true).report();
    let (said, real) = (conflicts(&report), run(cmake, &[], true));
    let is_certain = said.iter().any(|conflict| conflict.starts_with("certain"));
    if real.code != Some(0) {
        *unknown += usize::from(!is_certain);
        let is_foreseen = is_certain || !is_exact && !said.is_empty();
        return (!is_foreseen).then(|| format!("cmtui says {said:?} of {}", real.stderr));
    }
    let (option, value) = (report.option("RESULT"), project.read("build/result"));
    *unknown += usize::from(option["known"] != true);
    let is_right = if option["known"] == true { option["value"] == value } else { !is_exact };
    let foreseen = format!("{} (known: {}) and {said:?}", option["value"], option["known"]);
    (!is_right || is_certain || is_exact && !said.is_empty())
        .then(|| format!("CMake gives {value:?}, and cmtui {foreseen}"))
}

/// On no CMake may more than `most_unknown` be left open, so that an answer that is lost shows.
fn all_hold(cases: &str, most_unknown: usize) {
    let (mut shortfalls, mut count) = (Vec::new(), 0);
    for cmake in cmakes() {
        let banner = Sandbox::empty().command(&cmake).arg("--version").output().unwrap().stdout;
        let running = version(String::from_utf8(banner).unwrap().split(' ').nth(2).unwrap());
        let mut unknown = 0;
        for case in cases.split("## ").skip(1) {
            let (head, fixture) = case.split_once('\n').unwrap();
            let (words, verdict) = head.rsplit_once(" => ").unwrap();
            let words: Vec<&str> = words.split(' ').collect();
            let suits = |word: &&str| match (word.strip_prefix(">="), word.strip_prefix('<')) {
                (Some(least), _) => running >= version(least),
                (_, Some(beyond)) => running < version(beyond),
                _ => true,
            };
            if words.iter().all(suits) {
                count += 1;
                let why =
                    shortfall(&cmake, &words[1..], (verdict == "exact", fixture), &mut unknown);
                shortfalls.extend(why.map(|why| format!("{} on {running:?}: {why}", words[0])));
            }
        }
        shortfalls.extend(
            (unknown > most_unknown).then(|| format!("{unknown} are left open on {running:?}")),
        );
    }
    assert!(count > 0 && shortfalls.is_empty(), "{}", shortfalls.join("\n"));
}

#[test]
fn the_language_is_followed_as_cmake_runs_it() {
    all_hold(include_str!("language.cases"), 12);
}

#[test]
fn policies_and_releases_change_what_is_foreseen() {
    all_hold(include_str!("policies.cases"), 2);
}

#[test]
fn what_unread_code_may_do_is_unknown() {
    all_hold(include_str!("unread.cases"), 55);
}

#[test]
fn what_the_text_of_a_package_shows_is_unknown() {
    all_hold(include_str!("packages.cases"), 32);
}

#[test]
fn files_that_the_configure_changes_are_not_taken_as_they_are() {
    all_hold(include_str!("files.cases"), 11);
}

#[test]
fn what_cmake_reads_at_start_up_is_walked() {
    all_hold(include_str!("startup.cases"), 5);
}

#[test]
fn arguments_of_the_wrong_shape_are_foreseen() {
    all_hold(include_str!("signatures.cases"), 0);
}

#[test]
fn what_cmake_refuses_of_targets_is_foreseen() {
    all_hold(include_str!("targets.cases"), 2);
}

#[test]
fn plain_failures_are_foreseen() {
    all_hold(include_str!("failures.cases"), 7);
}
