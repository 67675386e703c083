use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn words(text: &str) -> Vec<String> {
    parse(text).unwrap()[0].head().words.iter().map(|word| word.text.to_string()).collect()
}

fn error(text: &str) -> String {
    parse(text).unwrap_err().to_string()
}

#[test]
fn every_kind_of_argument_is_read() {
    assert_eq!(
        words("\u{feff}SET (a \"b \\\" c\" [==[\r\nd]]e]==] #[[ no ]] (f) # no\r\n g\\ h)"),
        ["a", "b \\\" c", "d]]e", "(", "f", ")", "g\\ h"]
    );
}

#[test]
fn legacy_unquoted_forms_stay_one_argument() {
    assert_eq!(words(r#"f(-Da="b c" -I$(X)/y a"(b)")"#), [r#"-Da="b c""#, "-I$(X)/y", "a", "(b)"]);
}

#[test]
fn references_nest_and_escapes_are_resolved() {
    let text = |text: &str| Piece::Text(text.into());
    let inner = Piece::Reference(Space::Environment, vec![text("b")]);
    assert_eq!(
        *pieces_of("\\t$x${a_$ENV{b}}\\${c}\\;").unwrap(),
        [
            text("\t$x"),
            Piece::Reference(Space::Variables, vec![text("a_"), inner]),
            text("${c}\\;")
        ]
    );
}

#[test]
fn blocks_keep_their_lines_and_ignore_repeated_conditions() {
    let body = parse("IF(A)\n f(\n)\nelseif(B)\nELSE(A)\n g()\nENDIF(A)").unwrap();
    let [Statement::Block(BlockKind::If, clauses)] = &*body else { panic!("{body:?}") };
    let spans: Vec<_> = clauses.iter().map(|c| (c.head.line, c.last_line, c.body.len())).collect();
    assert_eq!(spans, [(1, 4, 1), (4, 5, 0), (5, 7, 1)]);
}

#[test]
fn errors_name_their_line() {
    assert_eq!(error("f()\ng(a\nb"), "2: g( is never closed");
    assert_eq!(error("\nf(\"a)"), "2: a quoted argument is never closed");
    assert_eq!(error("if(A)\nendwhile()"), "2: endwhile() belongs to no open block");
    assert_eq!(error("if(A)\nelse()\nelse()"), "3: else() belongs to no open block");
    assert_eq!(error("macro(m)\n"), "1: macro() is never closed");
    assert_eq!(error("f()\rg()"), "1: expected a new line after f()");
    assert_eq!(error("@x@"), "1: expected the name of a command, but found '@'");
}

#[test]
fn deep_nesting_ends_without_exhausting_the_stack() {
    assert_eq!(error(&"if(A)\n".repeat(100_000)), "201: blocks are nested more than 200 deep");
    assert_eq!(words(&format!("f({})", "${".repeat(100_000))).len(), 1);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_a_result_or_an_error_on_one_of_its_lines(
        text in r#"(f\(|if\(|endif\(\)|\$\{|\[=?\[|\]=?\]|[ \n\r"\\#()}$;aé\x00]){0,40}"#
    ) {
        if let Err(error) = parse(&text) {
            prop_assert!((1..=text.split('\n').count()).contains(&(error.line as usize)));
        }
    }
}
