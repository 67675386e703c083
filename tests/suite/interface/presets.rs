//! A first run, applying presets, and the export dialog.

use super::*;
use crate::support::CMTUI;
use crate::support::key::*;

const PRESETS: &str = r#"{"version": 3, "configurePresets": [
  {"name": "quick", "displayName": "Fast and loose", "binaryDir": "${sourceDir}/out/quick",
   "cacheVariables": {"APP_FAST": true, "APP_MODE": "large"}},
  {"name": "tiny", "cacheVariables": {"APP_MODE": "small"}}]}"#;

#[test]
fn a_first_run_offers_a_generator_and_a_build_type_and_writes_nothing_until_asked() {
    let sandbox = Sandbox::project(PLAIN);
    let mut terminal = sandbox.open(&[]);
    terminal
        .sees("Generator")
        .press(&[DOWN, RIGHT, RIGHT].concat())
        .sees_line(&["Build type", "Release"]);
    terminal.press(ENTER).sees("APP_FAST").sees("1 edit");
    assert!(!sandbox.path("build").exists());
    terminal.press("g").exits(0);
    assert_eq!(sandbox.cached("build", "CMAKE_BUILD_TYPE").unwrap(), "Release");
}

#[test]
fn a_first_run_offers_the_presets_and_takes_the_build_tree_from_the_chosen_one() {
    let sandbox = Sandbox::project(PLAIN);
    sandbox.write("src/CMakePresets.json", PRESETS);
    let mut terminal = Terminal::spawn(sandbox.command(CMTUI).arg("src"), 120, 32);
    terminal
        .sees_line(&["> quick", "Fast and loose"])
        .press(ENTER)
        .sees("Applied preset quick")
        .press("g")
        .exits(0);
    assert_eq!(sandbox.cached("src/out/quick", "APP_MODE").unwrap(), "large");
}

#[test]
fn a_preset_is_previewed_then_applied_as_one_undo_step_and_exports_inherit_from_it() {
    let sandbox = configured(PLAIN);
    sandbox.write("src/CMakePresets.json", PRESETS);
    let mut terminal = sandbox.open(&[]).ready();
    terminal
        .press("p")
        .sees("APP_FAST to ON (was OFF)")
        .press(DOWN)
        .sees("APP_MODE to small (was medium)");
    terminal.press(UP).press(ENTER).sees("2 edits").sees("(preset quick)");
    terminal.press("u").no_longer_sees("edits").press("\x12").go_to("APP_SAFE").press(" x");
    terminal.sees("\"inherits\": \"quick\"").sees("\"APP_SAFE\"").no_longer_sees("\"APP_FAST\"");
}

#[test]
fn export_asks_before_it_replaces_a_preset() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.press("x\r").sees("Wrote preset cmtui");
    let first = sandbox.read("src/CMakeUserPresets.json");
    terminal
        .go_to("APP_FAST")
        .press(" x\r")
        .sees("Replace the preset?")
        .press("n")
        .no_longer_sees("Replace the preset?");
    assert_eq!(sandbox.read("src/CMakeUserPresets.json"), first);
    terminal.press("\t").sees("\"APP_NAME\"").press("\ry").sees("Wrote preset cmtui");
    assert!(sandbox.read("src/CMakeUserPresets.json").contains("APP_NAME"));
}
