//! What is drawn, at each size.

use super::demo::open_demo;
use super::*;
use crate::support::key::*;

/// The screen without its header, which names this machine's generator and CMake.
fn body(terminal: &Terminal) -> String {
    terminal.lines()[1..].iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

#[test]
fn the_plugin_panel_at_80_by_24() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 80, 24);
    terminal.go_to("BUILD_PLUGIN_AUDIT").press(LEFT).go_to("BUILD_PLUGIN_ROCKS").press(LEFT);
    terminal.go_to("BUILD_PLUGIN_ZSTD").press(LEFT).sees("stays STATIC");
    insta::assert_snapshot!(body(&terminal));
}

#[test]
fn the_groups_fold_into_tabs_when_the_terminal_narrows() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.sees("Groups").resize(80, 24).sees("[APP 5] NET 2").no_longer_sees("Groups");
    terminal
        .resize(30, 6)
        .sees("Terminal too small: 30x6")
        .resize(160, 50)
        .sees("Groups")
        .is_on("APP_FAST");
}

#[test]
fn every_dialog_draws_at_every_small_size() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("EMBEDDED").press(" ").go_to("DATA_DIR");
    let dialogs = [
        "j",
        "/a",
        "i",
        "i\x0c;;;;;;;",
        "a",
        "x",
        ":",
        "C",
        "T",
        "?",
        "h",
        "l",
        "e",
        "f",
        "q",
        "c",
    ];
    for keys in dialogs {
        terminal.press(keys);
        for (cols, rows) in [(40, 12), (110, 12), (41, 30), (39, 11)] {
            let marker = if cols < 40 { "too small" } else { " cmtui " };
            terminal.raw.clear();
            terminal
                .resize(cols, rows)
                .until("a new frame", |t| t.raw.windows(4).any(|w| w == b"\x1b[2J"));
            terminal.sees(marker);
        }
        terminal.press(ESC);
    }
    terminal.resize(2, 2).press("qy").exits(0);
}

#[test]
fn long_names_are_never_clipped_to_look_alike() {
    let stem = "VERY_LONG_".repeat(8);
    let sandbox =
        configured(&format!("option({stem}A_{stem} \"\" ON)\noption({stem}B_{stem} \"\" ON)"));
    let mut terminal = sandbox.open(&[]).ready();
    terminal.resize(80, 24).no_longer_sees("Groups").sees("_A_").sees("_B_");
}

#[test]
fn wide_and_combining_characters_keep_the_columns_straight() {
    let sandbox = configured(
        "set(T_A 漢字 CACHE STRING first)\nset(T_B e\u{301}e\u{301} CACHE STRING second)\nset(T_C abcde CACHE STRING third)\nadd_definitions(${T_A} ${T_B} ${T_C})",
    );
    let mut terminal = sandbox.open(&[]).ready();
    let columns = [("T_A", "first"), ("T_B", "second"), ("T_C", "third")]
        .map(|(name, help)| terminal.position(name, help).0);
    assert_eq!(columns, [columns[0]; 3]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = configured(
        r#"string(ASCII 27 esc)
           string(ASCII 7 bell)
           set(evil "${esc}]0;owned${bell}")
           set(T_VALUE "${evil}" CACHE STRING "help ${evil}")
           set("T_${evil}" x CACHE STRING "")
           message(STATUS "${evil}")"#,
    );
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("T_VALUE").press("i").sees(r"= \x1b]0;owned\x07").press(ESC);
    terminal
        .press("h")
        .sees("Details")
        .press("qc")
        .sees("Configured in")
        .press("l")
        .sees(r"-- \x1b]0;owned");
    terminal.press("qq").exits(0);
    assert!(!terminal.raw.contains(&7) && !terminal.raw.windows(2).any(|pair| pair == b"\x1b]"));
    for command in ["list", "configure"] {
        assert!(
            !sandbox.on_tree(command, &[]).ok().says("owned").text().contains(['\x1b', '\x07'])
        );
    }
}

#[test]
fn packages_are_listed_by_package() {
    let sandbox = configured(
        "find_path(ALPHA_INCLUDE_DIR nope.h)\nfind_library(ALPHA_LIBRARY nope)\nfind_package(Beta QUIET CONFIG)",
    );
    let mut terminal = sandbox.open(&[]).ready();
    terminal.sees("> Packages").is_on("ALPHA_INCLUDE_DIR").press("jj").is_on("Beta_DIR");
    terminal.sees_line(&["ALPHA_LIBRARY", "not found"]).sees("│   Beta");
}

#[test]
fn a_hundred_thousand_entries_open_and_scroll() {
    let sandbox = configured("");
    let entries: String =
        (0..100_000).map(|index| format!("BULK_{index:06}:STRING=v{index}\n")).collect();
    sandbox.write("build/CMakeCache.txt", sandbox.read("build/CMakeCache.txt") + &entries);
    sandbox.open(&[]).is_on("BULK_000000").press("\x1b[F").sees_line(&["BULK_099999", "v99999"]);
}
