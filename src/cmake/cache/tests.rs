//! What a cache file may hold, and that none of it is lost.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn parse(text: impl AsRef<[u8]>) -> Cache {
    Cache::parse(text.as_ref().to_vec()).unwrap()
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    Cache::parse(text.as_ref().to_vec()).unwrap_err().to_string()
}

fn text(cache: &Cache) -> String {
    String::from_utf8(cache.bytes().into_owned()).unwrap()
}

/// Everything that can be read from a cache.
fn contents(cache: &Cache) -> Vec<String> {
    let mut all: Vec<_> = cache
        .entries()
        .map(|e| format!("{:?}", (e.name(), e.kind(), e.value(), e.advanced(), e.strings())))
        .collect();
    all.sort();
    all
}

#[test]
fn values_keep_every_character_that_cmake_keeps() {
    for (written, value) in [
        ("a=b=c", "a=b=c"),
        (r"a;b\;c\d", r"a;b\;c\d"),
        ("#x // y", "#x // y"),
        ("\"q\" 'r", "\"q\" 'r"),
        ("  lead", "  lead"),
        ("trail  \t", "trail"),
        ("'trail  '", "trail  "),
        ("''", ""),
        ("'", "'"),
        ("  ", "  "),
    ] {
        assert_eq!(parse(format!("X:STRING={written}\r\n")).value("X").unwrap(), value);
    }
}

#[test]
fn names_may_be_odd() {
    let cache =
        parse("\"a:b\":BOOL=1\nC++.x-y z:PATH=2\nLIB:STRING=3\nMY_LIB:STRING=4\nBARE=5\nT:ODD=6");
    let found: Vec<_> =
        cache.entries().map(|e| format!("{}|{}", e.name(), e.kind().as_str())).collect();
    assert_eq!(
        found,
        [
            "a:b|BOOL",
            "C++.x-y z|PATH",
            "LIB|STRING",
            "MY_LIB|STRING",
            "BARE|UNINITIALIZED",
            "T|STRING"
        ]
    );
}

#[test]
fn help_is_joined_as_cmake_wrapped_it() {
    let cache = parse("//One long\r\n// line.\r\n//\\nSecond.\r\nX:BOOL=ON\r\n\r\nY:BOOL=ON\r\n");
    assert_eq!(cache.get("X").unwrap().help(), "One long line.\nSecond.");
    assert_eq!(cache.get("Y").unwrap().help(), "");
}

const WITH_PROPERTIES: &str = "\
# A comment.
//Help.
X:STRING=a

A_X:STRING=
//ADVANCED property for variable: X
X-ADVANCED:INTERNAL=1
X-MODIFIED:INTERNAL=ON
X-STRINGS:INTERNAL=b;c
";

#[test]
fn properties_belong_to_their_entry() {
    let cache = parse(WITH_PROPERTIES);
    let entry = cache.get("X").unwrap();
    assert!(entry.advanced() && entry.modified());
    assert_eq!(entry.strings(), ["b".into(), "c".into()]);
    assert_eq!(cache.len(), 2);
}

#[test]
fn an_edit_changes_one_line_and_a_removal_takes_the_properties_along() {
    let mut cache = parse(WITH_PROPERTIES);
    cache.set("X", Some(ValueType::Bool), "end ").unwrap();
    cache.set("A_X", None, "full").unwrap();
    let expected = WITH_PROPERTIES.replace("=a\n", "='end '\n").replace("=\n", "=full\n");
    assert_eq!(text(&cache), expected);
    cache.remove("X");
    assert_eq!(text(&cache), "# A comment.\n\nA_X:STRING=full\n");
}

#[test]
fn a_new_entry_follows_the_files_line_endings() {
    let mut cache = parse("U:UNINITIALIZED=1\r\nLAST:BOOL=ON");
    cache.set("U", Some(ValueType::Bool), "1").unwrap();
    cache.set("n:w", None, "v").unwrap();
    let help = "//No help, variable specified on the command line.";
    assert_eq!(
        text(&cache),
        format!("U:BOOL=1\r\nLAST:BOOL=ON\r\n{help}\r\n\"n:w\":UNINITIALIZED=v\r\n")
    );
}

#[test]
fn a_new_entry_leaves_a_half_ended_last_line_as_it_reads() {
    let mut cache = parse("\r\nX= \r");
    cache.set("Y", None, "").unwrap();
    assert_eq!(parse(cache.bytes()).value("X").unwrap(), " ");
}

#[test]
fn bytes_that_are_not_utf8_survive_edits() {
    let mut cache = parse(b"//caf\xe9\nX:STRING=\xff\nN\xe9:STRING=1\n");
    cache.set("X", None, "\u{fffd}").unwrap();
    cache.set("N\u{fffd}", None, "2").unwrap();
    assert_eq!(*cache.bytes(), *b"//caf\xe9\nX:STRING=\xff\nN\xe9:STRING=2\n");
}

#[test]
fn of_two_lines_for_one_name_the_later_counts() {
    let mut cache = parse("X:BOOL=1\nX-ADVANCED:INTERNAL=1\nX:STRING=2\n");
    assert_eq!(contents(&cache), contents(&parse("X:STRING=2")));
    cache.remove("X");
    assert_eq!(text(&cache), "");
}

#[test]
fn what_cmake_cannot_store_is_refused() {
    let refusal = |name, value| Cache::default().set(name, None, value).unwrap_err().to_string();
    assert!(refusal("X", "a\nb").contains("newline"));
    assert!(refusal("X", "a\r").contains("carriage return"));
    assert!(refusal("X", "'a'").contains("single quotes"));
    for name in ["a=b", "#a", " a", "a:\"b", "a\nb"] {
        assert!(refusal(name, "").contains("cannot store"), "{name}");
    }
}

#[test]
fn an_entry_cannot_be_turned_into_a_property() {
    let mut cache = parse("Y-MODIFIED:UNINITIALIZED=1\n");
    assert!(cache.set("Y-MODIFIED", Some(ValueType::Internal), "v").is_err());
}

#[test]
fn an_entry_that_only_a_hand_could_have_written_is_not_mangled() {
    let mut cache = parse("\"=a\":BOOL=1\n\"b:STRING=1\n");
    assert!(cache.set("=a", None, "v").is_err() && cache.set("\"b", None, "\":x=y").is_err());
}

#[test]
fn a_first_name_may_look_like_a_byte_order_mark() {
    let mut cache = parse(b"A=1\n\xfe\xffB=2");
    cache.remove("A");
    assert_eq!(parse(cache.bytes()).len(), 1);
}

#[test]
fn damage_is_reported_with_its_line() {
    assert_eq!(refusal("A:BOOL=ON\n\nB:BO"), "line 3: expected NAME:TYPE=VALUE, found \"B:BO\"");
    assert!(refusal("A:BOOL=ON\n//Help.\n\nB:BOOL=ON").starts_with("line 3: expected"));
    assert!(refusal("A:BOOL=ON\n\0\0").starts_with("line 2: it holds a NUL"));
    assert!(refusal("\u{feff}# This is").contains("byte-order mark"));
}

fn any_file() -> impl Strategy<Value = Vec<u8>> {
    let line = "(//[^\n\0]{0,6}\r?\n){0,2}(\"[AB:]{1,2}\"|[AB \"]{1,2})(-ADVANCED|-STRINGS)?\
                (:(BOOL|INTERNAL|UNINITIALIZED|x))?=[1' ;=#é\t]{0,4}\r?\n([ \t]?(#.{0,3})?\n)?";
    let lines = proptest::collection::vec(proptest::string::string_regex(line).unwrap(), 0..8);
    (lines, any::<bool>()).prop_map(|(lines, is_latin1)| {
        let text = lines.concat().replace('\0', "");
        let mut bytes = text.into_bytes();
        bytes.retain(|&byte| !is_latin1 || byte != 0xc3);
        bytes
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_unedited_cache_comes_back_byte_for_byte(file in any_file()) {
        let mut cache = parse(&file);
        prop_assert_eq!(&*cache.bytes(), &file[..]);
        // An edit that leaves nothing behind takes the file through the writer.
        cache.set("TEMPORARY", None, "1").unwrap();
        cache.remove("TEMPORARY");
        prop_assert_eq!(&*cache.bytes(), &file[..]);
    }

    #[test]
    fn an_edited_cache_reads_back_as_it_was_left(
        file in any_file(),
        edits in proptest::collection::vec(("[AB: \"]{1,2}", proptest::option::of("[a' =\t\r]{0,3}")), 0..6),
    ) {
        let mut cache = parse(&file);
        for (name, value) in edits {
            match value {
                Some(value) => drop(cache.set(&name, Some(ValueType::Path), &value)),
                None => cache.remove(&name),
            }
        }
        prop_assert_eq!(contents(&parse(cache.bytes())), contents(&cache));
    }
}
