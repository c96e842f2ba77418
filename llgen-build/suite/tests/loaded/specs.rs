//! What a grammar author is told about a faulty spec.

use crate::shape::assert_says;
use llgen_build::cli::{Built, Slot, check};
use llgen_build::{Backend, Builder};
use llgen_runtime::recovery::{FirstFollow, Stop};
use llgen_runtime::{ErrorKind, Parser};
use llgen_suite::{random::Random, record::Record};

fn rules(text: &str) -> String {
    format!("[rules]\n{text}\n")
}

#[test]
fn all_errors_come_at_once_each_with_its_place() {
    let spec = "[grammar]\nlookahed = 2\n[tokens]\nid = '[a-z'\nspace = ' *'\nword = '\\d+'\ndigit = '\\d'\n[rules]\nlist = \"'\\u00e9\\t' itme\"\nitem = \"item id\"\n";
    assert_says(
        spec,
        &[
            "did you mean `lookahead`?",
            "bad regex",
            ":4:7",
            "`space` can match nothing",
            "`digit` can never win",
            "did you mean `item`?",
            ":9:20",
            "`item` derives no sentence",
        ],
    );
    assert_says(
        "[tokens]\nid = 'a'\n[rules]\na = \"'x'\"\nb = \"a\"",
        &["warning[unused-token]", "warning[unused-rule]"],
    );
    assert_says("[grammar]\nformat = 2", &["upgrade", "no rules"]);
}

#[test]
fn other_notations_are_translated() {
    let cases = [
        ("a = \"T E'\"", "`E2`"),
        ("E' = \"a\"", "`E2`"),
        ("a = '\"x\"'", "write `'x'`"),
        ("a = \"[b c]\"", "write `(b c)?`"),
        ("a = \"{b}\"", "write `(b)*`"),
        ("a = \"<b>\"", "write `b`"),
        ("a = \"a -> b\"", "TOML key"),
        ("a ::= b", "write a rule as"),
        ("a = \"epsilon\"", "write ε"),
        ("a = \"‘x’\"", "curly"),
        ("a = “x”", "curly"),
    ];
    cases.iter().for_each(|(text, fix)| assert_says(&rules(text), &[fix]));
}

#[test]
fn files_as_people_save_them() {
    assert_says("[rules]\ra = \"'x'\"\r", &["bare carriage return"]);
    assert_eq!(check(b"\xEF\xBB\xBF[rules]\r\n\ta = \"\"\"\r\n'x'\t| 'y'\"\"\""), "");
    assert!(
        check(b"\xFF\xFE[\0r\0").contains("UTF-16")
            && check(b"[rules]\na = \"'\xE9'\"").contains("Latin-1")
    );
}

#[test]
fn conflicts_come_with_an_example_and_the_remedy_that_works() {
    assert_says(
        &rules("s = \"'if' s ('else' s)? | 'x'\""),
        &["after 'if' 'if' 'x'", "go on with 'else' s", "conflicts = \"first\"", "greedy = true"],
    );
    assert_says(&rules("e = \"e '+' e | 'x'\""), &["prec = 1"]);
    assert_says(
        &format!("[grammar]\nlookahead = 1\n{}", rules("s = \"a 'x' 'y'\"\na = \"'x'?\"")),
        &["set `lookahead = 2`"],
    );
    assert_says(
        &rules("s = \"a | b\"\na = \"'(' a ')' | 'x'\"\nb = \"'(' b ']' | 'y'\""),
        &["backtrack = [\"s\"]"],
    );
    assert_says(&rules("a = \"b | 'x'\"\nb = \"a | 'y'\""), &["a -> b -> a"]);
    assert_says(&rules("a = \"b a 'x' | 'y'\"\nb = \"'z'?\""), &["cannot be removed: a -> a"]);
    // Precedence settles only what operators themselves cause.
    assert_says(
        &rules(
            "s = \"e+\"\ne = [{ syntax = \"e '-' e\", prec = 1 }, { syntax = \"'-' e\", prec = 2 }, \"'x'\"]",
        ),
        &["error[conflict]"],
    );
}

#[test]
fn common_ways_to_write_a_grammar_need_only_one_token() {
    for text in [
        "s = \"(n ',')* n\"\nn = \"'(' n? ')'\"",
        "s = \"a:n (',' a:n)* ','?\"\nn = \"'(' n? ')'\"",
        "s = \"n '=' s | n | call\"\ncall = \"n '!'\"\nn = \"'(' n? ')'\"",
        "s = [{ syntax = \"'if' s 'else' s\", greedy = true }, \"'if' s\", \"'x'\"]",
        "s = \"to:var '=' | f:call\"\nvar = \"'x' | p '.'\"\ncall = \"p '(' ')'\"\np = \"var | call\"",
    ] {
        assert_eq!(
            check(format!("[grammar]\nlookahead = 1\n{}", rules(text)).as_bytes()),
            "",
            "{text}"
        );
    }
}

fn error_of(spec: &str, text: &str, slots: usize) -> Option<ErrorKind> {
    let built = Built::new(spec.as_bytes()).unwrap();
    built.load::<str, _>(0, true, |grammar| {
        Parser::<_, Stop, _>::from_parts(grammar, vec![Slot::EMPTY; slots])
            .tree(text)
            .errors()
            .first()
            .map(|error| error.kind())
    })
}

#[test]
fn lists_take_constant_stack_however_they_are_written() {
    for list in [
        "l = \"'x' (',' 'x')*\"",
        "l = \"l ',' 'x' | 'x'\"",
        "l = \"'x' ',' l | 'x'\"",
        "l = \"a | b\"\na = \"'x' ',' l\"\nb = \"'x'\"",
    ] {
        assert_eq!(error_of(&rules(list), &format!("x{}", ",x".repeat(1_000)), 4), None, "{list}");
    }
}

#[test]
fn limits_are_refused_and_counts_never_wrap() {
    assert_says(
        "[tokens]\nt = '(a|b)*a(a|b){30}'\n[rules]\na = \"t\"",
        &["`t` makes the lexer too large"],
    );
    assert_says("[tokens]\nt = '((a{999}){999}){999}'\n[rules]\na = \"t\"", &["too large"]);
    assert_says(&rules(&format!("a = \"{}\"", "(".repeat(100_000))), &["the limit is 64"]);
    assert_says(&format!("a = {}", "[".repeat(100_000)), &["bad TOML"]);
    let wide: Vec<_> =
        (0..6_000).map(|index| format!("\"'k{}' 'k{}'\"", index % 100, index / 100)).collect();
    let optional: String = (0..1_500).map(|index| format!("x:'k{index}'? ")).collect();
    assert_eq!(
        check(
            rules(&format!("a = [{}, \"'z' b\"]\nb = \"{optional}\"", wide.join(","))).as_bytes()
        ),
        ""
    );
    let chain = |count: usize| {
        rules(&(0..count).map(|index| format!("r{index} = \"'a{index};' r{} | 'b' 'c' 'd' 'e' 'f' 'g' 'h' 'i' 'j' 'k' 'l' 'm'\"\n", (index + 1) % count)).collect::<String>())
    };
    assert_says(&chain(20_001), &["too many rules"]);
    for count in [300, 3_500] {
        let text: String = (0..count - 1).map(|index| format!("a{index};")).collect();
        assert_eq!(
            (
                error_of(&chain(count), &(text.clone() + "bcdefghijklm"), 16),
                error_of(&chain(count), &(text + "a0;"), 16)
            ),
            (None, Some(ErrorKind::Unexpected))
        );
    }
}

#[test]
fn generated_source_grows_with_the_rules_and_no_faster() {
    let directory = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let [few, many] = [100, 200].map(|count| {
        let rule = |index| format!("r{index} = \"'k{index};' r{} | '.'\"\n", (index + 1) % count);
        let spec = directory.join(format!("ring{count}.toml"));
        std::fs::write(&spec, rules(&(0..count).map(rule).collect::<String>())).unwrap();
        let builder = Builder::new().backend(Backend::RecursiveDescent).out_dir(directory);
        builder.quiet().compile(&spec).unwrap();
        std::fs::metadata(spec.with_extension("rs")).unwrap().len()
    });
    assert!(many < few * 5 / 2, "{few} bytes, then {many}");
}

#[test]
fn the_order_of_rules_is_that_of_their_first_mention() {
    let spec = "[rules.a.x]\nsyntax = \"b 'x'\"\n[rules.b]\ny = \"'y'\"\n[rules.a]\nz = \"'z'\"";
    assert_eq!((check(spec.as_bytes()).as_str(), error_of(spec, "yx", 9)), ("", None));
}

#[test]
fn a_line_break_in_a_string_is_the_same_in_any_file() {
    let spec = "[tokens]\nt = '''a\nb'''\n[rules]\ns = \"\"\"t 'c\nd'\"\"\"";
    assert_eq!(error_of(&spec.replace('\n', "\r\n"), "a\nbc\nd", 9), None);
}

#[test]
fn bad_values_name_what_is_wanted() {
    let spec = "[grammar]\nrewrite = 1\nrecovery = 'repiar'\nlookahead = 99\nsync = []\ninput = 3\n[rules]\na = \"'x'\"";
    assert_says(
        spec,
        &[
            "`true` or `false`",
            "did you mean \"repair\"?",
            "from 1 to 16",
            "one or more",
            "`input` must be",
        ],
    );
    assert_says(
        "tokens = 1\n[hints]\na = { x = 1 }\n[rules]\na = ''",
        &["must be a table", "name, message"],
    );
}

#[test]
fn messages_give_each_name_its_article() {
    for (name, shown) in [
        ("args", "args"),
        ("unit", "a unit"),
        ("item", "an item"),
        ("unary", "a unary"),
        ("class", "a class"),
    ] {
        let spec = rules(&format!("s = \"'(' {name}\"\n{name} = \"'a' | 'b' | 'c' | 'd'\""));
        Built::new(spec.as_bytes()).unwrap().load::<str, _>(0, true, |grammar| {
            let error = Parser::<_, Stop, _>::from_parts(grammar, [Slot::EMPTY; 9])
                .validate("(")
                .unwrap_err();
            assert_eq!(
                error.message().to_string(),
                format!("expected {shown}, found the end of input")
            );
        });
    }
}

#[test]
fn no_file_is_overwritten_or_outlives_its_name() {
    let directory = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("names");
    let (spec, builder) = (directory.join("spec.toml"), Builder::new().out_dir(&directory).quiet());
    std::fs::create_dir_all(&directory).unwrap();
    for name in ["old", "new"] {
        std::fs::write(&spec, format!("grammar.name = '{name}'\nrules.a = \"'x'\"")).unwrap();
        builder.compile(&spec).unwrap();
        assert!(directory.join(format!("{name}.rs")).exists());
    }
    let error = builder.clone().backend(Backend::SmallTables).compile(&spec).unwrap_err();
    assert!(
        error.to_string().contains("compiled twice as `new`") && !directory.join("old.rs").exists()
    );
    builder.compile(&spec).unwrap();
}

/// Its rules have more ways to begin than rows copy, and its cases need pages.
#[test]
fn a_large_grammar_has_the_same_events_on_the_fast_tables() {
    let words: Vec<_> = (0..400).map(|index| format!("'w{index};'")).collect();
    let rule = |index: usize| {
        format!(
            "r{index} = \"{} name? (',' r{})* '.' | name '=' name r0?\"\n",
            words[index],
            (index + 1) % 200
        )
    };
    let spec = rules(&format!(
        "{}name = \"{}\"",
        (0..200).map(rule).collect::<String>(),
        words[200..].join(" | ")
    ));
    let (built, mut random) = (Built::new(spec.as_bytes()).unwrap(), Random(1));
    for _ in 0..200 {
        let text = random.mutate("w0;w250;,w1;,w2;w399;..,w300;=w301;w0;..", ",.=23", 2);
        let [fast, small] = [true, false].map(|fast| {
            let mut record = Record::default();
            built.load::<str, _>(0, fast, |grammar| {
                Parser::<_, FirstFollow, _>::from_parts(grammar, [Slot::EMPTY; 99])
                    .parse(&text, &mut record)
            });
            record
        });
        assert_eq!(fast, small, "{text}");
    }
}
