//! Plugins' levels: both tables, DEPENDS, REQUIRES, MANDATORY and `PLUGINS`.

use super::project::{Project, each, each_fails};

/// Prints the type of each target, as `made: STATIC MODULE none`.
const THREE_KINDS: &str = r#"
cmtui_add_plugin(s SOURCES empty.c STATIC_ONLY)
cmtui_add_plugin(d SOURCES empty.c DYNAMIC_ONLY)
cmtui_add_plugin(b SOURCES empty.c HELP "Either way.")
foreach(name s d b)
  set(type none)
  if(TARGET plugin_${name})
    get_target_property(type plugin_${name} TYPE)
  endif()
  string(REPLACE _LIBRARY "" type ${type})
  string(APPEND made " ${type}")
endforeach()
message("made:${made}")"#;

/// Each argument once for each plugin, with its name in place of `@`.
fn for_all(arguments: &[String]) -> Vec<String> {
    ["S", "D", "B"]
        .iter()
        .flat_map(|name| arguments.iter().map(|text| text.replace('@', name)))
        .collect()
}

/// cmtui foresees the levels, and CMake then makes these targets.
#[track_caller]
fn makes(project: &Project, arguments: &[String], targets: &str) {
    let arguments = for_all(arguments);
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let foreseen = project.sandbox.check(&arguments);
    project.configure(&arguments).ok().says(&format!("made: {targets}")).never_says("Warning");
    for name in ["BUILD_PLUGIN_S", "BUILD_PLUGIN_D", "BUILD_PLUGIN_B"] {
        assert_eq!(
            project.cached(name).unwrap(),
            foreseen.value(name),
            "{name} with {arguments:?}"
        );
    }
}

#[test]
fn a_level_is_a_ceiling() {
    each(THREE_KINDS, |project| {
        let rows = ["BUILD_PLUGIN_S = STATIC [default]", "BUILD_PLUGIN_B = DYNAMIC [default]"];
        project.gives(&[], &rows).says("made: STATIC MODULE MODULE");
        assert!(project.cache().contains("//Either way.\nBUILD_PLUGIN_B:STRING=DYNAMIC"));
        for (level, targets) in [
            ("STATIC", "STATIC MODULE STATIC"),
            ("DYNAMIC", "none MODULE MODULE"),
            ("NO", "none none none"),
        ] {
            makes(project, &[format!("-DBUILD_PLUGIN_@={level}")], targets);
        }
        project.refuses(&["-DBUILD_PLUGIN_B=ON"], "not one of STATIC, DYNAMIC, NO", "not one of");
    });
}

#[test]
fn the_legacy_switches_follow_their_table_and_leave_the_cache() {
    each(THREE_KINDS, |project| {
        project.configure(&[]).ok();
        for suffix in ["", "_STORAGE_ENGINE"] {
            for (with, without, targets) in [
                ("OFF", "OFF", "none MODULE MODULE"),
                ("OFF", "ON", "none none none"),
                ("ON", "OFF", "STATIC MODULE STATIC"),
                ("ON", "ON", "STATIC none STATIC"),
            ] {
                let switches = [
                    format!("-DWITH_@{suffix}={with}"),
                    format!("-DWITHOUT_@{suffix}:BOOL={without}"),
                ];
                makes(project, &switches, targets);
                assert!(!project.cache().contains("\nWITH"));
            }
        }
        makes(project, &[], "STATIC none STATIC");
        makes(project, &["-DWITHOUT_@=1".to_owned()], "none none none");
        makes(project, &["-DWITH_@=0".to_owned()], "none MODULE MODULE");
    });
}

#[test]
fn a_level_given_in_the_same_run_wins_over_a_switch() {
    each(THREE_KINDS, |project| {
        let both = ["-DWITH_B=ON", "-DBUILD_PLUGIN_B=NO"];
        project.gives(&both, &["BUILD_PLUGIN_B = NO [user configured]"]).says("WITH_B: ignored");
        project.sandbox.on_tree("check", &both).ok().says("WITH_B is ignored");
        project.gives(&["-DWITH_B=ON"], &["BUILD_PLUGIN_B = STATIC [user configured]"]);
        let run = project.configure_by_cmtui(&["-DWITHOUT_B=ON"]);
        project.shows(run, &["BUILD_PLUGIN_B = NO [user configured]"]);
    });
}

#[test]
fn a_switch_that_the_project_declares_is_left_alone() {
    let fixture = format!(
        "cmtui_option(WITH_S \"\")\nset(WITH_D OFF CACHE BOOL \"Mine.\")\n{THREE_KINDS}\noption(WITH_B \"Later.\")"
    );
    each(&fixture, |project| {
        let args = ["-DWITH_S=OFF", "-DWITH_D:BOOL=ON", "-DWITH_B=ON"];
        let rows = ["S = STATIC", "D = DYNAMIC", "B = DYNAMIC"]
            .map(|row| format!("BUILD_PLUGIN_{row} [default]"));
        for _ in 0..2 {
            project
                .gives(&args, &rows.each_ref().map(String::as_str))
                .never_says("level of a plugin");
            assert!(
                project.cache().contains("WITH_B:BOOL=ON")
                    && project.cache().contains("WITH_D:BOOL=ON")
            );
        }
    });
}

const DEPENDING: &str = r#"
cmtui_option(TLS "")
cmtui_add_plugin(top SOURCES empty.c DEFAULT NO DEPENDS mid only_static REQUIRES TLS ON)
cmtui_add_plugin(mid SOURCES empty.c DEFAULT NO)
cmtui_add_plugin(only_static SOURCES empty.c STATIC_ONLY DEFAULT NO)
cmtui_add_plugin(user SOURCES empty.c DEFAULT NO DEPENDS only_dynamic)
cmtui_add_plugin(only_dynamic SOURCES empty.c DYNAMIC_ONLY)
cmtui_add_plugin(core SOURCES empty.c STATIC_ONLY MANDATORY)"#;

#[test]
fn depends_raises_a_level_just_enough() {
    each(DEPENDING, |project| {
        project.gives(&[], &["BUILD_PLUGIN_MID = NO [default]", "TLS = OFF [default]"]);
        let rows = [
            "BUILD_PLUGIN_MID = DYNAMIC [constrained by BUILD_PLUGIN_TOP]",
            "BUILD_PLUGIN_ONLY_STATIC = STATIC [constrained by BUILD_PLUGIN_TOP]",
            "TLS = ON [constrained by BUILD_PLUGIN_TOP]",
        ];
        project.gives(&["-DBUILD_PLUGIN_TOP=DYNAMIC"], &rows);
        project.gives(
            &["-DBUILD_PLUGIN_MID=STATIC"],
            &["BUILD_PLUGIN_MID = STATIC [user configured]"],
        );
        let args = ["-DBUILD_PLUGIN_TOP=STATIC", "-DBUILD_PLUGIN_MID=NO"];
        project.gives(&args, &["BUILD_PLUGIN_MID = STATIC [constrained by BUILD_PLUGIN_TOP]"]);
        project.gives(&["-UBUILD_PLUGIN_TOP"], &["BUILD_PLUGIN_MID = NO [user configured]"]);
    });
}

#[test]
fn a_level_that_cannot_be_reached_is_a_conflict() {
    each(DEPENDING, |project| {
        let run =
            project.refuses(&["-DBUILD_PLUGIN_USER=STATIC"], "conflict", "has no static build");
        run.says("only_dynamic has no static build");
    });
}

#[test]
fn a_mandatory_plugin_is_always_built() {
    each(DEPENDING, |project| {
        project.gives(&["-DPLUGINS=mid"], &["BUILD_PLUGIN_CORE = STATIC [default]"]);
        project.refuses(&["-DBUILD_PLUGIN_CORE=DYNAMIC"], "core is MANDATORY", "core is mandatory");
    });
}

#[test]
fn a_faulty_definition_names_its_fault() {
    let [a, b] = ["a", "b"].map(|name| format!("cmtui_add_plugin({name} SOURCES empty.c"));
    each_fails(&[
        (&format!("{a} DEPENDS bb)\n{b})"), "depends on BB, which is no plugin. Did you mean b?"),
        (&format!("{a} DEPENDS b)\n{b} DEPENDS a)"), "circular"),
        (&format!("{a} DEFAULT NO)\n{b} DEPENDS a)"), "BUILD_PLUGIN_A was already resolved to NO"),
        (&format!("{a})\n{a})"), "BUILD_PLUGIN_A is already a plugin"),
        (&format!("{a} STATIC_ONLY DYNAMIC_ONLY)"), "exclude each other"),
        (&format!("{a} DEFAULT ON)"), "DEFAULT ON is not STATIC, DYNAMIC or NO"),
        ("cmtui_add_plugin(a)", "SOURCES is missing"),
        ("cmtui_add_plugin(a empty.c)", "unexpected argument empty.c"),
    ]);
}

const CATEGORISED: &str = r#"
cmtui_add_plugins(plugins)
message("added: ${ADDED_PLUGINS}.")
#- plugins/ini/CMakeLists.txt
cmtui_add_plugin(ini SOURCES ../../empty.c CATEGORIES storage)
cmtui_add_plugin(off SOURCES ../../empty.c DEFAULT NO)
#- plugins/toml/CMakeLists.txt
cmtui_add_plugin(toml SOURCES ../../empty.c CATEGORIES EXPERIMENTAL)
#- plugins/yaml/CMakeLists.txt
cmtui_add_plugin(yaml SOURCES ../../empty.c CATEGORIES text)"#;

#[test]
fn plugins_selects_by_name_and_category_with_later_items_winning() {
    each(CATEGORISED, |project| {
        let readme = "\u{feff}- infos/provides = storage [x\r\n- infos/needs = ini\r\n- infos/status = experimental é\r\n";
        project.sandbox.write("src/plugins/yaml/README.md", readme);
        project.configure(&[]).ok().says("added: ini;toml;yaml.");
        for (list, added) in [
            ("ALL;-EXPERIMENTAL;yaml", "ini;yaml"),
            ("ALL;yaml;-EXPERIMENTAL", "ini"),
            ("storage", "ini;yaml"),
            ("off; ALL;-é", "ini;off;toml"),
            ("", ""),
        ] {
            let argument = format!("-DPLUGINS={list}");
            let foreseen = project.sandbox.check(&[&argument]);
            project
                .configure(&[&argument])
                .ok()
                .says(&format!("added: {added}."))
                .never_says("Warning");
            for name in ["ini", "off", "toml", "yaml"] {
                let level = foreseen.value(&format!("BUILD_PLUGIN_{}", name.to_uppercase()));
                assert_eq!(level != "NO", added.contains(name), "{name} with {list}");
            }
        }
        project.configure(&["-DBUILD_PLUGIN_TOML=STATIC", "-DBUILD_PLUGIN_INI=NO"]).ok();
        project.configure(&["-DPLUGINS=storage"]).ok().says("added: toml;yaml.");
    });
}

#[test]
fn a_misspelt_name_is_reported_with_the_nearest_real_one() {
    each(CATEGORISED, |project| {
        project
            .configure(&["-DPLUGINS=ALL;-yml;storag", "-DBUILD_PLUGIN_TMOL=NO"])
            .ok()
            .says("PLUGINS names yml, which is no plugin or category. Did you mean yaml?")
            .says("Did you mean storage?")
            .says("BUILD_PLUGIN_TMOL matches no plugin. Did you mean BUILD_PLUGIN_TOML?");
        project.has_conflict(&[], "names yml, which is no plugin or category; did you mean yaml?");
        project.has_conflict(&[], "did you mean BUILD_PLUGIN_TOML?");
    });
}

#[test]
fn a_readme_in_utf16_gives_its_categories() {
    each(CATEGORISED, |project| {
        let units = "\u{feff}- infos/status = wide\r\n".encode_utf16();
        let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
        project.sandbox.write("src/plugins/toml/README.md", bytes);
        project.gives(&["-DPLUGINS=wide"], &["BUILD_PLUGIN_TOML = DYNAMIC [default]"]);
    });
}

#[test]
fn a_level_that_no_configure_has_reached_still_wins_over_a_switch() {
    each(&format!("if(STOP)\nmessage(FATAL_ERROR stop)\nendif()\n{THREE_KINDS}"), |project| {
        project.configure(&[]).ok();
        project.configure(&["-DSTOP=ON", "-DBUILD_PLUGIN_B=NO"]).exits(1);
        let args = ["-DSTOP=OFF", "-DWITH_B=ON"];
        assert_eq!(project.sandbox.check(&args).value("BUILD_PLUGIN_B"), "NO");
        project.gives(&args, &["BUILD_PLUGIN_B = NO [user configured]"]).says("WITH_B: ignored");
    });
}

#[test]
fn only_a_removed_plugin_that_was_asked_for_gives_a_warning() {
    let fixture = "cmtui_remove_plugin(gpu \"no library\")\ncmtui_add_plugin(gpu SOURCES empty.c)";
    each(fixture, |project| {
        project.configure(&[]).ok().never_says("Warning");
        project.configure(&["-DPLUGINS=gpu"]).ok().says("gpu was asked for, but is removed");
        project
            .configure(&["-DPLUGINS=ALL", "-DBUILD_PLUGIN_GPU=STATIC"])
            .ok()
            .says("no library")
            .says("Warning");
        project.sandbox.on_tree("check", &["--strict"]).exits(1).says("it is removed");
    });
}

#[test]
fn with_off_leaves_a_plugin_that_is_off_by_default() {
    each("cmtui_add_plugin(codec SOURCES empty.c DEFAULT NO)", |project| {
        assert_eq!(project.sandbox.check(&["-DWITH_CODEC=OFF"]).value("BUILD_PLUGIN_CODEC"), "NO");
        project.gives(&["-DWITH_CODEC=OFF"], &["BUILD_PLUGIN_CODEC = NO [user configured]"]);
    });
}

#[test]
fn a_readme_that_provides_a_kind_of_storage_is_in_that_category() {
    let fixture =
        "cmtui_add_plugins(plugins)\n#- plugins/ini/README.md\n- infos/provides = storage/ini
        #- plugins/ini/CMakeLists.txt\ncmtui_add_plugin(ini SOURCES ../../empty.c)";
    each(fixture, |project| {
        assert_eq!(
            project.sandbox.check(&["-DPLUGINS=STORAGE"]).value("BUILD_PLUGIN_INI"),
            "DYNAMIC"
        );
        for word in ["-DPLUGINS=STORAGE", "-DPLUGINS=storage/ini"] {
            project.gives(&[word], &["BUILD_PLUGIN_INI = DYNAMIC [default]"]).never_says("Warning");
        }
    });
}
