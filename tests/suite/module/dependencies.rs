//! The module inside a parent project, which may or may not use it too.

use super::project::{Project, Tools, each_parent};
use crate::support::Run;

/// A library in the directory `name`, with the static plugins `same` and `only_<name>`.
fn library(name: &str) -> String {
    format!(
        r#"
        #- {name}/CMakeLists.txt
        cmake_minimum_required(VERSION 3.20)
        project({name} C)
        include(cmake/Cmtui.cmake)
        cmtui_option(SHARED "" DEFAULT ON ADD_COMPILE_DEFINITIONS)
        cmtui_option(OF_{name} "" ADD_COMPILE_DEFINITIONS)
        cmtui_add_plugins(plugins)
        add_subdirectory(tool)
        message("{name} has ${{ADDED_PLUGINS}}.")
        #- {name}/tool/CMakeLists.txt
        add_executable(tool_{name} main.c)
        cmtui_link_plugins(tool_{name})
        #- {name}/tool/main.c
        #include <stdio.h>
        #include "cmtui_plugins.h"
        #if !SHARED || defined(OF_a) + defined(OF_b) != 1
        #error
        #endif
        #define CALL(id, name) {{ const char *id(void); printf("%s ", id()); }}
        int main(void) {{ CMTUI_BUILTIN_PLUGINS(CALL) return 0; }}
        #- {name}/plugins/own/CMakeLists.txt
        cmtui_add_plugin(only_{name} SOURCES own.c DEFAULT STATIC DEPENDS same)
        #- {name}/plugins/own/own.c
        const char *only_{name}(void) {{ return "only_{name}"; }}
        #- {name}/plugins/same/CMakeLists.txt
        cmtui_add_plugin(same SOURCES same.c)
        #- {name}/plugins/same/same.c
        const char *same(void) {{ return "same_of_{name}"; }}"#
    )
}

fn siblings(parent: &str) -> String {
    format!(
        r#"
        cmake_minimum_required(VERSION 3.20)
        project(parent C)
        {parent}
        include(FetchContent)
        FetchContent_Declare(a SOURCE_DIR ${{CMAKE_CURRENT_SOURCE_DIR}}/a BINARY_DIR ${{CMAKE_BINARY_DIR}}/a)
        FetchContent_MakeAvailable(a)
        add_subdirectory(b)
        add_executable(top top.c)
        message("the parent has ${{PLUGINS}}.")
        #- top.c
        enum {{ SHARED, OF_a, OF_b }};
        int main(void) {{ return SHARED; }}{}{}"#,
        library("a"),
        library("b")
    )
}

#[test]
fn siblings_keep_their_plugins_and_a_plain_parent_sees_nothing() {
    let fixture = siblings("set(PLUGINS x y)\nset(OPTION_GROUP Parent)");
    each_parent(&fixture, &["a", "b"], |project| {
        let foreseen = project.sandbox.check(&["-DB_PLUGINS=same"]);
        let levels = ["SAME", "B_SAME"].map(|key| foreseen.value(&format!("BUILD_PLUGIN_{key}")));
        assert_eq!(levels, ["STATIC", "DYNAMIC"]);
        let run = Run::of(project.configuring(&[]).env_remove("CMTUI_APPEND_PRESET"));
        let rows = ["BUILD_PLUGIN_B_SAME = STATIC [constrained by BUILD_PLUGIN_ONLY_B]"];
        let run = project.shows(run, &rows).never_says("Warning").never_says("Parent:");
        run.says("a has only_a;same. b has only_b;same. the parent has x;y.");
        assert_eq!(project.cached("PLUGINS"), None);
        assert!(!project.sandbox.path("src/CMakeUserPresets.json").exists());
        project.build();
        assert_eq!(project.run("a/tool/tool_a").stdout, "same_of_a only_a ");
        assert_eq!(project.run("b/tool/tool_b").stdout, "same_of_b only_b ");

        let rows = ["BUILD_PLUGIN_SAME = DYNAMIC [default]", "BUILD_PLUGIN_B_SAME = NO [default]"];
        project.gives(&["-DA_PLUGINS=same", "-DB_PLUGINS="], &rows).says("a has same. b has .");
        project.gives(&["-DBUILD_PLUGIN_SAME=STATIC"], &["BUILD_PLUGIN_B_SAME = STATIC [default]"]);
    });
}

#[test]
fn a_parent_that_uses_the_module_has_plugins_and_a_selection_of_its_own() {
    let parent = "include(cmake/Cmtui.cmake)\ncmtui_add_plugin(mine SOURCES top.c)";
    each_parent(&siblings(parent), &[".", "a", "b"], |project| {
        let rows = ["BUILD_PLUGIN_MINE = NO [default]", "BUILD_PLUGIN_ONLY_A = STATIC [default]"];
        project.gives(&["-DPLUGINS=-ALL"], &rows).never_says("Warning");
    });
}

#[test]
fn different_releases_work_together_in_either_order() {
    for (parent, old, release) in [
        ("", "a", 1),
        ("", "b", 1),
        ("include(cmake/Cmtui.cmake)", ".", 1),
        ("include(cmake/Cmtui.cmake)", "a", 1),
        ("", "a", 2),
        ("", "b", 2),
        ("include(cmake/Cmtui.cmake)", ".", 2),
    ] {
        let fixture =
            siblings(parent).replace("OF_b \"\"", if old == "b" { "OF_b \"\"" } else { "OF_b" });
        each_parent(&fixture, &[".", "a", "b"], |project| {
            project.put_release(release, old);
            project.gives(&[], &["OF_b = OFF [default]"]).never_says("Warning");
            project.build();
            assert_eq!(project.run("a/tool/tool_a").stdout, "same_of_a only_a ", "{old}");
            assert_eq!(project.run("b/tool/tool_b").stdout, "same_of_b only_b ", "{old}");
        });
    }
}

#[test]
fn a_target_that_cannot_have_its_usual_name_is_not_confused_with_the_other() {
    each_parent(&siblings(""), &["a", "b"], |project| {
        let write = |target: &str| {
            let text = format!(
                "cmtui_add_plugin(same SOURCES same.c)\nif(DEPENDENCY_PHASE)\n\
                 target_link_libraries({target} PRIVATE m)\nmessage(\"is {target}\")\nendif()"
            );
            project.sandbox.write("src/b/plugins/same/CMakeLists.txt", text);
        };
        write("plugin_same");
        project.configure(&[]).exits(1).says("Write ${CMTUI_PLUGIN_TARGET_same} there");
        write("${CMTUI_PLUGIN_TARGET_same}");
        project.configure(&[]).ok().says("is b_plugin_same");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_of_an_excluded_dependency_brings_its_dynamic_plugins() {
    let fixture =
        siblings("").replace("add_subdirectory(b)", "add_subdirectory(b EXCLUDE_FROM_ALL)");
    each_parent(&fixture, &["a", "b"], |project| {
        project.configure(&["-DB_PLUGINS=same"]).ok();
        Run::of(project.cmake().args(["--build", "build", "--target", "tool_b"])).ok();
        assert!(project.sandbox.path("build/b/plugins/same/libplugin_same.so").exists());
    });
}

const SMALL: &str = r#"
    #- lib/CMakeLists.txt
    cmake_minimum_required(VERSION 3.20)
    project(lib NONE)
    include(cmake/Cmtui.cmake)
    cmtui_option(TLS "")
    cmtui_option(TEXT STRING "")
    cmtui_option(DATA PATH "" DEFAULT data)
    message("lib ${TLS} ${TEXT}")"#;

#[test]
fn an_option_has_one_value_in_all_directories() {
    let fixture = format!(
        r#"
        set(TLS ON)
        set(TEXT parents)
        add_subdirectory(middle)
        message("top ${{TLS}} ${{TEXT}}")
        set(TLS assigned)
        message("then ${{TLS}}")
        #- middle/CMakeLists.txt
        add_subdirectory(../lib lib)
        message("middle ${{TLS}} ${{TEXT}}"){SMALL}"#
    );
    let fixture = format!("cmake_minimum_required(VERSION 3.20)\nproject(p NONE){fixture}");
    each_parent(&fixture, &["lib"], |project| {
        project.configure(&[]).ok().says("lib ON parents middle ON parents top ON parents");
        let run = project.configure(&["-DTLS=OFF", r"-DTEXT=a\b"]).ok().never_says("Warning");
        run.says(r"lib OFF a\b middle OFF a\b top OFF a\b then assigned");
    });
}

#[test]
fn a_dependencys_paths_start_from_its_root_and_the_users_from_the_top() {
    let fixture = format!(
        "cmake_minimum_required(VERSION 3.20)\nproject(p NONE)\nadd_subdirectory(lib){SMALL}"
    );
    each_parent(&fixture, &["lib"], |project| {
        let root = project.sandbox.path("src").display().to_string();
        assert_eq!(project.sandbox.check(&[]).value("DATA"), format!("{root}/lib/data"));
        project.gives(&[], &[&format!("DATA = {root}/lib/data [default]")]);
        project.gives(&["-DDATA=mine"], &[&format!("DATA = {root}/mine [user configured]")]);
    });
}

#[test]
fn a_plugin_may_depend_on_one_of_its_parent() {
    let fixture = r#"
        cmtui_add_plugin(base SOURCES empty.c)
        add_subdirectory(sub)
        #- sub/CMakeLists.txt
        cmake_minimum_required(VERSION 3.12)
        project(sub NONE)
        include(../cmake/Cmtui.cmake)
        cmtui_add_plugins(.)
        #- sub/user/CMakeLists.txt
        cmtui_add_plugin(user SOURCES ../../empty.c DEPENDS base)
        cmake_policy(GET CMP0077 policy)
        message("CMP0077 is <${policy}>")"#;
    for tools in Tools::all() {
        let project = Project::new(tools, fixture);
        project.gives(&[], &["BUILD_PLUGIN_USER = DYNAMIC [default]"]).never_says("<NEW>");
        project.refuses(&["-DBUILD_PLUGIN_BASE=NO"], "already resolved", "already resolved");
    }
}
