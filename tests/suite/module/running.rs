//! Plugins in a program that runs: all of their code is there, and they load in the listed order.

use super::project::each;

const PLUGINS: &str = r#"
    #- load.c
    #include <dlfcn.h>
    #include <stdio.h>
    #include "cmtui_plugins.h"
    #define LOAD(id, name) if (!dlopen("build/plugins/" name "/libplugin_" name ".so", \
      RTLD_NOW | RTLD_GLOBAL)) return puts(dlerror());
    int load(void) { CMTUI_DYNAMIC_PLUGINS(LOAD) return 0; }
    #- main.c
    int load(void);
    int main(void) { return load(); }
    #- hello.h
    int puts(const char *);
    #define HELLO(text) __attribute__((constructor)) static void hello(void) { puts(text); }
    #- plugins/app/CMakeLists.txt
    cmtui_add_plugin(app SOURCES app.c DEPENDS middle)
    #- plugins/app/app.c
    #include "../../hello.h"
    int middle(void);
    HELLO(middle() == 2 ? "app" : "wrong")
    #- plugins/middle/CMakeLists.txt
    cmtui_add_plugin(middle SOURCES middle.c DEPENDS zero)
    #- plugins/middle/middle.c
    int unreferenced(void);
    int middle(void) { return unreferenced() + 1; }
    #- plugins/zero/CMakeLists.txt
    cmtui_add_plugin(zero SOURCES zero.c other.c DEFAULT STATIC ADD_TEST TEST_SOURCES test.c)
    if(DEPENDENCY_PHASE)
      add_library(parts OBJECT part.c)
      set_property(TARGET parts PROPERTY POSITION_INDEPENDENT_CODE ON)
      target_link_libraries(plugin_zero PRIVATE parts ${CORE})
    endif()
    #- plugins/zero/zero.c
    #include "../../hello.h"
    HELLO("zero")
    #- plugins/zero/other.c
    int unreferenced(void) { return 1; }
    #- plugins/zero/part.c
    #include "../../hello.h"
    HELLO("part")
    #- plugins/zero/test.c
    int main(void) { return 0; }"#;

#[test]
#[cfg(target_os = "linux")]
fn a_static_plugin_is_whole_in_every_kind_of_host() {
    let fixture = format!(
        r#"
        project(p C)
        link_libraries(${{CMAKE_DL_LIBS}})
        add_library(archive STATIC load.c)
        add_library(shared SHARED load.c)
        add_executable(direct main.c load.c)
        set(CORE archive)
        cmtui_add_plugins(plugins)
        foreach(host archive shared direct)
          cmtui_link_plugins(${{host}})
        endforeach()
        add_executable(by_archive main.c)
        target_link_libraries(by_archive archive)
        add_executable(by_shared main.c)
        target_link_libraries(by_shared shared)
        {PLUGINS}"#
    );
    each(&fixture, |project| {
        project.configure(&[]).ok().never_says("Warning");
        project.build();
        for program in ["direct", "by_archive", "by_shared"] {
            let printed = project.run(program).stdout;
            let mut lines: Vec<&str> = printed.lines().collect();
            lines.sort_unstable();
            assert_eq!(lines, ["app", "part", "zero"], "{program}");
        }
    });
}

#[test]
#[ignore = "needs a C++ compiler: ./dev test runs it"]
fn a_plugin_may_have_a_language_and_a_standard_of_its_own() {
    let fixture = r#"
        project(p C)
        enable_testing()
        cmtui_add_plugins(plugins)
        add_executable(app main.c)
        cmtui_link_plugins(app)
        #- main.c
        int main(void) { return 0; }
        #- plugins/x/CMakeLists.txt
        if(DEPENDENCY_PHASE)
          enable_language(CXX)
          set(CMAKE_CXX_STANDARD 11)
        endif()
        cmtui_add_plugin(x SOURCES x.cpp DEFAULT STATIC ADD_TEST)
        if(ADDTESTING_PHASE)
          add_executable(own test.cpp)
        endif()
        #- plugins/x/x.cpp
        #include <iostream>
        static bool said = bool(std::cout << "registered");
        #- plugins/x/test.cpp
        static_assert(__cplusplus == 201103L, "");
        int main() {}"#;
    each(fixture, |project| {
        project.configure(&[]).ok();
        project.build();
        project.run("app").says("registered");
        project.ctest().says("out of 1");
    });
}
