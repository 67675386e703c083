//! cmtui beside ccmake and cmake, in one run: `./dev bench speed [BUILD_TREE...]`.
//!
//! Generated projects are always measured. Each argument is a configured scratch build tree, which
//! is configured again many times, or a source tree that misses packages here.
//! `--quick` leaves out the generated projects, `cmtui configure` and the growth of memory.
//! `--cost` measures only discovery and probing, and gives the median and the worst of the trees.
//! Memory and wake-ups are read from /proc, so they need Linux.

mod commands;
mod needs;
mod screen;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/suite/support/mod.rs"]
mod support;

use std::path::Path;
use std::time::Duration;

use support::Sandbox;

fn percentile(mut times: Vec<Duration>, percent: usize) -> f64 {
    times.sort();
    times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3
}

/// The median milliseconds of two things, measured in turns so that noise hits both alike.
fn in_turns(
    runs: usize,
    mut first: impl FnMut() -> Duration,
    mut second: impl FnMut() -> Duration,
) -> (f64, f64) {
    let (firsts, seconds) = (0..runs).map(|_| (first(), second())).unzip();
    (percentile(firsts, 50), percentile(seconds, 50))
}

/// Toggles, strings and selectors, under each of twenty prefixes.
fn generated(entries: usize) -> Sandbox {
    let declare = |index: usize| {
        let name = format!("PART{:02}_SETTING_{index}", index / 5 % 20);
        match index % 5 {
            0 => format!("set({name} \"value {index}\" CACHE STRING \"Text number {index}\")\n"),
            1 => format!(
                "set({name} B CACHE STRING \"A choice\")\nset_property(CACHE {name} PROPERTY STRINGS A B C)\n"
            ),
            _ => format!("option({name} \"Switch number {index}\" ON)\n"),
        }
    };
    let sandbox = Sandbox::project(&(0..entries).map(declare).collect::<String>());
    sandbox.configure(&[]).ok();
    sandbox
}

fn main() {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    let (is_whole, mut costs) = (!has("--quick") && !has("--cost"), [Vec::new(), Vec::new()]);
    for entries in [300, 10_000, 100_000].into_iter().filter(|_| is_whole) {
        println!("{entries} generated entries");
        let sandbox = generated(entries);
        let tree = sandbox.path("build");
        screen::first_screen(&sandbox, &tree, entries < 100_000);
        screen::keys(&sandbox, &tree, None);
    }
    for tree in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        println!("{tree}");
        let (sandbox, tree) =
            (Sandbox::empty(), Path::new(&tree).canonicalize().expect("a build tree"));
        if !tree.join("CMakeCache.txt").exists() {
            needs::first_sight(&tree);
            continue;
        }
        if is_whole {
            commands::configure(&sandbox, &tree);
        }
        let (check, reconfigure) = commands::discovery(&sandbox, &tree);
        if has("--cost") {
            costs[0].push(check / reconfigure);
            costs[1].push(commands::probing(&sandbox, &tree));
            continue;
        }
        screen::first_screen(&sandbox, &tree, true);
        screen::keys(&sandbox, &tree, Some(reconfigure));
        if is_whole {
            screen::growth(&sandbox, &tree);
        }
    }
    for (what, mut shares) in ["discovery", "probing"].into_iter().zip(costs) {
        shares.sort_by(f64::total_cmp);
        if let Some(worst) = shares.last() {
            println!("{what}: median {:.2}, worst {worst:.2}", shares[shares.len() / 2]);
        }
    }
}
