//! Seeded random projects around code that the walk does not read, start-up files and targets.

use super::conflicts;
use crate::support::{Random, Sandbox};

const SEEDS: u64 = 25;
const SWITCHES: [&str; 3] = ["A", "B", "C"];
const VARIABLES: [&str; 6] = ["A", "B", "C", "flag", "KIT_EXTRA", "FROM_ELSEWHERE"];
const ECHO: &str = "execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append";

fn condition(random: &mut Random) -> String {
    let (variable, target) = (random.pick(&VARIABLES), random.pick(&["one", "two", "kit::core"]));
    let test = match random.below(9) {
        0 => format!("DEFINED {variable}"),
        1 => format!("TARGET {target}"),
        2 => format!("COMMAND {}", random.pick(&["helper", "kit_setup", "ProcessorCount"])),
        3 => "EXISTS ${CMAKE_BINARY_DIR}/mark".into(),
        4 => random.pick(&["UNIX", "CMAKE_CROSSCOMPILING", "Kit_FOUND"]).into(),
        _ => variable.into(),
    };
    if random.one_in(3) { format!("NOT {test}") } else { test }
}

fn statement(random: &mut Random, depth: usize) -> String {
    let (variable, truth) = (random.pick(&VARIABLES), random.pick(&["ON", "OFF"]));
    let target = random.pick(&["one", "two"]);
    let guarded =
        |random: &mut Random, body: &str| format!("if({})\n{body}\nendif()", condition(random));
    match random.below(if depth < 2 { 36 } else { 28 }) {
        0 | 1 => format!("set({variable} {truth})"),
        2 => format!(
            "find_package(Kit {} PATHS ${{CMAKE_SOURCE_DIR}}/kit)",
            random.pick(&["QUIET", "REQUIRED"])
        ),
        3 => "find_package(NotInstalledAnywhere QUIET)".into(),
        4 => format!("{ECHO} {truth} OUTPUT_VARIABLE {variable})"),
        5 => format!("{ECHO} {variable} OUTPUT_VARIABLE name)\nset(${{name}} {truth})"),
        6 => format!(
            "{ECHO} \"set({variable} {truth})\" OUTPUT_VARIABLE code)\ncmake_language(EVAL CODE ${{code}})"
        ),
        7 => format!(
            "file(WRITE ${{CMAKE_BINARY_DIR}}/made.cmake \"set({variable} ${{A}})\")\ninclude(${{CMAKE_BINARY_DIR}}/made.cmake)"
        ),
        8 => random
            .pick(&[
                "file(TOUCH ${CMAKE_BINARY_DIR}/mark)",
                "execute_process(COMMAND ${CMAKE_COMMAND} -E touch ${CMAKE_BINARY_DIR}/mark)",
            ])
            .into(),
        9 => format!("include(ProcessorCount)\nProcessorCount({variable})"),
        10 | 11 => format!("if(NOT TARGET {target})\nadd_library({target} INTERFACE)\nendif()"),
        12 => format!(
            "function(helper first)\nset({variable} ${{first}} PARENT_SCOPE)\nendfunction()"
        ),
        13 => format!(
            "cmake_policy(SET CMP0077 {})\nset(LATE OFF)\noption(LATE \"\" ON)\nset(flag ${{LATE}})",
            random.pick(&["OLD", "NEW"])
        ),
        14 => {
            let failing = [
                format!("target_compile_definitions({target} INTERFACE X)"),
                format!("helper({truth})"),
                "kit_setup()".into(),
            ];
            let body = failing[random.below(failing.len())].clone();
            guarded(random, &body)
        }
        15 => {
            let body = random.pick(&[
                "add_subdirectory(sub)",
                "include(NoSuchModule)",
                "add_custom_target(one)",
            ]);
            guarded(random, body)
        }
        16 | 17 => {
            let inner = guarded(random, "message(FATAL_ERROR stop)");
            guarded(random, &inner)
        }
        18 => format!("unset({variable})"),
        19 => format!(
            "{ECHO} \"1;{truth}\" OUTPUT_VARIABLE items)\n\
             foreach(item IN LISTS items items items ITEMS last)\n\
             if(item STREQUAL {})\nset(flag ${{{variable}}})\nendif()\nendforeach()",
            random.pick(&["ON", "last"])
        ),
        20 => format!("get_property({variable} GLOBAL PROPERTY kit_mark)"),
        21 => format!("set({variable} $ENV{{KIT_MARK}})"),
        22 => {
            let [from, to] = [(); 2].map(|()| random.pick(&["x", "y", "z"]));
            guarded(random, &format!("add_dependencies({from} {to})"))
        }
        23 => format!(
            "{ECHO} {} OUTPUT_VARIABLE name)\ninclude(parts/${{name}}.cmake)",
            random.pick(&["first", "second"])
        ),
        24 => format!(
            "if(COMMAND kit_give)\nkit_give(RESULT {})\nendif()",
            random.pick(&VARIABLES[3..])
        ),
        25 => {
            let change = random.pick(&[
                "file(REMOVE_RECURSE ${CMAKE_BINARY_DIR}/mark)",
                "execute_process(COMMAND ${CMAKE_COMMAND} -E rm -f ${CMAKE_BINARY_DIR}/mark)",
            ]);
            format!("file(WRITE ${{CMAKE_BINARY_DIR}}/mark x)\n{}", guarded(random, change))
        }
        26 => {
            let test = random.pick(&SWITCHES);
            format!(
                "set(is_pushed ${{{test}}})\nif(is_pushed)\ncmake_policy(PUSH)\nendif()\n\
                 cmake_policy(SET CMP0077 {})\nif(is_pushed)\ncmake_policy(POP)\nendif()\n\
                 cmake_policy(GET CMP0077 flag)",
                random.pick(&["OLD", "NEW"])
            )
        }
        27 => format!(
            "add_custom_command(TARGET x POST_BUILD COMMAND echo $<$<BOOL:${{{variable}}}>:$<TARGET_PROPERTY:{target},NAME>>)"
        ),
        _ => {
            let [then, otherwise] = [(); 2].map(|()| block(random, depth + 1, 2));
            format!("if({})\n{then}\nelse()\n{otherwise}\nendif()", condition(random))
        }
    }
}

fn block(random: &mut Random, depth: usize, most: usize) -> String {
    (0..=random.below(most)).map(|_| statement(random, depth)).collect::<Vec<_>>().join("\n")
}

fn fixture(random: &mut Random) -> String {
    let [a, b, c] = [(); 3].map(|()| random.pick(&["ON", "OFF"]));
    let (body, names) = (block(random, 0, 7), VARIABLES.join(" "));
    let [by_package, by_loop, by_part, by_toolchain, by_hook] =
        [(); 5].map(|()| random.pick(&VARIABLES));
    format!(
        r#"option(A "" {a})
        option(B "" {b})
        option(C "" {c})
        foreach(name x y z)
        add_custom_target(${{name}})
        endforeach()
        {body}
        foreach(name {names})
        set(SEEN_${{name}} "" CACHE STRING "")
        set(SEEN_${{name}} "${{${{name}}}}")
        file(APPEND ${{CMAKE_BINARY_DIR}}/values "SEEN_${{name}}=${{${{name}}}}\n")
        endforeach()
        #- sub/CMakeLists.txt
        set(flag ON PARENT_SCOPE)
        #- kit/KitConfig.cmake
        set(KIT_EXTRA ON)
        set(ENV{{KIT_MARK}} ON)
        set_property(GLOBAL PROPERTY kit_mark ON)
        set({by_package} ON)
        if(NOT TARGET kit::core)
        add_library(kit::core INTERFACE IMPORTED)
        endif()
        macro(kit_setup)
        set(FROM_ELSEWHERE ON)
        endmacro()
        foreach(_each KIT_OTHER {by_loop})
        set(${{_each}} ON)
        endforeach()
        function(kit_give)
        cmake_parse_arguments(given "" RESULT "" ${{ARGN}})
        set(${{given_RESULT}} ON PARENT_SCOPE)
        endfunction()
        #- parts/first.cmake
        set({by_part} ON)
        #- parts/second.cmake
        function(helper)
        endfunction()
        #- toolchain.cmake
        set(CMAKE_SYSTEM_NAME Generic)
        set({by_toolchain} ON)
        #- hook.cmake
        set({by_hook} OFF CACHE BOOL "" FORCE)"#
    )
}

#[test]
fn nothing_that_is_called_known_or_certain_is_wrong() {
    let seeds = std::env::var("CMTUI_TEST_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let (mut known, mut open, mut failures) = (0, 0, 0);
    for seed in 1..=seeds {
        let mut random = Random(seed);
        let fixture = fixture(&mut random);
        for _ in 0..2 {
            let project = Sandbox::project(&fixture);
            let mut edits =
                vec![format!("-D{}={}", random.pick(&SWITCHES), random.pick(&["ON", "OFF"]))];
            for (name, file) in [("TOOLCHAIN_FILE", "toolchain"), ("PROJECT_INCLUDE", "hook")] {
                let file = project.path(&format!("src/{file}.cmake"));
                edits
                    .extend(random.one_in(4).then(|| format!("-DCMAKE_{name}={}", file.display())));
            }
            let edits: Vec<&str> = edits.iter().map(String::as_str).collect();
            let foreseen = project.check(&edits);
            let (said, real) = (conflicts(&foreseen), project.configure(&edits));
            let context = format!("seed {seed}, {edits:?}: {said:?}\n{}\n{fixture}", real.stderr);
            if real.code != Some(0) {
                failures += usize::from(!said.is_empty());
                continue;
            }
            assert!(!said.iter().any(|conflict| conflict.starts_with("certain")), "{context}");
            for (name, value) in
                project.read("build/values").lines().filter_map(|line| line.split_once('='))
            {
                let option = foreseen.option(name);
                if option["known"] == true {
                    assert_eq!(option["value"], value, "{name} in {context}");
                    known += 1;
                } else {
                    open += 1;
                }
            }
        }
    }
    assert!(
        failures > 0 && open < known,
        "{known} known, {open} open, {failures} failures foreseen"
    );
}
