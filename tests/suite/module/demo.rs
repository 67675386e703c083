//! The demo builds and runs with plain CMake, and does what its README says.

use std::fs;
use std::path::Path;

use super::project::{Project, Tools, each_parent};
use crate::support::{Run, Sandbox};

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/demo");

fn copy(from: &Path, sandbox: &Sandbox, to: &str) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = format!("{to}/{}", entry.file_name().to_str().unwrap());
        if entry.path().is_dir() {
            copy(&entry.path(), sandbox, &target);
        } else {
            sandbox.write(&target, fs::read(entry.path()).unwrap());
        }
    }
}

#[test]
fn the_program_reports_the_chosen_settings_and_plugins() {
    for tools in Tools::all() {
        let sandbox = Sandbox::empty();
        copy(Path::new(DEMO), &sandbox, "src");
        let project = Project::around(tools, sandbox);
        project.configure(&[]).ok().never_says("Warning").says("gpu: removed");
        project.refuses(&["-DEMBEDDED=ON"], "conflict", "WITH_TLS is both");
        project.refuses(&["-UEMBEDDED", "-DLISTEN_PORT=0"], "from 1 to 65535", "from 1 to 65535");
        let args = [
            "-ULISTEN_PORT",
            "-DPLUGINS=ALL;-compression;-experimental;cluster",
            "-DBUILD_PLUGIN_ROCKS=STATIC",
            "-DWARNINGS_AS_ERRORS=ON",
        ];
        project.gives(&args, &["BUILD_PLUGIN_ZSTD = STATIC [constrained by BUILD_PLUGIN_ROCKS]"]);
        project.build();
        let run = project.run("tinydb").says("WITH_CHECKSUMS = ON").never_says("lz4");
        run.says("rocks (static)").says("zstd (static)").says("cluster (dynamic): spreads");
        project.ctest().says("out of 2");

        project.configure(&["-DBUILD_PLUGIN_ROCKS=DYNAMIC", "-DBUILD_PLUGIN_ZSTD=STATIC"]).ok();
        project.build();
        Run::of(project.cmake().args(["--install", "build", "--prefix", "stage"])).ok();
        fs::remove_dir_all(project.sandbox.path("build")).unwrap();
        fs::rename(project.sandbox.path("stage"), project.sandbox.path("moved")).unwrap();
        let installed = project.sandbox.path("moved/bin/tinydb");
        let run = Run::of(&mut project.sandbox.command(installed)).ok();
        run.says("zstd (static): compresses").says("rocks (dynamic): keeps");
    }
}

#[test]
fn a_plain_parent_builds_it_twice_over_under_two_names() {
    let parent = r#"
        cmake_minimum_required(VERSION 3.20)
        project(parent C)
        enable_testing()
        add_subdirectory(demo first)
        set(TINYDB_2_PLUGINS rocks csv)
        add_subdirectory(demo second)"#;
    each_parent(parent, &["demo"], |project| {
        copy(Path::new(DEMO), &project.sandbox, "src/demo");
        let rows =
            ["BUILD_PLUGIN_TINYDB_2_ZSTD = DYNAMIC [constrained by BUILD_PLUGIN_TINYDB_2_ROCKS]"];
        project.gives(&["-DTINYDB_PLUGINS=json;btree;csv"], &rows).never_says("Warning");
        project.build();
        project.run("first/tinydb").says("json (dynamic): reads").never_says("rocks");
        project.run("second/tinydb_second").says("rocks (dynamic): keeps").never_says("btree");
        project.ctest().says("out of 3");
    });
}
