//! Named parts and flags in patterns.

use crate::shape::{assert_parses, assert_says};

fn spec(parts: &str, pattern: &str) -> String {
    format!("{parts}\ntokens.it = '''{pattern}'''\nrules.s = 'it'")
}

#[test]
fn a_named_part_is_refused_in_a_class() {
    let digit = "patterns.digit = '[0-9]'";
    for pattern in ["[(?&digit)a-f]+", "x[^[a(?&digit)]]", "[a-z--(?&digit)]"] {
        assert_says(&spec(digit, pattern), &["`(?&digit)` cannot stand inside a class"]);
    }
    // These mean their letters.
    for pattern in ["[(?&)]+", "[(?&a-z)]+", r"[\(?&digit)]+"] {
        assert_parses(&spec(digit, pattern), &[("(?&)", "(?&)"), ("1", "1:1")]);
    }
}

#[test]
fn classes_are_unicode_just_where_that_is_written() {
    for (pattern, accepted, refused) in [
        (r"\w+", "a", "ï"),
        (r"(?u)\w+", "naïve", "€"),
        (r"(?u)[\d.]", "٣", "a"),
        (r"(?u)\W", "€", "ï"),
        (r"(?u:\w)\w", "ïa", "ïï"),
        (r"((?u)\w)\w", "ïa", "ïï"),
        (r"(?u)\w(?-u)\w", "ïa", "ïï"),
        (r"(?u)-|\d", "٣", "a"),
    ] {
        assert_parses(&spec("", pattern), &[(accepted, accepted), (refused, "1:1")]);
    }
    assert_parses(&spec("grammar.input = \"bytes\"", r"(?u:\w)\w"), &[("ïa", "ïa"), ("ïï", "1:1")]);
}

#[test]
fn a_comment_ends_with_its_named_part() {
    for digits in ["(?x) [0-9]+ # at least one", "(?x) [0-9]+ # one\n", "[0-9]+#?", "#|[0-9]+"] {
        let spec = spec(&format!("patterns.digits = '''{digits}'''"), r"(?&digits) \.(?&digits)");
        assert_parses(&spec, &[("1 .5", "1 .5"), ("1.5", "1:1"), ("1\n .5", "1:1")]);
    }
}
