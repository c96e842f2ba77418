//! Assertions, and tokens that match only in some surroundings.

use crate::shape::{assert_parses, assert_says, errors};
use llgen_build::cli::{Built, Loaded, analyze};
use llgen_runtime::recovery::Stop;
use llgen_runtime::{ErrorKind, Event, Parser, Stream};

const WORDS: &str = "tokens.id = '[a-z]'\nskip = { space = '\\s+', note = '(?s)/\\*.*?\\*/' }\n";

fn with_words(rest: &str) -> String {
    format!("{WORDS}{rest}")
}

const STATEMENTS: &str = r#"
    grammar.conflicts = "first"
    rules.block = "'{' statement* '}'"
    rules.statement = "('return' (!@break value)? | value) (';' | &'}' | @break)"
    rules.value = "id (!@break '++')? | '++' id"
"#;

#[test]
fn a_line_break_ends_a_statement() {
    let spec = with_words(STATEMENTS);
    assert_parses(
        &spec,
        &[
            ("{return\na}", "({ return a })"),
            ("{return a}", "({ (return a) })"),
            ("{a\r++b}", "({ a (++ b) })"),
            ("{a/*\n*/b}", "({ a b })"),
            ("{a/*\u{2028}*/b}", "({ a b })"),
            ("{a/* */b}", "1:8"),
        ],
    );
    assert_eq!(
        errors(&spec, "repair", "{a b}"),
        ["line 1, column 4: missing `;`: expected `}`, `;` or `++`, found id `b`"]
    );
}

/// Whether a stream with room for 64 bytes accepts `text`, in chunks of any size.
fn fits_a_small_buffer(spec: &str, text: &str) -> bool {
    let verdicts = [1, 5, 1_000].map(|size| {
        Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
            let mut stream = Stream::<_, Stop, 64, 1_000>::from_parts(grammar, 0);
            let mut ignore = |_: Event<'_, Loaded<'_, str>>| {};
            text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut ignore));
            stream.finish(&mut ignore)
        })
    });
    assert_eq!(verdicts, [verdicts[0]; 3], "{text:?}");
    verdicts[0]
}

#[test]
fn a_stream_remembers_what_it_has_no_room_for() {
    let (spec, long) = (with_words("rules.s = 'id ++ @break'"), "x ".repeat(100));
    assert!(fits_a_small_buffer(&spec, &format!("a/*{long}\n{long}*/b/*\n{long}*/ /*{long}*/c")));
    assert!(!fits_a_small_buffer(&spec, &format!("a\nb/*{long}*/c")));
    let spec = r#"
        tokens.id = '[a-z]'
        skip.space = '\s+'
        skip.note = { regex = '\*.*', line_start = true }
        skip.text = { literal = "<<", until_line = "end", indented = true }
        rules.s = "id ++ '*'"
    "#;
    let (product, margin) = ("a * ".repeat(50), " ".repeat(200));
    assert!(fits_a_small_buffer(spec, &format!("*{long}\n{product}\n*{long}\nb")));
    assert!(fits_a_small_buffer(spec, &format!("a <<{long}end\n{margin}ends\n{margin}end\n* c")));
}

#[test]
fn ways_that_assertions_keep_apart_are_no_conflict() {
    let spec = with_words(
        r#"rules.row = "'[' item* ']'"
        rules.item = "id (!@gap '(' item ')')? | @gap '(' item ')'""#,
    );
    assert_parses(&spec, &[("[f(x)]", "([ (f ( x )) ])"), ("[f (x)]", "([ f (( x )) ])")]);
    let rules = |first: &str| {
        with_words(&format!(
            "grammar.rewrite = false\nrules.s = \"id {first} id* | id @break id* '.'\""
        ))
    };
    assert_parses(&rules("!@break"), &[("a b", "(a b)"), ("a\nb.", "(a b .)"), ("a b.", "1:4")]);
    assert_says(&rules("@gap"), &["conflict in `s`"]);
}

#[test]
fn an_assertion_may_read_a_whole_rule() {
    let spec = with_words(
        r#"rules.s = "&(group '=') target '=' id | group"
        rules.target = "'(' (target | id)* ')'"
        rules.group = "'(' (group | id | '1')* ')'""#,
    );
    assert_parses(
        &spec,
        &[("((a))=b", "((( (( a )) )) = b)"), ("(1)", "(( 1 ))"), ("(1)=b", "1:4")],
    );
}

#[test]
fn an_assertion_may_begin_the_way_out_of_left_recursion() {
    let spec = with_words(r#"rules.s = "(s ',')? @gap id""#);
    assert_parses(&spec, &[(" a", "a"), (" a, b", "(a , b)"), (" a,b", "1:4"), (" a b", "1:4")]);
}

#[test]
fn assertions_inside_each_other_end_at_a_limit() {
    let spec = with_words(r#"rules.s = "'(' &(s ')') s ')' | id""#);
    Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
        let mut parser = Parser::<_, Stop, _>::from_parts(grammar, ()).growing();
        let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
        assert!(parser.matches(&nested(8)));
        assert_eq!(parser.validate(&nested(500)).unwrap_err().kind(), ErrorKind::TooAmbiguous);
    });
}

#[test]
fn an_assertion_sees_a_keyword_however_it_is_read() {
    let rules =
        "tokens.id = '[a-z]+'\nskip.space = ' '\nrules.s = \"!'let' id '.' id | '#' 'let'\"";
    for settings in ["grammar.soft_keywords = ['let']", "grammar.lexing = 'contextual'"] {
        let cases = [("a.let", "(a . let)"), ("let.a", "1:1"), ("#let", "(# let)")];
        assert_parses(&format!("{settings}\n{rules}"), &cases);
    }
}

#[test]
fn assertions_that_cannot_work_are_refused() {
    for (rule, message) in [
        ("!s id", "`!s` needs its own answer: s -> s"),
        ("id | @gap s id", "left recursion cannot be removed from behind `@gap`"),
        ("id !", "`!` needs something to look for"),
        ("id @line", "knows only `@break` and `@gap`"),
        ("(&id)* id", "what is repeated here can be empty"),
    ] {
        assert_says(&with_words(&format!("rules.s = {rule:?}")), &[message]);
    }
}

#[test]
fn the_token_before() {
    let spec = r#"
        tokens.id = '[a-z]'
        tokens.transpose = { literal = "'", after = ["id", "')'"] }
        tokens.string = { regex = "'[^']*'", not_after = ["id", "')'"] }
        tokens.minus = { literal = "-", not_after = ["id", "')'", "transpose"] }
        skip.space = ' +'
        rules.sum = "term ++ '-'"
        rules.term = "minus? (id | string | '(' sum ')') transpose?"
    "#;
    assert_parses(spec, &[("a'-b'", "((a ') - (b '))"), ("a--'-b'", "(a - (- '-b'))")]);
}

#[test]
fn the_start_of_a_line_and_the_text_after() {
    let spec = r#"
        tokens.key = { regex = '[a-z]+', before = ' *:' }
        tokens.last = { regex = '[a-z]+', before = '\z' }
        tokens.word = '[a-z]+'
        skip = { space = '\s+', note = { regex = '\*[^\r\n]*', line_start = true } }
        rules.file = "entry* last?"
        rules.entry = "key ':' (word | '*')*"
    "#;
    assert_parses(
        spec,
        &[
            ("a: b c d : e", "((a : b c) (d :) e)"),
            ("\u{feff}* x\na: *\r* y\r\n* z\n * b\n", "(a : * * b)"),
        ],
    );
}

#[test]
fn a_heredoc_ends_at_a_line_of_its_own() {
    let spec = r#"
        tokens.plain = { regex = '<<([A-Z]+)\r?\n', until_line = '$1' }
        tokens.indented = { regex = '<<-([A-Z]+)', until_line = '$1', indented = true }
        tokens.paragraph = { literal = "~", until_line = "" }
        skip.space = '\s+'
        rules.file = "(plain | indented | paragraph) '.'?"
    "#;
    assert_parses(
        spec,
        &[
            ("<<E\nE", "<<E\nE"),
            ("<<E\nEND\n E\nE\r\n.", "(<<E\nEND\n E\nE .)"),
            ("<<-F F\n \tF\n.", "(<<-F F\n \tF .)"),
            ("~a\r\nb\r\n\r\n.", "(~a\r\nb .)"),
            ("<<E\nx\n E\n", "1:1"),
        ],
    );
}

#[test]
fn a_fallback_is_tried_where_the_parser_cannot_take_the_other() {
    let spec = with_words(
        r#"grammar.conflicts = "first"
        tokens.regex = { regex = '/[^/\n]+/', fallback = true }
        rules.s = "'?' '(' e ')' s | '(' e ')' '=' e | e"
        rules.e = "(id | regex | '(' e ')') ++ '/'""#,
    );
    assert_parses(
        &spec,
        &[
            ("(a) /b/ c", "(( a ) / b / c)"),
            ("?(a) /b/", "(? ( a ) /b/)"),
            ("(/)=/) = /(/", "(( /)=/ ) = /(/)"),
            ("a / /b", "1:5"),
        ],
    );
}

#[test]
fn keys_that_cannot_work_are_refused() {
    for (keys, message) in [
        ("after = ['nothing']", "the rules have no token `nothing`"),
        ("after = []", "an array of one or more"),
        ("after = 'id', not_after = 'id'", "`not_after` rules out all that `after` allows"),
        ("before = 'x*'", "`before` can match nothing at all"),
        ("indented = true", "`indented` needs `until_line`"),
        ("until_line = \"a\\n\"", "`until_line` is more than one line"),
        ("until_line = '$1'", "this pattern needs a group"),
        ("fallback = true", "no other token begins as `it` does"),
        ("fallback = true, line_start = true", "a fallback goes by what the parser expects"),
    ] {
        let spec = format!("tokens.it = {{ regex = '%', {keys} }}\nrules.s = 'id it'");
        assert_says(&with_words(&spec), &[message]);
    }
}

#[test]
fn a_spec_with_a_bound_on_its_left_operand_can_be_analysed() {
    let spec =
        r#"rules.e = [{ syntax = "e^2 '!'", prec = 1 }, { syntax = "e^2 '.'", prec = 2 }, "'x'"]"#;
    assert_eq!(analyze(spec.as_bytes()).unwrap()["productions"].as_array().unwrap().len(), 3);
}
