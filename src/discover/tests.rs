//! Commands with arguments drawn at random: whatever they are, the walk comes to an end.
//!
//! `PROPTEST_CASES=100000` makes a fuzzer of this.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Tree, discover};
use crate::model::Model;

const COMMANDS: &str = "set unset option cmake_dependent_option list string math file message \
    cmake_path get_filename_component separate_arguments cmake_parse_arguments include project \
    add_subdirectory include_guard enable_language cmake_policy set_property get_property return \
    get_cmake_property find_package find_library pkg_check_modules cmake_language break continue \
    find_package_handle_standard_args execute_process configure_file add_library install try_run \
    target_link_libraries set_target_properties get_target_property add_custom_command f m \
    check_type_size check_compiler_flag fetchcontent_declare fetchcontent_makeavailable \
    cmtui_option cmtui_add_plugin cmtui_add_plugins cmtui_policy cmtui_define_policy";
const BLOCKS: [&str; 6] = ["if", "if", "foreach", "while", "block", "macro"];
const WORDS: &str = r#"A S L x é "" "a;b" -1 0 1 2 99999999999 ON ${A} ${S} ${L} "${L}" ${${S}} ${ARGN}
    ${ARGV1} x${S} "${S};${A}" [ \\ . / (a*) ^ () NOT AND OR DEFINED MATCHES STREQUAL IN_LIST LESS
    EXISTS TARGET COMMAND CACHE FORCE BOOL STRING INTERNAL PARENT_SCOPE APPEND PREPEND GET FIND LENGTH
    INSERT REMOVE_AT REMOVE_ITEM FILTER POP_BACK SUBLIST TRANSFORM JOIN OUTPUT_VARIABLE REGEX REPLACE
    MATCH MATCHALL SUBSTRING TOUPPER COMPARE EQUAL CONFIGURE JSON ASCII EXPR READ STRINGS GLOB
    FATAL_ERROR PARSE_ARGV VERSION SET PUSH POP GLOBAL PROPERTY VALUE REQUIRED NAMES CALL EVAL CODE
    DEFER DIRECTORY IN LISTS ZIP_LISTS RANGE PROPAGATE ALIAS TARGETS ENUM SOURCE_DIR $<TARGET_FILE:x>"#;
const PREAMBLE: &str = r#"option(A "" ON)
    set(S a CACHE STRING "")
    set(L 1)
    if(A)
      list(APPEND L "" 2)
    endif()
    function(f x)
      set(${x} ${ARGV1} PARENT_SCOPE)
    endfunction()"#;

fn statement() -> impl Strategy<Value = String> {
    let word = select(WORDS.split_whitespace().collect::<Vec<_>>());
    let words = prop::collection::vec(word, 0..7).prop_map(|words| words.join(" "));
    let name = select(COMMANDS.split_whitespace().collect::<Vec<_>>());
    let block = prop::option::weighted(0.3, (select(&BLOCKS[..]), words.clone()));
    (block, name, words).prop_map(|(block, name, words)| match block {
        Some(("while", head)) => format!("while({head})\n{name}({words})\nbreak()\nendwhile()"),
        Some((kind, head)) => format!("{kind}({head})\n{name}({words})\nend{kind}()"),
        None => format!("{name}({words})"),
    })
}

/// What the walk skipped in this listfile.
fn skipped(text: &str) -> Vec<String> {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("CMakeLists.txt"), format!("{PREAMBLE}\n{text}")).unwrap();
    let build = dir.path().join("build");
    let tree = Tree::unconfigured(dir.path(), &build, &|_| None);
    discover(&tree, &mut Model::default()).skipped
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn no_arguments_stop_the_walk(statements in prop::collection::vec(statement(), 1..30)) {
        let skipped = skipped(&statements.join("\n"));
        prop_assert!(!skipped.iter().any(|line| line.contains("unexpectedly")), "{skipped:?}");
    }
}
