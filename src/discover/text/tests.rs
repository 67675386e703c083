use super::*;

fn run(command: fn(&[&str], &mut Patterns) -> Computed, arguments: &[&str]) -> String {
    command(arguments, &mut Patterns::default()).unwrap()
}

#[test]
fn a_replacement_restarts_its_anchor_after_each_match() {
    assert_eq!(run(string, &["REGEX", "REPLACE", "^a(.)", "<\\1>", "out", "abacd"]), "<b><c>d");
    assert_eq!(run(string, &["REGEX", "MATCHALL", "[0-9]+", "out", "1.2", "0x3"]), "1;20;3");
}

#[test]
fn a_result_too_long_to_hold_is_not_made() {
    let repeat = string(&["REPEAT", "ab", "999999999999", "out"], &mut Patterns::default());
    assert_eq!(repeat, Err(NoResult::Unknown));
}

#[test]
fn list_indices_count_from_either_end() {
    assert_eq!(run(edit_list, &["GET", "a;b;c", "-1", "0"]), "c;a");
    assert_eq!(run(edit_list, &["INSERT", "a;b", "2", "x"]), "a;b;x");
    assert!(matches!(
        edit_list(&["GET", "a", "1"], &mut Patterns::default()),
        Err(NoResult::Invalid(_))
    ));
}

#[test]
fn arithmetic_has_the_precedence_of_c() {
    assert_eq!(math(&["EXPR", "out", "1 + 2 * -(3 - 5) << 1 | 0x10"]).unwrap(), "26");
    for broken in ["1 / 0", "1 +", "1 << 99", &"(".repeat(100_000)] {
        assert!(math(&["EXPR", "out", broken]).is_err());
    }
}

#[test]
fn paths_are_folded_without_the_disk() {
    assert_eq!(path::absolute("../b/./c//", "/x/a"), "/x/b/c");
    assert_eq!(path::relative("/x/b/c", "/x/a"), "../b/c");
    assert_eq!([path::directory("/a"), path::directory("a")], ["/", ""]);
}

#[test]
fn a_glob_stops_at_its_budget() {
    let dir = tempfile::tempdir().unwrap();
    std::fs::create_dir(dir.path().join("d")).unwrap();
    for name in ["a.c", "b.h", "d/e.c"] {
        std::fs::write(dir.path().join(name), "").unwrap();
    }
    let root = path::text_of(dir.path());
    let found = |pattern: &str, recursive, mut budget| {
        let paths = glob(&format!("{root}/{pattern}"), recursive, &mut budget)?;
        Some(paths.iter().map(|path| path::relative(path, &root)).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(found("*.c", Recursion::Files, 9).unwrap(), "a.c d/e.c");
    assert_eq!(found("*/[!x].?", Recursion::No, 9).unwrap(), "d/e.c");
    assert_eq!(found("*.c", Recursion::Files, 3), None);
}

#[test]
fn the_strings_of_a_file_in_wide_characters_are_not_guessed() {
    for bytes in [&b"\xff\xfea\0"[..], b"\xfe\xff\0a", b"\0\0\xfe\xff\0\0\0a"] {
        assert_eq!(strings(bytes, &[], &mut Patterns::default()), Err(NoResult::Unknown));
    }
}
