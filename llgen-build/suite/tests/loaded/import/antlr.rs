//! ANTLR's grammars.

use super::{assert_has, assert_language, imported};
use crate::shape::assert_parses;
use llgen_build::cli::{Built, import};
use llgen_runtime::{Parser, recovery::Stop};

fn antlr(rules: &str) -> String {
    imported(&[("G.g4", &format!("grammar G;\n{rules}"))]).0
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
    assert_parses(&spec, &[("\"a\"<<b>ab/* /* */ */c#", "(\"a\" <<b> ab c)")]);
    // The match of `<<b>` ends the later way too, since that is in a lazy loop.
    assert_parses(&spec, &[("<<b>c>>", "1:6")]);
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
fn a_predicate_in_the_middle_makes_no_node() {
    let spec = antlr("s : 'a' {first()}? 'b' ({more()}? 'c')* ;");
    assert_has(&spec, &["'a' &if-first 'b' (&if-more 'c')*", "if = \"more\""]);
    Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
        let tree = Parser::<_, Stop, _>::from_parts(grammar, ()).growing().tree("abcc");
        assert!(tree.errors().is_empty());
        assert_eq!(tree.root().children().count(), 4);
    });
}

#[test]
fn a_lazy_loop_leaves_other_choices_longest() {
    let spec = antlr(r#"s : P* ; P : ('r' | 'rb') ('"' .*? '"')? ;"#);
    assert_parses(&spec, &[("rbrrb\"x\"r\"y\"", "(rb r rb\"x\" r\"y\")")]);
    let spec = antlr("s : (T | 'b')* ; T : 'a' ('c' .*? 'c')? ( | 'b') ;");
    assert_parses(&spec, &[("abb", "(ab b)")]);
}

#[test]
fn any_case_is_antlrs() {
    let spec = antlr(
        r"options { caseInsensitive = true; }
        s : 'если' WORD | '1' CAPITAL | '2' OTHER | '3' UNIT | '4' EXACT ;
        UNIT : KEY '!' ; KEY : 'key' ; WORD : [a-z]+ ; CAPITAL : '^' [\p{Lu}] ; OTHER : '~' ~[k] ;
        EXACT options { caseInsensitive = false; } : '=' LETTER 'x' ; fragment LETTER : 'y' ;",
    );
    assert_language(
        &spec,
        &["ЕСЛИAb", "еслиab", "1^É", "2~\u{212A}", "3KeY!", "4=Yx"],
        &["если\u{212A}", "1^é", "2~K", "3\u{212A}ey!", "4=yX"],
    );
}

#[test]
fn a_token_that_reads_the_end_wins_a_tie() {
    let spec = antlr(
        "s : (WORD | 'if')* LAST ; WORD : [a-z]+ ; LAST : [a-z]+ ('.' | EOF) ; WS : ' ' -> skip ;",
    );
    assert_language(&spec, &["a if b", "a if", "a b."], &["a b "]);
}

#[test]
fn the_input_may_end_in_a_mode_that_only_skips() {
    let lexer = "lexer grammar L; ID : [a-z]+ ; STOP : '#' -> skip, mode(REST) ; mode REST; ANY : . -> skip ;";
    let parser = "parser grammar P; options { tokenVocab = L; } s : ID EOF ;";
    assert_language(
        &imported(&[("L.g4", lexer), ("P.g4", parser)]).0,
        &["a", "a#", "a#b c"],
        &["#"],
    );
}

/// The spec and the warnings for a lexer's `rules`, with a parser whose one rule is `syntax`.
fn with_modes(rules: &str, syntax: &str) -> (String, String) {
    let lexer = format!("lexer grammar L; {rules}");
    let parser = format!("parser grammar P; options {{ tokenVocab = L; }} s : {syntax} EOF ;");
    imported(&[("L.g4", &lexer), ("P.g4", &parser)])
}

#[test]
fn a_token_that_matches_nothing_changes_the_mode() {
    let (spec, report) = with_modes(
        r"ID : [a-z]+ -> mode(LINE) ; PLUS : '+' ; WS : [ \n]+ -> skip ;
        mode LINE; GAP : ' '+ -> skip ; END : '\n' -> mode(DEFAULT_MODE) ;
        OTHER : -> skip, mode(DEFAULT_MODE) ;",
        "(ID (PLUS ID)* END)*",
    );
    assert_eq!(report, "");
    assert_language(&spec, &["a\n", "a \n\nb +\n c\n"], &["a b\n", "a\n+b\n", "a+\n"]);

    // The mode's own tokens win, however short they are. Here it is left in two steps.
    let (spec, report) = with_modes(
        "NUMBER : [0-9]+ -> pushMode(UNIT) ; WORD : [a-z]+ ;
        mode UNIT; KILO : 'k' -> mode(BYTES) ; NO_UNIT : -> more, mode(BYTES) ;
        mode BYTES; BYTE : 'b' -> popMode ; NO_BYTE : -> more, popMode ;",
        "(NUMBER KILO? BYTE? | WORD)*",
    );
    assert!(!report.contains("can match nothing"), "{report}");
    assert_parses(&spec, &[("1kbit2bit3kkb4ak", "(1 k b it 2 b it 3 k kb 4 ak)")]);
}

#[test]
fn an_empty_token_that_copies_cannot_replace_gets_a_warning() {
    let cases = [
        "A : 'a' -> mode(M) ; mode M; B : 'b' ; SEEN : -> mode(DEFAULT_MODE) ;",
        "A : 'a' -> pushMode(M) ; mode M; B : 'b' -> pushMode(M) ; BACK : -> skip, popMode ;",
    ];
    for rules in cases {
        assert_has(&with_modes(rules, "(A | B)*").1, &["ANTLR changes the mode there"]);
    }
}

#[test]
fn quoted_options_and_braces_in_comments() {
    let spec = antlr(
        "@members { // ends in }\n char c = '}'; /* } */ }\ne : <assoc='right'> e '^' e | 'x' ;",
    );
    assert_parses(&spec, &[("x^x^x", "(x ^ (x ^ x))")]);
}

#[test]
fn what_the_spec_does_otherwise_gets_a_warning() {
    let cases = [
        ("one : v EOF ; all : v* EOF ; v : 'v' ;", "starts at `one`, but `all` could be meant"),
        ("v : 'v' ; all : v* ;", "starts at `v`, but `all` could be meant"),
        ("s : A ; A : 'a' ; B : 'b'? -> skip, popMode ;", "ANTLR changes the mode there"),
        ("s : A ; A : 'a' ; B : 'b' -> more ;", "input that ends after a `more`"),
        ("s : A ; A : 'a' ; B : 'b' -> more, channel(HIDDEN) ;", "the channel is left out"),
        ("s : A ; A : ('a' | 'ab') ('(' (A | .)*? ')')? ;", "`A` may end sooner than in ANTLR"),
        ("s : A ; A : 'a' A? ;", "`A` can contain itself only so deep"),
    ];
    for (rules, said) in cases {
        assert_has(
            &import(&[("G.g4", format!("grammar G;\n{rules}").as_bytes())]).1,
            &[said, "G.g4:2:"],
        );
    }
}
