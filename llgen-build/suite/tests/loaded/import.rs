//! Small grammars in other notations, imported and then parsed.

mod abnf;
mod antlr;
mod ebnf;
mod random_abnf;
mod textbook;

use llgen_build::cli::{Built, check, import};
use llgen_runtime::Parser;
use llgen_runtime::recovery::Stop;

/// The spec, which `check` must have nothing to say about, and the import's warnings.
fn imported(files: &[(&str, &str)]) -> (String, String) {
    let (spec, report) =
        import(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>());
    let spec = spec.unwrap_or_else(|| panic!("{report}"));
    assert_eq!(check(spec.as_bytes()), "", "{spec}");
    (spec, report)
}

fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in:\n{text}"));
}

/// Whether all of `input` is a sentence.
fn accepts(built: &Built, input: &[u8]) -> bool {
    built.load::<[u8], _>(0, true, |grammar| {
        let mut is_sentence = true;
        Parser::<_, Stop, _>::from_parts(grammar, ())
            .growing()
            .check(input, |_| is_sentence = false);
        is_sentence
    })
}

fn assert_language(spec: &str, sentences: &[&str], others: &[&str]) {
    let built = Built::new(spec.as_bytes()).unwrap_or_else(|report| panic!("{report}"));
    for text in sentences {
        assert!(accepts(&built, text.as_bytes()), "{text:?} is refused by:\n{spec}");
    }
    for text in others {
        assert!(!accepts(&built, text.as_bytes()), "{text:?} is accepted by:\n{spec}");
    }
}

fn assert_refused(name: &str, grammar: &str, parts: &[&str]) {
    let (spec, report) = import(&[(name, grammar.as_bytes())]);
    assert_eq!(spec, None, "{grammar}");
    assert_has(&report, parts);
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
fn other_generators_files_are_refused_by_name() {
    let cases = [
        ("g.txt", "%token NUM\n%%\ne : e '+' e | NUM ;", "yacc"),
        ("g.txt", "e : e '+' e { $$ = $1 + $3; } | NUM ;", "yacc"),
        ("g.y", "e : NUM ;", "yacc"),
        ("g.txt", "n = { ASCII_DIGIT+ }", "pest"),
        ("g.txt", "file = {\n    SOI ~ \"a\" ~ EOI\n}", "pest"),
        ("g.txt", "grammar;\npub N: u8 = \"0\" => 0;", "LALRPOP"),
        ("g.txt", "N: u8 = {\n    \"0\" => 0,\n};", "LALRPOP"),
        ("g.txt", "sum <- n ('+' n)*", "PEG"),
        ("g.txt", "s : A ;\nA : 'a' ;\nWS : ' ' -> skip ;", "no grammar is declared"),
    ];
    for (name, grammar, notation) in cases {
        assert_refused(name, grammar, &[notation]);
    }
}
