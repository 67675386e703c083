//! `cmtui_override_option`.

use super::project::{each, summary};

#[test]
fn option_takes_both_signatures() {
    let fixture = r#"
        cmtui_override_option()
        cmtui_override_option()
        option(CLASSIC [[a;b \q ${c}]] ON)
        option(BARE "help")
        option(TYPED BOOL "help")
        option(HIDDEN "help" MARK_AS_ADVANCED)
        option(LEVEL ENUM LOW HI "help" DEFAULT HI REQUIRES IF HI TYPED ON)"#;
    each(fixture, |project| {
        let rows = ["TYPED = ON [constrained by LEVEL]", "HIDDEN = ON [user configured]"];
        let run = project.gives(&["-DBARE=maybe", "-DHIDDEN=1"], &rows);
        assert_eq!(summary(&run).len(), 3);
        assert!(project.cache().contains("//a;b \\q ${c}\nCLASSIC:BOOL=ON"));
        assert!(project.cache().contains("BARE:BOOL=maybe"));
    });
}

#[test]
fn a_subproject_behaves_as_it_does_without_the_override() {
    let fixture = r#"
        if(OVERRIDE)
          cmtui_override_option()
        endif()
        add_subdirectory(new)
        add_subdirectory(unset)
        #- new/CMakeLists.txt
        cmake_minimum_required(VERSION 3.20)
        set(KEPT ON)
        option(KEPT "" OFF)
        message("KEPT=${KEPT}/$CACHE{KEPT}")
        include(CMakeDependentOption)
        cmake_dependent_option(DEPENDENT "" ON KEPT OFF)
        message("DEPENDENT=${DEPENDENT}")
        #- unset/CMakeLists.txt
        cmake_minimum_required(VERSION 3.12)
        set(LOST ON)
        option(LOST "" OFF)
        message("LOST=${LOST}/$CACHE{LOST}")"#;
    for argument in ["-DOVERRIDE=OFF", "-DOVERRIDE=ON"] {
        each(fixture, |project| {
            let first = project.configure(&[argument]).ok();
            first.says("KEPT=ON/ DEPENDENT=ON").says("CMP0077 is not set").says("LOST=OFF/OFF");
            project.configure(&[]).ok().says("LOST=ON/OFF");
        });
    }
}

#[test]
fn a_second_copy_of_the_module_is_harmless() {
    let fixture = r#"
        cmtui_option(A "" DEFAULT ON REQUIRES B ON)
        add_subdirectory(vendored)
        #- vendored/CMakeLists.txt
        cmake_minimum_required(VERSION 3.10)
        project(vendored NONE)
        include(cmake/Cmtui.cmake)
        cmtui_option(B "")"#;
    each(fixture, |project| {
        project.sandbox.cmtui(&["init", "src/vendored"]).ok();
        let run = project.gives(&[], &["B = ON [constrained by A]"]);
        assert_eq!(run.stdout.matches("B = ON").count(), 1);
    });
}
