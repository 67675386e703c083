//! How soon a new tree shows what is missing, beside its first good configure.

use std::path::Path;
use std::time::Instant;

use crate::in_turns;
use crate::support::{CMTUI, Sandbox, Terminal};

const RUNS: usize = 5;

pub fn first_sight(source: &Path) {
    let sandbox = Sandbox::empty();
    let source = source.to_str().expect("a path in UTF-8");
    let tree = ["-S", source, "-B", "build", "-G", "Ninja"];
    let report = sandbox.cmtui(&[&["check", "--json", "--probe"][..], &tree].concat()).report();
    let certain = report.conflicts().iter().filter(|one| one["certainty"] == "certain").count();
    let plan = report.0["plan"].as_object().into_iter().flatten();
    let plan: Vec<String> =
        plan.filter_map(|(name, value)| Some(format!("-D{name}={}", value.as_str()?))).collect();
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
