//! A list that is searched too often to follow with its value left open.

use super::{NONE, configured, conflicts};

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
    assert_eq!(report.conflicts()[0]["options"], serde_json::json!(["SERVER", "PLUGINS"]));
    project.configure(&edits).exits(1).says("The server needs p200");
}

#[test]
fn editing_a_held_list_brings_its_rules_up_to_date() {
    let project = configured(MANY_PLUGINS);
    let mut terminal = project.open(&["-DSERVER=ON"]);
    terminal.sees("? help").no_longer_sees("reading rules");
    terminal.go_to("PLUGINS").press("\r").press(";-p200\r").sees("1 conflict");
    terminal.press("u").no_longer_sees("1 conflict");
}
