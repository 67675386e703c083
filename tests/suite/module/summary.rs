//! Groups, and the summary at the end of a configure.

use super::project::each;

const FIXTURE: &str = r#"
cmtui_option(LOOSE "No group.")
set(OPTION_GROUP "Foo; and more")
cmtui_option(EMULATED "Emulate it." DEFAULT ON)
cmtui_option(SECRET "Rarely needed." MARK_AS_ADVANCED)
set(OPTION_GROUP "Bar")
cmtui_option(TUNING STRING "" MARK_AS_ADVANCED)
set(OPTION_GROUP "Foo; and more")
cmtui_option(LEVEL ENUM LOW HI "A level." REQUIRES IF HI EMULATED OFF)
cmake_language(DEFER CALL message STATUS "the project's last word")"#;

#[test]
fn the_summary_comes_last_with_a_heading_for_each_group() {
    let expected = "\
-- the project's last word
--
-- Options:
-- LOOSE = OFF [default]
--      No group.
--
-- Foo; and more:
-- EMULATED = OFF [constrained by LEVEL]
--      Emulate it.
-- LEVEL = HI (of LOW;HI) [user configured]
--      A level.
--
-- Configuring done";
    each(FIXTURE, |project| {
        let printed = project.configure(&["-DLEVEL=HI"]).ok().stdout.replace("-- \n", "--\n");
        assert!(printed.contains(expected), "{printed}");
        assert_eq!(project.sandbox.check(&[]).option("LEVEL")["group"], "Foo; and more");
    });
}

#[test]
fn an_advanced_option_shows_only_when_it_differs_from_its_default() {
    each(FIXTURE, |project| {
        let run = project.gives(&["-DSECRET=OFF", "-DTUNING=x"], &["TUNING = x [user configured]"]);
        run.says("Bar:").never_says("SECRET");
    });
}
