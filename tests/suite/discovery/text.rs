//! Options of free text, whose edits call for a new walk.

use super::{NONE, configured, conflicts};
use crate::support::Sandbox;

const FEATURES: &str = r#"
set(FEATURES "net;disk" CACHE STRING "")
function(lead first)
  string(SUBSTRING "${first}" 0 3 short)
  if(short STREQUAL "tls")
    message(FATAL_ERROR "${first} cannot come first")
  endif()
endfunction()
lead(${FEATURES})
set(sorted ${FEATURES})
list(SORT sorted)
list(GET sorted 0 least)
set(LEAST "${least}" CACHE STRING "" FORCE)"#;

#[test]
fn an_edited_list_is_followed_item_by_item_and_in_its_own_order() {
    let project = configured(FEATURES);
    let report = project.check(&["-DFEATURES=tls13;net"]);
    assert_eq!(conflicts(&report), ["certain CMakeLists.txt:7 tls13 cannot come first"]);
    let report = project.check(&["-DFEATURES=zip;tls13;net"]);
    assert_eq!(conflicts(&report), NONE);
    assert_eq!(report.value("LEAST"), "net");
}

#[test]
fn new_text_is_followed_through_any_command_in_the_interface() {
    let project = configured(FEATURES);
    let mut terminal = project.open(&["-DFEATURES=tl"]);
    terminal.sees("? help").no_longer_sees("reading rules");
    terminal.go_to("FEATURES").press("\r").press("s\r").sees_line(&["1 edit", "1 conflict"]);
    terminal.sees("tls cannot come first");
}

#[test]
fn an_undeclared_switch_that_is_given_text_keeps_it() {
    let project = Sandbox::project("if(WITH_EXTRAS)\nendif()");
    assert_eq!(project.check(&["-DWITH_EXTRAS=a;b"]).value("WITH_EXTRAS"), "a;b");
}

const MANY_PLUGINS: &str = r#"
set(PLUGINS ALL CACHE STRING "")
set(kept "")
foreach(number RANGE 200)
  add_custom_target(manual${number})
  if("-p${number}" IN_LIST PLUGINS)
    list(REMOVE_ITEM kept p${number})
  elseif(kept AND ("p${number}" IN_LIST PLUGINS OR "ALL" IN_LIST PLUGINS))
    set(kept "${kept};p${number}")
    list(REMOVE_DUPLICATES kept)
  elseif(NOT kept)
    set(kept p${number})
  endif()
endforeach()
option(SERVER "" OFF)
if(SERVER AND NOT "p200" IN_LIST kept)
  message(FATAL_ERROR "The server needs p200")
endif()"#;

#[test]
fn rules_after_a_costly_list_are_exact_for_each_value_of_it() {
    let project = configured(MANY_PLUGINS);
    let report = project.check(&["-DSERVER=ON"]);
    assert_eq!(conflicts(&report), NONE);
    assert_eq!(report.0["skipped"], serde_json::json!([]));

    let edits = ["-DSERVER=ON", "-DPLUGINS=ALL;-p200"];
    let report = project.check(&edits);
    assert_eq!(conflicts(&report), ["certain CMakeLists.txt:18 The server needs p200"]);
    assert_eq!(report.conflicts()[0]["options"], serde_json::json!(["PLUGINS", "SERVER"]));
    project.configure(&edits).exits(1).says("The server needs p200");
}

#[test]
fn editing_a_pinned_list_brings_its_rules_up_to_date() {
    let project = configured(MANY_PLUGINS);
    let mut terminal = project.open(&["-DSERVER=ON"]);
    terminal.sees("? help").no_longer_sees("reading rules");
    terminal.go_to("PLUGINS").press("\r").press(";-p200\r").sees("needs p200");
    terminal.press("u").sees("1 edit").no_longer_sees("needs p200");
}
