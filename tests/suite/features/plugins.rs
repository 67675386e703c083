//! One row for each plugin, whatever options the project has for it.

use serde_json::json;

use super::{project, real_targets};
use crate::support::key::RIGHT;

const PAIRS: &str = r#"
option(LOADING "Load plugins" ON)
add_library(host SHARED host.c)
macro(codec name source)
  option(WITH_${name} "Build ${name}" ON)
  option(${name}_APART "Build ${name} apart" OFF)
  if(WITH_${name} AND ${name}_APART AND LOADING)
    add_library(${name} MODULE ${source})
  elseif(WITH_${name})
    target_sources(host PRIVATE ${source})
  endif()
endmacro()
codec(ALPHA a.c)
codec(BETA b.c)"#;

#[test]
fn a_pair_of_switches_is_one_plugin_whose_outcome_is_what_cmake_builds() {
    let sandbox = project(PAIRS);
    let alpha = json!({
        "name": "ALPHA", "level": "STATIC", "levels": ["STATIC", "DYNAMIC"],
        "outcome": "built statically", "options": ["WITH_ALPHA", "ALPHA_APART"],
    });
    assert_eq!(sandbox.check(&[]).0["plugins"][0], alpha);
    for (args, level, outcome) in [
        (&["-DALPHA_APART=ON"][..], "DYNAMIC", "built dynamically"),
        (&["-DALPHA_APART=ON", "-DLOADING=OFF"], "DYNAMIC", "built statically: LOADING = OFF"),
        (&["-DALPHA_APART=ON", "-DWITH_ALPHA=OFF"], "NO", "not built"),
    ] {
        let (report, targets) = (sandbox.check(args), real_targets(&sandbox, args));
        let plugin = &report.0["plugins"][0];
        assert_eq!((&plugin["level"], &plugin["outcome"]), (&json!(level), &json!(outcome)));
        assert_eq!(targets.contains_key("ALPHA"), outcome.contains("dynamically"));
        assert_eq!(targets["host"].to_string().contains("\"a.c"), outcome.contains("statically"));
    }
}

#[test]
fn the_selector_sets_the_real_entries_as_one_step() {
    let sandbox = project(PAIRS);
    sandbox.configure(&["-DWITH_ALPHA=OFF", "-DALPHA_APART=ON"]).ok();
    let mut terminal = sandbox.open(&["--no-probe"]);
    terminal.sees_line(&[
        "WITH_BETA",
        "[STATIC]",
        "DYNAMIC",
        "NO",
        "built statically",
        "Build BETA",
    ]);
    assert!(!terminal.text().contains("  BETA_APART  "));
    terminal
        .go_to("WITH_ALPHA")
        .press(RIGHT)
        .sees_line(&["WITH_ALPHA", "[STATIC]"])
        .sees("2 edits");
    terminal.press("u").sees_line(&["WITH_ALPHA", "[NO]", "not built"]);
    terminal.press(RIGHT).press("w").exits(0);
    let saved = ["WITH_ALPHA", "ALPHA_APART"].map(|name| sandbox.cached("build", name).unwrap());
    assert_eq!(saved, ["ON", "OFF"]);
}

#[test]
fn a_level_that_builds_nothing_says_so() {
    let sandbox = project(
        r#"function(plugin name can_load)
          set(PLUGIN_${name} DYNAMIC CACHE STRING "")
          if(PLUGIN_${name} STREQUAL "STATIC")
            add_library(${name} STATIC a.c)
          elseif(PLUGIN_${name} STREQUAL "DYNAMIC" AND can_load)
            add_library(${name} MODULE a.c)
          endif()
        endfunction()
        plugin(BOTH ON)
        plugin(FIXED OFF)
        plugin(OTHER ON)"#,
    );
    let report = sandbox.check(&[]);
    assert_eq!(report.option("PLUGIN_BOTH")["outcome"], "built dynamically");
    assert_eq!(report.option("PLUGIN_FIXED")["outcome"], "not built: has no dynamic build");
    assert_eq!(report.0["plugins"][1]["levels"], json!(["STATIC"]));
    sandbox.on_tree("check", &["--strict", "-DPLUGIN_FIXED=DYNAMIC"]).exits(1).says("PLUGIN_FIXED");
}

#[test]
fn a_lone_module_is_no_plugin_unless_the_rule_file_says_so() {
    let sandbox =
        project("option(BINDINGS \"\" ON)\nif(BINDINGS)\nadd_library(py MODULE a.c)\nendif()");
    assert_eq!(sandbox.check(&[]).0["plugins"], json!([]));
    let rules = "version = 1\n[[plugin]]\nname = 'py'\ndynamic = { BINDINGS = true }\n";
    sandbox.write("src/cmtui.toml", rules);
    sandbox.on_tree("check", &[]).exits(2).says("cmtui.toml:3: a plugin needs two of");
    sandbox.write("src/cmtui.toml", format!("{rules}no = {{ BINDINGS = false }}"));
    let report = sandbox.check(&["-DBINDINGS=OFF"]);
    assert_eq!(report.0["plugins"][0]["level"], "NO");
    assert_eq!(report.option("BINDINGS")["group"], "BUILD_PLUGIN");
}

#[test]
fn one_key_sets_a_whole_panel_as_one_step() {
    let sandbox = project(PAIRS);
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&["--no-probe"]);
    terminal.sees("[STATIC]").go_to("WITH_ALPHA").press("Apanel: off").sees("WITH_BETA to OFF");
    terminal.press("\r").sees_line(&["WITH_BETA", "[NO]"]).sees_line(&["WITH_ALPHA", "[NO]"]);
    terminal.press("u").no_longer_sees("[NO]");
}
