//! Getting about: keys, search, the mouse, the palette and pins.

use super::*;
use crate::support::CMTUI;
use crate::support::key::*;

#[test]
fn the_cursor_runs_on_from_group_to_group() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.is_on("APP_FAST").press("j\x0e").is_on("APP_NAME").press("\x1b[F").is_on("APP_TAGS");
    terminal
        .press(DOWN)
        .is_on("NET_DIR")
        .press("k")
        .is_on("APP_TAGS")
        .press("\x1b[H")
        .is_on("APP_FAST");
    terminal.press(TAB).is_on("NET_DIR").no_longer_sees("NET_TRACE").press("t").sees("NET_TRACE");
    terminal.press("\x1b[Z").is_on("APP_FAST").press("\x04").is_on("APP_TAGS");
}

#[test]
fn search_is_fuzzy_over_names_help_and_values_and_reaches_advanced_options() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("ntipv").is_on("NET_IPV6").go_to("every index").is_on("APP_SAFE");
    terminal.go_to("medium").is_on("APP_MODE").go_to("net_trace").is_on("NET_TRACE");
    terminal
        .go_to("APP_")
        .is_on("APP_FAST")
        .press("n")
        .is_on("APP_MODE")
        .press("N")
        .is_on("APP_FAST");
    terminal.go_to("zzzz").sees("Nothing matches zzzz");
}

#[test]
fn an_exact_name_wins_over_longer_ones() {
    let sandbox = configured(
        "option(A_SSL_X \"\" ON)\noption(SSL_EXTRA \"\" ON)\noption(SSL \"\" ON)\noption(ssl \"\" ON)",
    );
    sandbox.open(&[]).ready().go_to("SSL").is_on("SSL").go_to("ssl").is_on("ssl");
}

#[test]
fn the_mouse_picks_groups_rows_values_and_commands() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.click("APP_MODE", "large").sees_line(&["* APP_MODE", "[large]"]);
    terminal.click("APP_FAST", "OFF").sees_line(&["* APP_FAST", "ON"]);
    terminal.press("\x1b[<65;50;5M").is_on("APP_SAFE");
    terminal.click("NET ", "NET").is_on("NET_DIR").click("NET_IPV6", "NET_IPV6").is_on("NET_IPV6");
    terminal.click("q quit", "q quit").click("write and quit", "write and quit").exits(0);
    assert_eq!(sandbox.cached("build", "APP_MODE").unwrap(), "large");
}

#[test]
fn the_palette_runs_commands_by_name_and_the_help_lists_them() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.press(":advanced\r").sees("Advanced options are shown");
    terminal
        .press("?")
        .sees_line(&["shift-tab", "Previous group"])
        .press("\x1b[F")
        .sees("would conflict");
    terminal.press("qh").sees("BOOL in APP, declared at CMakeLists.txt:3");
}

#[test]
fn pins_last_from_run_to_run() {
    let sandbox = configured(PLAIN);
    sandbox.open(&[]).ready().go_to("NET_TRACE").press("*").sees("Pinned").press("q").exits(0);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.click("Pinned", "Pinned").is_on("NET_TRACE").press("*").no_longer_sees("Pinned");
}

#[cfg(unix)]
#[test]
fn the_declaration_opens_in_the_editor_which_gets_the_keyboard() {
    let sandbox = configured(PLAIN);
    sandbox.write(
        "edit.sh",
        "echo \"editing $1 ${2##*/}\"; read -r name; echo \"option($name \\\"\\\" ON)\" >> \"$2\"",
    );
    let mut command = sandbox.command(CMTUI);
    let mut terminal =
        Terminal::spawn(command.arg("build").env("EDITOR", "sh edit.sh"), 120, 32).ready();
    terminal.go_to("APP_SAFE").press("o").sees("editing +4 CMakeLists.txt").assert_restored();
    terminal.press("APP_ADDED\r").sees_line(&["APP_ADDED", "ON"]).is_on("APP_SAFE");
}
