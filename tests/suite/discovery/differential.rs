//! Generated projects: what discovery foresees for an edit, against what CMake then does.
//!
//! `CMTUI_TEST_SEEDS=500` tries more projects than the few that every run does.

use super::conflicts;
use super::generate::{Generator, SWITCHES, WORDS};
use crate::support::{CMTUI, Run, Sandbox};

const SEEDS: u64 = 30;
const EDITS: usize = 3;

/// How many values were compared, and how many were left open.
#[derive(Default)]
struct Tally {
    compared: usize,
    open: usize,
    failures: usize,
    given_up: usize,
}

/// With a `divisor`, discovery has that share of its budgets.
fn compare(seed: u64, divisor: u32, tally: &mut Tally) {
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
        let mut check = project.command(CMTUI);
        check.args(["check", "--json", "-S", "src", "-B", "build"]).args(&edits);
        let foreseen = Run::of(check.env("CMTUI_BUDGET_DIVISOR", divisor.to_string())).report();
        let has_given_up = foreseen.0["skipped"] != serde_json::json!([]);
        tally.given_up += usize::from(has_given_up);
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
                has_given_up && foreseen.0["verdict"]["outcome"] != "configures"
                    || said
                        .iter()
                        .any(|conflict| error.is_none_or(|error| conflict.ends_with(error))),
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
    (1..=seeds).for_each(|seed| compare(seed, 1, &mut tally));
    let Tally { compared, open, failures, given_up } = tally;
    assert!(
        failures > 0 && given_up == 0 && open * 20 < compared,
        "{compared} compared, {open} open, {failures} failures"
    );
}

#[test]
fn with_tiny_budgets_less_is_known_and_nothing_is_wrong() {
    let [mut pinned, mut cut_off] = [Tally::default(), Tally::default()];
    for seed in 1..=SEEDS / 2 {
        compare(seed, 20_000, &mut pinned);
        compare(seed, 1_000_000, &mut cut_off);
    }
    assert!(pinned.compared > 0 && cut_off.given_up > 0);
}
