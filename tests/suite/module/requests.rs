//! A user's value is a request, which outlives the requirement that overrides it.

use super::project::{Project, Tools, each};
use crate::support::{Run, Terminal};

const FIXTURE: &str = r#"
cmtui_option(STRICT "" REQUIRES MODE safe)
cmtui_option(MODE ENUM safe fast small "")"#;

const OVERRIDDEN: &str = "MODE = safe [constrained by STRICT]";

#[test]
fn a_request_returns_however_it_was_made() {
    let ways: [fn(&Project) -> Run; 4] = [
        |project| project.configure(&["-DMODE=fast"]),
        |project| project.configure_by_cmtui(&["-DMODE=fast"]),
        |project| {
            project.edit_cache("MODE", "fast");
            project.configure(&[])
        },
        |project| {
            let presets = r#"{"version": 2, "configurePresets": [{"name": "p", "generator": "@",
                "binaryDir": "${sourceDir}/../build", "cacheVariables": {"MODE": "fast"}}]}"#;
            let generator = project.cached("CMAKE_GENERATOR").unwrap();
            project.sandbox.write("src/CMakePresets.json", presets.replace('@', &generator));
            Run::of(project.cmake().args(["-S", "src", "--preset", "p"]))
        },
    ];
    for ask in ways {
        each(FIXTURE, |project| {
            project.configure(&["-DSTRICT=ON"]).ok();
            // The required value is the default too, and there is still a warning.
            project
                .shows(ask(project), &[OVERRIDDEN])
                .says("MODE is safe rather than the requested fast");
            project.gives(&[], &[OVERRIDDEN]);
            assert_eq!(project.sandbox.check(&[]).option("MODE")["requested"], "fast");
            assert_eq!(project.sandbox.check(&["-DSTRICT=OFF"]).value("MODE"), "fast");
            project
                .gives(&["-DSTRICT=OFF"], &["MODE = fast [user configured]"])
                .never_says("Warning");
        });
    }
}

#[test]
fn asking_for_the_forced_value_or_removing_the_entry_replaces_the_request() {
    for (argument, reason) in [("-DMODE=safe", "user configured"), ("-UMODE", "default")] {
        for configure in [Project::configure, Project::configure_by_cmtui] {
            each(FIXTURE, |project| {
                project.configure(&["-DSTRICT=ON", "-DMODE=fast"]).ok();
                project.shows(configure(project, &[argument]), &[OVERRIDDEN]).never_says("Warning");
                project.gives(&["-DSTRICT=OFF"], &[&format!("MODE = safe [{reason}]")]);
            });
        }
    }
}

#[test]
fn plain_cmake_can_replace_a_request_that_cmtui_made() {
    each(FIXTURE, |project| {
        project.configure_by_cmtui(&["-DSTRICT=ON", "-DMODE=fast"]).ok();
        project.gives(&["-DMODE=safe"], &[OVERRIDDEN]);
        project.shows(
            project.configure_by_cmtui(&["-DSTRICT=OFF"]),
            &["MODE = safe [user configured]"],
        );
    });
}

#[test]
fn a_request_survives_a_configure_that_fails() {
    let fixture = format!("if(STOP)\nmessage(FATAL_ERROR stop)\nendif()\n{FIXTURE}");
    each(&fixture, |project| {
        project.configure(&["-DSTRICT=ON", "-DMODE=fast"]).ok();
        project.configure(&["-DSTOP=ON"]).exits(1);
        project.gives(&["-DSTOP=OFF", "-DSTRICT=OFF"], &["MODE = fast [user configured]"]);
    });
}

#[test]
fn an_option_that_was_never_set_follows_its_default() {
    each(FIXTURE, |project| {
        project.configure(&[]).ok();
        let listfile = project.sandbox.read("src/CMakeLists.txt");
        project.sandbox.write(
            "src/CMakeLists.txt",
            listfile.replace("small \"\"", "small \"\" DEFAULT small"),
        );
        project.gives(&[], &["MODE = small [default]"]);
    });
}

/// ccmake runs every configure in one process, and writes all entries back in between.
#[test]
#[ignore = "needs ccmake: ./dev test runs it"]
fn a_request_returns_within_one_session_of_ccmake() {
    let project = Project::new(Tools::on_path(), &format!("{FIXTURE}\nmessage(\"<${{MODE}}>\")"));
    project.configure(&["-DMODE=fast"]).ok();
    let mut ccmake = Terminal::spawn(project.sandbox.command("ccmake").arg("build"), 100, 40);
    ccmake.sees("STRICT");
    for shown in ["<safe>", "<fast>"] {
        ccmake
            .press("/STRICT\r\rc")
            .sees(shown)
            .sees("[e] to exit")
            .press("e")
            .sees("[c] Configure");
    }
    assert_eq!(project.cached("MODE").unwrap(), "fast");
}

#[test]
fn a_request_by_cmtui_returns_when_ccmake_lifts_the_requirement() {
    each(FIXTURE, |project| {
        project.configure_by_cmtui(&["-DSTRICT=ON", "-DMODE=fast"]).ok();
        project.edit_cache("STRICT", "OFF");
        assert_eq!(project.sandbox.check(&[]).value("MODE"), "fast");
    });
}

#[test]
fn asking_for_the_forced_value_counts_though_the_configure_fails_before_it() {
    each(&format!("if(STOP)\nmessage(FATAL_ERROR stop)\nendif()\n{FIXTURE}"), |project| {
        project.configure(&["-DSTRICT=ON", "-DMODE=fast"]).ok();
        project.configure_by_cmtui(&["-DMODE=safe", "-DSTOP=ON", "--force"]).says("stop");
        project.gives(&["-DSTOP=OFF", "-DSTRICT=OFF"], &["MODE = safe [user configured]"]);
    });
}
