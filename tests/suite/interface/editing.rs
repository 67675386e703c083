//! Each editor, and undo.

use super::*;
use crate::support::key::*;

/// Presses the keys on an option, writes the cache and returns the option's value in it.
fn after_keys(name: &str, keys: &str) -> Option<String> {
    let sandbox = configured(PLAIN);
    sandbox.open(&[]).ready().go_to(name).press(keys).press("w").exits(0);
    sandbox.cached("build", name)
}

#[test]
fn enter_and_space_toggle_and_step_through_choices() {
    assert_eq!(after_keys("APP_FAST", ENTER).unwrap(), "ON");
    assert_eq!(after_keys("APP_SAFE", " ").unwrap(), "OFF");
    assert_eq!(after_keys("APP_MODE", "\r\r").unwrap(), "small");
    assert_eq!(after_keys("APP_MODE", &[LEFT, LEFT].concat()).unwrap(), "large");
}

#[test]
fn a_text_field_has_the_emacs_keys() {
    assert_eq!(after_keys("APP_NAME", "i\x01\x04j\x06\x06\x0b\x02-\x05!\r").unwrap(), "je-l!");
    assert_eq!(after_keys("APP_NAME", &format!("\rxyz{ESC}")).unwrap(), "hello");
    assert_eq!(after_keys("APP_NAME", "\r\x15漢e\u{301}\r").unwrap(), "漢e\u{301}");
}

#[test]
fn a_list_is_edited_one_item_a_line() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("APP_TAGS").press("\r;c").sees(" 1  a").sees(" 2  b").sees(" 3  c");
    terminal.press(&format!("{UP}{UP}\x05x\rw")).exits(0);
    assert_eq!(sandbox.cached("build", "APP_TAGS").unwrap(), "ax;b;c");
}

#[test]
fn a_path_completes_and_says_whether_it_exists() {
    let sandbox = configured(PLAIN);
    sandbox.write("src/sockets/one", "");
    sandbox.write("src/sock.txt", "");
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("NET_DIR").press("\rso").sees("This path does not exist");
    terminal.press(TAB).sees("= sockets/").sees("This directory exists");
}

#[test]
fn a_paste_is_text_and_never_commands() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
    terminal
        .press(&paste("qd"))
        .go_to("APP_NAME")
        .press(ENTER)
        .press(&paste("a\nb"))
        .sees("it holds a newline");
    terminal
        .press(&paste(" q\n"))
        .press(ENTER)
        .go_to("APP_TAGS")
        .press(ENTER)
        .press(&paste("\nc\r\nd"));
    terminal.press("\rw").exits(0);
    assert_eq!(sandbox.cached("build", "APP_NAME").unwrap(), "hello q");
    assert_eq!(sandbox.cached("build", "APP_TAGS").unwrap(), "a;b;c;d");
}

#[test]
fn entries_are_added_and_deleted() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.press("aEXTRA=ON\r").sees_line(&["* EXTRA", "ON"]);
    terminal.press("aWHERE:path\r/opt\r").sees_line(&["* WHERE", "/opt"]);
    terminal.press("a=1\r").sees("name").press(ESC);
    terminal.go_to("APP_NAME").press("d").sees("APP_NAME is deleted").press("w").exits(0);
    let cache = sandbox.read("build/CMakeCache.txt");
    assert!(
        cache.contains("EXTRA:BOOL=ON")
            && cache.contains("WHERE:PATH=/opt")
            && !cache.contains("APP_NAME")
    );
}

#[test]
fn reset_gives_the_default_and_the_changed_panel_follows() {
    let sandbox = Sandbox::project(PLAIN);
    sandbox.configure(&["-DAPP_NAME=other"]).ok();
    let mut terminal = sandbox.open(&[]).ready();
    terminal.sees_line(&["Changed", "1"]).go_to("APP_NAME").sees("the default is hello");
    terminal.press("r").sees_line(&["* APP_NAME", "hello"]);
    terminal.press("c").sees("Configured in").no_longer_sees("Changed");
    assert_eq!(sandbox.cached("build", "APP_NAME").unwrap(), "hello");
}

#[test]
fn undo_reaches_back_across_a_configure() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("APP_FAST").press(" ").go_to("APP_MODE").press(" c").sees("Configured in");
    terminal.press("u").sees_line(&["* APP_MODE", "[medium]"]).sees("1 edit");
    terminal
        .press("u")
        .sees_line(&["* APP_FAST", "OFF"])
        .is_on("APP_FAST")
        .press("u")
        .sees("Nothing to undo");
    terminal.press("\x12g").exits(0);
    assert_eq!(sandbox.cached("build", "APP_FAST").unwrap(), "ON");
    assert_eq!(sandbox.cached("build", "APP_MODE").unwrap(), "medium");
}

#[test]
fn quitting_asks_only_about_unsaved_edits() {
    let sandbox = configured(PLAIN);
    let before = sandbox.read("build/CMakeCache.txt");
    sandbox.open(&[]).ready().go_to("APP_FAST").press("  q").exits(0);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("APP_FAST").press(" q").sees("1 unsaved edit: APP_FAST");
    terminal.press("n").no_longer_sees("Quit?").press("qy").exits(0).assert_restored();
    assert_eq!(sandbox.read("build/CMakeCache.txt"), before);
    assert!(!sandbox.path("build/.cmtui").exists());
}

#[test]
fn an_unavailable_option_comes_alive_with_no_configure() {
    let sandbox = configured(
        "include(CMakeDependentOption)
         option(USE_NET \"\" OFF)
         cmake_dependent_option(USE_PROXY \"\" ON USE_NET OFF)",
    );
    let mut terminal = sandbox.open(&[]).ready();
    terminal.sees_line(&["- USE_PROXY", "OFF", "unavailable: needs USE_NET = ON"]);
    terminal
        .go_to("USE_NET")
        .press(" ")
        .sees_line(&["~ USE_PROXY", "ON"])
        .sees("1 other option changed");
}

#[test]
fn a_long_burst_of_keys_arrives_whole() {
    let text = "x".repeat(3000);
    assert_eq!(after_keys("APP_NAME", &format!("i\x15{text}\r")).unwrap(), text);
}
