//! Lists of names, and switches that a project never declares.

use serde_json::json;

use super::{project, real_targets};
use crate::support::Sandbox;

const PARTS: &str = r#"
set(known core linker front)
set(PARTS "" CACHE STRING "The parts to build.")
foreach(part IN LISTS PARTS)
  if(NOT part IN_LIST known)
    message(FATAL_ERROR "${part} is no part")
  endif()
endforeach()
if("front" IN_LIST PARTS AND NOT "core" IN_LIST PARTS)
  message(FATAL_ERROR "front needs core")
endif()"#;

#[test]
fn items_come_from_tests_strings_and_directories() {
    let sandbox = Sandbox::project(&format!(
        "{PARTS}
        set(FORMATS \"png;gif\" CACHE STRING \"\")
        set_property(CACHE FORMATS PROPERTY STRINGS png gif tiff)
        set(TOOLS one CACHE STRING \"\")\nset(TITLE hello CACHE STRING \"\")
        foreach(name IN LISTS FORMATS)\nadd_custom_target(${{name}})\nendforeach()
        foreach(tool IN LISTS TOOLS)\nadd_subdirectory(tools/${{tool}})\nendforeach()
#- tools/one/CMakeLists.txt\n#- tools/two/CMakeLists.txt\n#- tools/notes/README"
    ));
    let report = sandbox.check(&["-DFORMATS=png;tiff"]);
    assert!(report.conflicts().is_empty());
    let items = ["PARTS", "FORMATS", "TOOLS", "TITLE"].map(|name| &report.option(name)["items"]);
    let expected =
        json!([["core", "linker", "front"], ["png", "gif", "tiff"], ["one", "two"], null]);
    assert_eq!(json!(items), expected);
}

#[test]
fn a_checklist_shows_what_an_item_would_break() {
    let sandbox = Sandbox::project(PARTS);
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.sees("? help").no_longer_sees("reading rules").go_to("PARTS").press("\r");
    terminal.sees_line(&["[ ] front", "would cause a conflict: front needs core"]);
    terminal.press("\x01").sees("PARTS = core;linker;front").press("link ").sees("[ ] linker");
    terminal.press("\rw").exits(0);
    assert_eq!(sandbox.cached("build", "PARTS").unwrap(), "core;front");
}

#[test]
fn the_projects_own_words_stay_as_they_are_written() {
    let sandbox = Sandbox::project(
        r#"set(PLUGINS "ALL;mine" CACHE STRING "")
        foreach(name store dump)
          list(FIND PLUGINS "-${name}" at)
          if(at EQUAL -1 AND ("ALL" IN_LIST PLUGINS OR name IN_LIST PLUGINS))
            add_custom_target(${name})
          endif()
        endforeach()"#,
    );
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .go_to("PLUGINS")
        .press("\r")
        .sees("[.] dump");
    terminal.press("dump ").sees("[-] dump").press("\rw").exits(0);
    assert_eq!(sandbox.cached("build", "PLUGINS").unwrap(), "ALL;mine;-dump");
}

#[test]
fn a_defaulted_switch_is_listed_and_is_edited_in_the_spelling_that_is_tested() {
    let sandbox = project(
        "if(NOT DEFINED VM_LOADER)\nset(VM_LOADER 1)\nendif()\noption(VM_JIT \"\" 0)
        if(VM_JIT EQUAL 1)\nset(VM_LOADER 1)\nendif()
        if(VM_LOADER EQUAL 1)\nadd_library(loader a.c)\nendif()",
    );
    let report = sandbox.check(&[]);
    assert_eq!(
        (report.value("VM_LOADER"), &report.option("VM_LOADER")["advanced"]),
        ("1", &json!(false))
    );
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&["--no-probe"]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .go_to("VM_LOADER")
        .press("\r")
        .go_to("VM_JIT")
        .press("\rw")
        .exits(0);
    assert_eq!(["VM_LOADER", "VM_JIT"].map(|it| sandbox.cached("build", it).unwrap()), ["0", "1"]);
}

#[test]
fn a_switch_that_is_on_unless_it_is_set_shows_as_on() {
    for condition in
        ["NOT DEFINED ENABLE_X OR ENABLE_X", "\"${ENABLE_X}\" STREQUAL \"\" OR ENABLE_X"]
    {
        let sandbox = project(&format!("if({condition})\nadd_library(x a.c)\nendif()"));
        assert!(real_targets(&sandbox, &[]).contains_key("x"));
        assert_eq!(sandbox.check(&[]).value("ENABLE_X"), "ON", "{condition}");
    }
    let sandbox = project("if(DEFINED ENABLE_X AND ENABLE_X)\nadd_library(x a.c)\nendif()");
    assert_eq!(sandbox.check(&[]).value("ENABLE_X"), "OFF");
}

#[test]
fn an_option_that_the_projects_own_check_is_given_is_still_an_option() {
    let sandbox = Sandbox::project(
        r#"function(offer name default)
          if(DEFINED P_${name})
            set(default ${P_${name}})
          endif()
          set(P_${name} ${default} CACHE STRING "" FORCE)
          set_property(CACHE P_${name} PROPERTY STRINGS OFF SYSTEM)
        endfunction()
        macro(check_choice name)
          if(${name} STREQUAL "SYSTEM")
            message(FATAL_ERROR "not here")
          endif()
        endmacro()
        offer(YUV SYSTEM)
        check_choice(P_YUV)"#,
    );
    assert_eq!(sandbox.check(&[]).conflicts()[0]["fixes"][0], json!({ "P_YUV": "OFF" }));
}

#[test]
fn items_that_are_looked_for_after_freezing_count_and_a_single_value_has_none() {
    let sandbox = Sandbox::project(
        r#"set(PARTS ALL CACHE STRING "")
        set(BACKEND gl CACHE STRING "The one to use.")
        set(known gl vulkan)
        foreach(one ${BACKEND})
          if(NOT one IN_LIST known)
            message(FATAL_ERROR "no such back end")
          endif()
        endforeach()
        foreach(n RANGE 150)
          list(FIND PARTS p${n} at)
          if(at GREATER -1)
            list(APPEND chosen p${n})
          endif()
          list(LENGTH chosen count)
        endforeach()"#,
    );
    let report = sandbox.check(&[]);
    assert!(report.option("PARTS")["items"].as_array().unwrap().contains(&json!("p150")));
    assert!(report.option("BACKEND")["items"].is_null());
}
