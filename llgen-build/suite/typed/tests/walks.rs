//! Copying, printing and comparing, which the runtime does in place of derived code.

use crate::inputs;
use crate::parsers::typed;
use std::borrow::Cow;

/// The types of `typed.toml` with derived code. A tree gets here by way of JSON.
#[allow(dead_code)]
mod derived {
    use serde::Deserialize;

    macro_rules! types {
        ($($item:item)*) => { $(#[derive(Debug, Deserialize)] $item)* };
    }

    types! {
        pub struct Span { start: u32, end: u32 }
        pub struct Leaf { text: String, span: Span, is_missing: bool }
        pub struct File { entry: std::vec::Vec<Entry>, span: Span, is_missing: bool }
        pub struct Entry {
            pub_: bool,
            #[serde(rename = "name")]
            key: Leaf,
            operator: EntryOperator,
            value: Value,
            span: Span,
            is_missing: bool,
        }
        pub enum EntryOperator { Eq, PlusEq, Missing }
        pub enum Value {
            Sum(Sum),
            List { value: std::vec::Vec<Value>, span: Span },
            Table { colon: std::vec::Vec<ValueTableColon>, span: Span },
            Option(Option),
            Missing { span: Span },
        }
        pub struct ValueTableColon { name: Leaf, value: Value }
        pub struct Option {
            box_: std::option::Option<Vec>,
            bang: usize,
            span: Span,
            is_missing: bool,
        }
        pub struct Vec { token: Leaf, span: Span, is_missing: bool }
        pub enum Sum {
            Plus { sum: Box<Sum>, sum_2: Box<Sum>, span: Span },
            OpenParen { sum: Box<Sum>, span: Span },
            Int(Leaf),
            Missing { span: Span },
        }
    }
}

/// Trees with a difference at each depth, well beyond that at which a walk puts off the rest.
fn deep_texts() -> impl Iterator<Item = String> {
    (0..30).flat_map(|depth| {
        let list = |inner| format!("a = {}{inner}{};", "[".repeat(depth), "]".repeat(depth));
        let inner = ["(1)  ", "(2)  ", "[1,1]", "[1  ]", "?<a> ", "?    ", "?!   "];
        let sums = [1, 2].map(|first| format!("a = {first}{};", "+1".repeat(depth)));
        inner.map(list).into_iter().chain(sums)
    })
}

#[test]
fn a_tree_prints_as_if_that_were_derived() {
    for text in inputs::entries(60).filter(|text| text.len() < 400).chain(deep_texts()) {
        let file = typed::Parser::new().ast(&text).root;
        let json = serde_json::to_value(&file).unwrap();
        let twin: derived::File = serde_json::from_value(json).unwrap();
        assert_eq!(format!("{file:?}"), format!("{twin:?}"));
        assert_eq!(format!("{:#x?}", Some(&file)), format!("{:#x?}", Some(&twin)));
    }
}

#[test]
fn a_copy_is_whole_and_equal_only_to_its_like() {
    let texts = Vec::from_iter(deep_texts());
    let files = Vec::from_iter(texts.iter().map(|text| typed::Parser::new().ast(text).root));
    for (index, file) in files.iter().enumerate() {
        let (copy, owned) = (file.clone(), file.clone().into_owned());
        assert!(matches!(copy.entry[0].key.text, Cow::Borrowed(_)));
        assert!(matches!(owned.entry[0].key.text, Cow::Owned(_)));
        assert_eq!(serde_json::to_value(&owned).unwrap(), serde_json::to_value(file).unwrap());
        let equal = (0..files.len()).filter(|&other| files[other] == owned);
        assert_eq!(Vec::from_iter(equal), [index], "{}", texts[index]);
    }
}
