//! ADD_COMPILE_DEFINITIONS, checked by compiling and running.

use std::fs;

use super::project::{AWKWARD, each, each_fails};

#[test]
fn macros_reach_every_target_without_an_include() {
    let fixture = format!(
        r#"
        project(p C)
        add_compile_options(-std=c99 -Wall -Werror)
        add_subdirectory(early)
        cmtui_option(ON_SWITCH "Line one.\nLine two." DEFAULT ON ADD_COMPILE_DEFINITIONS)
        cmtui_option(OFF_SWITCH "" DEFAULT ON ADD_COMPILE_DEFINITIONS)
        cmtui_option(LEVEL ENUM LOW x-1 "" REQUIRES IF x-1 OFF_SWITCH OFF ADD_COMPILE_DEFINITIONS)
        cmtui_option(TEXT STRING [=[{AWKWARD}]=] ADD_COMPILE_DEFINITIONS)
        cmtui_option(DIR PATH "" ADD_COMPILE_DEFINITIONS)
        cmtui_option(UNDEFINED "")
        #- early/CMakeLists.txt
        add_executable(show show.c)
        #- early/show.c
        #ifdef UNDEFINED
        #error
        #endif
        int printf(const char *, ...);
        int main(void) {{
          return !printf("%d%d%d%d|%s|%s", ON_SWITCH, OFF_SWITCH, LEVEL_LOW, LEVEL_x_1, TEXT, DIR);
        }}"#
    );
    each(&fixture, |project| {
        let text = format!("{AWKWARD}\t\u{1b}0");
        let root = project.sandbox.path("src").display().to_string();
        project.configure(&["-DLEVEL=x-1", &format!("-DTEXT={text}")]).ok();
        project.build();
        assert_eq!(project.run("early/show").stdout, format!("1001|{text}|{root}"));
        let header = project.sandbox.read("build/_cmtui/options.h");
        assert!(
            header.contains("/** Line one.\n * Line two. */\n#define ON_SWITCH 1\n"),
            "{header}"
        );
        assert!(header.contains(r#"/** a;b "q" \n \q ${X} $ENV{X} @X@ *\/"#), "{header}");

        let path = project.sandbox.path("build/_cmtui/options.h");
        let modified = || fs::metadata(&path).unwrap().modified().unwrap();
        let before = modified();
        project.configure(&["-DUNDEFINED=ON"]).ok();
        assert_eq!(modified(), before);

        project.configure(&["-DLEVEL=LOW"]).ok();
        project.build();
        project.run("early/show").says("1110|");
    });
}

#[test]
#[ignore = "needs a C++ compiler: ./dev test runs it"]
fn macros_reach_cxx_in_a_build_tree_with_an_awkward_name() {
    let fixture = r#"
        project(p CXX)
        cmtui_option(A "" DEFAULT ON ADD_COMPILE_DEFINITIONS)
        add_library(checked OBJECT checked.cpp)
        #- checked.cpp
        static_assert(A == 1, "");"#;
    each(fixture, |project| {
        for args in [&["-S", "src", "-B", "my build, é"][..], &["--build", "my build, é"]] {
            crate::support::Run::of(project.cmake().args(args)).ok();
        }
    });
}

#[test]
fn two_values_cannot_share_a_macro() {
    let fixture = "cmtui_option(E ENUM a-b a.b \"\" ADD_COMPILE_DEFINITIONS)";
    each_fails(&[(fixture, "E_a-b and E_a.b would both be the macro E_a_b")]);
}

#[test]
#[cfg(target_os = "linux")]
fn precompiled_headers_are_used_and_see_the_macros() {
    let fixture = r#"
        project(p C)
        cmtui_option(A DEFAULT ON ADD_COMPILE_DEFINITIONS)
        add_compile_options(-H -Werror -Werror=invalid-pch)
        add_library(own OBJECT uses.c skips.c)
        target_precompile_headers(own PRIVATE early.h)
        set_source_files_properties(skips.c PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
        add_library(reusing OBJECT uses.c)
        target_precompile_headers(reusing REUSE_FROM own)
        add_library(common INTERFACE)
        target_precompile_headers(common INTERFACE <stdio.h> early.h)
        add_library(inheriting OBJECT uses.c)
        target_link_libraries(inheriting common)
        #- early.h
        enum { EARLY = A };
        #- uses.c
        int uses = EARLY + A;
        #- skips.c
        int skips = A;"#;
    each(fixture, |project| {
        crate::support::Run::of(project.cmake().args(["-S", "src", "-B", "a b,c"])).ok();
        let run = crate::support::Run::of(project.cmake().args(["--build", "a b,c"])).ok();
        let lines = run.stdout.lines().chain(run.stderr.lines());
        assert_eq!(lines.filter(|line| line.starts_with("! ")).count(), 3, "{run:#?}");
    });
}
