//! Policies: rules, precedence and scope.

use super::project::{Project, each, each_fails};

/// The project is at version 2.0.
const DEFINED: &str = r#"
cmtui_define_policy(REACHED p 1.5 "Reached.")
cmtui_define_policy(AHEAD p 3.0 "The doc; whole.\nLine two." ALIAS ahead)
cmtui_define_policy(CALM p 3.0 "Calm." DEFAULT QUIET)
function(show id)
  cmtui_policy(GET ${id} rule)
  message("${ARGN}${id}=${rule}")
endfunction()
"#;

fn with_policies(rest: &str, test: impl Fn(&Project)) {
    each(&format!("{DEFINED}{rest}"), test);
}

#[test]
fn each_rule_gives_its_answer_and_says_its_piece() {
    with_policies("show(AHEAD)\nshow(ahead)", |project| {
        for (rule, answer, warnings) in [
            ("", "OLD", 1),
            ("WARN", "OLD", 1),
            ("QUIET", "OLD", 0),
            ("OLD", "OLD", 0),
            ("FIXED", "NEW", 0),
            ("NEW", "NEW", 0),
        ] {
            let run = project.configure(&[&format!("-DCMTUI_POLICY_AHEAD={rule}")]).ok();
            assert_eq!(run.text().matches("The doc; whole. Line two.").count(), warnings, "{rule}");
            run.says(&format!("AHEAD={answer} ahead={answer}"));
            assert!(project.sandbox.check(&[]).conflicts().is_empty());
        }
        project.has_conflict(&["-DCMTUI_POLICY_AHEAD=ERROR"], "policy AHEAD is ERROR");
        project.refuses(
            &["-DCMTUI_POLICY_AHEAD=ERROR"],
            "The doc; whole.",
            "policy AHEAD is ERROR",
        );
        project.refuses(&["-DCMTUI_POLICY_AHEAD=new"], "new is not one of QUIET", "not one of");
    });
}

#[test]
fn the_warning_comes_once_in_each_project() {
    let rest = "show(AHEAD)\nadd_subdirectory(same)\nadd_subdirectory(other)
        #- same/CMakeLists.txt\nshow(AHEAD)
        #- other/CMakeLists.txt\nproject(other NONE)\nshow(AHEAD)\nshow(AHEAD)";
    with_policies(rest, |project| {
        assert_eq!(project.configure(&[]).ok().stderr.matches("The doc").count(), 2);
    });
}

#[test]
fn precedence_runs_from_the_project_down_to_the_policys_default() {
    let rest = "cmtui_define_policy(SETTLED p 1 \"\")\ncmtui_policy(SET SETTLED QUIET)
        show(SETTLED)\nshow(REACHED)\nshow(CALM)\nshow(AHEAD)";
    with_policies(rest, |project| {
        project.configure(&[]).ok();
        for (arguments, answers) in [
            ("", ["OLD", "NEW", "OLD", "WARN"]),
            ("DEFAULT=OLD", ["OLD", "NEW", "OLD", "OLD"]),
            ("DEFAULT=FIXED", ["OLD", "NEW", "NEW", "NEW"]),
            ("SETTLED=NEW REACHED=OLD ahead=QUIET", ["OLD", "OLD", "NEW", "OLD"]),
        ] {
            let arguments: Vec<_> =
                arguments.split_whitespace().map(|a| format!("-DCMTUI_POLICY_{a}")).collect();
            let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
            let foreseen = project.sandbox.check(&arguments);
            let mut run = project.configure(&arguments).ok();
            for (id, answer) in ["SETTLED", "REACHED", "CALM", "AHEAD"].into_iter().zip(answers) {
                assert_eq!(
                    foreseen.value(&format!("CMTUI_POLICY_{id}")),
                    answer,
                    "{id} {arguments:?}"
                );
                run = run.says(&format!("{id}={}", answer.replace("WARN", "OLD")));
            }
        }
        let report = project.sandbox.check(&[]);
        assert_eq!(
            report.option("CMTUI_POLICY_SETTLED")["reasons"][0]["text"],
            "set by the project"
        );
        assert_eq!(report.option("CMTUI_POLICY_AHEAD")["help"], "The doc; whole.\nLine two.");
    });
}

#[test]
fn version_sets_the_policies_of_one_module_up_to_that_version() {
    let rest = r#"
        set(lib_VERSION 1.10)
        cmtui_define_policy(EARLY lib 1.2 "")
        cmtui_policy(VERSION 1.9 MODULE lib)
        cmtui_define_policy(EXACT lib 1.9 "")
        cmtui_define_policy(LATER lib 1.10 "")
        foreach(id EARLY EXACT LATER REACHED)
          set(CMTUI_POLICY_${id} OLD)
          show(${id})
        endforeach()
        cmtui_policy(VERSION 2.0)
        show(REACHED)"#;
    with_policies(rest, |project| {
        project.configure(&[]).ok().says("EARLY=NEW EXACT=NEW LATER=OLD REACHED=OLD REACHED=NEW");
    });
}

#[test]
fn a_required_policy_must_be_new() {
    with_policies("cmtui_define_policy(GONE p 3 \"Gone.\" REQUIRED)\nshow(GONE)", |project| {
        project.refuses(&[], "REQUIRED to be NEW", "policy GONE must be NEW").says("Gone.");
        project.refuses(&["-DCMTUI_POLICY_GONE=OLD"], "REQUIRED to be NEW", "must be NEW");
        project.configure_by_cmtui(&["-DCMTUI_POLICY_GONE=NEW"]).ok().says("GONE=NEW");
    });
}

#[test]
fn a_setting_reaches_down_but_not_up_or_sideways() {
    let rest = r#"
        add_subdirectory(a)
        add_subdirectory(b)
        show(CALM "top ")
        cmtui_policy(PUSH)
        cmtui_policy(SET CALM NEW)
        cmtui_policy(PUSH)
        cmtui_policy(SET CALM OLD)
        cmtui_policy(POP)
        show(CALM "pushed ")
        cmtui_policy(POP)
        show(CALM "popped ")
        #- a/CMakeLists.txt
        project(a VERSION 5 LANGUAGES NONE)
        cmtui_define_policy(OF_A a 4 "")
        function(choose)
          cmtui_policy(SET CALM NEW)
        endfunction()
        choose()
        add_subdirectory(below)
        #- a/below/CMakeLists.txt
        show(CALM "below ")
        #- b/CMakeLists.txt
        show(CALM "sibling ")
        show(OF_A)"#;
    with_policies(rest, |project| {
        let expected =
            "below CALM=NEW sibling CALM=OLD OF_A=NEW top CALM=OLD pushed CALM=NEW popped CALM=OLD";
        project.configure(&[]).ok().says(expected);
        // The user still decides wherever the project has not.
        let report = project.sandbox.check(&["-DCMTUI_POLICY_CALM=WARN"]);
        assert_eq!(report.value("CMTUI_POLICY_CALM"), "WARN");
    });
}

#[test]
fn misuse_is_an_error() {
    let sub = "add_subdirectory(sub)\ncmtui_policy(POP)\n#- sub/CMakeLists.txt";
    let cases = [
        ("show(AHAED)", "unknown policy AHAED. Did you mean AHEAD?"),
        ("cmtui_policy(SET NONE NEW)", "unknown policy NONE"),
        ("cmtui_policy(SET CALM LOUD)", "LOUD is not one of"),
        ("cmtui_policy(VERSION 2.1)", "p 2.0 is older than 2.1"),
        ("cmtui_policy(VERSION 1 MODULE nowhere)", "nowhere_VERSION is not set"),
        ("cmtui_policy(GET CALM)", "the forms are"),
        ("cmtui_define_policy(ahead p 1 \"\")", "ahead is already taken"),
        ("cmtui_policy(PUSH)", "PUSH) has no matching POP"),
        (&format!("{sub}\ncmtui_policy(PUSH)"), "PUSH) has no matching POP"),
        (&format!("cmtui_policy(PUSH)\n{sub}\ncmtui_policy(POP)"), "POP) has no matching PUSH"),
    ];
    for (rest, message) in cases {
        each_fails(&[(&format!("{DEFINED}{rest}"), message)]);
    }
}

#[test]
fn an_id_is_any_name() {
    let rest = "cmtui_define_policy(\"geo::größe 2\" p 3 \"\" ALIAS size)
        cmtui_policy(SET size NEW)\nshow(\"geo::größe 2\")";
    with_policies(rest, |project| {
        project.configure(&[]).ok().says("geo::größe 2=NEW");
        assert_eq!(project.sandbox.check(&[]).value("CMTUI_POLICY_geo::größe 2"), "NEW");
    });
}

#[test]
fn an_opt_in_policy_is_new_only_where_someone_says_so() {
    let rest = r#"
        cmtui_define_policy(OPT p 1.5 "Opt in." OPT_IN ${MORE})
        if(WRITTEN_FOR)
          cmtui_policy(VERSION ${WRITTEN_FOR})
        endif()
        show(OPT)"#;
    with_policies(rest, |project| {
        let value = || project.sandbox.check(&[]).value("CMTUI_POLICY_OPT").to_owned();
        project.configure(&["-DWRITTEN_FOR=1.4"]).ok().says("Opt in.").says("OPT=OLD");
        assert_eq!(value(), "WARN");
        project.sandbox.on_tree("explain", &["CMTUI_POLICY_OPT"]).says("An opt-in policy of p 1.5");
        project.refuses(&["-DMORE=REQUIRED"], "REQUIRED to be NEW", "policy OPT must be NEW");
        project.configure_by_cmtui(&["-DCMTUI_POLICY_OPT=NEW"]).ok().says("OPT=NEW");
        project.configure(&["-UCMTUI_POLICY_OPT", "-DWRITTEN_FOR=1.5"]).ok().says("OPT=NEW");
        assert_eq!(value(), "NEW");
    });
}

#[test]
fn another_project_may_define_the_same_id() {
    let rest = r#"
        add_subdirectory(sub)
        show(CALM "top ")
        #- sub/CMakeLists.txt
        project(sub VERSION 2 LANGUAGES NONE)
        include(../cmake/Cmtui.cmake)
        cmtui_define_policy(CALM sub 1 "")
        show(CALM "sub ")"#;
    with_policies(rest, |project| {
        project.configure(&[]).ok().says("sub CALM=NEW top CALM=OLD");
    });
}
