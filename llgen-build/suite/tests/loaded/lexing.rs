//! Tokens that depend on their context, or end otherwise than their pattern does.

use crate::shape::{assert_parses, assert_says, errors};
use llgen_build::cli::Built;
use llgen_runtime::{Stream, recovery::Stop};
use llgen_suite::record::Record;

#[test]
fn generics_and_shift() {
    let spec = r#"
        grammar = { lexing = "contextual", word = "id" }
        tokens.id = '[A-Za-z]+'
        skip.space = ' +'
        rules.let = "'let' id ':' type '=' expr"
        rules.type = "id ('<' type ++ ',' '>')?"
        rules.expr = "id (('>' | '>=' | '>>') id)?"
    "#;
    assert_parses(
        spec,
        &[
            ("let a: V<V<i>>= b >> c", "(let a : (V < (V < i >) >) = (b >> c))"),
            ("let a: i = b > > c", "1:16"),
            ("let let: i = b", "1:5"),
            ("leta: i = b", "1:1"),
        ],
    );
}

#[test]
fn a_pattern_that_is_also_a_name() {
    let spec = r#"
        grammar.lexing = "contextual"
        tokens = { mux = 'm\d+', id = '[a-z]\w*' }
        skip.space = ' +'
        rules.signal = "'@' id mux? ';'"
    "#;
    assert_parses(spec, &[("@ m1 m8;", "(@ m1 m8 ;)"), ("@ a b;", "1:5")]);
}

#[test]
fn request_head() {
    let spec = r#"
        grammar.lexing = "contextual"
        tokens = { target = '[!-~]+', name = '[A-Za-z-]+', value = '[!-~][ -~]*', eol = '\r\n' }
        skip.space = ' +'
        rules.head = "('GET' | 'PUT') target 'HTTP/1.1' eol field* eol"
        rules.field = "name ':' value eol"
    "#;
    assert_parses(
        spec,
        &[(
            "GET /a:b HTTP/1.1\r\nAllow: GET\r\nHost: x:80\r\n\r\n",
            "(GET /a:b HTTP/1.1 eol (Allow : GET eol) (Host : x:80 eol) eol)",
        )],
    );
}

#[test]
fn range_beside_a_float() {
    let spec = r#"
        patterns.digits = '\d+'
        tokens.int = '(?&digits)'
        tokens.float = '(?&digits)\.(?&digits)'
        tokens.whole = { regex = '(?&digits)\.', not_before = '[.a-z]' }
        tokens.id = '[a-z]+'
        rules.e = "(int | float | whole) ('..' int | '.' id)?"
    "#;
    assert_parses(
        spec,
        &[("1..2", "(1 .. 2)"), ("3.abs", "(3 . abs)"), ("1.", "1."), ("1.5.abs", "(1.5 . abs)")],
    );
}

#[test]
fn raw_string() {
    let spec = r#"
        tokens.raw = { regex = 'r(#*)"', until = '"$1' }
        tokens.id = '[a-z]+'
        skip.space = ' +'
        skip.comment = { literal = "/*", until = "*/", nests = true }
        rules.file = "(raw | id)*"
    "#;
    assert_parses(
        spec,
        &[
            ("r##\"a\"#b\"## x /* a /* b */ c */ y", "(r##\"a\"#b\"## x y)"),
            ("x r#\"a\" y", "1:3"),
            ("x /* a /* b */", "1:3"),
        ],
    );
}

#[test]
fn counted_bytes() {
    let spec = r#"
        grammar.input = "bytes"
        tokens.data = { regex = '\+IPD,(\d+):', length = "decimal" }
        rules.reply = "(data | 'OK')*"
    "#;
    assert_parses(
        spec,
        &[
            ("+IPD,4:OKOKOK+IPD,0:", "(+IPD,4:OKOK OK +IPD,0:)"),
            ("OK+IPD,99999999999999999999999:a", "1:3"),
        ],
    );
}

#[test]
fn indentation() {
    let spec = r#"
        layout.brackets = { "(" = ")" }
        tokens.id = '[a-z]+'
        skip = { space = ' +', comment = '#[^\r\n]*' }
        rules.file = "node*"
        rules.node = "id ('(' id* ')')? newline (indent node+ dedent)?"
    "#;
    assert_parses(
        spec,
        &[
            (
                "a\n  b (x\ny)\n\n # note\n  c\nd",
                "((a newline indent (b ( x y ) newline) (c newline) dedent) (d newline))",
            ),
            ("a\n    b\n  c\n", "3:3"),
        ],
    );
}

#[test]
fn a_skip_swallows_a_token() {
    let spec = r#"
        tokens = { id = '[a-z]+', eol = '\n' }
        skip.space = '\s+'
        rules.file = "(id+ eol)*"
    "#;
    assert_says(spec, &["warning", "`eol`"]);
}

#[test]
fn a_literal_that_its_mode_lacks() {
    let spec = r#"
        tokens.open = { literal = '"', push = "text" }
        tokens.close = { literal = '"', modes = "text", pop = true }
        tokens.letters = { regex = '[^"%]+', modes = "text" }
        rules.string = "open (letters | '%')* close"
    "#;
    assert_says(spec, &["warning", "%"]);
}

#[test]
fn a_branch_that_laziness_hides() {
    let spec = r#"
        tokens.string = '".*?"|""".*?"""'
        rules.file = "string*"
    "#;
    assert_says(spec, &["warning", "`string`"]);
}

#[test]
fn beyond_ascii() {
    let spec = r#"
        tokens.choose = { literal = "wähle", ignore_case = true }
        tokens.foreign = '[^\x00-\x7F]+'
        skip.space = '\s+'
        rules.file = "(choose foreign)*"
    "#;
    assert_parses(spec, &[("WÄHLE Ω", "(WÄHLE Ω)"), ("wähle Ω\rwähle Ω\rΩ", "3:1")]);
}

#[test]
fn swapped_greed() {
    let spec = r#"
        tokens.tag = '(?U)<.*>'
        rules.file = "tag*"
    "#;
    assert_parses(spec, &[("<a><b>", "(<a> <b>)")]);
}

#[test]
fn a_token_that_contains_itself() {
    let spec = r#"
        tokens.group = '\((?:[^()]|(?&group))*\)'
        rules.file = "group*"
    "#;
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    assert_parses(
        spec,
        &[
            ("(a(b)())(c)", "((a(b)()) (c))"),
            ("(a(b)", "1:1"),
            (&nested(32), &nested(32)),
            (&nested(33), "1:1"),
        ],
    );
    let said = errors(spec, "follow", &nested(100));
    assert!(matches!(&said[..], [one] if one.contains("nested too deeply for the lexer")));
    let named = r#"
        patterns.inner = '\((?&inner)*\)'
        tokens.group = '(?&inner)'
        rules.file = "group*"
    "#;
    assert_parses(named, &[(&nested(31), &nested(31)), (&nested(32), "1:1")]);
    assert_says("tokens.a = '(?&a)x|x'\nrules.s = 'a'", &["can begin with itself"]);
    assert_says(
        "patterns.digit = '\\d'\ntokens.a = '[(?&x)](?&digt)'\nrules.s = 'a'",
        &["did you mean `digit`"],
    );
}

#[test]
fn the_end_of_input_inside_a_token() {
    let spec = r#"
        tokens.line = '[a-z]+(?:;|\z)'
        skip.space = ' '
        rules.file = "line*"
    "#;
    assert_parses(spec, &[("a;b", "(a; b)"), ("a;b ", "1:3")]);
}

#[test]
fn kept_text_and_several_mode_changes() {
    let spec = r#"
        tokens.open = { literal = "<", more = true, push = ["outer", "inner"] }
        tokens.letter = { regex = '[a-z]', more = true, modes = "inner" }
        tokens.tag = { literal = ">", modes = "inner", pop = true }
        tokens.turn = { literal = "/", modes = "outer", switch = "last" }
        tokens.end = { literal = ".", modes = "last", pop = true }
        tokens.both = { literal = "!", modes = "inner", pop = 2, as = "tag" }
        rules.file = "(tag (turn end)? | 'x')*"
    "#;
    assert_parses(spec, &[("<ab>/.x<c!x", "(<ab> / . x <c! x)"), ("<ab", "1:1"), ("<a>x", "1:4")]);
}

#[test]
fn counts_in_each_form() {
    for (form, group, text) in [
        ("hex", "[0-9a-f]+", "#a:0123456789"),
        ("be", "..", "#\0\x02:ab"),
        ("le", "..", "#\x02\0:ab"),
    ] {
        let spec = format!(
            "tokens.data = {{ regex = '#({group}):', length = \"{form}\" }}\nrules.s = \"data '.'\""
        );
        assert_parses(
            &spec,
            &[(&*format!("{text}."), &*format!("({text} .)")), (&text[..text.len() - 1], "1:1")],
        );
    }
    let spec = "tokens.data = { regex = '(\\d):', length = \"decimal\" }\nrules.s = 'data*'";
    assert_parses(spec, &[("2:é1:a", "(2:é 1:a)"), ("1:é1:a", "1:1")]);
    assert_says(&spec.replace("(\\d)", "(\\w)"), &["not a decimal digit"]);
    assert_says(&spec.replace("(\\d)", "\\d"), &["needs a group"]);
}

#[test]
fn line_ends_tabs_and_lines_alone() {
    let spec = r#"
        layout.tab = 4
        tokens.id = '[a-z]+'
        skip = { space = ' +', joined = '\\\n' }
        rules.node = "id+ newline (indent node+ dedent)?"
    "#;
    let tree = "(a newline indent (b c newline) (d newline) dedent)";
    assert_parses(
        spec,
        &[("a\r\tb \\\nc\r\n    d\n  \n", tree), ("\u{feff}a\n b c\n d", tree), (" a", "1:2")],
    );
    assert_says(&spec.replace("' +'", "'\\s+'"), &["error", "skips a line break"]);
    let lines = "layout.indent = false\nskip.space = ' +'\nrules.file = \"('a' newline)*\"";
    assert_parses(lines, &[("a\n\n  a", "(a newline a newline)")]);
}

#[test]
fn recovery_leaves_a_stale_mode() {
    let spec = r#"
        grammar.sync = "eol"
        tokens.eol = { literal = "\n", modes = ["default", "list"] }
        tokens.open = { literal = '"', push = "text" }
        tokens.close = { literal = '"', modes = "text", pop = true }
        tokens.letters = { regex = '[^"\n]+', modes = "text" }
        tokens.begin = { literal = "<", push = "list" }
        tokens.end = { literal = ">", modes = "list", pop = true }
        rules.file = "('say' (open letters close | begin end) eol)*"
    "#;
    for mode in ["first-follow", "hartmann", "sync"] {
        assert_eq!(errors(spec, mode, "say\"ab\nsay\"c\"\nsay\"d\"\n").len(), 1, "{mode}");
    }
    assert_eq!(errors(spec, "sync", "say<\nsay\"c\"\nsay<>\n").len(), 1);
}

#[test]
fn a_token_that_ends_beyond_ascii_is_not_held_back() {
    for lexing in ["longest", "contextual"] {
        let spec = format!("grammar.lexing = '{lexing}'\ntokens.escape = '%.'\nrules.s = 'escape'");
        Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
            let (mut stream, mut record) =
                (Stream::<_, Stop, 600, 10_000>::from_parts(grammar, 0), Record::default());
            stream.feed("%é".as_bytes(), &mut record);
            assert_eq!(record.events.last().unwrap(), "Exit");
        });
    }
}
