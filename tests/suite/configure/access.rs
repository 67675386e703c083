//! Who may read and write what cmtui keeps in a build tree.

use std::fs::{self, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::support::{CMTUI, Run, Sandbox};

const PROJECT: &str = r#"
    option(FAST "" OFF)
    message(STATUS "${TOKEN}")"#;

fn stored(sandbox: &Sandbox) -> Vec<Metadata> {
    let entries = fs::read_dir(sandbox.path("build/.cmtui")).unwrap();
    entries.map(|entry| entry.unwrap().metadata().unwrap()).collect()
}

#[test]
fn no_copy_is_more_readable_than_the_cache() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.on_tree("configure", &["-DTOKEN=private"]).ok();
    fs::set_permissions(sandbox.path("build/CMakeCache.txt"), Permissions::from_mode(0o600))
        .unwrap();
    sandbox.open(&[]).go_to("FAST").press(" w").exits(0);
    let copies: Vec<_> = stored(&sandbox).into_iter().filter(|file| file.len() > 0).collect();
    assert_eq!(copies.iter().map(|file| file.mode() & 0o777).collect::<Vec<_>>(), [0o600; 4]);
}

#[test]
#[ignore = "needs root or sudo: ./dev test runs it"]
fn what_root_stores_belongs_to_the_owner_of_the_tree() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&[]).ok();
    let is_root = sandbox.root().metadata().unwrap().uid() == 0;
    let as_root = if is_root { &["env"][..] } else { &["sudo", "-n"] };
    if is_root {
        Run::of(sandbox.command("chown").args(["-R", "65534:65534", "build"])).ok();
    }
    let words = [&as_root[1..], &[CMTUI, "configure", "build", "-DFAST=ON"]].concat();
    Run::of(sandbox.command(as_root[0]).args(words)).ok();
    let [tree, dir] = ["build", "build/.cmtui"].map(|dir| sandbox.path(dir).metadata().unwrap());
    assert!(stored(&sandbox).iter().chain([&dir]).all(|file| file.uid() == tree.uid()));
}
