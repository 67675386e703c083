//! What is measured as whole commands: configuring, and discovery.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::in_turns;
use crate::support::{CMTUI, Run, Sandbox};

fn time(command: &mut Command) -> Duration {
    let start = Instant::now();
    Run::of(command).ok();
    start.elapsed()
}

/// A re-configure for each call. An entry changes each time, as it does when a user configures.
fn again(sandbox: &Sandbox, tree: &Path, words: &[&str]) -> impl FnMut() -> Duration {
    let mut run = 0;
    move || {
        run += 1;
        let edit = format!("-DBENCHMARK_RUN={run}");
        time(sandbox.command(words[0]).args(&words[1..]).arg(tree).arg(edit))
    }
}

/// Times a program on a new tree with the choices of this one. It gets these words first.
fn on_new_tree(sandbox: &Sandbox, tree: &Path) -> impl Fn(&str, &[&str]) -> Duration {
    let mut export = sandbox.command(CMTUI);
    let line = Run::of(export.args(["export", "--name=x", "--format=args"]).arg(tree)).ok().stdout;
    let words = shlex::split(&line).expect("a command line");
    move |program, prefix| {
        let _ = fs::remove_dir_all(sandbox.path("new"));
        time(sandbox.command(program).args(prefix).args(&words[1..]).args(["-B", "new"]))
    }
}

/// `check --probe` on a new tree, as a share of a first configure.
pub fn probing(sandbox: &Sandbox, tree: &Path) -> f64 {
    let first = on_new_tree(sandbox, tree);
    let (ours, plain) = in_turns(1, || first(CMTUI, &["check", "--probe"]), || first("cmake", &[]));
    println!(
        "  probing          {ours:.0} ms, cmake {plain:.0} ms: {:.2} of its time",
        ours / plain
    );
    ours / plain
}

pub fn configure(sandbox: &Sandbox, tree: &Path) {
    let first = on_new_tree(sandbox, tree);
    let (ours, plain) = in_turns(3, || first(CMTUI, &["configure"]), || first("cmake", &[]));
    println!("  first configure  {ours:.0} ms, cmake {plain:.0} ms: {:.2}x", ours / plain);

    let [ours, plain] = [&[CMTUI, "configure"][..], &["cmake"]].map(|by| again(sandbox, tree, by));
    let (ours, plain) = in_turns(9, ours, plain);
    println!("  re-configure     {ours:.0} ms, cmake {plain:.0} ms: {:.2}x", ours / plain);
}

/// All of `cmtui check`: reading the cache, the walk, and resolving. Returns its milliseconds, and
/// those of a plain re-configure.
pub fn discovery(sandbox: &Sandbox, tree: &Path) -> (f64, f64) {
    let check = || time(sandbox.command(CMTUI).arg("check").arg(tree));
    let (ours, plain) = in_turns(7, check, again(sandbox, tree, &["cmake"]));
    println!(
        "  discovery        {ours:.0} ms, cmake {plain:.0} ms: {:.3} of its time",
        ours / plain
    );
    time(sandbox.command(CMTUI).args(["configure", "-UBENCHMARK_RUN"]).arg(tree));
    (ours, plain)
}
