//! What a message says where more tokens are expected than it can name.

use crate::shape::errors;

/// The first error with each way of recovering must hold `part`.
#[track_caller]
fn assert_message(spec: &str, text: &str, part: &str) {
    for mode in ["none", "first-follow", "repair"] {
        let message = &errors(spec, mode, text)[0];
        assert!(message.contains(part), "{part:?} is not in {message:?}, with {mode}");
    }
}

#[test]
fn operators_are_summed_up_after_the_token_that_is_due() {
    let spec = r#"
        grammar.conflicts = "first"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.e = [
            "e '.' id", "e '(' e ** ',' ')'", "e '[' e ']'", "e ('*' | '/' | '%') e",
            "e ('+' | '-') e", "e ('<' | '>' | '==' | '!=') e",
            "'if' e 'then' e", "'let' id '=' e ';' e", "id",
        ]"#;
    assert_message(spec, "if a b", "expected `then` or an operator, found");
    assert_message(spec, "let a = b + c d", "expected `;` or an operator, found");
    assert_message(spec, "if f(a b) then c", "expected `,`, `)` or an operator, found");
    assert_message(spec, "a b", "expected an operator or the end of input, found");
}

#[test]
fn the_token_that_is_due_comes_before_those_that_are_optional() {
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.s = "'wait' order ';' | 'if' order 'then' s"
        rules.order = "sum (('<' | '>' | '<=' | '>=' | '==' | '!=') sum)?"
        rules.sum = "id (('+' | '-' | '*' | '/' | '%' | '^') id)*"
        grammar.start = "file"
        rules.file = "s | 'do' order 'od'"
    "#;
    assert_message(spec, "if a b", "expected `then`, `");
    assert_message(spec, "do a b", "expected `od`, `");
    assert_message(spec, "do a b", " or one of 5 more, found");
}

#[test]
fn a_name_that_may_be_any_of_many_keywords_is_a_name() {
    let keywords: Vec<_> = (0..250).map(|index| format!("'k{index}'")).collect();
    let spec = format!(
        r#"
        tokens.id = '[a-z]+'
        skip.space = ' +'
        rules.s = "'DROP' identifier ';' | 'IN' unit | 'AS' type"
        rules.type = ["'k0' '(' type ')'", "identifier"]
        grammar.conflicts = "first"
        rules.identifier = "id | {}"
        rules.unit = "'k1' | 'k2' | 'k3'"
        "#,
        keywords.join(" | ")
    );
    assert_message(&spec, "DROP ;", "expected an identifier, found");
}
