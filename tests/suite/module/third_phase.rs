//! A plugin's directory is an ordinary one in the third phase too, with what the second left.

use super::project::each;

#[test]
fn the_directory_is_real_and_has_its_own_variables() {
    let fixture = r#"
        set(OWN top)
        set(INHERITED early)
        set(CMAKE_C_STANDARD 99)
        cmtui_add_plugins(plugins)
        message("raised ${RAISED}")
        set(OWN late)
        set(INHERITED late)
        set(CMAKE_C_STANDARD 11)
        add_custom_target(binding)
        #- plugins/x/CMakeLists.txt
        set(outer ${PROJECT_NAME})
        project(x VERSION 3 LANGUAGES NONE)
        include(${CMAKE_SOURCE_DIR}/cmake/Cmtui.cmake)
        cmtui_add_plugin(x SOURCES ../../empty.c)
        if(DEPENDENCY_PHASE)
          set(OWN mine)
          set(_name "a;b")
          set(RAISED yes PARENT_SCOPE)
          add_compile_definitions(SECOND)
          file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/made.txt generated)
        elseif(ADDTESTING_PHASE AND TARGET binding)
          get_directory_property(defined COMPILE_DEFINITIONS)
          file(READ ${CMAKE_CURRENT_BINARY_DIR}/made.txt made)
          message("${outer} ${OWN} ${_name} ${INHERITED} ${CMAKE_C_STANDARD} ${defined} ${made}")
          add_subdirectory(more)
        endif()
        #- plugins/x/more/CMakeLists.txt
        message("below ${PROJECT_NAME}")
        #- plugins/y/CMakeLists.txt
        cmtui_add_plugin(y SOURCES ../../empty.c)
        if(ADDTESTING_PHASE)
          message("beside ${OWN}")
        endif()"#;
    each(fixture, |project| {
        for _ in 0..2 {
            let run = project.configure(&[]).ok();
            assert_eq!(
                run.stderr.lines().collect::<Vec<_>>(),
                ["raised yes", "p mine a;b late 99 SECOND generated", "below x", "beside late"]
            );
            assert_eq!(project.cached("CMAKE_PROJECT_NAME").unwrap(), "p");
        }
    });
}

#[test]
fn tests_have_the_imported_targets_and_every_library_of_their_plugin() {
    let fixture = r#"
        project(p C)
        enable_testing()
        add_library(core STATIC core.c)
        set_property(TARGET core PROPERTY POSITION_INDEPENDENT_CODE ON)
        list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR})
        add_subdirectory(plugins)
        target_link_libraries(plugin_x PRIVATE core)
        #- core.c
        int core(void) { return 3; }
        #- FindGadget.cmake
        add_library(Gadget::base INTERFACE IMPORTED)
        target_compile_definitions(Gadget::base INTERFACE GADGET=4)
        add_library(Gadget::all INTERFACE IMPORTED)
        target_link_libraries(Gadget::all INTERFACE Gadget::base)
        add_executable(Gadget::tool IMPORTED)
        set_property(TARGET Gadget::tool PROPERTY IMPORTED_LOCATION ${CMAKE_COMMAND})
        set(GADGET_LIBRARIES Gadget::all)
        #- plugins/CMakeLists.txt
        add_library(Between::it INTERFACE IMPORTED)
        target_compile_definitions(Between::it INTERFACE BETWEEN=5)
        cmtui_add_plugins(.)
        #- plugins/x/CMakeLists.txt
        add_library(Always::there INTERFACE IMPORTED)
        if(DEPENDENCY_PHASE)
          find_package(Gadget)
        endif()
        cmtui_add_plugin(x SOURCES x.c)
        cmtui_add_plugin_test(x SOURCES test.c LINK_LIBRARIES ${GADGET_LIBRARIES} Between::it)
        if(ADDTESTING_PHASE)
          add_executable(own test.c x.c)
          target_link_libraries(own core ${GADGET_LIBRARIES} Between::it Always::there)
          add_test(NAME own COMMAND own)
          add_test(NAME tool COMMAND Gadget::tool -E true)
        endif()
        #- plugins/x/x.c
        int core(void);
        int x(void) { return core(); }
        #- plugins/x/test.c
        int x(void);
        int main(void) { return x() + GADGET + BETWEEN != 12; }"#;
    each(fixture, |project| {
        project.configure(&[]).ok().never_says("Warning");
        project.build();
        project.ctest().says("out of 3");
    });
}

#[test]
fn tests_are_left_out_of_the_build_with_their_directory() {
    let fixture = r#"
        project(p C)
        add_subdirectory(extra EXCLUDE_FROM_ALL)
        cmtui_add_plugins(plugins)
        #- broken.c
        #error
        #- extra/CMakeLists.txt
        cmtui_add_plugins(.)
        #- extra/x/CMakeLists.txt
        cmtui_add_plugin(x SOURCES ../../broken.c ADD_TEST TEST_SOURCES ../../broken.c)
        #- plugins/y/CMakeLists.txt
        cmtui_add_plugin(y SOURCES ../../broken.c ADD_TEST TEST_SOURCES ../../broken.c)
        if(DEPENDENCY_PHASE)
          set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
        elseif(ADDTESTING_PHASE AND TARGET test_plugin_x AND TARGET test_plugin_y)
          message("both are there")
        endif()"#;
    each(fixture, |project| {
        project.configure(&[]).ok().says("both are there");
        project.build();
    });
}
