//! Named parts and flags in patterns.

use crate::shape::{assert_parses, assert_says, errors};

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

/// `inside`, in so many levels that take turns among `pairs`.
fn nested(pairs: &[(&str, &str)], levels: usize, inside: &str) -> String {
    let pairs = pairs.iter().cycle().take(levels);
    pairs.fold(inside.into(), |text, (open, close)| format!("{open}{text}{close}"))
}

#[test]
fn a_token_nests_to_the_limit_where_its_levels_do_not_fit_the_automaton() {
    let brackets = spec("", r"\((?:[a-z]|(?&it))*\)|\[(?:[a-z]|(?&it))*\]");
    let pairs = [("(a", ")"), ("[", "()b]"), ("(", ")")];
    let (deep, crossed) = (nested(&pairs, 31, "x"), nested(&pairs, 20, "(]"));
    assert_parses(&brackets, &[(&deep, &deep), (&crossed, "1:1")]);
    let only = |levels| nested(&pairs[2..], levels, "x");
    assert_eq!(errors(&brackets, "none", &only(32)), [""; 0]);
    assert!(errors(&brackets, "none", &only(33))[0].contains("nested too deeply"));
}

#[test]
fn a_nested_comment_ends_in_another_token_where_it_would_alone() {
    let spec = r#"
        tokens = { id = '[a-z]', mark = '(?&note)@' }
        skip = { space = ' +', note = '(?s)/\*((?&note)|.)*?\*/' }
        rules.file = "(id | mark)*"
    "#;
    let (row, deep) = ("/*a*/ ".repeat(40), nested(&[("/* ", " */")], 30, "x"));
    assert_parses(
        spec,
        &[
            (&format!("{row}x /*b*/@"), "(x /*b*/@)"),
            (&format!("{deep} y {deep}@"), &format!("(y {deep}@)")),
        ],
    );
}

#[test]
fn a_token_that_breaks_off_is_one_error() {
    let spec = r#"
        tokens.id = '[a-z]+'
        tokens.string = { regex = '"([^"\\\n]|\\["\\n]|\\x\d\d)*"', name = "a string" }
        tokens.letter = { regex = "'[^']'", name = "a letter" }
        skip.space = '\s+'
        rules.file = "(id '=' (string | letter) ';')*"
    "#;
    for (value, message) in [
        (r#""one \q two, \"; three""#, r"a string cannot go on with `\q`"),
        (r#""\x1""#, r#"a string cannot go on with `\x1"`"#),
        (r#""\é""#, r"a string cannot go on with `\é`"),
        ("\"one, two\n", "a string is not closed: `\"one, two`"),
        ("'ab'", "a letter cannot go on with `b`"),
    ] {
        for mode in ["none", "first-follow", "repair"] {
            let said = errors(spec, mode, &format!("a = {value}; b = \"x\";"));
            assert_eq!(said, [format!("line 1, column 5: {message}")]);
        }
    }
}

#[test]
fn an_error_says_where_the_text_after_a_token_has_ruled_it_out() {
    let spec = r#"
        tokens.int = { regex = '\d+', not_before = '\w', name = "a number" }
        tokens.key = { regex = '[a-z]+', before = ':', name = "a key" }
        tokens.word = '[a-z]+'
        rules.s = "key ':' (int | word)"
    "#;
    for (text, found) in
        [("a:12x", "`12`, which cannot be a number"), ("a", "`a`, which cannot be a key")]
    {
        let said = errors(spec, "none", text);
        assert!(
            said[0].ends_with(&format!("{found} because of the text that follows")),
            "{said:?}"
        );
    }
}
