//! The main job on a project that was not written for cmtui.

use super::*;
use crate::support::Run;
use crate::support::key::*;

#[test]
#[ignore = "needs googletest's sources and a C++ compiler: ./dev test runs it"]
fn edit_configure_and_export() {
    let sources = std::env::var("CMTUI_TEST_GOOGLETEST").unwrap_or("/usr/src/googletest".into());
    let sandbox = Sandbox::empty();
    Run::of(sandbox.command("cmake").args(["-E", "copy_directory", &sources, "src"])).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.sees("New build tree").press("c").sees("Configured in");
    terminal.go_to("INSTALL_GTEST").press(" ").sees_line(&["* INSTALL_GTEST", "OFF"]);
    terminal.go_to("gtest_build_samples").press(ENTER).sees_line(&["* gtest_build_samples", "ON"]);
    terminal.press("c").sees("Configured in").no_longer_sees("2 edits");
    terminal.press(&format!("xsamples{ENTER}")).sees("Wrote preset samples").press("q").exits(0);

    let presets: serde_json::Value =
        serde_json::from_str(&sandbox.read("src/CMakeUserPresets.json")).unwrap();
    let mut names: Vec<_> =
        presets["configurePresets"][0]["cacheVariables"].as_object().unwrap().keys().collect();
    names.sort();
    assert_eq!(names, ["INSTALL_GTEST", "gtest_build_samples"]);
    sandbox.cmake(&["-S", "src", "--preset", "samples", "-B", "again"]).ok();
    assert_eq!(sandbox.cached("again", "INSTALL_GTEST").unwrap(), "OFF");
    assert_eq!(sandbox.cached("again", "gtest_build_samples").unwrap(), "ON");

    let report = sandbox.check(&[]);
    assert_eq!(report.option("gtest_build_samples")["group"], "googletest");
    assert_eq!(report.options().last().unwrap()["group"], "CMake");
}
