//! What options do to the build, and when they do nothing.

mod claims;
mod differential;
mod screen;

use crate::support::{Report, Sandbox};

const CURVE: &str = r#"
    enable_language(C)
    option(CURVE "Encrypt" OFF)
    option(SODIUM "Take ciphers from outside" OFF)
    option(TOOLS "More programs" OFF)
    set(sources a.c)
    if(CURVE)
      if(SODIUM)
        list(APPEND sources salty.c)
        link_libraries(sodium)
      endif()
    endif()
    add_library(core ${sources})
    if(TOOLS)
      add_executable(dump a.c b.c)
      target_compile_definitions(core PRIVATE WITH_TOOLS)
      target_link_libraries(core m)
    endif()
    #- a.c
    #- b.c
    #- salty.c"#;

fn configured(fixture: &str) -> Sandbox {
    let project = Sandbox::project(fixture);
    project.configure(&[]).ok();
    project
}

#[track_caller]
fn claim<'a>(report: &'a Report, name: &str) -> Option<&'a str> {
    report.option(name)["no_effect"]["text"].as_str()
}
