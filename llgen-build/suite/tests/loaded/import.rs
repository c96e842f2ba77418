//! Small ANTLR and textbook grammars, imported and then parsed.

use crate::shape::assert_parses;
use llgen_build::cli::{check, import};

/// The spec, which `check` must have nothing to say about, and the import's warnings.
fn imported(files: &[(&str, &str)]) -> (String, String) {
    let (spec, report) =
        import(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>());
    let spec = spec.unwrap_or_else(|| panic!("{report}"));
    assert_eq!(check(spec.as_bytes()), "", "{spec}");
    (spec, report)
}

fn antlr(rules: &str) -> String {
    imported(&[("G.g4", &format!("grammar G;\n{rules}"))]).0
}

fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in:\n{text}"));
}

#[test]
fn the_spec_keeps_order_names_and_comments() {
    let grammar = r#"// Sums.
grammar Sum;
file : e EOF ;
/** An expression. */
e : <assoc=right> a=e '^' b=e # Power
  | '-' e                     # Minus // binds less than ^
  | e op=('+' | '-') e        # Add
  | SQRT? INT                 # Number
  ;
SQRT : S [qQ] ;
INT : DIGIT+ ('\'' DIGIT+)* ;
fragment DIGIT : '0'..'9' ;
fragment S : 's' | 'S' ;
WS : [ \t\r\n]+ -> channel(HIDDEN) ;
"#;
    let spec = r#"# Sums.

[grammar]
start = "file"
conflicts = "first"

[patterns]
DIGIT = '[0-9]'

[tokens]
SQRT = { literal = "sq", ignore_case = true }
INT = "(?&DIGIT)+('(?&DIGIT)+)*"

[skip]
WS = '[ \t\r\n]+'

[rules]
file = "e"

# An expression.
e.Power = { syntax = "a:e '^' b:e", prec = 4, assoc = "right" }
# binds less than ^
e.Minus = { syntax = "'-' e", prec = 3 }
e.Add = { syntax = "e op:('+' | '-') e", prec = 2 }
e.Number = "SQRT? INT"
"#;
    for text in [grammar.into(), format!("\u{feff}{}", grammar.replace('\n', "\r\n"))] {
        assert_eq!(imported(&[("Sum.g4", &text)]), (spec.into(), String::new()));
    }
    assert_parses(spec, &[("-1^2^3+Sq 4", "((- (1 ^ (2 ^ 3))) + (Sq 4))")]);
}

#[test]
fn operands_and_operators_are_antlrs() {
    assert_parses(&antlr("e : e 'l' e ('c' e)? | e '+' e | 'x' ;"), &[("xlx+x", "(x l (x + x))")]);
    assert_parses(&antlr("e : e e '!'? | e '+' e | '+'? 'x' ;"), &[("x+x", "(x + x)")]);
}

#[test]
fn the_earlier_token_wins_a_tie() {
    let spec = antlr(
        "s : (ID | IF 'x' | NONE)* ; ID : [a-w]+ ; IF : 'if' ; C : '#' -> skip ; ANY : . ; WS : ' '+ -> skip ;",
    );
    assert_has(&spec, &["this never matches", "no lexer rule makes this token"]);
    assert_parses(&spec, &[("if#if  if", "(if if if)"), ("if if", "1:3")]);
}

#[test]
fn lazy_loops_empty_tokens_and_the_end_of_input() {
    let spec = antlr(
        r#"s : T* ; T : '"' .*? '"' | '<' .*? '>' | '<<' .*? '>>' | [a-c]* ; N : '/*' (N | .)*? '*/' -> skip ; L : '#' ~'\n'* ('\n' | EOF) -> skip ;"#,
    );
    assert_parses(&spec, &[("\"a\"<<b>c>>ab/* /* */ */c#", "(\"a\" <<b>c>> ab c)")]);
}

#[test]
fn split_grammars_modes_commands_and_imports() {
    let lexer = "lexer grammar L; import Base; options { caseInsensitive = true; } tokens { TEXT }
        OPEN : '<' -> more, pushMode(TAG) ; GO : 'go' ; SET : '=' -> mode(REST) ;
        mode TAG; TAG_END : '>' -> type(TEXT), popMode ; LETTER : . -> more ;
        mode REST; VALUE : ~[;]+ -> type(TEXT) ; END : ';' -> mode(DEFAULT_MODE) ;";
    let files = [
        (
            "P.g4",
            "parser grammar P; options { tokenVocab = L; } s : ('go' | TEXT | '=' TEXT END | ~(GO | SET))* EOF ; loop : GO loop ;",
        ),
        ("Base.g4", "lexer grammar Base; GO : 'hidden' ; NUMBER : [0-9]+ ;"),
        ("L.g4", lexer),
    ];
    let spec = imported(&files).0;
    assert_has(&spec, &["can never be used", "is never used"]);
    assert_parses(&spec, &[("GO<a b>=1 go;12", "(GO <a b> = 1 go ; 12)")]);
    assert_has(
        &import(&[(files[0].0, files[0].1.as_bytes())]).1,
        &["P.g4:1:", "the grammar `L` is missing"],
    );
}

#[test]
fn host_code_is_never_dropped_in_silence() {
    let grammar = r#"grammar G; options { superClass = Base; } @members { int f() { return '}'; } }
        s[int n] returns [int[] v] @init { one(); } : {this.isType()}? A t[2] { two("}"); } | A {!last}? A ;
        finally { three(); }
        t : ; A : 'a' {inside()}? ;"#;
    let (spec, report) = imported(&[("G.g4", grammar)]);
    assert_eq!(report.matches("warning[import]").count(), 11, "{report}");
    assert_has(
        &spec,
        &[
            "Base",
            "int f()",
            "[int n]",
            "[int[] v]",
            "one()",
            "[2]",
            "two(",
            "three()",
            "inside()",
            "if = \"is_type\"",
            "if = \"not_last\"",
        ],
    );
}

#[test]
fn a_broken_file_gets_an_error_with_its_place() {
    let deep = format!("grammar G; s : {}", "(".repeat(10_000) + &")".repeat(10_000) + ";");
    let cases: [(&str, &[u8], &str); 8] = [
        ("G.g4", b"grammar G;\ns : 'a' | ;\nt : ( ;", "G.g4:3:7"),
        ("G.g4", b"grammar G;\ns : tt ; t : ;", "did you mean `t`?"),
        ("G.g4", b"grammar G;\ns : '\\q' ;", "no escape"),
        ("G.g4", b"grammar G;\ns : '\xE9' ;", "Latin-1"),
        ("G.g4", b"grammar G;\ns : A ; A : [\\p{Nope}] ;", "G.g4:2:9"),
        ("G.g4", deep.as_bytes(), "nested too deeply"),
        ("g.txt", b"Homework 3\nS -> a", "g.txt:1:1"),
        ("g.bnf", b"", "no rules"),
    ];
    for (name, bytes, part) in cases {
        let (spec, report) = import(&[(name, bytes)]);
        assert!(spec.is_none() && report.contains(part), "{part:?} is not in:\n{report}");
    }
}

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
            "",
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
