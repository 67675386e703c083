//! From the key `f` to fixes on the screen: `./dev bench fixes [BUILD_TREE...]`.
//!
//! A generated project of 10,000 options is always measured. In each configured build tree that is
//! given, every switch is flipped in turn, and timed if that leaves anything to fix.
//! Nothing is written to those trees.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/suite/support/mod.rs"]
mod support;

use std::path::Path;
use std::time::{Duration, Instant};

use support::{CMTUI, Sandbox, Terminal, key};

const OPTIONS: usize = 10_000;

fn open(sandbox: &Sandbox, tree: &Path) -> Terminal {
    let mut terminal = Terminal::spawn(sandbox.command(CMTUI).arg(tree), 160, 50);
    terminal.sees("enter edit").no_longer_sees("reading rules");
    terminal
}

/// Flips a switch, and back. If there was something to fix, how long `f` took, and whether its
/// budget ended the search.
fn time_fix(terminal: &mut Terminal, name: &str) -> Option<(Duration, bool)> {
    // The list of keys is a sign that the whole screen before it has arrived.
    terminal.go_to(name).press(" ?").sees("─ Keys ");
    terminal.press(key::ESC).no_longer_sees("─ Keys ");
    let start = Instant::now();
    terminal.press("f").until("an answer", |terminal| {
        let text = terminal.text();
        ["Fixes ─", "No fix is known", "Nothing to fix"].iter().any(|answer| text.contains(answer))
    });
    let (time, text) = (start.elapsed(), terminal.text());
    let timing = (!text.contains("Nothing to fix")).then(|| (time, text.contains("ran out of")));
    terminal.press(key::ESC).sees("enter edit");
    terminal.press("u").until("no edit", |terminal| !terminal.lines()[0].contains(" edit"));
    timing
}

fn report(what: &str, mut timings: Vec<(Duration, bool)>) {
    timings.sort();
    let at = |percent: usize| timings[(timings.len() - 1) * percent / 100].0.as_secs_f64() * 1e3;
    match timings.len() {
        0 => println!("{what}: nothing to fix"),
        count => println!(
            "{what}: {count} searches, median {:.1} ms, 90% {:.1} ms, slowest {:.1} ms, {} cut short",
            at(50),
            at(90),
            at(100),
            timings.iter().filter(|(_, cut_short)| *cut_short).count()
        ),
    }
}

/// Chains of 500 in which each option needs the next, or at every hundredth link one of the next
/// two, and rules out its counterpart in the following chain.
fn generated() -> Sandbox {
    let name = |index: usize| format!("CHAIN{:02}_LINK{:03}", index % OPTIONS / 500, index % 500);
    let mut text: String =
        (0..OPTIONS).map(|at| format!("option({} \"\" OFF)\n", name(at))).collect();
    for index in (0..OPTIONS).filter(|index| index % 500 != 499) {
        let (this, rival) = (name(index), name(index + 500));
        let needed = match index % 100 {
            0 => format!("({} OR {})", name(index + 1), name(index + 2)),
            _ => name(index + 1),
        };
        for broken in [format!("NOT {needed}"), rival] {
            text +=
                &format!("if({this} AND {broken})\n  message(FATAL_ERROR \"{this}\")\nendif()\n");
        }
    }
    let sandbox = Sandbox::project(&text);
    sandbox.configure(&[]).ok();
    sandbox
}

fn main() {
    let sandbox = generated();
    let mut terminal = open(&sandbox, &sandbox.path("build"));
    for (length, link) in [(3, 496), (50, 449), (499, 0)] {
        let names = (0..10).map(|chain| format!("CHAIN{chain:02}_LINK{link:03}"));
        let timings = names.filter_map(|name| time_fix(&mut terminal, &name)).collect();
        report(&format!("{OPTIONS} generated options, a chain of {length}"), timings);
    }
    for tree in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let path = Path::new(&tree).canonicalize().expect("a build tree");
        let listed = sandbox.cmtui(&["list", "--json", "-B", &path.to_string_lossy()]).report();
        let switches =
            listed.options().iter().filter(|o| o["type"] == "BOOL" && o["editable"] == true);
        let mut terminal = open(&sandbox, &path);
        let names = switches.filter_map(|option| option["name"].as_str());
        report(&tree, names.filter_map(|name| time_fix(&mut terminal, name)).collect());
    }
}
