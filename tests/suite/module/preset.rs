//! The preset that a configure appends to CMakeUserPresets.json.

use serde_json::Value;

use super::project::{AWKWARD, Project, each, summary};
use crate::support::Run;

const PATH: &str = "src/CMakeUserPresets.json";
const FIXTURE: &str = r#"
cmtui_option(A "" REQUIRES B ON)
cmtui_option(B "")
cmtui_option(TEXT STRING "")"#;

fn configure(project: &Project, args: &[&str]) -> Run {
    Run::of(project.configuring(args).env_remove("CMTUI_APPEND_PRESET")).ok()
}

fn presets(project: &Project) -> Vec<Value> {
    let text = project.sandbox.read(PATH);
    let file: Value = serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap();
    file["configurePresets"].as_array().unwrap().clone()
}

#[test]
fn the_preset_reproduces_the_values_in_a_new_tree() {
    each(FIXTURE, |project| {
        let first = configure(project, &["-DA=ON", &format!("-DTEXT={AWKWARD}")]);
        let name = presets(project)[0]["name"].as_str().unwrap().to_owned();
        let second =
            Run::of(project.cmake().args(["-S", "src", "--preset", &name, "-B", "new"])).ok();
        let values = |run| summary(run).into_values().map(|row| row.value).collect::<Vec<_>>();
        assert_eq!(values(&first), ["ON", "ON", AWKWARD]);
        assert_eq!(values(&second), values(&first));
    });
}

#[test]
fn an_equal_preset_is_not_added_again() {
    each(FIXTURE, |project| {
        configure(project, &["-DTEXT=]"]);
        project.sandbox.write(PATH, project.sandbox.read(PATH).replace("cmtui-", "mine-"));
        configure(project, &[]).says("The preset mine-");
        configure(project, &["-DA=ON"]);
        configure(project, &["-DA=OFF"]);
        assert_eq!(presets(project).len(), 2);
    });
}

#[test]
fn it_is_switched_off_by_a_variable_by_the_environment_and_by_cmtui() {
    each(FIXTURE, |project| {
        project.configure(&[]).ok();
        project.configure_by_cmtui(&[]).ok();
        configure(project, &["-DCMTUI_APPEND_PRESET=OFF"]).never_says("Warning");
        assert!(!project.sandbox.path(PATH).exists());
    });
}

#[test]
fn all_that_is_in_the_file_stays_as_it_is_written() {
    let old = r#"{"name": "z]", "hidden": true, "vendor": {"x": [1.50, "//é"]}}"#;
    let files = [
        (
            format!("{{\n\t\"version\": 2,\n\t\"configurePresets\": [{old}"),
            "],\"vendor\": {\"a\": []}}",
            2,
        ),
        ("\u{feff}{\r\n\"configurePresets\": [".to_owned(), "\r\n],\r\n\"version\": 2}\r\n", 1),
        ("{\"version\": 2, \"vendor\": {}".to_owned(), "\n}\n", 1),
    ];
    each(FIXTURE, |project| {
        for (before, after, count) in &files {
            project.sandbox.write(PATH, format!("{before}{after}"));
            configure(project, &[]).says("Added the preset");
            let text = project.sandbox.read(PATH);
            assert!(text.starts_with(before) && text.ends_with(after), "{text}");
            assert_eq!(presets(project).len(), *count);
        }
    });
}

#[test]
fn a_file_that_cannot_be_extended_is_left_alone_with_a_notice() {
    let files = [
        ("{\"version\": 2 // mine\n}", "it has comments"),
        ("{\"version\": 2, \"configurePresets\": [", "it is not a presets file"),
        ("[]", "it is not a presets file"),
        ("{\"version\": 2, \"configurePresets\": {}}", "cannot be extended"),
        ("{\"version\": 2,\r\n\"vendor\": {}\n}", "mixed line ends"),
        ("{\"version\": 4, \"vendor\": {\"conan\": {}}}", "Conan wrote it"),
    ];
    each(FIXTURE, |project| {
        for (text, cause) in files {
            project.sandbox.write(PATH, text);
            configure(project, &[]).says("CMakeUserPresets.json is left alone").says(cause);
            assert_eq!(project.sandbox.read(PATH), text);
        }
    });
}

#[test]
#[cfg(unix)]
fn permissions_and_links_are_kept_and_a_read_only_tree_gets_a_notice() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::CommandExt;

    each(FIXTURE, |project| {
        let path = |relative| project.sandbox.path(relative);
        let chmod = |relative, mode| {
            fs::set_permissions(path(relative), Permissions::from_mode(mode)).unwrap()
        };
        project.sandbox.write("src/real.json", "{\"version\": 2}");
        chmod("src/real.json", 0o604);
        symlink("real.json", path(PATH)).unwrap();
        configure(project, &[]).says("Added the preset");
        assert!(path(PATH).is_symlink());
        assert_eq!(fs::metadata(path(PATH)).unwrap().permissions().mode() & 0o777, 0o604);

        let before = project.sandbox.read(PATH);
        let mut command = project.cmake();
        command.args(["-S", "src", "-B", "other", "-DA=ON"]).env_remove("CMTUI_APPEND_PRESET");
        // SAFETY: geteuid has no preconditions.
        if unsafe { libc::geteuid() } == 0 {
            // No permission stops root.
            command.uid(65534);
        }
        chmod("", 0o777);
        chmod("src", 0o555);
        let run = Run::of(&mut command);
        chmod("src", 0o755);
        run.ok().says("the source tree is read-only");
        assert_eq!(project.sandbox.read(PATH), before);
    });
}

#[test]
fn the_preset_reproduces_the_toolchain_and_the_plain_entries() {
    let fixture = r#"
        project(p C)
        cmtui_option(A)
        option(PLAIN "" OFF)
        set(HIDDEN x CACHE STRING "")
        mark_as_advanced(HIDDEN)
        message("<${FROM_TOOLCHAIN} ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_RELEASE} ${PLAIN} ${HIDDEN} ${LOOSE}>")
        #- tools.cmake
        set(FROM_TOOLCHAIN yes)"#;
    each(fixture, |project| {
        let arguments = [
            "-DCMAKE_TOOLCHAIN_FILE=tools.cmake",
            "-DCMAKE_BUILD_TYPE=Release",
            "-DCMAKE_C_FLAGS_RELEASE=-O1",
            "-DPLAIN=ON",
            "-DHIDDEN=y",
            "-DLOOSE=z",
        ];
        let expected = "<yes -g1 -O1 ON y z>";
        let mut first = project.configuring(&arguments);
        Run::of(first.env("CFLAGS", "-g1").env_remove("CMTUI_APPEND_PRESET")).ok().says(expected);
        configure(project, &[]).says("has these values");
        let name = presets(project)[0]["name"].as_str().unwrap().to_owned();
        let again = Run::of(project.cmake().args(["-S", "src", "--preset", &name, "-B", "new"]));
        again.ok().says(expected).never_says("Warning");
    });
}

#[test]
fn a_configure_that_fails_adds_none() {
    each(&format!("{FIXTURE}\nmessage(SEND_ERROR no)"), |project| {
        Run::of(project.configuring(&[]).env_remove("CMTUI_APPEND_PRESET")).exits(1);
        assert!(!project.sandbox.path(PATH).exists());
    });
}
