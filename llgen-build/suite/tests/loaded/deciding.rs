//! Precedence, ordered choice, and what `check` says of them.

use crate::shape::{assert_parses, assert_says};
use llgen_build::cli::{Built, analyze, check};
use llgen_runtime::recovery::Stop;
use llgen_runtime::{ErrorKind, Parser};

#[test]
fn prec_in_a_group() {
    let spec = r#"
        tokens.id = '[a-z]'
        rules.e.add = { syntax = "e '+' e", prec = 1 }
        rules.e.mul = { syntax = "e ('*' e | '/' e)", prec = 2 }
        rules.e.name = "id"
    "#;
    assert_parses(
        spec,
        &[
            ("a*b+c", "((a * b) + c)"),
            ("a/b/c", "((a / b) / c)"),
            ("a+b*c", "(a + (b * c))"),
            ("a*", "1:3"),
        ],
    );
}

#[test]
fn prec_before_an_optional_part() {
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.e.and = { syntax = "e 'and' e", prec = 1, greedy = true }
        rules.e.like = { syntax = "e 'like' e ('escape' id)?", prec = 2, greedy = true }
        rules.e.name = "id"
    "#;
    assert_parses(
        spec,
        &[
            ("a like b and c", "((a like b) and c)"),
            ("a like b escape x and c", "((a like b escape x) and c)"),
        ],
    );
}

#[test]
fn between() {
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.e.and = { syntax = "e 'and' e", prec = 1 }
        rules.e.between = { syntax = "e 'between' e^3 'and' e", prec = 2 }
        rules.e.add = { syntax = "e '+' e", prec = 3 }
        rules.e.name = "id"
    "#;
    assert_parses(
        spec,
        &[
            ("x between a and b and c", "((x between a and b) and c)"),
            ("x between a + b and c + d", "(x between (a + b) and (c + d))"),
            ("x between a", "1:12"),
        ],
    );
}

#[test]
fn juxtaposition() {
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.e.sub = { syntax = "e '-' e", prec = 1 }
        rules.e.neg = { syntax = "'-' e", prec = 2 }
        rules.e.apply = { syntax = "e e^4", prec = 3 }
        rules.e.name = "id"
    "#;
    assert_parses(
        spec,
        &[
            ("a - b - c", "((a - b) - c)"),
            ("f x y - g z", "(((f x) y) - (g z))"),
            ("- f x", "(- (f x))"),
        ],
    );
}

#[test]
fn greedy_loses_a_sentence() {
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.command = "'copy' sources value ';'"
        rules.sources = [{ syntax = "value+", greedy = true }]
        rules.value = "id | '(' value+ ')'"
    "#;
    assert_says(spec, &["warning", "copy"]);
}

#[test]
fn first_loses_none() {
    let spec = r#"
        grammar.conflicts = "first"
        tokens.id = '[a-z]'
        skip.space = ' +'
        rules.command = "'copy' sources value ';'"
        rules.sources = "value+"
        rules.value = "id | '(' value+ ')'"
    "#;
    assert_parses(
        spec,
        &[("copy a b (c d e f g);", "(copy (a b) (( c d e f g )) ;)"), ("copy a;", "1:7")],
    );
}

#[test]
fn an_alternative_that_never_wins() {
    let spec = r#"
        grammar.conflicts = "first"
        tokens.id = '[a-z]'
        rules.s.any = "id+ ';'"
        rules.s.shadowed = "id id ';'"
    "#;
    assert_says(spec, &["warning", "shadowed"]);
}

#[test]
fn soft_keyword_decided_late() {
    let spec = r#"
        grammar = { conflicts = "first", soft_keywords = ["'match'"] }
        tokens.id = '[a-z]+'
        skip.space = ' +'
        rules.stat = ["'match' expr ':' id", "expr ';'"]
        rules.expr = "(id | '(' expr ')') ('(' expr ')')*"
    "#;
    assert_parses(
        spec,
        &[
            ("match(((((a)))));", "((match ( (( (( (( (( a )) )) )) )) )) ;)"),
            ("match (a): b", "(match (( a )) : b)"),
        ],
    );
}

#[test]
fn lazy_repetition() {
    let spec = r#"
        tokens.word = '[a-z]+'
        skip.space = ' +'
        rules.text = "quote*"
        rules.quote = "'<' .*? '>'"
    "#;
    assert_parses(spec, &[("<a b> <c>", "((< a b >) (< c >))"), ("<a > b>", "(< a > b >)")]);
}

fn first(rules: &str) -> String {
    format!("grammar.conflicts = \"first\"\n[rules]\n{rules}")
}

fn left_parse(spec: &str, text: &str) -> Result<Vec<usize>, ErrorKind> {
    Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
        let tree = Parser::<_, Stop, _>::from_parts(grammar, ()).growing().tree(text);
        tree.errors()
            .first()
            .map_or(Ok(tree.left_parse().map(|index| index + 1).collect()), |error| {
                Err(error.kind())
            })
    })
}

#[test]
fn order_survives_factoring() {
    let backtracking = |rules| format!("grammar.backtrack = \"r\"\n[rules]\n{rules}");
    assert_eq!(
        left_parse(&backtracking(r#"r = ["'c'", "'c' r r"]"#), "ccccc"),
        Ok(vec![2, 1, 2, 1, 1])
    );
    assert_eq!(left_parse(&backtracking("r = \"x 'a' | x\"\nx = \"'a'+\""), "aa"), Ok(vec![1, 3]));
}

#[test]
fn an_empty_alternative_is_last_only_with_backtrack() {
    let rules = "s = \"r 'a'?\"\nr = [\"\", \"'a'\"]";
    assert_eq!(left_parse(&first(rules), "a"), Ok(vec![1, 2]));
    assert_eq!(
        left_parse(&format!("grammar.backtrack = \"r\"\n[rules]\n{rules}"), "a"),
        Ok(vec![1, 3])
    );
}

#[test]
fn left_recursion_behind_an_empty_rule() {
    let spec = first("a = \"b a 'x' | 'y'\"\nb = \"'z'?\"");
    assert_parses(&spec, &[("zyxx", "(z (y x) x)"), ("zzyx", "1:5")]);
    assert_eq!(left_parse(&spec, "yxx"), Ok(vec![1, 3, 1, 3, 2]));
    assert_says(&first("a = \"b a | 'y'\"\nb = \"'z'?\""), &["can derive just itself"]);
}

#[test]
fn a_bound_holds_at_either_end_and_in_any_rule() {
    let spec = r#"
        rules.s = "e ';' | '!' e^2"
        rules.e.less = { syntax = "e^2 '<' e", prec = 1 }
        rules.e.not = { syntax = "'~' e", prec = 1 }
        rules.e.add = { syntax = "e '+' e", prec = 2 }
        rules.e.name = "'x'"
    "#;
    assert_parses(
        spec,
        &[
            ("x+x<x;", "(((x + x) < x) ;)"),
            ("x<x<x;", "1:4"),
            ("!x+x", "(! (x + x))"),
            ("!~x", "1:2"),
            ("!x<x", "1:3"),
        ],
    );
}

/// Each of these would take minutes if ways did not share their work, or did not subsume each other.
#[test]
fn looking_ahead_scales() {
    for (rules, text) in [
        (
            "s = \"'(' s 'a' | t\"\nt = \"'(' s 'b' | 'x'\"",
            "(".repeat(300) + "x" + &"ab".repeat(150),
        ),
        ("s = \"l+\"\nl = \"x+\"\nx = \"'(' x? ')'\"", "(())".repeat(20_000)),
        ("e = \"e '+' e | e '*' e | 'x'\"", "x+x*".repeat(600) + "x"),
        ("s = \"'if' s ('else' s)? | 'x'\"", "if".repeat(2) + &"xelseif".repeat(2_000) + "x"),
    ] {
        assert!(left_parse(&first(rules), &text).is_ok(), "{rules}");
    }
}

#[test]
fn each_limit_says_how_to_raise_it() {
    let built =
        Built::new(first("s = \"'(' s 'a' | t\"\nt = \"'(' s 'b' | 'x'\"").as_bytes()).unwrap();
    built.load::<str, _>(0, false, |grammar| {
        let mut parser =
            Parser::<_, Stop, _>::from_parts(grammar, [llgen_build::cli::Slot::EMPTY; 60]);
        let error = parser.validate(&"(".repeat(80)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::TooDeep
                && error.to_string().contains("stack; give it more slots")
        );
    });
}

#[test]
fn greedy_that_loses_nothing_is_not_warned_of_and_allow_silences() {
    assert_eq!(
        check(br#"rules.s = [{ syntax = "'if' s ('else' s)?", greedy = true }, "'x'"]"#),
        ""
    );
    assert_eq!(check(b"grammar.allow = ['unused-token']\ntokens.t = 't'\nrules.s = \"'x'\""), "");
    assert_says(
        "grammar.allow = ['unused-tokens']\nrules.s = \"'x'\"",
        &["did you mean `unused-token`?"],
    );
}

#[test]
fn analyze_lists_far_decisions_and_two_parses() {
    let spec =
        first("s = \"a ';' | b '.' | 'if' s ('else' s)?\"\na = \"'x'+\"\nb = \"('x' | 'y')+\"");
    let decisions = &analyze(spec.as_bytes()).unwrap()["decisions"];
    let parses = decisions
        .as_array()
        .unwrap()
        .iter()
        .find(|decision| !decision["two_parses"].is_null())
        .unwrap();
    assert_eq!(parses["two_parses"].as_array().unwrap()[..2], ["'if'", "'if'"]);
    let spec = first("s = \"a 'x'* ';' | b 'x'* '.'\"\na = ''\nb = ''");
    assert_eq!(analyze(spec.as_bytes()).unwrap()["decisions"][0]["decided_by"], "tables");
}

#[test]
fn factoring_keeps_the_order_of_ways_to_be_empty() {
    assert_eq!(left_parse(&first("s = \"'a' 'b' 'c' | 'a' | 'a' 'b'*\""), "a"), Ok(vec![2]));
}

#[test]
fn a_call_that_is_subsumed_can_still_be_empty() {
    let spec = first(
        r#"r0 = ["r3 y:'b'", ""]
r1 = ["r0", "y:'a'"]
r2 = ["'a' r1", "", "x:r3 y:'b'"]
r3 = ["(y:'a' (r1 'b')??)* ((y:'a' r3)+ r0)*? (y:'a')?", "r1?", "y:r2 ('a' 'b' | )"]"#,
    );
    assert!(left_parse(&spec, "aaaabb").is_ok());
}

#[test]
fn a_bracket_that_is_never_closed_is_not_skipped() {
    // After the `(` come the same symbols as after a `[`, and `y` nests beyond any automaton.
    let spec = r#"
        grammar = { conflicts = "first", rewrite = false }
        rules.s = ["'[' (y '(' y ']' 'a' | y '(' y ']' 'b')", "'!' '[' y ']' 'a'", "'?' '[' y ']' 'b'", "')'"]
        rules.y = "'<' y '>' | 'n'"
    "#;
    let text = format!("[{}n{}(n]b", "<".repeat(60), ">".repeat(60));
    Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
        assert!(Parser::<_, Stop, _>::from_parts(grammar, ()).growing().matches(&text));
    });
}

#[test]
fn places_that_differ_only_far_on_have_different_canonical_items() {
    for (before, text) in [
        ("'x' 'y'? ".repeat(100), "x".repeat(100)),
        ("'(' ".repeat(20) + &"')' ".repeat(20), "(".repeat(20) + &")".repeat(20)),
    ] {
        let spec = format!(
            r#"grammar = {{ conflicts = "first", rewrite = false }}
            rules.s = ["{before} 'a'", "{before} 'b'"]"#
        );
        assert_eq!(left_parse(&spec, &(text + "b")), Ok(vec![2]));
    }
}
