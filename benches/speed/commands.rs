//! What is measured as whole commands: configuring, and discovery.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::support::{CMTUI, Run, Sandbox};
use crate::{in_turns, percentile};

fn time(command: &mut Command) -> Duration {
    let start = Instant::now();
    Run::of(command).ok();
    start.elapsed()
}

/// Returns the milliseconds of a plain re-configure.
pub fn configure(sandbox: &Sandbox, tree: &Path) -> f64 {
    let line =
        Run::of(sandbox.command(CMTUI).args(["export", "--name=x", "--format=args"]).arg(tree))
            .ok()
            .stdout;
    let words = shlex::split(&line).expect("a command line");
    let first = |program: &str, prefix: &[&str]| {
        let _ = fs::remove_dir_all(sandbox.path("new"));
        time(sandbox.command(program).args(prefix).args(&words[1..]).args(["-B", "new"]))
    };
    let (ours, plain) = in_turns(3, || first(CMTUI, &["configure"]), || first("cmake", &[]));
    println!("  first configure  {ours:.0} ms, cmake {plain:.0} ms: {:.2}x", ours / plain);

    // An entry changes each time, as it does when a user configures.
    let again = |program: &'static str, prefix: &'static [&'static str]| {
        let mut run = 0;
        move || {
            run += 1;
            time(
                sandbox
                    .command(program)
                    .args(prefix)
                    .arg(tree)
                    .arg(format!("-DBENCHMARK_RUN={run}")),
            )
        }
    };
    let (ours, plain) = in_turns(9, again(CMTUI, &["configure"]), again("cmake", &[]));
    println!("  re-configure     {ours:.0} ms, cmake {plain:.0} ms: {:.2}x", ours / plain);
    time(sandbox.command(CMTUI).args(["configure", "-UBENCHMARK_RUN"]).arg(tree));
    plain
}

/// All of `cmtui check`: reading the cache, the walk, and resolving.
pub fn discovery(sandbox: &Sandbox, tree: &Path, reconfigure: f64) {
    let times = (0..11).map(|_| time(sandbox.command(CMTUI).arg("check").arg(tree))).collect();
    let median = percentile(times, 50);
    println!("  discovery        {median:.0} ms: {:.2} of a re-configure", median / reconfigure);
}
