//! Where discovery gives up, and what it accepts.

use std::fs;
use std::path::{Path, PathBuf};

use super::configured;
use crate::support::{CMTUI, Run, Sandbox};

fn skipped(project: &Sandbox) -> Vec<String> {
    serde_json::from_value(project.check(&[]).0["skipped"].clone()).unwrap()
}

#[test]
fn an_endless_loop_ends_at_its_budget_and_the_walk_goes_on() {
    let project = Sandbox::project("while(TRUE)\nendwhile()\noption(AFTER \"\" ON)");
    assert_eq!(
        skipped(&project),
        ["CMakeLists.txt:3: the rest of a loop: the budget of 20000 rounds is spent"]
    );
    assert_eq!(project.check(&[]).value("AFTER"), "ON");
}

#[test]
fn a_loop_that_is_not_followed_to_its_end_claims_nothing() {
    let project = Sandbox::project(
        r#"
        set(COUNT 3 CACHE STRING "")
        set(done 0)
        while(done LESS COUNT)
          math(EXPR done "${done} + 1")
        endwhile()
        if(done LESS COUNT)
          message(FATAL_ERROR "never")
        endif()"#,
    );
    project.on_tree("check", &["-DCOUNT=1000"]).ok();
}

#[test]
fn what_a_loop_was_yet_to_make_or_store_is_not_taken_to_be_missing() {
    let project = Sandbox::project(
        r#"
        option(A "" OFF)
        foreach(round RANGE 20010)
          set(LAST ${round} CACHE INTERNAL "")
          if(round EQUAL 20010)
            add_custom_target(late)
          endif()
        endforeach()
        if(A AND (NOT TARGET late OR NOT LAST EQUAL 20010))
          message(FATAL_ERROR "never")
        endif()"#,
    );
    project.on_tree("check", &["-DA=ON"]).ok();
    project.configure(&["-DA=ON"]).ok();
}

#[test]
fn the_place_of_an_item_in_an_intricate_list_is_not_guessed() {
    let project = Sandbox::project(
        r#"
        foreach(name A B C D E F G H)
          option(${name} "" ON)
          if(${name})
            list(APPEND chosen ${name})
          endif()
        endforeach()
        list(FIND chosen H place)
        if(place EQUAL 0)
          message(FATAL_ERROR "H is first")
        elseif(place LESS 0)
          message(FATAL_ERROR "H is missing")
        endif()"#,
    );
    project.on_tree("check", &[]).ok();
    project.on_tree("check", &["-DH=OFF"]).exits(1).says("H is missing");
}

#[test]
fn endless_recursion_ends_at_its_budget() {
    for recursion in [
        "function(f)\nf()\nf()\nendfunction()\nf()",
        "include(CMakeLists.txt)",
        "add_subdirectory(. again)",
    ] {
        let project = Sandbox::project(&format!("option(BEFORE \"\" ON)\n{recursion}"));
        assert!(
            skipped(&project)[0].ends_with("the budget of 1000 nested calls and blocks is spent"),
            "{recursion}"
        );
        assert_eq!(project.check(&[]).value("BEFORE"), "ON");
    }
}

#[test]
fn text_that_doubles_for_ever_becomes_unknown() {
    let project = Sandbox::project(
        r#"
        option(A "" ON)
        set(plain x)
        set(open "${A};")
        foreach(round RANGE 100)
          string(APPEND plain "${plain}")
          set(open "${open}${open}")
          list(APPEND twice ${twice} ${A} ${twice})
        endforeach()
        foreach(item IN LISTS twice)
          break()
        endforeach()
        if(plain STREQUAL "x" OR open STREQUAL "x")
          message(FATAL_ERROR "short")
        endif()"#,
    );
    project.on_tree("check", &[]).ok();
}

#[test]
fn a_file_that_does_not_parse_is_named_and_the_rest_is_read() {
    let project = configured(
        r#"
        option(A "" OFF)
        if(A)
          include(broken.cmake)
        endif()
        option(B "" ON)
        #- broken.cmake

        if(A"#,
    );
    assert_eq!(skipped(&project), ["broken.cmake:2: if( is never closed"]);
    project.on_tree("list", &[]).ok().says("not read: broken.cmake:2");
    assert_eq!(project.check(&[]).option("B")["default"], "ON");
}

#[test]
fn listfiles_are_read_however_they_were_saved() {
    let project = Sandbox::empty();
    project.write(
        "src/CMakeLists.txt",
        b"\xef\xbb\xbfPROJECT (p NONE)\r\n# caf\xe9\r\n#[[ option(NO \"\") ]]\r\nIF (UNIX OR WIN32)\r\n\
          OPTION (A [=[Some\r\nhelp]=] ON)\r\nELSE (UNIX OR WIN32)\r\nENDIF (UNIX OR WIN32)",
    );
    let report = project.check(&[]);
    assert_eq!([&report.option("A")["help"], &report.option("A")["value"]], ["Some\nhelp", "ON"]);
    assert!(report.find("NO").is_none());
    project.write("src/CMakeLists.txt", b"\xff\xfef\0(\0)\0");
    assert_eq!(
        skipped(&project),
        ["CMakeLists.txt: it is saved as UTF-16, which CMake does not read"]
    );
}

fn listfiles(directory: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(directory) else { return vec![directory.to_owned()] };
    let files = entries.flat_map(|entry| listfiles(&entry.unwrap().path()));
    files.filter(|file| file.extension().is_some_and(|extension| extension == "cmake")).collect()
}

#[test]
fn every_module_that_cmake_ships_is_accepted() {
    let project = configured("");
    let modules = Path::new(&project.cached("build", "CMAKE_ROOT").unwrap()).join("Modules");
    let mut text = String::new();
    for (index, module) in listfiles(&modules).iter().enumerate() {
        project.write(
            &format!("src/{index}.cmake"),
            [b"return()\n", &fs::read(module).unwrap()[..]].concat(),
        );
        text += &format!("include({index}.cmake)\n");
    }
    assert!(text.lines().count() > 500);
    project.write("src/CMakeLists.txt", text);
    // A few are templates, which CMake cannot parse either.
    for refusal in skipped(&project) {
        let file = format!("src/{}", refusal.split(':').next().unwrap());
        project.cmake(&["-P", &file]).exits(1).says("Parse error");
    }
}

#[test]
fn unread_code_that_puts_too_much_in_doubt_is_set_aside_and_nothing_after_it_is_certain() {
    let project = Sandbox::project(
        r#"
        option(EARLY "" OFF)
        option(LATE "" OFF)
        if(EARLY)
          message(FATAL_ERROR "early")
        endif()
        execute_process(COMMAND echo OUTPUT_VARIABLE name OUTPUT_STRIP_TRAILING_WHITESPACE)
        include("${name}" OPTIONAL)
        foreach(n RANGE 200)
          string(APPEND all "${SETTING_${n}}")
        endforeach()
        foreach(n RANGE 1000 1026)
          string(REPEAT ${n} 1000000 filler)
        endforeach()
        if(LATE)
          message(FATAL_ERROR "late")
        endif()"#,
    );
    let report = project.check(&["-DEARLY=ON", "-DLATE=ON"]);
    let skipped = report.0["skipped"][0].as_str().unwrap();
    assert!(skipped.ends_with("; nothing after it is certain"), "{skipped}");
    assert_eq!(report.option("LATE")["known"], false);
    assert_eq!(
        super::conflicts(&report),
        ["certain CMakeLists.txt:6 early", "possible CMakeLists.txt:17 late"]
    );
}

#[test]
fn a_failure_in_a_frozen_part_is_fixed_by_the_switch_above_it() {
    let project = Sandbox::project(
        r#"
        option(WITH_EXTRA "" ON)
        set(COUNT 30 CACHE STRING "")
        function(work)
          set(done 0)
          foreach(n RANGE 30)
            option(PART_${n} "" ON)
          endforeach()
          while(PART_${done} AND done LESS COUNT)
            math(EXPR done "${done} + 1")
            if(done EQUAL 25)
              if(WITH_EXTRA)
                message(FATAL_ERROR "no extra")
              endif()
            endif()
          endwhile()
        endfunction()
        work()"#,
    );
    let report = project.check(&[]);
    let fixes = report.conflicts()[0]["fixes"].as_array().unwrap();
    assert!(fixes.contains(&serde_json::json!({"WITH_EXTRA": "OFF"})), "{fixes:?}");
}

#[test]
fn a_value_forced_in_a_frozen_part_is_not_taken_for_the_users() {
    let project = Sandbox::project(
        r#"
        set(COUNT 30 CACHE STRING "")
        foreach(n RANGE 30)
          option(PART_${n} "" ON)
        endforeach()
        set(done 0)
        while(PART_${done} AND done LESS COUNT)
          math(EXPR done "${done} + 1")
          if(done EQUAL 25)
            set(FORCED OFF CACHE BOOL "" FORCE)
            option(FORCED "" ON)
            option(COPIED "" ON)
            set(COPIED ${COPIED} CACHE BOOL "" FORCE)
            option(TIDIED "" ON)
            if(NOT TIDIED)
              set(TIDIED OFF CACHE BOOL "" FORCE)
            endif()
          endif()
        endwhile()"#,
    );
    project.configure(&["-DCOPIED=OFF", "-DTIDIED=OFF"]).ok();
    let report = project.check(&[]);
    let reason = |name| report.option(name)["reasons"][0]["kind"].as_str().unwrap();
    assert_eq!(["FORCED", "COPIED", "TIDIED"].map(reason), ["constrained", "user", "user"]);
}

#[test]
fn a_list_that_searches_thin_out_still_shows_that_an_item_was_deselected() {
    let project = Sandbox::project(
        r#"
        set(PARTS "ALL" CACHE STRING "")
        set(CHOSEN "" CACHE STRING "" FORCE)
        foreach(n RANGE 70)
          if(NOT "-p${n}" IN_LIST PARTS)
            set(all ${CHOSEN} p${n})
            list(SORT all)
            set(CHOSEN ${all} CACHE STRING "" FORCE)
          endif()
        endforeach()
        foreach(n RANGE 30)
          find_library(LIBRARY_${n} missing_${n})
          if(CHOSEN AND NOT LIBRARY_${n})
            set(rest ${CHOSEN})
            list(REMOVE_ITEM rest p${n})
            set(CHOSEN ${rest} CACHE STRING "" FORCE)
          endif()
        endforeach()
        if(NOT p50 IN_LIST CHOSEN)
          message(FATAL_ERROR "p50 is needed")
        endif()"#,
    );
    assert!(project.check(&[]).conflicts().is_empty());
    let report = project.check(&["-DPARTS=ALL;-p50"]);
    let [conflict] = report.conflicts() else { panic!("{}", report.0) };
    assert_eq!(conflict["certainty"], "certain");
    assert_eq!(conflict["fixes"][0], serde_json::json!({"PARTS": "ALL"}));
}

#[test]
fn a_glob_of_the_whole_disk_is_not_made() {
    let project = Sandbox::project(
        r#"
        file(GLOB_RECURSE sources ${NOWHERE}/*.c)
        if(sources)
          message(FATAL_ERROR "some")
        endif()
        file(GLOB own *.txt)
        if(own)
          message(FATAL_ERROR "own")
        endif()"#,
    );
    assert_eq!(super::conflicts(&project.check(&[])), ["certain CMakeLists.txt:9 own"]);
}

#[test]
fn the_why_switch_names_what_a_value_and_a_line_depend_on() {
    let project = Sandbox::project(
        r#"
        find_library(M m)
        set(TAG "with ${M}")
        if(M)
        endif()"#,
    );
    for (subject, line) in [("TAG", ":4: TAG"), ("CMakeLists.txt:5", ":5: this line")] {
        let mut check = project.command(CMTUI);
        let run =
            Run::of(check.args(["check", "-S", "src", "-B", "build"]).env("CMTUI_WHY", subject));
        run.ok().says(&format!("{line} depends on whether m is found (from CMakeLists.txt:3)"));
    }
}

#[test]
fn a_conflict_names_an_edit_that_a_frozen_walk_took_as_made() {
    let project = Sandbox::project(
        r#"
        foreach(name A B C D E F)
          option(${name} "" OFF)
        endforeach()
        foreach(n RANGE 200)
          if(A AND B OR C AND D OR E AND F)
            list(APPEND some ${n})
          endif()
        endforeach()
        if(A)
          set(word on)
        endif()
        string(TOUPPER "${word}" word)
        if(word STREQUAL "ON")
          message(FATAL_ERROR "no A")
        endif()"#,
    );
    project.configure(&[]).ok();
    let mut check = project.command(CMTUI);
    check.args(["check", "--json", "build"]).env("CMTUI_BUDGET_DIVISOR", "20000");
    // Only the latest four keep both their values.
    let report = Run::of(check.args(["A", "B", "C", "D", "E"].map(|it| format!("-D{it}=ON"))));
    let conflict = &report.report().conflicts()[0].clone();
    assert_eq!(conflict["certainty"], "certain");
    assert!(
        conflict["fixes"].as_array().unwrap().iter().any(|fix| fix["A"] == "OFF"),
        "{conflict}"
    );
}

#[test]
fn on_a_new_tree_an_edit_that_was_taken_as_made_is_not_ruled_out() {
    let project = Sandbox::project(
        r#"
        set(PARTS "core;gui" CACHE STRING "")
        foreach(name A B C D)
          option(${name} "" OFF)
        endforeach()
        foreach(n RANGE 200)
          if(A AND B OR C AND D)
            list(APPEND some ${n})
          endif()
        endforeach()
        string(REPLACE "-" "_" names "${PARTS}")
        if(NOT "core" IN_LIST names)
          message(FATAL_ERROR "PARTS lacks the core")
        elseif("old" IN_LIST names)
          message(FATAL_ERROR "that part is gone")
        endif()"#,
    );
    let check = |parts: &str| {
        let mut check = project.command(CMTUI);
        check.args(["check", "-Ssrc", "-Bbuild", parts]).env("CMTUI_BUDGET_DIVISOR", "20000");
        Run::of(check.args(["A", "B", "C", "D"].map(|it| format!("-D{it}=ON")))).exits(1)
    };
    check("-DPARTS=gui;net").says("set PARTS to a value of your own");
    check("-DPARTS=core;old").says("one of your edits may lead to this").never_says("no value");
}
