// JSON, Lua and SPL against their judges, and streams against whole input.

use llgen_runtime::recovery::{Repair, Resync};
use llgen_runtime::{ErrorKind, Event, Failure};
use llgen_suite::record::{Record, leaves};
use llgen_suite::{each_mode, random::Random, samples};
use parsers::{features, hostile, json, lua, spl};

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
