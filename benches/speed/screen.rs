//! What is measured through a pseudo-terminal: the first screen, key presses and idling.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::support::{CMTUI, Sandbox, Terminal};
use crate::{in_turns, percentile};

const RUNS: usize = 21;
const PRESSES: usize = 600;
const TOGGLES: usize = 300;

/// The sum over all threads of the numbers on those lines of /proc's status that hold `field`.
fn status(terminal: &Terminal, field: &str, threads: usize) -> u64 {
    let tasks =
        fs::read_dir(format!("/proc/{}/task", terminal.pid())).into_iter().flatten().flatten();
    let text: String = tasks
        .take(threads)
        .filter_map(|task| fs::read_to_string(task.path().join("status")).ok())
        .collect();
    let lines = text.lines().filter(|line| line.contains(field));
    lines.filter_map(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok()).sum()
}

fn peak_megabytes(terminal: &Terminal) -> f64 {
    status(terminal, "VmHWM", 1) as f64 / 1024.0
}

/// Both programs draw their footer after their options.
fn open(sandbox: &Sandbox, program: &str, tree: &Path, footer: &str) -> (Terminal, Duration) {
    let mut terminal = Terminal::spawn(sandbox.command(program).arg(tree), 120, 40);
    terminal.sees(footer);
    let elapsed = terminal.written - terminal.started;
    (terminal, elapsed)
}

pub fn first_screen(sandbox: &Sandbox, tree: &Path, with_ccmake: bool) {
    let (mut first, mut later, mut theirs) = (0.0, 0.0, 0.0);
    let cmtui = || {
        let (mut terminal, elapsed) = open(sandbox, CMTUI, tree, "? help");
        first = peak_megabytes(&terminal);
        later = peak_megabytes(terminal.no_longer_sees("reading rules"));
        elapsed
    };
    let ccmake = || {
        let opened = with_ccmake.then(|| open(sandbox, "ccmake", tree, "[t] Toggle advanced"));
        theirs = opened.as_ref().map_or(0.0, |(terminal, _)| peak_megabytes(terminal));
        opened.map(|(_, elapsed)| elapsed).unwrap_or_default()
    };
    let (ours, other) = in_turns(if with_ccmake { RUNS } else { 7 }, cmtui, ccmake);
    println!("  first screen   {ours:.1} ms, {first:.1} MB ({later:.1} MB once discovery is done)");
    if with_ccmake {
        println!("    ccmake       {other:.1} ms, {theirs:.1} MB: {:.2}x its time", ours / other);
    }
}

/// Goes down the options, changing each one and undoing that. Then leaves cmtui alone, once it has
/// probed.
pub fn keys(sandbox: &Sandbox, tree: &Path, reconfigure: Option<f64>) {
    let (mut terminal, _) = open(sandbox, CMTUI, tree, "? help");
    terminal.no_longer_sees("reading rules");
    let press = |key: &str| {
        terminal.raw.clear();
        let start = Instant::now();
        terminal.press(key).until("a frame", |t| t.raw.len() > 8);
        terminal.written - start
    };
    let times: Vec<Duration> =
        [" ", "u", "j"].into_iter().cycle().take(PRESSES).map(press).collect();
    let (median, worst) = (percentile(times.clone(), 50), percentile(times, 99));
    let share = reconfigure.map(|whole| format!(": 1/{:.0} of a re-configure", whole / worst));
    println!(
        "  key to frame   {median:.2} ms, 99th percentile {worst:.2} ms{}",
        share.unwrap_or_default()
    );

    terminal.quiet_for(Duration::from_secs(1)).no_longer_sees("probing");
    let switches = |pause: u64| {
        std::thread::sleep(Duration::from_millis(pause));
        status(&terminal, "ctxt_switches", usize::MAX)
    };
    let before = switches(200);
    println!("  idle           {} wake-ups in 2 s", switches(2000).saturating_sub(before));
}

/// Changes options with pauses between, in which all background work starts.
pub fn growth(sandbox: &Sandbox, tree: &Path) {
    let (mut terminal, _) = open(sandbox, CMTUI, tree, "? help");
    let mut after = |toggles: usize| {
        for keys in [" ", " j"].into_iter().cycle().take(toggles) {
            terminal.press(keys).quiet_for(Duration::from_millis(80));
        }
        terminal.no_longer_sees("reading rules").quiet_for(Duration::from_secs(1));
        terminal.no_longer_sees("probing").quiet_for(Duration::from_secs(1));
        status(&terminal, "VmRSS", 1) as f64 / 1024.0
    };
    let [_, first, last] = [0, 1, TOGGLES - 1].map(&mut after);
    let times = last / first;
    println!(
        "  memory         {first:.0} MB after one edit, {last:.0} MB after {TOGGLES}: {times:.2}x"
    );
}
