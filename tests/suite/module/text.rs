//! Options of free text, which are not watched since they may hold a backslash.

use super::project::each;

#[test]
fn a_variable_of_an_option_takes_any_text() {
    let fixture = r#"
        cmtui_option(DIR STRING "" DEFAULT C:)
        cmtui_option(TOOL PATH "" VALIDATE CODE [[message("checked")]])
        string(APPEND TOOL [[\x]])
        add_subdirectory(sub)
        #- sub/CMakeLists.txt
        set(DIR "${DIR}\\bin")
        message("${DIR} ${DIR}")"#;
    each(fixture, |project| drop(project.configure(&[]).ok().says(r"C:\bin C:\bin checked")));
}

#[test]
fn a_read_gets_what_the_declarations_so_far_require() {
    let fixture = r#"
        cmtui_option(SDK STRING "")
        cmtui_option(BUNDLED "" REQUIRES SDK [[D:\sdk]])
        cmtui_option(SYSTEM "" DEFAULT ON REQUIRES SDK system)
        cmtui_option(RELEASE "" REQUIRES BUNDLED ON SYSTEM OFF)
        cmtui_option(BARE "" REQUIRES SYSTEM OFF)
        message("<${SDK}> <${SDK}>")"#;
    each(fixture, |project| {
        for given in ["C:/sdk", r"C:\sdk", "${sdk}"] {
            let argument = format!("-DSDK={given}");
            let run = project.gives(
                &[&argument, "-DRELEASE=ON", "-DBARE=OFF"],
                &[r"SDK = D:\sdk [constrained by BUNDLED]"],
            );
            assert_eq!(run.stderr.matches("rather than the requested").count(), 1);
            run.says(r"<D:\sdk> <D:\sdk>");
            let row = format!("SDK = {given} [user configured]");
            project.gives(&["-DRELEASE=OFF", "-DBARE=ON"], &[&row]).says(&format!("<{given}>"));
        }
    });
}

#[test]
fn a_requirement_after_a_read_is_too_late_whatever_the_value() {
    let late = "cmtui_option(A \"\" REQUIRES SDK other)";
    for (body, is_read) in [
        (format!("message(\"${{SDK}}\")\n{late}"), true),
        (
            format!(
                "if(SDK STREQUAL \"x\")\nendif()\nadd_subdirectory(sub)\n#- sub/CMakeLists.txt\n{late}"
            ),
            true,
        ),
        (format!("add_subdirectory(sub)\n#- sub/CMakeLists.txt\nset(copy ${{SDK}})\n{late}"), true),
        (
            format!(
                "cmtui_option(B \"\" REQUIRES SDK b)\nset(copy ${{SDK}})\n{}",
                late.replace("SDK other", "B ON")
            ),
            true,
        ),
        (
            format!(
                "function(f)\nmessage(${{SDK}})\nendfunction()\n# ${{SDK}}\nif(DEFINED SDK)\nendif()\n{late}"
            ),
            false,
        ),
        (format!("add_subdirectory(sub)\nmessage(${{SDK}})\n#- sub/CMakeLists.txt\n{late}"), false),
    ] {
        each(&format!("cmtui_option(SDK STRING \"\")\n{body}"), |project| {
            let arguments = [r"-DSDK=C:\sdk", "-DA=ON"];
            if is_read {
                project.refuses(&arguments, "already resolved", "already resolved");
            } else {
                project.gives(&arguments, &["SDK = other [constrained by A]"]);
            }
        });
    }
}

#[test]
fn a_change_after_a_read_in_a_block_gives_a_warning() {
    let fixture = r#"cmtui_option(SIZE STRING "" DEFAULT 1)
        if(NOT CMAKE_CROSSCOMPILING)
          message(STATUS "uses ${SIZE}")
        endif()
        cmtui_option(BIG "" DEFAULT ON REQUIRES SIZE 3)"#;
    each(fixture, |project| {
        project
            .configure(&[])
            .ok()
            .says("SIZE is 3, but the project may have used it while it was 1");
        project.configure(&["-DBIG=OFF"]).ok().never_says("Warning");
    });
}
