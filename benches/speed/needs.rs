//! How soon a new tree shows what is missing, beside its first good configure.

use std::path::Path;
use std::time::Instant;

use crate::in_turns;
use crate::support::{CMTUI, Sandbox, Terminal};

const RUNS: usize = 3;
const MOST_PLANS: usize = 2;

pub fn first_sight(source: &Path) {
    let sandbox = Sandbox::empty();
    let source = source.to_str().expect("a path in UTF-8");
    let tree = ["-S", source, "-B", "build", "-G", "Ninja"];
    let (mut plan, mut certain) = (Vec::<String>::new(), 0);
    // A search can hide behind an earlier one for the same thing, and shows once that is avoided.
    for round in 0..MOST_PLANS {
        let command = ["check", "--json", "--probe"].into_iter().chain(tree);
        let command: Vec<&str> = command.chain(plan.iter().map(String::as_str)).collect();
        let report = sandbox.cmtui(&command).report();
        let count = report.conflicts().iter().filter(|one| one["certainty"] == "certain").count();
        if count == 0 {
            break;
        } else if round == 0 {
            certain = count;
        }
        let changes = report.0["plan"].as_object().into_iter().flatten();
        plan.extend(
            changes.filter_map(|(name, value)| Some(format!("-D{name}={}", value.as_str()?))),
        );
    }
    let arguments: Vec<&str> = tree.into_iter().chain(plan.iter().map(String::as_str)).collect();
    assert!(certain > 0, "{source} misses nothing here");
    let shown = || {
        let mut terminal = Terminal::spawn(sandbox.command(CMTUI).args(tree), 120, 40);
        let header = format!(" {certain} conflict");
        terminal.until("every conflict", |now| now.lines()[0].contains(&header));
        let elapsed = terminal.started.elapsed();
        terminal.press("q").exits(0);
        elapsed
    };
    let configured = || {
        let start = Instant::now();
        sandbox.cmake(&arguments).ok();
        let elapsed = start.elapsed();
        std::fs::remove_dir_all(sandbox.path("build")).expect("a build tree");
        elapsed
    };
    let (ours, theirs) = in_turns(RUNS, shown, configured);
    println!("  all {certain} conflicts on screen   {ours:.0} ms");
    println!("    first good configure   {theirs:.0} ms: {:.2}x its time", ours / theirs);
}
