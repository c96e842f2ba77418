//! Lists, counts, wildcards, the end of input, and macros.

use crate::shape::{assert_parses, assert_says};

#[test]
fn last_line() {
    let spec = r#"
        tokens = { id = '[a-z]+', nl = '\n' }
        rules.file = "entry*"
        rules.entry = "id '=' id (nl | $)"
    "#;
    assert_parses(spec, &[("a=b\nc=d", "((a = b nl) (c = d))"), ("a=b\n", "(a = b nl)")]);
}

#[test]
fn macros_and_counts() {
    let spec = r#"
        tokens.int = '\d+'
        rules.value = "list<address, ','>"
        rules.address = "int ('.' int){1,3}"
        rules."list<x, s>" = "'[' x ** s ']'"
    "#;
    assert_parses(
        spec,
        &[
            ("[1.2,3.4.5.6]", "([ (1 . 2) , (3 . 4 . 5 . 6) ])"),
            ("[]", "([ ])"),
            ("[1]", "1:3"),
            ("[1.2.3.4.5]", "1:9"),
            ("[1.2,]", "1:6"),
        ],
    );
}

#[test]
fn the_end_of_input_takes_nothing_and_ends_loops() {
    let spec = r#"rules.s = "line* $ $"
        rules.line = "'x'? (';' | $)""#;
    assert_parses(spec, &[("x;;x", "((x ;) ; x)"), ("xx", "1:2")]);
    assert_says("rules.s = \"('x' | $) s | 'y'\"", &["can derive just itself"]);
}

#[test]
fn wildcards_and_counts() {
    let spec = r#"rules.s = "'a' ~('a' | 'b'){2} . 'b'{2,} | 'c' ~'c'""#;
    assert_parses(
        spec,
        &[
            ("accabb", "(a c c a b b)"),
            ("acb", "1:3"),
            ("accab", "1:6"),
            ("cc", "1:2"),
            ("c", "1:2"),
        ],
    );
}

#[test]
fn faulty_notation_is_explained() {
    for (rules, message) in [
        ("s = \"'a'{3,1}\"", "this is no count"),
        ("s = \"('a'{999}){999}\"", "the limit is 2000"),
        ("s = \"'a' ++\"", "no separator"),
        ("s = \"~s\"", "`~` takes one token"),
        ("s = \"m<'a'>\"\n\"m<x>\" = \"x m<x>?\"", "uses itself"),
        ("s = \"m<'a'>\"\n\"m<x, y>\" = \"x y\"", "takes 2 arguments, not 1"),
        ("s = \"m<m<m<m<m<m<'a'>>>>>>\"\n\"m<x>\" = \"x x x x x x x x x\"", "error["),
        ("s = \"'a', 'b'\"", "write `','`"),
    ] {
        assert_says(&format!("[rules]\n{rules}"), &[message]);
    }
}
