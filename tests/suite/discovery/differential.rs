//! Generated projects: what discovery foresees for an edit, against what CMake then does.
//!
//! `CMTUI_TEST_SEEDS=500` tries more projects than the few that every run does.

use super::conflicts;
use super::generate::{Generator, SWITCHES, WORDS};
use crate::support::Sandbox;

const SEEDS: u64 = 30;
const EDITS: usize = 3;

/// How many values were compared, and how many were left open.
#[derive(Default)]
struct Tally {
    compared: usize,
    open: usize,
    failures: usize,
}

fn compare(seed: u64, tally: &mut Tally) {
    let mut generator = Generator::new(seed);
    let fixture = generator.project();
    let project = Sandbox::project(&fixture);
    let mut history = Vec::new();
    for _ in 0..EDITS {
        let random = &mut generator.random;
        let mut flip = || format!("-D{}={}", random.pick(&SWITCHES), random.pick(&["ON", "OFF"]));
        let edits = [flip(), flip(), format!("-DMODE={}", random.pick(&WORDS))];
        let edits: Vec<&str> = edits.iter().map(String::as_str).collect();
        history.push(edits.join(" "));
        let foreseen = project.check(&edits);
        let said = conflicts(&foreseen);
        let real = project.on_tree("configure", &[&["--force"], &edits[..]].concat());
        let context = format!("seed {seed}, {history:?}: {said:?}\n{}\n{fixture}", real.stderr);
        if real.code != Some(0) {
            let output = real.text();
            let error = output
                .split("CMake Error")
                .nth(1)
                .and_then(|error| error.split(' ').find(|word| word.starts_with("error-")));
            assert!(
                said.iter().any(|conflict| error.is_none_or(|error| conflict.ends_with(error))),
                "{context}"
            );
            tally.failures += 1;
            continue;
        }
        assert!(!said.iter().any(|conflict| conflict.starts_with("certain")), "{context}");
        for line in project.read("build/values").lines() {
            let (name, value) = line.split_once('=').unwrap();
            let Some(option) = foreseen.find(name).filter(|option| option["known"] == true) else {
                tally.open += 1;
                continue;
            };
            let is_off = matches!(value, "" | "OFF" | "0" | "FALSE");
            let value =
                if SWITCHES.contains(&name) { if is_off { "OFF" } else { "ON" } } else { value };
            assert_eq!(option["value"], value, "{name} in {context}");
            tally.compared += 1;
        }
    }
}

#[test]
fn generated_projects_do_what_was_foreseen() {
    let seeds = std::env::var("CMTUI_TEST_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let mut tally = Tally::default();
    (1..=seeds).for_each(|seed| compare(seed, &mut tally));
    let Tally { compared, open, failures } = tally;
    assert!(
        failures > 0 && open * 20 < compared,
        "{compared} compared, {open} open, {failures} failures"
    );
}
