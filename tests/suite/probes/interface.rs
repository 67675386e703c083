//! Probing in the background, the Needs panel and its keys.

use super::Machine;
use super::remedies::THREE_MISSING;
use crate::support::{CMTUI, Run, key};

const MAKE: [&str; 2] = ["-G", "Unix Makefiles"];
const NEEDS_FROB: &str =
    "option(WITH_FROB \"\" ON)\nif(WITH_FROB)\nfind_package(Frob REQUIRED)\nendif()";

#[test]
fn the_panel_lists_the_needs_and_one_key_clears_all_in_one_undo_step() {
    let machine = Machine::with(THREE_MISSING);
    machine.install("Extra", "3.1", "");
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("3 conflicts").no_longer_sees("probing").press(key::BACK_TAB);
    terminal.sees_line(&["!", "Printer", "missing, required", "no PrinterConfig.cmake"]);
    terminal.sees_line(&["Extra", "found", "3.1"]).sees("Required, because of");
    terminal.press("F").sees("WITH_USB: ON").sees("clears: needs Printer").press(key::ENTER);
    terminal
        .sees("3 edits")
        .sees("3 conflicts cleared")
        .press("u")
        .sees_line(&["cmtui", "3 conflicts"]);
    terminal.press("F\rg").exits(0);
    assert_eq!(machine.cached("build", "WITH_CHANNELS").as_deref(), Some("ON"));
    assert!(machine.is_tidy());
}

#[test]
fn what_an_edit_would_need_is_known_before_it_is_made() {
    let machine = Machine::with(&NEEDS_FROB.replace("ON", "OFF"));
    machine.interface(&MAKE).sees("ON would cause a conflict: needs Frob");
}

#[test]
fn an_edit_that_changes_a_question_has_it_asked_anew() {
    let machine = Machine::with(
        "option(RECENT \"\" OFF)\nset(least 1)\nif(RECENT)\nset(least 2)\nendif()\nfind_package(Frob ${least} REQUIRED)",
    );
    machine.install("Frob", "1.5", "");
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("RECENT").press(" ").sees("1 conflict").sees("version 1.5 is there");
    terminal.press(" ").sees("1 conflict cleared");
}

#[test]
fn one_key_probes_again_and_a_configure_is_not_refused_on_an_old_answer() {
    let machine = Machine::with(NEEDS_FROB);
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("1 conflict");
    machine.install("Frob", "1", "");
    terminal.press("P").sees("nothing that is required is missing").no_longer_sees("1 conflict");
    std::fs::remove_dir_all(machine.path("usr")).unwrap();
    terminal.press("P").sees("1 still missing").sees("1 conflict");
    machine.install("Frob", "1", "");
    terminal.press("g").exits(0);
}

#[test]
fn the_flag_and_the_setting_keep_it_from_probing_until_asked() {
    for (setting, flags) in [("probe = false", &MAKE[..]), ("", &["--no-probe", MAKE[0], MAKE[1]])]
    {
        let machine = Machine::with(NEEDS_FROB).unfenced();
        machine.write("config/cmtui/config.toml", setting);
        machine.install("Frob", "1", "file(APPEND @/asked x)");
        let mut terminal = machine.interface(flags);
        terminal.sees("WITH_FROB").no_longer_sees("reading rules").press(key::BACK_TAB);
        terminal.sees_line(&["Frob", "not known, required"]);
        assert!(!terminal.text().contains("probing") && !machine.path("asked").exists());
        terminal.press("P").sees_line(&["Frob", "found, required"]);
    }
}

#[test]
fn keys_work_while_a_probe_hangs_and_quitting_ends_it() {
    let machine = Machine::with(NEEDS_FROB).unfenced();
    machine.install(
        "Frob",
        "1",
        "execute_process(COMMAND sh -c \"echo $$ > @/pid; exec sleep 600\")",
    );
    let mut terminal = machine.interface(&MAKE);
    let pid = || std::fs::read_to_string(machine.path("pid")).unwrap_or_default();
    terminal.sees("probing").press(" ").sees("1 edit").press("u");
    while pid().is_empty() {
        std::thread::yield_now();
    }
    terminal.press("q").exits(0);
    let state = std::fs::read_to_string(format!("/proc/{}/stat", pid().trim())).unwrap_or_default();
    assert!(machine.is_tidy() && (state.is_empty() || state.contains(") Z")), "{state}");

    let mut command = machine.program(CMTUI, &["check", "--probe", "-S", "src", "-B", "build"]);
    Run::of(command.env("CMTUI_PROBE_TIMEOUT", "3")).ok().says("not known: Frob: the probe hung");
}

#[test]
fn after_a_failed_configure_the_rest_of_what_is_missing_shows_too() {
    let machine = Machine::with(THREE_MISSING);
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("3 conflicts").press("cy").sees("The configure failed: 1 error");
    terminal.sees("Also missing: some_usb.h, typeset-it");
}
