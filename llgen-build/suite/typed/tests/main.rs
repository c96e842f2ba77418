//! Typed trees, views, moves and edits. The lints hold for the generated code too.
#![deny(warnings, missing_docs)]

mod edits;
mod folding;
mod inputs;
mod moves;
mod views;
mod walks;

#[deny(clippy::pedantic)]
mod parsers {
    llgen_runtime::include_parser!(pub typed);
    llgen_runtime::include_parser!(pub python);
}

use llgen_runtime::ErrorKind;
use llgen_suite::{random::Random, samples};
use parsers::typed::ast::{self, Entry, EntryOperator, Leaf, Sum, Value};
use parsers::{python, typed};

#[test]
fn types_follow_the_rules() {
    let file =
        typed::Parser::new().ast("pub a += [1+2, {b: ?<x>!!}]; c = ?;").into_result().unwrap();
    let [
        Entry {
            pub_: true,
            key,
            operator: EntryOperator::PlusEq,
            value: Value::List { value, span },
            ..
        },
        last,
    ] = &file.entry[..]
    else {
        panic!("{file:?}")
    };
    assert_eq!((&**key, span.range(), last.pub_), ("a", 9..27, false));
    let [Value::Sum(Sum::Plus { sum, sum_2, .. }), Value::Table { colon, .. }] = &value[..] else {
        panic!("{value:?}")
    };
    assert!(
        matches!((&**sum, &**sum_2), (Sum::Int(one), Sum::Int(two)) if &**one == "1" && two.span.start == 12)
    );
    let Value::Option(ast::Option { box_: Some(vec), bang: 2, .. }) = &colon[0].value else {
        panic!("{colon:?}")
    };
    assert_eq!(&*vec.token, "x");
    assert_eq!(
        typed::Parser::new().starting_at(typed::start::Sum).ast(" (1)").root.span().range(),
        1..4
    );
}

#[test]
fn what_an_error_leaves_out_is_marked() {
    let parsed = typed::Parser::new().ast("= 1; b 2; c = 3;");
    let [first, second, third] = &parsed.root.entry[..] else { panic!("{parsed:?}") };
    assert!(
        first.key.is_missing && second.operator == EntryOperator::Missing && &*third.key == "c"
    );
    assert_eq!(parsed.into_result().unwrap_err().len(), 2);
    let cut = typed::Parser::new().with_recovery::<llgen_runtime::recovery::Stop>().ast("a =");
    assert!(matches!(cut.root.entry[0].value, Value::Missing { .. }));
}

#[test]
fn a_tree_can_own_its_text_be_changed_and_be_stored() {
    struct Shout;
    impl<'i> ast::visit_mut::VisitMut<'i> for Shout {
        fn visit_leaf_mut(&mut self, leaf: &mut Leaf<'i>) {
            leaf.text = leaf.to_uppercase().into();
        }
    }
    let mut file = typed::Parser::new().ast(&String::from("a = {b: 1};")).root.into_owned();
    ast::visit_mut::visit_file_mut(&mut Shout, &mut file);
    let json = serde_json::to_value(&file).unwrap();
    assert_eq!(json["entry"][0]["name"]["text"], "A");
    assert_eq!(json["entry"][0]["value"]["Table"]["colon"][0]["name"]["text"], "B");
    assert_eq!(serde_json::from_value::<ast::File<'_>>(json).unwrap(), file);
}

#[test]
fn no_input_overflows_the_call_stack() {
    for text in
        [format!("a = 1{};", "+1".repeat(1_000_000)), format!("a = {};", "[{a:".repeat(100_000))]
    {
        let parsed = typed::Parser::new().growing().ast(&text);
        assert_eq!(parsed.errors[0].kind(), ErrorKind::TooDeep);
        assert!(
            parsed.root.clone().into_owned() == parsed.root
                && format!("{:?}", parsed.root).contains("Missing")
        );
    }
    assert!(typed::Parser::new().ast(&format!("a = 1{};", "+1".repeat(900))).errors.is_empty());
}

#[test]
fn the_typed_tree_of_python_has_every_name() {
    struct Leaves(Vec<usize>);
    impl<'i> python::ast::visit::Visit<'i> for Leaves {
        fn visit_leaf(&mut self, leaf: &python::ast::Leaf<'_>) {
            self.0.push(leaf.span.range().start);
        }
    }
    let mut random = Random(3);
    for _ in 0..50 {
        let (text, mut parser, mut found) =
            (samples::python(&mut random, 3), python::Parser::new().growing(), Leaves(Vec::new()));
        python::ast::visit::visit_file(&mut found, &parser.ast(&text).into_result().unwrap());
        let has_text = |token| {
            matches!(
                token,
                Some(python::Token::Name | python::Token::Number | python::Token::String)
            )
        };
        let tree = parser.tree(&text);
        assert_eq!(
            found.0,
            tree.leaves()
                .filter(|leaf| has_text(leaf.token()))
                .map(|leaf| leaf.span().start)
                .collect::<Vec<_>>(),
            "{text}"
        );
    }
}

#[test]
fn python_takes_only_targets_before_an_equals_sign() {
    let accepts = |text: &str| python::Parser::new().growing().matches(text);
    for text in [
        "f(x).y[0], *z = match = 1",
        "f = lambda x, /, y=1, *, z: x if y else z",
        "match (x):\n case [a, *_] if a: pass",
        "with (a as b, c): print(r'\\'', \"\")",
    ] {
        assert!(accepts(text), "{text}");
    }
    for text in [
        "f(x) = 1",
        "a + not b",
        "f(a=1, b)",
        "def f(a=1, b): pass",
        "x = 'a' b'b'",
        "if a:\npass",
        "\"\"\"a\"",
    ] {
        assert!(!accepts(text), "{text}");
    }
}

/// Writes each entry's key and span.
struct Spans(Vec<String>, llgen_runtime::Span);

impl<'i> typed::Actions<'i> for Spans {
    type Error = ();
    type Vec = ();
    fn before_action(&mut self, span: llgen_runtime::Span) {
        self.1 = span;
    }
    fn entry(&mut self, key: typed::Lexeme<'i>) -> Result<(), ()> {
        self.0.push(format!("{key} {:?}", self.1.range()));
        Ok(())
    }
    fn value_sum(&mut self) -> Result<(), ()> {
        Ok(())
    }
    fn value_list(&mut self) -> Result<(), ()> {
        Ok(())
    }
    fn value_table(&mut self) -> Result<(), ()> {
        Ok(())
    }
    fn value_option(&mut self) -> Result<(), ()> {
        Ok(())
    }
    fn option(&mut self, _: Option<()>) -> Result<(), ()> {
        Ok(())
    }
    fn vec(&mut self) -> Result<(), ()> {
        Ok(())
    }
}

#[test]
fn actions_hear_of_spans_and_go_on_after_a_repair() {
    let (mut spans, mut shown) = (Spans(Vec::new(), llgen_runtime::Span::default()), Vec::new());
    let outcome = typed::Parser::new().evaluate_repaired(
        " pub a = (1; b = 4 + 5; = 2; c = 3;",
        &mut spans,
        |error| {
            shown.extend(error.labels().map(|(span, label)| format!("{} {label}", span.start)));
            shown.extend(error.fix().map(|fix| fix.text().to_string()));
        },
    );
    assert!(outcome.is_ok());
    assert_eq!(spans.0, ["a 1..12", "b 13..23", " 24..28", "c 29..35"]);
    assert_eq!(
        shown,
        [
            "11 expected `+` or `)`",
            "9 this is not closed",
            ")",
            "24 expected name, `pub` or the end of input",
            "<name>"
        ]
    );
    assert!(
        typed::Parser::new()
            .evaluate_repaired("a = ) ) ) ) ) ) ) ) ) ) ) ) ) b = 1;", &mut spans, |_| {})
            .is_err()
    );
}

#[test]
fn comments_and_pieces_of_rules_are_the_docs() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/typed.rs"));
    let lines = Vec::from_iter(generated.lines().map(str::trim)).join("\n");
    for (docs, count) in [
        ("/// No \\[digits\\].\n///\n/// `(?x)", 1),
        ("/// This is in a string.", 0),
        ("/// Each shape", 0),
        ("/// A key and its value:\n///\n/// a = 1;\n///\n/// `entry", 4),
        ("/// Not a \\<list\\>, as `[1]` is.\n///\n/// `value = sum`", 3),
        ("/// Not a \\<list\\>, as `[1]` is.\n///\n/// `sum`\nSum(", 1),
        ("/// Whether `'pub'?` is there.\npub pub_: bool", 1),
        ("/// `(name ':' value)*`\ncolon: ", 1),
    ] {
        assert_eq!(lines.matches(docs).count(), count, "{docs}");
    }
}
