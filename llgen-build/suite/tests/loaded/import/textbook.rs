//! Grammars as books and slides print them.

use super::{assert_has, assert_language, imported};
use crate::shape::assert_parses;

#[test]
fn textbook_notations() {
    let cases = [
        ("E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id", "(id+id)", "(( (id (+ id)) ))", ""),
        ("1. E → E+T\n2. E → T\n3. T → id", "id+id", "(id + id)", ""),
        (
            "<sum> ::= <digit> { \"+\" <digit> } [ '!' ]\n<digit> ::= '0' | ... | '9'",
            "1+7!",
            "(1 + 7 !)",
            "",
        ),
        (
            "list = \"[\", [ item, { \",\", item } ], \"]\" ;\nitem = 'x' (* a remark *)\n | list ;",
            "[x,[]]",
            "([ x , ([ ]) ])",
            "skips it between tokens",
        ),
        ("S -> aSb\n   | λ", "aabb", "(a (a b) b)", "read as the symbols `a S b`"),
        ("E -> T { + T }\nT -> n", "n+n", "(n + n)", "read as a repetition"),
        ("S -> [ S ] S | eps", "[[]]", "([ ([ ]) ])", "read as terminals"),
        (
            "stmt ->\n  if e then stmt\n  if e then stmt else stmt\n  go",
            "if e then go",
            "(if e then go)",
            "an alternative of its own",
        ),
        ("S -> (a | b)* c+ $", "abcc", "(a b c c)", "the end of input"),
    ];
    for (grammar, input, tree, said) in cases {
        let (spec, report) = imported(&[("g.txt", grammar)]);
        assert!(
            report.contains(said) && report.is_empty() == said.is_empty(),
            "{grammar}\n{report}"
        );
        assert_parses(&spec, &[(input, tree)]);
    }
}

#[test]
fn signs_between_rules() {
    for grammar in [
        "S -> a A ; A -> b A | 𝜀 ;",
        "S → a A, A → b A | 𝜖.",
        "S = a A . A = b A | ε .",
        "S -> a A ;\nA -> b A | ε ;",
        "S -> 'a' A ;\nA -> 'b'*",
    ] {
        let (spec, report) = imported(&[("g.txt", grammar)]);
        assert_eq!(report, "", "{grammar}");
        assert_language(&spec, &["a", "a b b"], &["a ;", "a b .", "a ,", "b"]);
    }
}

#[test]
fn a_sign_that_may_end_a_rule_gets_a_warning() {
    let cases = [
        ("S -> a A ;\nA -> b B ;\nB -> c", "a b c", "is read as the end of its rule"),
        ("S -> id = E ;\nE -> id", "id = id ;", "is read as a terminal"),
        ("S -> a T  T -> b", "a T T -> b", "inside a rule is read as a terminal"),
    ];
    for (grammar, sentence, said) in cases {
        let (spec, report) = imported(&[("g.txt", grammar)]);
        assert_has(&report, &[said, "g.txt:1:"]);
        assert_language(&spec, &[sentence], &[]);
    }
}
