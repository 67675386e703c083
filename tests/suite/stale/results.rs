//! Results of searches and checks.
#![cfg(unix)]

use super::*;

const SEARCHES: &str = r#"
find_package(Kiln CONFIG)
find_path(CLAY_INCLUDE clay.h)
option(T_STATIC "" OFF)
if(T_STATIC)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()
find_library(CLAY_LIBRARY clay)
"#;

/// Two whole prefixes and an empty one.
fn with_prefixes(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::project(fixture);
    for prefix in ["old", "new"] {
        for file in
            ["include/clay.h", "lib/libclay.so", "lib/libclay.a", "lib/cmake/Kiln/KilnConfig.cmake"]
        {
            sandbox.write(&format!("{prefix}/{file}"), "");
        }
    }
    sandbox.write("empty/README", "");
    sandbox
}

fn prefixes(sandbox: &Sandbox, names: &[&str]) -> String {
    let paths: Vec<String> = names.iter().map(|name| sandbox.full(name)).collect();
    format!("-DCMAKE_PREFIX_PATH={}", paths.join(";"))
}

#[test]
fn results_are_stale_once_the_hints_lead_elsewhere() {
    let sandbox = with_prefixes(SEARCHES);
    sandbox.on_tree("configure", &[&prefixes(&sandbox, &["old"])]).ok();
    sandbox.has_nothing_stale(&[]);
    sandbox.has_nothing_stale(&[&prefixes(&sandbox, &["empty", "old", "new"])]);
    let (new, kiln) = (sandbox.full("new"), sandbox.full("new/lib/cmake/Kiln"));
    assert_eq!(
        sandbox.check(&[&format!("-DKiln_ROOT={new}")]).stale(),
        [format!("Kiln_DIR={kiln}")]
    );
    assert_eq!(
        sandbox.check(&[&prefixes(&sandbox, &["empty"])]).stale(),
        ["CLAY_INCLUDE=?", "CLAY_LIBRARY=?", "Kiln_DIR=?"]
    );

    sandbox.on_tree("configure", &[&prefixes(&sandbox, &["new", "old"])]).ok().says("Kiln_DIR");
    let moved = [
        format!("CLAY_INCLUDE={new}/include"),
        format!("CLAY_LIBRARY={new}/lib/libclay.so"),
        format!("Kiln_DIR={kiln}"),
    ];
    assert_eq!(sandbox.check(&[]).stale(), moved);
    sandbox.on_tree("configure", &["--refresh"]).ok();
    sandbox.holds("Kiln_DIR", &kiln);
    sandbox.has_nothing_stale(&[]);
}

#[test]
fn a_library_is_stale_when_the_other_linkage_is_asked_for_or_its_file_is_gone() {
    let sandbox = with_prefixes(SEARCHES);
    sandbox.configure(&[&prefixes(&sandbox, &["old"])]).ok();
    let archive = sandbox.full("old/lib/libclay.a");
    assert_eq!(sandbox.check(&["-DT_STATIC=ON"]).stale(), [format!("CLAY_LIBRARY={archive}")]);
    std::fs::remove_file(sandbox.path("old/lib/libclay.so")).unwrap();
    std::fs::remove_file(sandbox.path("old/include/clay.h")).unwrap();
    assert_eq!(sandbox.check(&[]).stale(), ["CLAY_INCLUDE=?", "CLAY_LIBRARY=?"]);
    sandbox.on_tree("configure", &["--refresh"]).ok();
    sandbox.holds("CLAY_LIBRARY", &archive);
}

#[test]
fn a_path_that_the_user_gave_stays() {
    let sandbox = with_prefixes(SEARCHES);
    let library = sandbox.full("old/lib/libclay.so");
    sandbox.on_tree("configure", &[&format!("-DCLAY_LIBRARY={library}")]).ok();
    sandbox.on_tree("configure", &["--refresh", &prefixes(&sandbox, &["new"])]).ok();
    sandbox.holds("CLAY_LIBRARY", &library);

    let plain = with_prefixes(SEARCHES);
    plain.configure(&[&format!("-DCLAY_LIBRARY={}", plain.full("old/lib/libclay.so"))]).ok();
    plain.has_nothing_stale(&[&prefixes(&plain, &["new"])]);
}

#[test]
fn the_results_of_one_of_cmakes_find_modules_move_with_its_root() {
    let sandbox = Sandbox::project("find_package(ZLIB)");
    for prefix in ["old", "new"] {
        sandbox.write(&format!("{prefix}/include/zlib.h"), "#define ZLIB_VERSION \"1.2.3\"\n");
        sandbox.write(&format!("{prefix}/lib/libz.so"), "");
    }
    let root = |name| format!("-DZLIB_ROOT={}", sandbox.full(name));
    sandbox.on_tree("configure", &[&root("old")]).ok();
    let library = format!("ZLIB_LIBRARY_RELEASE={}", sandbox.full("new/lib/libz.so"));
    assert_eq!(sandbox.check(&[&root("new")]).stale(), ["ZLIB_INCLUDE_DIR=?", &library]);
    sandbox.on_tree("configure", &["--refresh", &root("new")]).ok();
    sandbox.holds("ZLIB_INCLUDE_DIR", &sandbox.full("new/include"));
}

pub(super) const CHECKED: &str = r##"cmake_minimum_required(VERSION 3.20)
project(p C)
include(CheckCSourceCompiles)
option(T_MATH "" OFF)
option(T_TURBO "" OFF)
if(T_MATH)
  set(CMAKE_REQUIRED_LIBRARIES m)
endif()
check_c_source_compiles("int main(void) { return TURBO; }" CAN_TURBO)
option(T_BOOST "" ${CAN_TURBO})
if(T_TURBO AND NOT CAN_TURBO)
  message(FATAL_ERROR "no turbo here")
endif()
"##;

#[test]
fn a_check_is_stale_after_its_flags_change_and_a_conflict_that_rests_on_it_says_so() {
    let sandbox = Sandbox::seen(CHECKED, &[]);
    assert!(
        sandbox.check(&["-DT_TURBO=ON", "-DCMAKE_BUILD_TYPE=Release"]).find("CAN_TURBO").is_none()
    );
    sandbox
        .on_tree("check", &["-DT_MATH=ON"])
        .says("checked before CMAKE_REQUIRED_LIBRARIES gained m");
    let edits = ["-DCMAKE_C_FLAGS=-DTURBO=0", "-DT_TURBO=ON"];
    let report = sandbox.check(&edits);
    assert_eq!(report.stale(), ["CAN_TURBO=?"]);
    assert!(report.conflicts()[0]["options"].as_array().unwrap().contains(&"CAN_TURBO".into()));
    sandbox.on_tree("check", &edits).exits(1).says("it rests on CAN_TURBO");

    sandbox.on_tree("configure", &edits[..1]).ok();
    assert_eq!(sandbox.check(&[]).stale(), ["CAN_TURBO=?"]);
    sandbox.on_tree("explain", &["CAN_TURBO"]).says("CMAKE_C_FLAGS gained -DTURBO=0");
    sandbox.on_tree("configure", &["--refresh", "-DT_TURBO=ON"]).ok();
    sandbox.holds("CAN_TURBO", "1");
    sandbox.holds("T_BOOST", "ON");
    sandbox.has_nothing_stale(&[]);
}
