//! No edit is refused, and those that do not hold are named.

use crate::support::{Sandbox, key};

#[test]
fn an_entry_that_the_project_overwrites_can_be_edited_and_saved() {
    let sandbox = Sandbox::project(r#"set(FIXED ours CACHE STRING "" FORCE)"#);
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.go_to("FIXED").sees_line(&["FIXED", "overwritten by the project"]);
    terminal.press(&format!("i{}mine\r", key::CLEAR)).sees("your edit is kept").press("w").exits(0);
    assert_eq!(sandbox.cached("build", "FIXED").as_deref(), Some("mine"));
    sandbox
        .open(&[])
        .sees("FIXED")
        .press("g")
        .exits(0)
        .sees("did not hold: FIXED is ours, not mine");
}

#[test]
fn a_prefix_that_the_project_gave_a_default_is_the_users_to_change() {
    let sandbox = Sandbox::project(
        r#"if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
          set(CMAKE_INSTALL_PREFIX /opt/theirs CACHE PATH "" FORCE)
        endif()"#,
    );
    sandbox.on_tree("configure", &[]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.go_to("CMAKE_INSTALL_PREFIX").press(&format!("i{}/opt/mine\rg", key::CLEAR)).exits(0);
    assert!(!terminal.text().contains("did not hold"));
    assert_eq!(sandbox.cached("build", "CMAKE_INSTALL_PREFIX").as_deref(), Some("/opt/mine"));
}

const SHADOWED: &str = r#"
    option(WITH_GADGET "" OFF)
    find_program(GADGET no-such-gadget)
    if(NOT GADGET)
      set(WITH_GADGET OFF)
    endif()"#;

#[test]
fn a_request_that_a_failed_search_overrides_is_named() {
    let sandbox = Sandbox::project(SHADOWED);
    let run = sandbox.on_tree("configure", &["-DWITH_GADGET=ON"]).ok();
    run.says("did not hold: WITH_GADGET is OFF, not ON");
    let sandbox = Sandbox::project(SHADOWED);
    let mut terminal = sandbox.open(&["-GUnix Makefiles", "-DWITH_GADGET=ON"]);
    terminal.sees("? help").press("c").sees("did not hold: WITH_GADGET");
}

#[test]
fn a_file_that_only_cmtui_reads_gives_way_to_force() {
    for file in ["src/cmtui.toml", "build/.cmtui/state.json", "build/.cmtui/failures.json"] {
        let sandbox = Sandbox::project("");
        sandbox.configure(&[]).ok();
        sandbox.write(file, "{");
        sandbox.on_tree("configure", &["-DA=1"]).exits(2).says(file).says("--force");
        sandbox.on_tree("configure", &["-DA=1", "--force"]).ok().says(file);
        assert_eq!(sandbox.cached("build", "A").as_deref(), Some("1"));
    }
}

#[test]
fn a_large_tree_is_checked_while_cmake_runs_and_a_foreseen_failure_keeps_its_cache() {
    let fillers: String = (0..300).map(|n| format!("option(FILLER_{n} \"\" OFF)\n")).collect();
    let sandbox = Sandbox::project(&format!(
        "{fillers}option(BAD \"\" OFF)
        if(BAD)\nmessage(FATAL_ERROR \"not so\")\nendif()"
    ));
    sandbox.on_tree("configure", &["-DFILLER_1=ON"]).ok();
    let files =
        || ["CMakeCache.txt", ".cmtui/state.json"].map(|f| sandbox.read(&format!("build/{f}")));
    let before = files();
    sandbox.on_tree("configure", &["-DBAD=ON"]).exits(1).says("conflict: not so").says("--force");
    assert_eq!(files(), before);
}
