//! The examples in the manual.

use super::PROJECT;
use crate::support::{Run, Sandbox};

/// The contents of a page's code blocks.
fn examples(page: &str) -> Vec<&str> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1).collect()
}

#[track_caller]
fn run(sandbox: &Sandbox, line: &str) -> Run {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["cmtui", ref args @ ..] => sandbox.cmtui(args).ok(),
        ["cmake", ref args @ ..] => sandbox.cmake(args).ok(),
        _ => panic!("{line}"),
    }
}

#[test]
fn presets_page() {
    let [presets, commands, exported] = examples(include_str!("../../../docs/presets.md"))[..]
    else {
        panic!("an example was added or removed")
    };
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write("src/CMakePresets.json", presets);
    commands.lines().for_each(|line| drop(run(&sandbox, line)));
    assert_eq!(sandbox.user_preset("fast"), exported.parse::<serde_json::Value>().unwrap());
    assert_eq!(sandbox.cached("src/build/fast", "FAST").unwrap(), "ON");
}

#[test]
fn rule_file_page() {
    let [rules, session] = examples(include_str!("../../../docs/rule-file.md"))[..] else {
        panic!("an example was added or removed")
    };
    let sandbox = Sandbox::project(super::rule_file::PROJECT);
    sandbox.configure(&[]).ok();
    sandbox.write("src/cmtui.toml", rules);
    let (command, output) = session.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
    assert_eq!(run(&sandbox, command).stdout, output);
    sandbox.on_tree("check", &["-DHTTP3=ON", "-DTINY=ON"]).exits(1).says("no room for TLS");
}
