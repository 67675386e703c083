//! The three phases, removal, plugins' tests and the list of built-ins.

use super::project::each;

#[test]
fn a_directory_is_read_once_in_each_phase_that_it_reaches() {
    let fixture = r#"
        cmtui_add_plugins(plugins more)
        message("then ${ADDED_PLUGINS}, not ${REMOVED_PLUGINS}, in ${ADDED_DIRECTORIES}.")
        add_custom_target(binding)
        #- trace.cmake
        get_filename_component(here ${CMAKE_CURRENT_SOURCE_DIR} NAME)
        message("${here} ${COLLECTION_PHASE}/${DEPENDENCY_PHASE}/${ADDTESTING_PHASE}")
        #- plugins/crypto/CMakeLists.txt
        include(${PROJECT_SOURCE_DIR}/trace.cmake)
        cmtui_option(ROUNDS STRING "")
        cmtui_add_plugin(aes SOURCES ../../empty.c)
        cmtui_add_plugin(des SOURCES ../../empty.c DEFAULT NO)
        if(DEPENDENCY_PHASE AND TARGET plugin_aes AND NOT TARGET plugin_des)
          set(found "${ADDED_PLUGINS}")
        elseif(ADDTESTING_PHASE AND TARGET binding)
          message("testing ${found}")
        endif()
        #- plugins/docs/README.md
        #- more/unused/CMakeLists.txt
        include(${PROJECT_SOURCE_DIR}/trace.cmake)
        if(DEPENDENCY_PHASE)
          find_library(UNUSED_LIBRARY unused)
        endif()
        cmtui_add_plugin(unused SOURCES ../../empty.c DEFAULT NO)"#;
    each(fixture, |project| {
        let crypto = project.sandbox.path("src/plugins/crypto");
        let run = project.configure(&[]).ok();
        let then = format!("then aes, not des;unused, in {}.", crypto.display());
        let expected = [
            "crypto ON/OFF/OFF",
            "unused ON/OFF/OFF",
            "crypto OFF/ON/OFF",
            &then,
            "crypto OFF/OFF/ON",
            "testing aes",
        ];
        assert_eq!(run.stderr.lines().collect::<Vec<_>>(), expected);
        assert!(!project.cache().contains("UNUSED_LIBRARY"));
    });
}

const REMOVING: &str = r#"
cmtui_option(TLS "")
cmtui_add_plugins(plugins)
message("added ${ADDED_PLUGINS}, removed ${REMOVED_PLUGINS}.")
if(TARGET plugin_app OR TARGET plugin_lib)
  message("a target is left")
endif()
#- plugins/app/CMakeLists.txt
if(DEPENDENCY_PHASE)
  message("searching for app")
endif()
cmtui_add_plugin(app SOURCES ../../empty.c DEPENDS lib ${APP_ARGUMENTS})
#- plugins/late/CMakeLists.txt
cmtui_add_plugin(late SOURCES ../../empty.c LINK_LIBRARIES Missing::Target)
if(DEPENDENCY_PHASE)
  cmtui_remove_plugin(late "found out late")
endif()
#- plugins/lib/CMakeLists.txt
if(DEPENDENCY_PHASE AND NOT HAVE_LIB)
  cmtui_remove_plugin(lib "no libfoo; try \"apt\"")
endif()
cmtui_add_plugin(lib SOURCES ../../empty.c)
#- plugins/never/CMakeLists.txt
cmtui_remove_plugin(never "wrong system")
#- plugins/other/CMakeLists.txt
cmtui_remove_plugin(other "wrong system")
cmtui_add_plugin(other SOURCES ../../empty.c REQUIRES TLS ON)"#;

#[test]
fn a_removed_plugin_takes_its_dependents_with_it() {
    each(REMOVING, |project| {
        let reasons = [
            "removed: no libfoo; try \"apt\"",
            "removed: depends on lib, which was removed: no libfoo",
            "removed: found out late",
            "removed: wrong system",
        ];
        let mut run =
            project.gives(&[], &["TLS = OFF [default]", "BUILD_PLUGIN_NEVER = DYNAMIC [default]"]);
        let mut listed = project.sandbox.on_tree("list", &[]);
        for reason in reasons {
            (run, listed) = (run.says(reason), listed.says(reason));
        }
        run.says("added , removed app;late;lib;other;never.")
            .never_says("searching")
            .never_says("is left");
        project.configure(&["-DHAVE_LIB=ON"]).ok().says("added app;lib,");
        project.sandbox.on_tree("list", &[]).never_says("libfoo");
    });
}

#[test]
fn a_mandatory_plugin_cannot_be_removed() {
    each(REMOVING, |project| {
        let message = "app is MANDATORY, but was removed: depends on lib";
        project.refuses(
            &["-DAPP_ARGUMENTS=MANDATORY"],
            message,
            "app is mandatory, but was removed",
        );
        project.configure_by_cmtui(&["-DHAVE_LIB=ON"]).ok();
    });
}

#[test]
fn plugins_are_built_linked_listed_and_tested() {
    let fixture = r#"
        project(p C)
        enable_testing()
        cmtui_option(BASE STRING "" DEFAULT 4 ADD_COMPILE_DEFINITIONS)
        add_executable(host host.c)
        cmtui_link_plugins(host)
        target_link_libraries(host ${CMAKE_DL_LIBS})
        cmtui_add_plugins(plugins)
        add_library(binding STATIC binding.c)
        #- binding.c
        int binding(void) { return 7; }
        #- host.c
        #include <stdio.h>
        #include "cmtui_plugins.h"
        #define CALL(id, name) { int id(void); printf("linked %s=%d\n", name, id()); }
        #define NAME(id, name) printf("module %s\n", name);
        int main(void) { CMTUI_BUILTIN_PLUGINS(CALL) CMTUI_DYNAMIC_PLUGINS(NAME) return 0; }
        #- plugins/sum/CMakeLists.txt
        if(DEPENDENCY_PHASE)
          add_library(Found::Lib INTERFACE IMPORTED)
          target_compile_definitions(Found::Lib INTERFACE FOUND=100)
        endif()
        cmtui_add_plugin(sum SOURCES sum.c DEPENDS a-b DEFAULT STATIC ADD_TEST
          LINK_LIBRARIES Found::Lib INCLUDE_DIRECTORIES include COMPILE_DEFINITIONS TENS=20)
        #- plugins/sum/include/ab.h
        int a_b(void);
        #- plugins/sum/sum.c
        #include "ab.h"
        int sum(void) { return FOUND + TENS + a_b(); }
        #- plugins/sum/test_sum.c
        int sum(void);
        int main(void) { return sum() != FOUND + 24; }
        #- plugins/ab/CMakeLists.txt
        cmtui_add_plugin(a-b SOURCES ab.c)
        cmtui_add_plugin(loose SOURCES ab.c ADD_TEST TEST_SOURCES check.c)
        cmtui_add_plugin(unbuilt SOURCES ab.c DEFAULT NO ADD_TEST TEST_SOURCES check.c)
        cmtui_add_plugin_test(loose SOURCES bound.c LINK_LIBRARIES binding)
        cmtui_add_plugin_test(unbuilt SOURCES bound.c)
        #- plugins/ab/ab.c
        int a_b(void) { return BASE[0] - '0'; }
        #- plugins/ab/check.c
        int a_b(void);
        int main(void) { return a_b() != 4; }
        #- plugins/ab/bound.c
        int a_b(void), binding(void);
        int main(void) { return a_b() + binding() != 11; }"#;
    each(fixture, |project| {
        project.configure(&[]).ok().never_says("Warning");
        project.build();
        assert_eq!(project.run("host").stdout, "linked a-b=4\nlinked sum=124\nmodule loose\n");
        project.ctest().says("test_plugin_sum").says("test_plugin_loose_2").says("out of 3");
    });
}

#[test]
fn a_plugin_removed_after_it_was_made_is_neither_built_nor_tested() {
    let fixture = r#"
        project(p C)
        enable_testing()
        cmtui_add_plugin(top SOURCES broken.c DEPENDS base DEFAULT STATIC ADD_TEST TEST_SOURCES broken.c)
        add_library(host SHARED empty.c)
        cmtui_link_plugins(host)
        cmtui_remove_plugin(base "not found")
        #- broken.c
        #error"#;
    each(fixture, |project| {
        project.configure(&[]).ok().says("top: removed: depends on base");
        project.build();
        project.ctest().says("Disabled");
    });
}
