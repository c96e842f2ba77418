//! Values, parts in any order, markers and prefixes; and lexing that is settled at build time.

use crate::shape::{assert_parses, assert_says, errors};
use llgen_build::cli::{Built, Loaded, Slot};
use llgen_runtime::__private::{Deciding, Lexing, Plan, Program};
use llgen_runtime::recovery::Stop;
use llgen_runtime::{Parser, Stream};
use llgen_suite::transcript::Events;
use llgen_suite::{each_mode, random::Random, transcript};

fn build(spec: &str) -> Built {
    Built::new(spec.as_bytes()).unwrap_or_else(|report| panic!("{spec}\n{report}"))
}

fn plan(built: &Built) -> Plan {
    built.load::<str, _>(0, true, |grammar| *grammar.plan())
}

fn parser(grammar: Loaded<'_, str>) -> Parser<Loaded<'_, str>, Stop, Vec<Slot>> {
    Parser::from_parts(grammar, vec![Slot::EMPTY; 10_000])
}

/// The offset of the first error and what was expected there, which both back ends must agree on.
fn first_error(built: &Built, text: &str) -> Option<(usize, Vec<String>)> {
    let [fast, small] = [true, false].map(|fast| {
        built.load::<str, _>(0, fast, |grammar| {
            let error = parser(grammar).validate(text).err();
            assert_eq!(parser(grammar).matches(text), error.is_none(), "{text:?}");
            let mut expected: Vec<_> =
                error.as_ref()?.expected().iter().map(|token| built.spell(token)).collect();
            expected.sort();
            Some((error?.span().start, expected))
        })
    });
    assert_eq!(fast, small, "{text:?}");
    fast
}

/// Every output of every recovery mode is the same on both back ends, and in a stream.
fn assert_engines_agree(built: &Built, text: &str) {
    each_mode!(|Mode, name| {
        let [fast, small] = [true, false].map(|fast| {
            built.load::<str, _>(0, fast, |grammar| {
                let mut parser = parser(grammar).with_recovery::<Mode>();
                let whole = transcript!(parser, text);
                let mut stream = Stream::<_, Mode, 2_000, 2_000>::from_parts(grammar, 0);
                let mut events = Events::default();
                let size = if fast { 5 } else { 1 };
                text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut events));
                stream.finish(&mut events);
                assert_eq!(events, whole.events, "{name} {text:?}");
                whole
            })
        });
        assert_eq!(fast.difference(&small), None, "{name} {text:?}");
    });
}

fn value_spec(keys: &str) -> String {
    format!("tokens.text = '(?s).+'\nvalues.v = {{ token = 'text', {keys} }}\nrules.s = 'x:v'")
}

#[test]
fn integers_fit_just_where_the_standard_library_reads_them() {
    let mut random = Random(1);
    macro_rules! compare {
        ($($integer:ident)*) => {$(
            let built = build(&value_spec(concat!("type = '", stringify!($integer), "'")));
            for bound in [$integer::MIN, $integer::MAX] {
                for _ in 0..60 {
                    let text = random.mutate(&bound.to_string(), "0123456789", 2);
                    let is_zero = text.strip_prefix('-').is_some_and(|rest| rest.parse() == Ok(0));
                    let fits = text.parse::<$integer>().is_ok() || is_zero;
                    assert_eq!(first_error(&built, &text).is_none(), fits, "{text}");
                }
            }
        )*};
    }
    compare!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128);
}

#[test]
fn each_kind_of_value_has_its_own_text() {
    let cases: [(_, &[_], &[_]); 7] = [
        ("type = 'u8'", &["0x1F", "0b1_0", "0o17", "+7"], &["1.0", "1e1", "0x", "_", "0x100"]),
        ("type = 'u16', radix = 16", &["0xFF_FF", "0b11", "ff"], &["0x1_0000", "0o7", "g"]),
        ("type = 'u8', radix = 10", &["010"], &["0x10"]),
        (
            "type = 'i16', decimals = 2, min = -0.5, max = 3.3",
            &["3.309", "-.5", "3."],
            &["3.31", "-0.51", ".", "1.2.3"],
        ),
        ("type = 'f32', max = 1", &["1e-3", "-1_000.5"], &["1.01", "-1e39", "nan", "-inf"]),
        ("type = 'f64'", &["1e300"], &["1e309", "x"]),
        (
            "type = 'quoted'",
            &[r#""a\n\ud83d\ude00""#, r"'\''", r"bare\q"],
            &[r#""\q""#, r#""\ud83d""#, r#""\u12""#],
        ),
    ];
    for (keys, fitting, others) in cases {
        let built = build(&value_spec(keys));
        fitting.iter().for_each(|text| assert_eq!(first_error(&built, text), None, "{text}"));
        others.iter().for_each(|text| assert!(first_error(&built, text).is_some(), "{text}"));
    }
}

const SHELL: &str = r#"
    grammar = { sync = ["';'"], soft_keywords = ["pwm", "set"] }
    tokens = { int = '-?\d+(\.\d+)?', word = '[a-z]+' }
    skip.space = ' +'
    values.percent = { token = "int", type = "u8", max = 100 }
    values.volts = { token = "int", type = "i16", decimals = 3 }
    rules.session = "command*"
    rules.command = "'pwm' duty:percent ';' | 'set' (to:volts && '-q'? && ('-n' word)*) ';'"
"#;

#[test]
fn errors_about_values_name_the_label_and_the_range() {
    assert_eq!(
        errors(SHELL, "sync", "pwm 101; pwm 1.5; set 33; pwm; pwm 7;"),
        [
            "line 1, column 5: duty must be from 0 to 100, found `101`",
            "line 1, column 14: duty must be from 0 to 100 with no fraction, found `1.5`",
            "line 1, column 23: to must be from -32.768 to 32.767, found `33`",
            "line 1, column 30: expected int, found `;` (duty must be from 0 to 100)",
        ]
    );
}

#[test]
fn a_value_is_checked_for_the_alternative_that_is_taken() {
    let spec = r#"
        tokens.int = '\d+'
        values = { low = { token = "int", type = "u8", max = 5 }, high = { token = "int", type = "u8", min = 6 } }
        rules.s = "low 'a' | high 'b' | int 'c'"
    "#;
    assert_parses(spec, &[("5a", "(5 a)"), ("6a", "1:1"), ("5b", "1:1"), ("999c", "(999 c)")]);
}

#[test]
fn bad_values_and_parts_are_refused() {
    assert_says(&value_spec("type = 'u8', max = 256"), &["`max` must be from 0 to 255"]);
    assert_says(&value_spec("type = 'u8', min = 9, max = 8"), &["`max` must be from 9 to 255"]);
    assert_says(&value_spec("type = 'f32', radix = 16"), &["`radix` is for integer types"]);
    assert_says(&value_spec("type = 'u8', decimals = 1, min = 0.05"), &["more than 1 digits"]);
    assert_says("rules.s = \"!('a' && 'b') 'a' 'c'\"", &["cannot look ahead through"]);
    assert_says(
        "grammar.conflicts = 'first'\nrules.s = \"('a' && 'b') ';' | 'a' ';'\"",
        &["without counting"],
    );
    assert_says(&value_spec("min = 1"), &["needs a `token` and a `type`"]);
    assert_says("rules.s = \"'a' && 'b'? 'c'?\"", &["can be empty"]);
    assert_says("rules.s = \"'a' &&\"", &["a part on either side"]);
    assert_says("rules.s = \"'a' && s | 'b'\"", &["left recursion through"]);
    let parts: Vec<_> = (0..33).map(|part| format!("'p{part}'")).collect();
    assert_says(&format!("rules.s = \"{}\"", parts.join(" && ")), &["the limit is 32"]);
}

/// By counting: where `text` first goes wrong for parts with these `marks`, and what could be there.
fn counted_error(marks: &[&str], text: &str) -> Option<(usize, Vec<String>)> {
    let letters = || ('a'..).zip(marks);
    for offset in 0..=text.len() {
        let before = &text[..offset];
        let may_come = |&(letter, mark): &(char, &&str)| {
            "*+".contains(*mark) && !mark.is_empty() || !before.contains(letter)
        };
        let is_complete =
            letters().all(|(letter, &mark)| mark == "?" || mark == "*" || before.contains(letter));
        let mut expected: Vec<_> =
            letters().filter(may_come).map(|own| format!("'{}'", own.0)).collect();
        expected.extend(is_complete.then(|| "$".to_string()));
        expected.sort();
        let found =
            text[offset..].chars().next().map_or("$".into(), |letter| format!("'{letter}'"));
        if !expected.contains(&found) {
            return Some((offset, expected));
        }
    }
    None
}

#[test]
fn parts_in_any_order_agree_with_counting() {
    let mut random = Random(2);
    let mut accepted = 0;
    for round in 0..40 {
        let count = if round == 0 { 16 } else { 2 + random.below(4) };
        let marks: Vec<_> = (0..count).map(|_| *random.pick(&["", "?", "*", "+"])).collect();
        let parts: Vec<_> =
            ('a'..).zip(&marks).map(|(letter, mark)| format!("'{letter}'{mark}")).collect();
        let built = build(&format!("rules.s = \"{}\"", parts.join(" && ")));
        let alphabet: String = ('a'..).take(count).collect();
        for sample in 0..30 {
            let mut letters: Vec<_> = alphabet.chars().collect();
            (1..count).for_each(|index| letters.swap(index, random.below(index + 1)));
            let text = random.mutate(&String::from_iter(letters), &alphabet, 2);
            let expected = counted_error(&marks, &text);
            accepted += usize::from(expected.is_none());
            assert_eq!(first_error(&built, &text), expected, "{parts:?} {text}");
            if sample < 3 {
                assert_engines_agree(&built, &text);
            }
        }
    }
    assert!((300..900).contains(&accepted), "{accepted}");
}

#[test]
fn parts_in_any_order_nest_and_leave_no_stack_behind() {
    let spec = r#"rules.s = "('{' ('a' 'x'? && ('[' ('b' && 'c'?) ']')? && ('(' s ')')?) '}')*""#;
    let built = build(spec);
    for (text, offset) in [
        ("{({ax[cb]})a}{a}", None),
        ("{a({})}", Some(4)),
        ("{[c]a}", Some(3)),
        ("{a({a})a}", Some(7)),
    ] {
        assert_eq!(first_error(&built, text).map(|error| error.0), offset, "{text}");
        assert_engines_agree(&built, text);
    }
    assert_eq!(first_error(&built, &"{[b]a}".repeat(20_000)), None);
    let broken = errors(spec, "first-follow", &"{[b]}".repeat(10_000));
    assert!(broken.len() == 10_000 && broken.iter().all(|error| error.contains("expected")));
}

#[test]
fn a_shell_is_bounded_and_all_engines_agree_on_it() {
    let built = build(SHELL);
    assert_eq!(plan(&built).deciding, Deciding::OneToken);
    let slots = built.stack_bound().unwrap();
    let valid = "pwm 100; set -n pwm -q 3.3 -n set; set 1;";
    assert!(built.load::<str, _>(0, false, |grammar| {
        slots < 10 && parser(grammar).with_stack(vec![Slot::EMPTY; slots]).matches(valid)
    }));
    let mut random = Random(3);
    (0..150).for_each(|_| assert_engines_agree(&built, &random.mutate(valid, "9 ;-qn", 3)));
}

#[test]
fn no_message_is_lost_to_the_noise_before_its_marker() {
    let spec = r#"
        grammar = { sync_before = ["'$'"], lexing = "LEXING" }
        tokens = { int = '\d+', word = '[a-z][^ ]*' }
        skip.comment = '#[^\n]*'
        rules.log = "frame*"
        rules.frame = "'$' int ';' | '!' word"
    "#;
    let mut random = Random(4);
    for lexing in ["longest", "contextual"] {
        let spec = spec.replace("LEXING", lexing);
        let places: Vec<_> = errors(&spec, "sync", "$1$2;;x$3;$;#$4$5;")
            .iter()
            .map(|error| error.split(": ").next().unwrap().to_owned())
            .collect();
        assert_eq!(places, [3, 6, 12, 16].map(|column| format!("line 1, column {column}")));
        let built = build(&spec);
        (0..100)
            .for_each(|_| assert_engines_agree(&built, &random.mutate("$1;$22;$3;", "$;1x# ", 4)));
    }
}

/// An unused way that needs two tokens to decide makes the lexer filter instead.
#[test]
fn start_states_find_the_tokens_that_filtering_does() {
    let patterns = [
        ("a+", "aa"),
        ("[ab]+", "ba"),
        ("ab", "ab"),
        ("b[abc]*", "bc"),
        ("c", "c"),
        ("[a-c]c", "ac"),
        ("(ab)+c", "abc"),
        ("[bc]+a", "cba"),
    ];
    let mut random = Random(5);
    let (mut narrowed, mut by_stack, mut accepted) = (0, 0, 0);
    while narrowed < 40 {
        let chosen = [(); 4].map(|()| *random.pick(&patterns));
        let tokens: String =
            (0..4).map(|token| format!("tokens.t{token} = '{}'\n", chosen[token].0)).collect();
        let used = [(); 5].map(|()| random.below(4));
        let [a, b, c, d, e] =
            used.map(|token| format!("t{token}{}", random.pick(&["", "", "?", "*"])));
        let spec = format!(
            "grammar.lexing = 'contextual'\nskip.space = ' '\n{tokens}rules.s = \"r {a} ',' r {b} {c}\"\nrules.r = \"{d} '.' {e}\"\n"
        );
        let Ok(built) = Built::new(spec.as_bytes()) else { continue };
        if plan(&built).lexing != Lexing::Narrowed {
            continue;
        }
        narrowed += 1;
        by_stack += usize::from(plan(&built).features.starts_by_stack);
        let filtered = build(&format!("{spec}rules.z = \"'%'?? '%'\"\ngrammar.start = ['s', 'z']"));
        assert_eq!(plan(&filtered).lexing, Lexing::Filtered);
        for sample in 0..200 {
            let [a, b, c, d, e] = used.map(|token| chosen[token].1);
            let text = random.mutate(&format!("{d}.{e} {a},{d}.{e} {b} {c}"), "abc ", 3);
            let error = first_error(&built, &text);
            accepted += usize::from(error.is_none());
            assert_eq!(error, first_error(&filtered, &text), "{spec}{text}");
            if sample < 3 {
                assert_engines_agree(&built, &text);
            }
        }
    }
    assert!(by_stack > 0 && accepted > 200, "{by_stack} {accepted}");
}

#[test]
fn contextual_lexing_heeds_rejected_tokens() {
    let spec = r#"
        grammar.lexing = "contextual"
        tokens = { int = '\d+', glued = { regex = '\d+[a-z]+', reject = true } }
        skip.space = ' +'
        rules.s = "int 'on'"
    "#;
    for spec in [spec.into(), spec.replace("int 'on'", "int 'on'?? 'on'")] {
        assert_parses(&spec, &[("1 on", "(1 on)"), ("1on", "1:1")]);
    }
}

#[test]
fn a_lone_carriage_return_is_not_called_a_windows_line_end() {
    let error =
        |eol| errors(&format!("tokens.eol = '{eol}'\nrules.s = 'eol'"), "none", "\rx").concat();
    assert!(error(r"\r\n").ends_with("no line feed after it"));
    assert!(error(r"\n").ends_with("Windows line ends"));
}

#[test]
fn a_prefix_is_a_sentence_or_partial_or_an_error() {
    let head = build(
        r#"
        grammar.lexing = "contextual"
        tokens = { name = '[a-z]+', value = '[ -~]+', eol = '\r\n' }
        rules.head = "(name ':' value eol)* eol"
    "#,
    );
    let list = build("tokens.int = '\\d+'\nskip.space = ' '\nrules.s = \"int (',' int)*\"");
    let prefix = |built: &Built, text: &str| {
        built.load::<str, _>(0, true, |grammar| {
            parser(grammar).prefix(text).map_err(|error| error.span().range())
        })
    };
    let message = "a:b c\r\nd:e\r\n\r\n";
    (0..message.len()).for_each(|length| assert_eq!(prefix(&head, &message[..length]), Ok(None)));
    for body in ["", "more", "\r\n", "é"] {
        assert_eq!(prefix(&head, &format!("{message}{body}")), Ok(Some(message.len())));
    }
    assert_eq!(prefix(&head, "a:é"), Err(2..4));
    assert_eq!(prefix(&list, "1, 23"), Ok(None));
    assert_eq!(prefix(&list, "1, 23 x"), Ok(Some(5)));
    assert_eq!(prefix(&list, "1, x"), Err(3..4));
}

#[test]
fn a_token_of_all_but_blanks_adds_few_edges() {
    let edges = |any: &str| {
        let spec = format!(
            "tokens = {{ word = '[a-z]+', any = '{any}' }}\nrules.s = \"'status' word | 'reset' any\""
        );
        build(&spec).load::<str, _>(0, false, |grammar| grammar.tables().lexer.edges.len())
    };
    assert!(edges("[^ ]+") < 2 * edges("[!-~]+"));
}

#[test]
fn punctuation_that_begins_a_flag_is_completed() {
    let built = build(
        "tokens.word = { regex = '[^ ]+', reject = true }\nskip.space = ' '\nrules.s = \"'ls' '--all'?\"",
    );
    built.load::<str, _>(0, true, |grammar| {
        let completion = parser(grammar).complete("ls --");
        assert_eq!(completion.span.range(), 3..5);
        assert!(completion.tokens.literals().eq(["--all"]));
    });
}

#[test]
fn the_search_for_a_marker_heeds_strings_lines_and_spacing() {
    let count = |spec: &str, text| {
        errors(
            &format!("grammar.sync_before = ['mark']\nskip.space = '[ \\n]+'\n{spec}"),
            "sync",
            text,
        )
        .len()
    };
    let strings = r#"
        grammar.sync = ["';'"]
        tokens = { mark = '\$', string = '"[^"]*"' }
        rules.s = "(mark? 'x' string ';')*"
    "#;
    assert_eq!(count(strings, r#"x x "a;b;c"; x "";"#), 1);
    assert_eq!(count(strings, r#"x x "a$;"#), 2);
    assert_eq!(
        count("tokens.mark = '\\$'\nrules.s = \"'go' (@break mark 'x')*\"", "go\n$ go\n$ x\n$ go"),
        2
    );
    assert_eq!(
        count(
            "tokens.mark = { literal = '#', line_start = true }\nrules.s = \"(mark 'x')*\"",
            "#y #y\n#y"
        ),
        2
    );
}

#[test]
fn a_part_that_comes_twice_is_always_reported() {
    let shared = "rules.s = \"'-' 'a' && '-' 'b'\"";
    assert_eq!(
        errors(shared, "none", "-a-a"),
        ["line 1, column 3: the part that begins with `-` has already come"]
    );
    assert_eq!(errors("rules.s = \"('g' ('a' && 'b') ';')*\"", "repair", "gabagba;").len(), 2);
}
