// JSON, Lua and SPL against their judges, and streams against whole input.

use llgen_runtime::recovery::{Repair, Resync};
use llgen_runtime::{ErrorKind, Event, Failure};
use llgen_suite::record::{Record, leaves};
use llgen_suite::{each_mode, random::Random, samples};
use parsers::{arithmetic, features, hostile, json, lua, spl};

struct Values;
llgen_suite::json_values!(Values, json);

#[test]
fn json_agrees_with_serde_json() {
    let mut random = Random(1);
    for (name, text) in samples::corpus("json") {
        let expected: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert!(json::evaluate(&text, &mut Values).unwrap() == expected, "{name}");
    }
    for _ in 0..4000 {
        let text = samples::json(&mut random, 2);
        let text = random.mutate(&text, "{}[]:,\"\\ \t\n0189.eE+-utrfnDé\u{1}", 2);
        let (is_json, value) =
            (json::Parser::new().matches(&text), json::evaluate(&text, &mut Values));
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(expected) => assert!(is_json && value.unwrap() == expected, "{text}"),
            // It is stricter than the grammar on huge numbers, lone surrogates and deep nesting.
            Err(error) => assert!(
                !is_json
                    || ["out of range", "surrogate", "hex escape"]
                        .iter()
                        .any(|cause| error.to_string().contains(cause)),
                "{text}"
            ),
        }
    }
}

#[test]
fn lua_trees_give_back_their_input() {
    let mut random = Random(2);
    let generated: Vec<_> = (0..30).map(|_| samples::lua(&mut random, 8)).collect();
    for text in samples::corpus("lua").into_iter().map(|file| file.1).chain(generated) {
        assert!(lua::Parser::new().matches(&text), "{text}");
        each_mode!(|Mode, _| {
            let text = random.mutate(&text, "()[]{}=,.'\"-e @\n", 4);
            assert!(
                leaves(&lua::Parser::new().with_recovery::<Mode>().tree(&text)) == text.as_bytes(),
                "{text}"
            );
        });
    }
}

#[test]
fn lua_has_typed_views() {
    let tree = lua::Parser::new().tree("if a then elseif b --[[why]] then f() else end x, y = 1");
    let block = tree.root().children().find_map(|child| {
        if let llgen_runtime::tree::Element::Node(node) = child {
            lua::view::Block::cast(node)
        } else {
            None
        }
    });
    let [lua::view::Stat::If(choice), lua::view::Stat::Assign(assignment)] =
        block.unwrap().stats().collect::<Vec<_>>()[..]
    else {
        panic!("{tree}")
    };
    assert_eq!(choice.tests().map(|test| test.node().text()).collect::<Vec<_>>(), [b"a", b"b"]);
    assert_eq!(choice.bodies().map(|body| body.stats().count()).collect::<Vec<_>>(), [0, 1]);
    assert_eq!(
        (choice.otherwise().unwrap().node().text(), assignment.targets().unwrap().node().text()),
        (&b""[..], &b"x, y"[..])
    );
    let then = tree.leaves().filter(|leaf| leaf.token() == Some(lua::Token::Then)).last().unwrap();
    assert_eq!(
        then.skipped_before().flat_map(|leaf| leaf.text()).copied().collect::<Vec<_>>(),
        b" --[[why]] "
    );
}

#[test]
fn any_split_gives_the_same_events() {
    let mut random = Random(3);
    macro_rules! compare {
        ($grammar:ident, $mode:ty, $text:expr) => {
            let (text, mut whole, mut chunked) = ($text, Record::default(), Record::default());
            let (text, mut stream) = (
                random.mutate(&text, "(*)[{\"#-.1 é;", 3),
                $grammar::Stream::<20_000, 1000, $mode>::new(),
            );
            $grammar::Parser::new()
                .with_stack([$grammar::Slot::EMPTY; 1000])
                .with_recovery::<$mode>()
                .parse(&text, &mut whole);
            let (mut rest, most) = (text.as_bytes(), *random.pick(&[1, 4, 60]));
            while let Some(chunk) = rest
                .split_off(..rest.len().min(1 + random.below(most)))
                .filter(|chunk| !chunk.is_empty())
            {
                stream.feed(chunk, &mut chunked);
            }
            stream.finish(&mut chunked);
            assert_eq!(whole, chunked, "{text}");
        };
    }
    for _ in 0..150 {
        compare!(json, llgen_runtime::recovery::FirstFollow, samples::json(&mut random, 2));
        compare!(json, Repair, samples::json(&mut random, 2));
        compare!(lua, llgen_runtime::recovery::Hartmann, samples::lua(&mut random, 2));
        compare!(spl, llgen_runtime::recovery::Follow, samples::spl(&mut random, 4));
        compare!(
            features,
            Resync,
            String::from("get λ; (* a (* b *) *) \"é{\"{#3abc}\"}\" /* * */; @ 1 / 2!;")
        );
    }
}

#[test]
fn repair_respells_a_constant_and_removes_a_pasted_fragment() {
    for (text, repaired) in [
        (r#"{"a": tue, "b": [nul, flase]}"#, r#"{"a": true, "b": [null, false]}"#),
        (r#"{"a": 1 ] ] : } ] :, "b": 2}"#, r#"{"a": 1 , "b": 2}"#),
    ] {
        let mut parser = json::Parser::new().with_recovery::<Repair>();
        let mut mended = text.to_string();
        for error in parser.tree(text).errors().iter().rev() {
            let fix = error.fix().unwrap();
            mended.replace_range(fix.span().range(), &fix.text().to_string());
        }
        assert_eq!(mended, repaired);
        let (mut whole, mut chunked) = (Record::default(), Record::default());
        let mut stream = json::Stream::<1_000, 64, Repair>::new();
        parser.parse(text, &mut whole);
        text.bytes().for_each(|byte| _ = stream.feed(&[byte], &mut chunked));
        stream.finish(&mut chunked);
        assert_eq!(whole, chunked);
    }
}

#[test]
fn a_long_chunk_gives_what_its_bytes_would_by_its_end() {
    let mut random = Random(4);
    macro_rules! compare {
        ($grammar:ident, $buffer:literal, $text:expr) => {
            let text = $text;
            let text = random.mutate(&text, "[{\"\\-.1 é😀;", 2);
            let [mut long, mut short] =
                [(); 2].map(|()| ($grammar::Stream::<$buffer>::new(), Record::default()));
            for chunk in text.as_bytes().chunks(*random.pick(&[16, 17, 41, 700])) {
                long.0.feed(chunk, &mut long.1);
                chunk.iter().for_each(|&byte| _ = short.0.feed(&[byte], &mut short.1));
                assert_eq!(long.1, short.1, "{text}");
            }
            let verdicts = [long.0.finish(&mut long.1), short.0.finish(&mut short.1)];
            assert_eq!((verdicts[0], long.1), (verdicts[1], short.1), "{text}");
        };
    }
    for length in 0..100 {
        let long_string = format!("[\"{}\",", "é".repeat(4 * length));
        compare!(json, 600, long_string + &samples::json(&mut random, 4) + "]");
        compare!(json, 12, samples::json(&mut random, 4));
        compare!(spl, 7, samples::spl(&mut random, 8));
    }
}

/// Spells an expression with all its parentheses. It refuses the number 13.
struct Bracketed(usize);

impl arithmetic::Actions<'_> for Bracketed {
    type Error = usize;
    type Expr = String;

    fn expr_add(&mut self, a: String, b: String) -> Result<String, usize> {
        self.expr_group(a + "+" + &b)
    }
    fn expr_sub(&mut self, a: String, b: String) -> Result<String, usize> {
        self.expr_group(a + "-" + &b)
    }
    fn expr_mul(&mut self, a: String, b: String) -> Result<String, usize> {
        self.expr_group(a + "*" + &b)
    }
    fn expr_neg(&mut self, a: String) -> Result<String, usize> {
        self.expr_group(format!("-{a}"))
    }
    fn expr_group(&mut self, a: String) -> Result<String, usize> {
        self.0 += 1;
        Ok(format!("({a})"))
    }
    fn expr_int(&mut self, digits: arithmetic::Lexeme) -> Result<String, usize> {
        if &*digits == "13" { Err(self.0) } else { Ok(digits.to_string()) }
    }
}

#[test]
fn actions_run_in_order_and_never_for_a_wrong_token() {
    let run = |text: &str| {
        let mut actions = Bracketed(0);
        let outcome =
            arithmetic::evaluate(text, &mut actions).map_err(|failure| failure.to_string());
        (outcome.unwrap_or_else(|message| message[..17].into()), actions.0)
    };
    assert_eq!(run("1 - - -2 * 3 - (4 + 5) "), ("((1-((-(-2))*3))-((4+5)))".into(), 7));
    // The sum could end here, but only if the `)` were right.
    assert_eq!(run("1 + 2 ) "), ("line 1, column 7:".into(), 0));
    assert_eq!(run("1 * 2 +\n13 * 4 * 5 "), ("line 2, column 1:".into(), 1));
    assert_eq!(run(&("-".repeat(220) + "1 ")).1, 220);
}

#[test]
fn spl_streams_its_left_parse() {
    let mut numbers = Vec::new();
    spl::Parser::new().parse(
        "begin read i; j := add(i, 1); write j; end",
        &mut |event: spl::Event| {
            if let Event::Enter(production) = event {
                numbers.push(production.number());
            }
        },
    );
    assert_eq!(numbers, [1, 2, 4, 2, 6, 10, 7, 9, 8, 2, 5, 10, 3]);
}

#[test]
fn a_byte_order_mark_is_passed_over_at_the_start() {
    for (text, errors) in
        [("\u{feff}[1]", 0), ("\u{feff}@[1]", 1), ("[\u{feff}1]", 1), ("\u{fefe}1", 1)]
    {
        let (tree, mut stream) = (json::Parser::new().tree(text), json::Stream::<8>::new());
        let (mut whole, mut chunked) = (Record::default(), Record::default());
        json::Parser::new().parse(text, &mut whole);
        text.bytes().for_each(|byte| _ = stream.feed(&[byte], &mut chunked));
        stream.finish(&mut chunked);
        assert_eq!((tree.errors().len(), leaves(&tree), whole), (errors, text.into(), chunked));
    }
    assert_eq!(
        json::Parser::new().validate("\u{feff}]").unwrap_err().position().unwrap().column,
        1
    );
}
