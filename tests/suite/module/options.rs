//! Types, defaults, paths, help and validation.

use super::project::{AWKWARD, each, each_fails};
use crate::support::Run;

const TYPES: &str = r#"
cmtui_option(PLAIN "A switch.")
cmtui_option(SWITCH BOOL "Another." DEFAULT yes)
cmtui_option(TEXT STRING "Some text.")
cmtui_option(LEVEL ENUM LOW MED HI "A level.")
cmtui_option(DIR PATH "A directory.")
cmtui_option(DOC FILEPATH "A file." DEFAULT docs/../a//b.txt MARK_AS_ADVANCED)"#;

#[test]
fn each_type_has_its_default_and_its_cache_entry() {
    each(TYPES, |project| {
        let root = project.sandbox.path("src").display().to_string();
        let dir = format!("DIR = {root} [default]");
        let rows = ["PLAIN = OFF [default]", "SWITCH = ON [default]", "TEXT =  [default]", &dir];
        project.gives(&[], &rows);
        let cache = project.cache();
        for lines in [
            "//A switch.\nPLAIN:BOOL=OFF\n",
            "TEXT:STRING=\n",
            "LEVEL:STRING=LOW\n",
            "LEVEL-STRINGS:INTERNAL=LOW;MED;HI\n",
            &format!("DIR:PATH={root}\n"),
            &format!("DOC:FILEPATH={root}/a/b.txt\n"),
            "DOC-ADVANCED:INTERNAL=1\n",
        ] {
            assert!(cache.contains(lines), "no {lines:?} in {cache}");
        }
    });
}

#[test]
fn a_given_value_is_kept_and_gets_its_type_and_help() {
    each(TYPES, |project| {
        let rows = ["PLAIN = ON [user configured]", "LEVEL = HI [user configured]"];
        project.gives(&["-DPLAIN=true", "-DLEVEL:BOOL=HI"], &rows).never_says("not used");
        assert!(project.cache().contains("//A level.\nLEVEL:STRING=HI\n"));
        project.gives(&[], &rows);
    });
}

#[test]
fn given_and_required_paths_start_from_the_source_root() {
    let fixture = r#"
        add_subdirectory(sub)
        #- sub/CMakeLists.txt
        cmtui_option(GIVEN PATH "")
        cmtui_option(NEEDED FILEPATH "")
        cmtui_option(OUTSIDE PATH "" DEFAULT ../x/./)
        cmtui_option(A "" DEFAULT ON REQUIRES NEEDED ./b/../c)"#;
    each(fixture, |project| {
        let root = project.sandbox.root().display();
        let given = format!("GIVEN = {root}/src/rel/dir [user configured]");
        let needed = format!("NEEDED = {root}/src/c [constrained by A]");
        project.gives(
            &["-DGIVEN=rel//dir/"],
            &[&given, &needed, &format!("OUTSIDE = {root}/x [default]")],
        );
        assert_eq!(project.sandbox.check(&["-DGIVEN=../y"]).value("GIVEN"), format!("{root}/y"));
    });
}

#[test]
fn a_bool_ends_as_on_or_off() {
    let spellings = [("1", "ON"), ("y", "ON"), ("True", "ON"), ("0", "OFF"), ("no", "OFF")];
    let spellings =
        [&spellings[..], &[("", "OFF"), ("Ignore", "OFF"), ("X-NOTFOUND", "OFF")]].concat();
    let indexed = || spellings.iter().enumerate();
    let fixture: String = indexed().map(|(i, _)| format!("cmtui_option(B{i} \"\")\n")).collect();
    let args: Vec<_> = indexed().map(|(i, (text, _))| format!("-DB{i}={text}")).collect();
    let rows: Vec<_> =
        indexed().map(|(i, (_, is))| format!("B{i} = {is} [user configured]")).collect();
    let [args, rows] = [&args, &rows].map(|all| all.iter().map(String::as_str).collect::<Vec<_>>());
    each(&fixture, |project| drop(project.gives(&args, &rows)));
}

#[test]
fn a_value_outside_its_type_is_an_error_that_can_be_corrected() {
    each(TYPES, |project| {
        project.refuses(&["-DPLAIN=2"], "PLAIN is a BOOL, and 2 is neither", "neither ON nor OFF");
        let outside = "LEVEL is hi, which is not one of LOW, MED, HI";
        project.refuses(&["-DPLAIN=ON", "-DLEVEL=hi"], outside, "not one of LOW, MED, HI");
        project.configure(&[]).exits(1).says(outside);
        project
            .shows(project.configure_by_cmtui(&["-DLEVEL=HI"]), &["LEVEL = HI [user configured]"]);
    });
}

#[test]
fn a_malformed_declaration_names_its_fault() {
    each_fails(&[
        ("cmtui_option(A ENUM)", "cmtui_option(A): the list of values is missing"),
        ("cmtui_option(A help REQUIRE B ON)", "unexpected argument REQUIRE"),
        ("cmtui_option(A STRING help ON)", "unexpected argument ON"),
        ("cmtui_option(\"a b\" help)", "a name is letters, digits"),
        ("cmtui_option(A ENUM x y help DEFAULT z)", "A is z, which is not one of x, y"),
        ("cmtui_option(A ENUM x y help REQUIRES B ON)", "REQUIRES needs IF <own value>"),
        ("cmtui_option(A ENUM x y help REQUIRES IF z B ON)", "after IF, A is z"),
        ("cmtui_option(A help REQUIRES B)", "in REQUIRES, B needs a value"),
    ]);
}

#[test]
fn words_that_cmake_takes_for_keywords_or_falsehoods_are_only_names_and_values() {
    let fixture = r#"
        cmtui_option(N ENUM DEFAULT CACHE APPEND PARENT_SCOPE "" DEFAULT CACHE)
        cmtui_option(NO "" REQUIRES N APPEND)
        cmtui_option(name STRING "" DEFAULT REQUIRES)
        cmtui_option(c++.x-y "" DEFAULT ON)"#;
    each(fixture, |project| {
        project.gives(
            &[],
            &["N = CACHE [default]", "name = REQUIRES [default]", "c++.x-y = ON [default]"],
        );
        project.gives(&["-DNO=ON"], &["N = APPEND [constrained by NO]"]);
    });
}

#[test]
fn help_of_several_lines_is_escaped_in_the_cache_only() {
    each("cmtui_option(A \"First.\nSecond.\")", |project| {
        let run = project.configure(&[]).ok();
        assert!(run.stdout.contains("-- A = OFF [default]\n--      First.\n--      Second.\n"));
        assert!(project.cache().contains("//First.\\nSecond.\nA:BOOL=OFF"));
        assert_eq!(project.sandbox.check(&[]).option("A")["help"], "First.\nSecond.");
    });
}

#[test]
fn awkward_text_survives_into_the_cache_the_model_file_and_the_project() {
    let fixture = format!(
        r#"
        cmtui_option(OWN STRING [=[{AWKWARD}]=] DEFAULT [=[{AWKWARD}]=])
        cmtui_option(GIVEN STRING "")
        cmtui_option(A "" DEFAULT ON REQUIRES NEEDED [=[{AWKWARD}]=])
        cmtui_option(NEEDED ENUM plain [=[{AWKWARD}]=] "")
        file(WRITE ${{CMAKE_BINARY_DIR}}/read "${{OWN}}|${{GIVEN}}|${{NEEDED}}|${{NEEDED}}")"#
    );
    let rows = [("OWN", "default"), ("GIVEN", "user configured"), ("NEEDED", "constrained by A")]
        .map(|(name, reason)| format!("{name} = {AWKWARD} [{reason}]"));
    each(&fixture, |project| {
        for args in [&[&*format!("-DGIVEN={AWKWARD}")][..], &[]] {
            project.gives(args, &rows.each_ref().map(String::as_str)).never_says("Warning");
            assert_eq!(project.sandbox.read("build/read"), [AWKWARD; 4].join("|"));
        }
        assert!(project.cache().contains(&format!("//{AWKWARD}\nOWN:")));
        let report = project.sandbox.check(&[]);
        assert_eq!(report.option("OWN")["help"], AWKWARD);
        assert_eq!(report.option("NEEDED")["choices"][1], AWKWARD);
    });
}

#[test]
fn a_default_that_the_cache_cannot_hold_stays_a_default() {
    each("cmtui_option(A STRING \"\" DEFAULT \"'x'\")\nmessage(\"<${A}>\")", |project| {
        project.configure(&[]).ok();
        project.configure(&[]).ok().says("<'x'>").says("A = 'x' [default]");
    });
}

#[test]
fn the_environment_replaces_the_default_in_a_fresh_tree_only() {
    each(TYPES, |project| {
        let configure = |level, args: &[&str]| {
            Run::of(project.configuring(args).env("LEVEL", level).env("PLAIN", "1"))
        };
        configure("bad", &[]).exits(1).says("The environment variable LEVEL gave the value");
        let rows = ["LEVEL = HI [environment]", "PLAIN = OFF [user configured]"];
        project.shows(configure("HI", &["-DPLAIN=OFF"]), &rows);
        project.shows(configure("MED", &[]), &rows);
        project.shows(configure("MED", &["-ULEVEL"]), &["LEVEL = LOW [default]"]);
    });
}

#[test]
fn the_environment_can_be_switched_off() {
    each(TYPES, |project| {
        let mut command = project.configuring(&[]);
        command.env("LEVEL", "HI").env("CMTUI_DISABLE_ENVIRONMENT_OPTIONS", "ON");
        project.shows(Run::of(&mut command), &["LEVEL = LOW [default]"]);
    });
}

#[test]
fn a_normal_variable_set_before_replaces_the_default() {
    each("set(A yes)\ncmtui_option(A \"\")\nmessage(\"A is ${A}\")", |project| {
        project.gives(&[], &["A = ON [default]"]).says("A is ON");
        project.gives(&[], &["A = ON [default]"]);
        project.gives(&["-DA=OFF"], &["A = OFF [user configured]"]).says("A is OFF");
    });
}

const VALIDATED: &str = r#"
cmtui_option(SIZE STRING "" DEFAULT 1 VALIDATE CODE [[
  message(STATUS "checking ${SIZE};")
  if(SIZE GREATER 9)
    message(FATAL_ERROR "at most 9; " "not ${SIZE}")
  endif()
]])
cmtui_option(BIG "" REQUIRES SIZE 8)"#;

#[test]
fn validation_runs_once_on_the_final_value() {
    each(VALIDATED, |project| {
        let run = project.gives(&["-DSIZE=99", "-DBIG=ON"], &["SIZE = 8 [constrained by BIG]"]);
        assert_eq!(run.stdout.matches("checking").count(), 1);
        run.says("checking 8;");
    });
}

#[test]
fn a_failed_validation_is_a_conflict_while_the_option_has_that_value() {
    each(VALIDATED, |project| {
        project.configure(&["-DSIZE=10"]).exits(1).says("at most 9; not 10");
        let conflict =
            project.has_conflict(&[], "SIZE = 10 failed its VALIDATE check: at most 9; not");
        assert_eq!(
            (&conflict["options"][0], &conflict["certainty"]),
            (&"SIZE".into(), &"certain".into())
        );
        assert!(project.sandbox.check(&["-DSIZE=11"]).conflicts().is_empty());
        assert!(project.sandbox.check(&["-DBIG=ON"]).conflicts().is_empty());
    });
}

#[test]
fn a_validation_that_looks_at_the_machine_may_pass_next_time() {
    let fixture = r#"
        function(need path)
          if(NOT EXISTS "${path}")
            message(FATAL_ERROR "no such file")
          endif()
        endfunction()
        cmtui_option(KEY FILEPATH "" DEFAULT key VALIDATE CODE [[need("${KEY}")]])"#;
    each(fixture, |project| {
        project.configure(&[]).exits(1);
        assert_eq!(project.has_conflict(&[], "failed its VALIDATE")["certainty"], "possible");
        project.sandbox.write("src/key", "");
        project.configure_by_cmtui(&[]).ok();
        assert!(project.sandbox.check(&[]).conflicts().is_empty());
    });
}

#[test]
fn help_may_be_left_out_and_a_classic_default_may_come_before_keywords() {
    let fixture = r#"
        cmtui_override_option()
        cmtui_option(BARE)
        option(TURBO DEFAULT ON)
        option(CLASSIC "Help." yes REQUIRES GEARS 3 MODE small)
        option(TEXT STRING DEFAULT x)
        option(GEARS ENUM 1 2 3)
        option(MODE ENUM fast small)
        option(API ENUM V1 V2 "API")
        option(SLIP BOOL ON)"#;
    each(fixture, |project| {
        let rows = [
            "BARE = OFF [default]",
            "TURBO = ON [default]",
            "TEXT = x [default]",
            "GEARS = 3 [constrained by CLASSIC]",
            "MODE = small [constrained by CLASSIC]",
        ];
        let foreseen = project.sandbox.check(&[]);
        assert_eq!([foreseen.value("GEARS"), foreseen.value("MODE")], ["3", "small"]);
        project.gives(&[], &rows).says("(of V1;V2)");
        assert_eq!(project.cached("SLIP").unwrap(), "ON");
    });
}

#[test]
fn overriding_a_value_from_the_environment_warns() {
    each(&format!("cmtui_option(A DEFAULT ON REQUIRES LEVEL MED){TYPES}"), |project| {
        let run = Run::of(project.configuring(&[]).env("LEVEL", "HI")).ok();
        run.says("Warning").says("LEVEL is MED rather than the requested HI");
    });
}

#[test]
fn an_option_that_is_no_longer_declared_goes_unless_the_user_set_it() {
    let fixture = r#"
        if(NOT GONE)
          cmtui_option(UNSET DEFAULT ON REQUIRES ASKED forced)
          cmtui_option(ASKED STRING)
          cmtui_option(EDITED STRING)
        endif()"#;
    each(fixture, |project| {
        project.configure(&["-DASKED=mine"]).ok();
        project.edit_cache("EDITED", "by hand");
        project.configure(&["-DGONE=ON"]).ok();
        assert!(!project.cache().contains("UNSET"));
        assert_eq!(project.cached("ASKED").unwrap(), "mine");
        let rows = ["ASKED = mine [user configured]", "EDITED = by hand [user configured]"];
        project.gives(&["-DGONE=OFF", "-DUNSET=OFF"], &rows);
    });
}
