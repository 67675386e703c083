//! Caches as they turn up in real build trees.

use std::fs;

use super::PROJECT;
use crate::support::Sandbox;

const CACHE: &str = "build/CMakeCache.txt";

/// A configured tree whose cache has these lines too.
fn with_lines(lines: &[u8]) -> Sandbox {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&[]).ok();
    sandbox.write(CACHE, [&fs::read(sandbox.path(CACHE)).unwrap(), lines].concat());
    sandbox
}

#[test]
fn odd_entries_are_listed_and_survive_an_edit_of_another() {
    let lines: [&[u8]; 5] = [
        b"//caf\xe9\nLATIN:STRING=\xe9t\xe9\n",
        b"\"a:b\":STRING=x=y;z\\#\n",
        b"C++ x.y-z:STRING='two  '\n",
        b"MY_NAME:STRING=\"q\"\n",
        b"LOOSE:UNINITIALIZED=1\n",
    ];
    let sandbox = with_lines(&[&lines.concat()[..], b"BARE=2\n"].concat());
    let report = sandbox.check(&[]);
    assert_eq!(
        ["LATIN", "a:b", "C++ x.y-z", "MY_NAME", "LOOSE", "BARE"].map(|name| report.value(name)),
        ["\u{fffd}t\u{fffd}", "x=y;z\\#", "two  ", "\"q\"", "1", "2"]
    );
    sandbox.on_tree("configure", &["-DNAME=new", "-DDATA=/filled"]).ok();
    assert_eq!([sandbox.entry("NAME"), sandbox.entry("DATA")], ["new", "/filled"]);
    let after = fs::read(sandbox.path(CACHE)).unwrap();
    assert!(lines.iter().all(|line| after.windows(line.len()).any(|window| window == *line)));
}

#[test]
fn crlf_reads_the_same() {
    let sandbox = with_lines(b"//Two\n//\\nlines\nX:STRING=\n");
    let before = sandbox.check(&[]).0;
    sandbox.write(CACHE, sandbox.read(CACHE).replace('\n', "\r\n"));
    assert_eq!(sandbox.check(&[]).0, before);
    assert_eq!(sandbox.check(&[]).option("X")["help"], "Two\nlines");
}

#[test]
fn bools_have_many_spellings_and_a_value_may_lie_outside_its_choices() {
    let sandbox = with_lines(
        b"A:BOOL=1\nB:BOOL=yes\nC:BOOL=True\nD:BOOL=D-NOTFOUND\nE:STRING=z\nE-STRINGS:INTERNAL=x;y\n",
    );
    let report = sandbox.on_tree("check", &["--json"]).ok().report();
    assert_eq!(
        ["A", "B", "C", "D", "E"].map(|name| report.value(name)),
        ["ON", "ON", "ON", "OFF", "z"]
    );
    sandbox.on_tree("configure", &["-DFAST=ON"]).ok();
    assert_eq!(["B", "D", "E"].map(|name| sandbox.entry(name)), ["yes", "D-NOTFOUND", "z"]);
}

#[test]
fn a_corrupt_cache_is_named_with_its_line_and_left_alone() {
    let sandbox = Sandbox::project(PROJECT);
    let corrupt = "A:BOOL=ON\n\n<<<<<<< HEAD\n";
    sandbox.write(CACHE, corrupt);
    sandbox
        .on_tree("configure", &[])
        .exits(2)
        .says("CMakeCache.txt is corrupt: line 3")
        .says("<<<<<<< HEAD");
    assert_eq!(sandbox.read(CACHE), corrupt);
}

#[test]
fn an_empty_cache_needs_the_source_tree_named() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(CACHE, "");
    sandbox.cmtui(&["configure", "build"]).exits(2).says("does not name its source tree");
    sandbox.on_tree("configure", &[]).ok();
}

#[test]
fn a_cache_past_the_limit_is_refused_unread() {
    let sandbox = with_lines(b"");
    fs::File::options().write(true).open(sandbox.path(CACHE)).unwrap().set_len(257 << 20).unwrap();
    sandbox.on_tree("list", &[]).exits(2).says("larger than the limit of 256 MiB");
}

#[test]
fn a_moved_build_tree_is_explained() {
    let sandbox = with_lines(b"");
    fs::rename(sandbox.path("build"), sandbox.path("moved")).unwrap();
    sandbox
        .cmtui(&["configure", "moved"])
        .exits(2)
        .says("was moved or copied from")
        .says("--fresh");
    sandbox.cmtui(&["configure", "moved", "--fresh"]).ok();
}

#[test]
fn a_source_tree_that_is_gone_is_explained() {
    let sandbox = with_lines(b"");
    fs::remove_dir_all(sandbox.path("src")).unwrap();
    sandbox.cmtui(&["list", "build"]).exits(2).says("src, is gone");
}

#[test]
fn a_cmake_that_is_gone_is_replaced_by_the_one_on_path() {
    let sandbox = with_lines(b"CMAKE_COMMAND:INTERNAL=/gone/bin/cmake\n");
    sandbox.on_tree("configure", &["-DFAST=ON"]).ok();
    assert_ne!(sandbox.entry("CMAKE_COMMAND"), "/gone/bin/cmake");
}

#[test]
fn a_value_that_cmake_would_cut_is_refused() {
    let sandbox = with_lines(b"");
    let before = sandbox.read(CACHE);
    sandbox.on_tree("configure", &["-DNAME=a\nb"]).exits(1).says("newline").says("--force");
    assert_eq!(sandbox.read(CACHE), before);
    sandbox.on_tree("configure", &["-DNAME=a\nb", "--force"]).ok().says("truncating");
    assert_eq!(sandbox.entry("NAME"), "a");
}
