//! EBNF, as ISO 14977 and the W3C define it.

use super::{assert_has, assert_language, assert_refused, imported};

#[test]
fn iso() {
    let grammar = r#"
(* a code (* with a remark inside *) *)
code = 2 * digit, { any letter - "c" }, [ '"' ], { "!" }- ;
digit = "0" | "1" ;
any letter = "a" | "b" | "c" .
"#;
    let (spec, report) = imported(&[("g.ebnf", grammar)]);
    assert_has(&report, &["the spec skips it between tokens"]);
    assert_language(&spec, &["01!", "10ab\"!!", "10 ab !"], &["0!", "011!", "0,1!", "01c!", "01"]);
}

#[test]
fn w3c() {
    let grammar = r##"
[1]  list  ::= item (#x20+ item)*   /* no space at the ends */
[2]  item  ::= name | note | '"' [^"#xA]* '"'   [ WFC: Short ]
[3a] name  ::= ([a-z#xE9] - [aeiou]) [a-z0-9]*
[4]  note  ::= '<' (any* - (any* '--' any*)) '>'
[5]  any   ::= [#x21-#x3B] | [a-z]
"##;
    let (spec, report) = imported(&[("g.ebnf", grammar)]);
    assert_eq!(report, "");
    assert_language(
        &spec,
        &["b1  éa", "\"ü >\" <a-b->"],
        &["a", "b ", "1b", "<a--b>", "\"\n\"", "b\tb"],
    );
}

#[test]
fn what_can_be_read_in_two_ways_gets_a_warning() {
    let cases = [
        ("a ::= [0-9] [b] \nb ::= 'x'", "read as an optional part"),
        ("a ::= [0-9] '\\n'", "EBNF has no escapes"),
        ("a = 'x', nmae ;", "`nmae` has no rule"),
    ];
    for (grammar, said) in cases {
        assert_has(&imported(&[("g.ebnf", grammar)]).1, &[said, "g.ebnf:1:"]);
    }
}

#[test]
fn what_has_no_meaning_for_a_parser_is_refused() {
    let cases = [
        ("a = 'x', ? any letter ? ;", "`a` has a special sequence"),
        ("a ::= [0-9] - [0-9]", "nothing is left"),
        ("a ::= [0-9]+ - b\nb ::= '1' b? '2'", "cannot be worked out"),
        ("a ::= [0-9] [z-a]", "bad range"),
        ("a = 'x', ( 'y' ;", "not closed"),
    ];
    for (grammar, said) in cases {
        assert_refused("g.ebnf", grammar, &[said, "g.ebnf:1:"]);
    }
}
