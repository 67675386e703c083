//! Panels and sub-headings from a project's own structure.

use super::{configured, options, place};
use crate::support::{Sandbox, key};

/// All its options have one prefix, so that only its structure tells them apart.
fn structured() -> String {
    let banner = |title: &str| format!("\n#\n# {title}\n#\n");
    [
        &banner("Protocols (any number)"),
        &options("P_WITH_A#", 25),
        &banner("Ciphers"),
        &options("P_WITH_B#", 20),
        &banner("Parts"),
        "option(P_WITH_GUI \"\" ON)\noption(P_WITH_SERVER \"\" ON)\noption(P_WITH_MANUAL \"\" OFF)\n",
        "macro(p_option name)\n  option(P_WITH_${name} \"\" OFF)\nendmacro()\n",
        "include(cmake/PDebugOptions.cmake)\n",
        "if(P_WITH_SERVER)\n  add_subdirectory(server)\nendif()\n",
        "if(P_WITH_GUI)\n  add_custom_target(gui)\nendif()\n",
        "include(CMakeDependentOption)\ncmake_dependent_option(P_WITH_PDF \"\" ON P_WITH_MANUAL OFF)\n",
        "if(P_WITH_PDF)\n  add_custom_target(pdf)\nendif()\n",
        "add_subdirectory(third_party/zip)\nadd_subdirectory(lib/json)\n",
        "#- cmake/PDebugOptions.cmake\n",
        &(0..6).map(|index| format!("p_option(D{index})\n")).collect::<String>(),
        "#- server/CMakeLists.txt\n",
        &options("P_WITH_S#", 4),
        "#- third_party/zip/CMakeLists.txt\noption(ZIP_TESTS \"\" OFF)\noption(P_SYSTEM_ZIP \"\" OFF)\n",
        "#- lib/json/CMakeLists.txt\noption(JSON_TESTS \"\" OFF)\n#- lib/json/LICENSE\nOurs.\n",
    ]
    .concat()
}

#[test]
fn headings_files_and_directories_make_panels_and_bundled_projects_stay_apart() {
    let report = Sandbox::project(&structured()).check(&[]);
    for (name, expected) in [
        ("P_WITH_AN03", "Protocols"),
        ("P_WITH_BN03", "Ciphers"),
        ("P_WITH_D3", "Debug options"),
        ("P_WITH_SN03", "server"),
        ("ZIP_TESTS", "Bundled > zip"),
        ("JSON_TESTS", "Bundled > json"),
        ("P_SYSTEM_ZIP", "p"),
    ] {
        assert_eq!(place(&report, name), expected, "{name}");
    }
}

#[test]
fn a_large_project_opens_on_the_switches_that_decide_most() {
    let project = configured(&structured());
    let report = project.check(&[]);
    let is_main = |name| report.option(name)["main"] == true;
    assert!(is_main("P_WITH_SERVER") && is_main("P_WITH_GUI") && is_main("CMAKE_INSTALL_PREFIX"));
    assert!(!is_main("P_WITH_PDF") && !is_main("ZIP_TESTS"));

    let mut terminal = project.open(&["--no-probe"]);
    terminal.sees_line(&["> Main"]).sees("P_WITH_SERVER").sees("CMAKE_INSTALL_PREFIX");
    terminal.press(" ").sees("1 edit").sees_line(&["> Main"]);
    terminal.press("\x1b[F").press(key::DOWN).sees_line(&["> Protocols"]);
}

#[test]
fn a_long_panel_has_sub_headings_that_the_cursor_skips() {
    let names = options("IO_#_READER", 22) + &options("IO_#_WRITER", 22);
    let fixture =
        format!("add_subdirectory(io)\n{}#- io/CMakeLists.txt\n{names}", options("A_#", 3));
    let project = Sandbox::project(&fixture);
    assert_eq!(place(&project.check(&[]), "IO_N07_WRITER"), "io > *_WRITER");
    project.on_tree("list", &[]).ok().says("# *_WRITER IO_N00_WRITER = OFF");

    let mut terminal = project.open(&["--no-probe", "-G", "Unix Makefiles"]);
    terminal.sees_line(&["io", "44"]).go_to("IO_N21_READER").press(key::DOWN);
    terminal.sees("*_WRITER").sees_line(&[">", "IO_N00_WRITER"]);
}

#[test]
fn undeclared_names_that_are_put_together_or_out_of_reach_are_advanced() {
    let project = Sandbox::project(
        r#"
option(TESTS "" OFF)
foreach(part a b c d e f)
  if(Suite_${part}_DISABLE OR P_BUILD_${part})
  endif()
endforeach()
if(WITHOUT_SERVER)
endif()
if(TESTS)
  if(SLOW_TESTS)
  endif()
endif()
"#,
    );
    let advanced = |arguments: &[&str], name| {
        let report = project.check(arguments);
        assert_eq!(report.option(name)["group"], "Undeclared");
        report.option(name)["advanced"] == true
    };
    assert!(advanced(&[], "Suite_a_DISABLE") && advanced(&[], "SLOW_TESTS"));
    assert!(!advanced(&[], "WITHOUT_SERVER") && !advanced(&[], "P_BUILD_a"));
    assert!(!advanced(&["-DSuite_a_DISABLE=ON"], "Suite_a_DISABLE"));

    let mut terminal = project.open(&["--no-probe", "-G", "Unix Makefiles"]);
    terminal.sees("Undeclared").go_to("WITHOUT_SERVER");
    terminal.sees_line(&["WITHOUT_SERVER", "OFF", "read at CMakeLists.txt:8"]);
}

#[test]
fn one_thing_that_is_looked_for_in_three_ways_is_one_row() {
    let project = Sandbox::project(
        "find_package(Frob QUIET)\nfind_library(FROB_LIB frob)\nfind_path(FROB_DIR frob.h)\noption(A \"\" ON)",
    );
    assert_eq!(project.check(&[]).0["needs"].as_array().unwrap().len(), 3);
    project.open(&["--no-probe", "-G", "Unix Makefiles"]).sees_line(&["Needs", " 1 │"]);
}
