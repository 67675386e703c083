//! What a newcomer to a large project sees: its panels, and the words on them.

mod panels;
mod words;

use crate::support::{Report, Sandbox};

/// `count` options, whose names have a number in place of `#`.
fn options(pattern: &str, count: usize) -> String {
    let name = |index: usize| pattern.replace('#', &format!("N{index:02}"));
    (0..count).map(|index| format!("option({} \"\" OFF)\n", name(index))).collect()
}

/// `group` or `group > heading`.
#[track_caller]
fn place(report: &Report, name: &str) -> String {
    let option = report.option(name);
    let parts = ["group", "heading"].into_iter().filter_map(|field| option[field].as_str());
    parts.collect::<Vec<_>>().join(" > ")
}

fn configured(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::project(fixture);
    sandbox.configure(&[]).ok();
    sandbox
}
