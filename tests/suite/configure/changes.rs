//! The line that says what a configure has changed in the build.

use std::fs;

use crate::support::Sandbox;

const QUERY: &str = "build/.cmake/api/v1/query/client-cmtui/codemodel-v2";

fn project() -> Sandbox {
    Sandbox::project(
        r#"
        enable_language(C)
        option(TOOL "" OFF)
        option(MORE "" OFF)
        option(FAST "" OFF)
        option(IDLE "" OFF)
        add_library(core a.c)
        if(TOOL)
          add_executable(tool a.c)
        endif()
        if(MORE)
          target_sources(core PRIVATE b.c)
        endif()
        if(FAST)
          target_compile_options(core PRIVATE -O3)
        endif()
        #- a.c
        #- b.c"#,
    )
}

#[test]
fn targets_sources_and_flags_are_told_apart() {
    let project = project();
    // A busy machine can make even this code model look dear.
    let configure = |edit| project.on_tree("configure", &["--compare", edit]).ok();
    configure("-DIDLE=OFF").never_says("cmtui:");
    configure("-DTOOL=ON").says("-- cmtui: added tool").never_says("core");
    configure("-DMORE=ON").says("-- cmtui: changed the sources of core").never_says("flags");
    configure("-DFAST=ON").says("-- cmtui: changed the flags of core").never_says("sources");
    configure("-DIDLE=ON").says("-- cmtui: no target, source or flag changed");
    project.configure(&["-DFAST=OFF"]).ok();
    configure("-DTOOL=OFF").says("-- cmtui: removed tool").never_says("core");
}

#[test]
fn without_a_code_model_the_targets_are_compared_and_a_key_does_the_rest() {
    let project = project();
    project.configure(&[]).ok();
    project.on_tree("configure", &["-DTOOL=ON"]).ok().says("-- cmtui: added tool");

    _ = fs::remove_file(project.path(QUERY));
    let run = project.on_tree("configure", &["-DFAST=ON"]).ok();
    run.says("the same targets (--compare compares sources and flags)");
    assert!(!project.path(QUERY).exists());

    let mut terminal = project.open(&[]);
    terminal.sees("MORE").go_to("MORE").press(" D").sees("changed the sources of core");
}

#[test]
fn a_damaged_reply_is_passed_over() {
    let project = project();
    project.on_tree("configure", &[]).ok();
    for file in fs::read_dir(project.path("build/.cmake/api/v1/reply")).unwrap() {
        fs::write(file.unwrap().path(), b"{\"objects\": [7").unwrap();
    }
    project.on_tree("configure", &["-DTOOL=ON"]).ok().says("-- cmtui: added tool");
}
