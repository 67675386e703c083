//! The demo builds and runs with plain CMake, and does what its README says.

use std::fs;
use std::path::Path;

use super::project::{Project, Tools};
use crate::support::Sandbox;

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
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo"), &sandbox, "src");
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
    }
}
