//! The module and the resolver agree on values, reasons and conflicts.
//!
//! A case is a random project, perhaps with subprojects, and a sequence of requests, each made with
//! `-D`, in the cache file or through cmtui. cmtui is asked before each configure and after it.
//! CMTUI_TEST_CASES sets the number of cases, and CMTUI_TEST_SEED the seed of the first.

mod generate;

use std::collections::BTreeMap;
use std::{env, thread};

use super::project::{Project, Row, Tools, summary};
use crate::support::{Report, Run};
use generate::{Case, Random};

const STEPS: usize = 3;

/// The words by which the module, and then cmtui, reports each kind of failure.
const FAILURES: [(&str, &str); 9] = [
    ("REQUIRED to be NEW", "must be NEW"),
    ("is ERROR", "is ERROR"),
    ("circular", "circular"),
    ("already resolved", "already resolved"),
    ("has no static build.", "has no static build"),
    ("MANDATORY", "mandatory"),
    ("conflict:", " is both "),
    ("which is not one of", "which is not one of"),
    ("is neither ON nor OFF", "is neither ON nor OFF"),
];

#[test]
fn the_module_and_the_resolver_agree() {
    let number = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, cases): (usize, usize) =
        (number("CMTUI_TEST_SEED", 0), number("CMTUI_TEST_CASES", 300));
    let tools = Tools::all();
    let workers = thread::available_parallelism().map_or(1, usize::from);
    let work = |worker: usize| {
        let seeds = (first + worker..first + cases).step_by(workers);
        seeds.flat_map(|seed| run_case(seed, &tools[seed % tools.len()])).collect::<Vec<_>>()
    };
    let mut outcomes: BTreeMap<&str, usize> = BTreeMap::new();
    thread::scope(|scope| {
        let threads: Vec<_> =
            (0..workers).map(|worker| scope.spawn(move || work(worker))).collect();
        for outcome in threads.into_iter().flat_map(|thread| thread.join().unwrap()) {
            *outcomes.entry(outcome).or_default() += 1;
        }
    });
    println!("{cases} cases: {outcomes:#?}");
    // The comparison is only worth something if the cases reach every outcome.
    assert!(cases < 300 || outcomes.len() == FAILURES.len() + 2, "{outcomes:#?}");
}

/// The outcome of each step.
fn run_case(seed: usize, tools: &Tools) -> Vec<&'static str> {
    let random = &mut Random(seed as u64);
    let case = Case::new(random);
    let project = Project::new(tools.clone(), &case.fixture);
    let mut history = format!("seed {seed}, {tools:?}\n{}", case.fixture);
    let mut outcomes = Vec::new();
    let mut all_declared = false;
    for step in 0..=STEPS {
        let count = if step == 0 { random.below(2) } else { 1 + random.below(3) };
        let requests: BTreeMap<_, _> = (0..count).map(|_| case.request(random)).collect();
        let arguments: Vec<String> = requests
            .iter()
            .map(|(name, value)| {
                value.as_ref().map_or(format!("-U{name}"), |value| format!("-D{name}={value}"))
            })
            .collect();
        let mut arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let way = if all_declared { random.pick(&["-D", "-D", "cmtui", "cache"]) } else { "-D" };
        history += &format!("\nby {way}: {arguments:?}");
        if way == "cache" {
            arguments.clear();
            requests
                .iter()
                .for_each(|(name, value)| value.iter().for_each(|v| project.edit_cache(name, v)));
        }
        let foreseen = all_declared.then(|| project.sandbox.check(&arguments));
        let run = match way {
            "cmtui" => project.configure_by_cmtui(&[&arguments[..], &["--force"]].concat()),
            _ => project.configure(&arguments),
        };
        let context = format!("{history}\n{}{}", run.stdout, run.stderr);
        let report = project.sandbox.check(&[]);
        let outcome = compare(&run, &report, true, &context);
        if let Some(foreseen) = &foreseen {
            assert_eq!(requests_in(&report), requests_in(foreseen), "lost by {context}");
        }
        // Whether a plugin's libraries are there is not known beforehand.
        if let Some(foreseen) = foreseen.filter(|_| !run.text().contains("but was removed")) {
            compare(&run, &foreseen, false, &format!("beforehand, {context}"));
        }
        all_declared |= run.code == Some(0);
        outcomes.push(outcome);
        if outcome == "circular" {
            break;
        }
    }
    outcomes
}

fn requests_in(report: &Report) -> BTreeMap<&str, &str> {
    let declared = report
        .options()
        .iter()
        .filter_map(|option| Some((option["name"].as_str()?, option["requested"].as_str()?)));
    declared.filter(|(name, _)| name.starts_with('O') || name.contains("PLUGIN")).collect()
}

fn compare(run: &Run, report: &Report, searched: bool, context: &str) -> &'static str {
    let conflicts = report.conflicts();
    if run.code != Some(0) {
        let text = run.text();
        let error = text.split_once("CMake Error").map_or("", |(_, error)| error);
        let error = error.split("Call Stack").next().unwrap();
        let known = FAILURES.into_iter().find(|(words, _)| error.contains(words));
        let (outcome, words) = known.unwrap_or_else(|| panic!("an unknown failure in {context}"));
        // The module stops at its first failure, while cmtui lists them all.
        let same = conflicts.iter().any(|conflict| {
            let message = conflict["message"].as_str().unwrap();
            let subject = message.split(' ').next().unwrap();
            message.contains(words)
                && (outcome == "circular" || error.to_uppercase().contains(&subject.to_uppercase()))
        });
        assert!(same, "{conflicts:#?} for {context}");
        return outcome;
    }
    let certain = conflicts.iter().find(|conflict| conflict["certainty"] == "certain");
    assert_eq!(certain, None, "{context}");
    let printed = summary(run);
    for (name, row) in &printed {
        assert_eq!(&Row::reported(report, name), row, "{name} in {context}");
        if let Some(plugin) = name.strip_prefix("BUILD_PLUGIN_").filter(|_| searched) {
            let outcome = report.option(name)["outcome"].as_str().unwrap();
            // Of several removed dependencies, either may be named.
            let outcome = outcome.split(':').next().unwrap();
            let line = format!("{}: {outcome}", plugin.trim_start_matches("SUB_2_").to_lowercase());
            assert!(run.stdout.contains(&line), "no {line:?} in {context}");
        }
    }
    for line in run.stdout.lines().filter_map(|line| line.strip_prefix("-- policy ")) {
        let (id, answer) = line.split_once(' ').unwrap();
        let rule = report.value(&format!("CMTUI_POLICY_{id}"));
        assert_eq!(rule.replace("WARN", "OLD"), answer, "{id} in {context}");
    }
    let constrained = printed.values().any(|row| row.reason.starts_with("constrained"));
    if constrained { "constrained" } else { "free" }
}
