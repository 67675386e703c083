//! Plugins that link their host, and hosts that are installed with their plugins.

use super::project::each;
use crate::support::Run;

const CODEC: &str = r#"
project(p C)
add_library(host ${KIND} host.c)
add_library(p::host ALIAS host)
target_include_directories(host PUBLIC $<BUILD_INTERFACE:${CMAKE_SOURCE_DIR}/include>)
add_library(helper STATIC helper.c)
set_property(TARGET helper PROPERTY POSITION_INDEPENDENT_CODE ON)
cmtui_add_plugin(codec SOURCES codec.c LINK_LIBRARIES p::host
  STATIC_SOURCES built_in.c STATIC_LINK_LIBRARIES helper STATIC_COMPILE_DEFINITIONS LEVEL=1
  DYNAMIC_COMPILE_DEFINITIONS LEVEL=2)
cmtui_link_plugins(host)
install(TARGETS host helper EXPORT p)
install(EXPORT p NAMESPACE p:: FILE pConfig.cmake DESTINATION lib/cmake/p)
#- include/host.h
int host(void);
#- host.c
int host(void) { return 10; }
#- helper.c
int helper(void) { return 100; }
#- codec.c
#include <host.h>
int codec(void) { return host() + LEVEL; }
#- built_in.c
int codec(void), helper(void);
int built_in(void) { return codec() + helper(); }
#- user/CMakeLists.txt
cmake_minimum_required(VERSION 3.20)
project(user C)
find_package(p REQUIRED)
add_executable(user user.c)
target_link_libraries(user p::host)
#- user/user.c
int built_in(void);
int main(void) { return built_in() != 111; }"#;

#[test]
fn a_plugin_links_its_shared_host_at_either_level() {
    each(CODEC, |project| {
        for level in ["DYNAMIC", "STATIC"] {
            project.configure(&["-DKIND=SHARED", &format!("-DBUILD_PLUGIN_CODEC={level}")]).ok();
            assert_eq!(project.build().text().contains("built_in.c"), level == "STATIC");
        }
    });
}

#[test]
fn another_project_links_an_installed_static_host() {
    each(CODEC, |project| {
        let prefix = project.sandbox.path("prefix").display().to_string();
        let cmake = |args: &[&str]| Run::of(project.cmake().args(args)).ok();
        project.configure(&["-DKIND=STATIC", "-DBUILD_PLUGIN_CODEC=STATIC"]).ok();
        project.build();
        cmake(&["--install", "build", "--prefix", &prefix]);
        cmake(&["-S", "src/user", "-B", "build/user", &format!("-DCMAKE_PREFIX_PATH={prefix}")]);
        cmake(&["--build", "build/user"]);
        project.run("user/user");
    });
}
