//! REQUIRES, resolution on first read, and the three fatal errors.

use super::project::each;

#[test]
fn a_block_holds_while_the_option_has_its_value() {
    let fixture = r#"
        cmtui_option(LEVEL ENUM LOW MED HI "" REQUIRES IF MED A yes IF HI A ON TEXT "x y")
        cmtui_option(A "" REQUIRES B OFF IF OFF C 1)
        cmtui_option(B "" DEFAULT ON)
        cmtui_option(C "")
        cmtui_option(TEXT STRING "")"#;
    each(fixture, |project| {
        project.gives(&[], &["A = OFF [default]", "B = ON [default]", "C = ON [constrained by A]"]);
        let rows =
            ["A = ON [constrained by LEVEL]", "B = OFF [constrained by A]", "C = OFF [default]"];
        project.gives(&["-DLEVEL=MED"], &rows).never_says("Warning");
        project.gives(&["-DLEVEL=HI"], &["TEXT = x y [constrained by LEVEL]"]);
    });
}

#[test]
fn an_option_resolves_when_first_read_and_the_cache_bypasses_that() {
    let fixture = r#"
        cmtui_option(C "")
        cmtui_option(B "" REQUIRES C ON)
        cmtui_option(A "" DEFAULT ON REQUIRES B ON)
        message("before $CACHE{C}")
        add_subdirectory(sub)
        message("after $CACHE{B} $CACHE{C}")
        #- sub/CMakeLists.txt
        if(C)
          message("read ON")
        endif()"#;
    each(fixture, |project| {
        drop(project.configure(&[]).ok().says("before OFF read ON after ON ON"))
    });
}

#[test]
fn requirements_that_disagree_are_a_conflict() {
    let fixture = r#"
        cmtui_option(A "" DEFAULT ON REQUIRES C ON)
        cmtui_option(B "" REQUIRES C OFF)
        cmtui_option(D "" DEFAULT ON REQUIRES C yes)
        cmtui_option(C "")"#;
    each(fixture, |project| {
        project
            .refuses(&["-DB=ON"], "Requirements on C conflict", "C is both ON and OFF")
            .says("= ON requires C = ON")
            .says("B = ON requires C = OFF");
        project.gives(&["-DB=OFF"], &["C = ON [constrained by A, D]"]);
    });
}

#[test]
fn a_cycle_is_an_error_that_lists_its_members() {
    let start = "cmtui_option(A \"\" REQUIRES B ON OTHER ON)\ncmtui_option(OTHER \"\")\n";
    let end = "cmtui_option(B \"\" REQUIRES C ON)\ncmtui_option(C \"\" REQUIRES A ON)";
    for read in ["", "message(${A})\n"] {
        each(&format!("{start}{read}{end}"), |project| {
            let cycle = "A -> B -> C -> A";
            project.refuses(&[], &format!("circular: {cycle}"), cycle);
        });
    }
}

#[test]
fn a_requirement_on_an_option_already_read_must_agree_with_it() {
    let fixture = r#"
        cmtui_option(A "")
        if(A)
        endif()
        cmtui_option(B "" REQUIRES A ON)"#;
    each(fixture, |project| {
        project.gives(&[], &["A = OFF [default]"]);
        project.has_conflict(&["-DB=ON"], "already resolved");
        let message = "B = ON requires A = ON, but A was already resolved to OFF";
        project.refuses(&["-DB=ON"], message, "already resolved");
        project.gives(&["-DA=ON"], &["A = ON [user configured]"]);
    });
}

#[test]
fn a_required_value_must_suit_its_option() {
    each("cmtui_option(A \"\" REQUIRES E z)\ncmtui_option(E ENUM x y \"\")", |project| {
        project.gives(&[], &["E = x [default]"]);
        project.refuses(&["-DA=ON"], "A requires a bad value: E is z", "A requires a bad value");
    });
}

#[test]
fn what_the_module_does_not_declare_is_checked_but_not_set() {
    let fixture = r#"
        option(PLAIN "" OFF)
        cmtui_option(A "" REQUIRES PLAIN ON)
        cmtui_option(SPELT "" REQUIRES SPLT ON)"#;
    each(fixture, |project| {
        project.refuses(&["-DA=ON"], "Declare PLAIN with cmtui_option", "A requires PLAIN = ON");
        let run = project.gives(&["-DPLAIN=1", "-DSPELT=ON"], &["A = ON [user configured]"]);
        run.says("nothing declares it. Did you mean SPELT?");
    });
}

#[test]
fn a_chain_longer_than_cmakes_recursion_limit_resolves() {
    let link = |i: usize| format!("cmtui_option(O{i} \"\" REQUIRES O{} ON)\n", i + 1);
    let chain: String = (0..500).map(link).collect();
    let fixture = format!("{chain}cmtui_option(O500 \"\")\nmessage(\"last ${{O500}}\")");
    each(&fixture, |project| {
        let args = ["-DO0=ON", "-DCMAKE_MAXIMUM_RECURSION_DEPTH=50"];
        project.gives(&args, &["O500 = ON [constrained by O499]"]).says("last ON");
    });
}

#[test]
fn a_value_with_a_backslash_can_be_constrained_by_a_later_option() {
    let fixture = r#"
        cmtui_option(DIR STRING "" DEFAULT [[C:\Users]])
        cmtui_option(A "" REQUIRES DIR [[D:\Work]])
        message("${DIR} ${DIR}")"#;
    each(fixture, |project| {
        project.configure(&[]).ok().says(r"C:\Users C:\Users");
        project.gives(&["-DA=ON"], &[r"DIR = D:\Work [constrained by A]"]).says(r"D:\Work D:\Work");
    });
}

#[test]
fn requirements_must_agree_on_what_nothing_declares() {
    let fixture = r#"
        cmtui_option(A DEFAULT ON REQUIRES C ON)
        cmtui_option(SAME DEFAULT ON REQUIRES C yes)
        cmtui_option(B REQUIRES C OFF)"#;
    each(fixture, |project| {
        project.configure(&[]).ok();
        project.has_conflict(&["-DB=ON"], "C is both ON and OFF");
        project.refuses(&["-DB=ON"], "Requirements on C conflict", "C is both ON and OFF");
    });
}
