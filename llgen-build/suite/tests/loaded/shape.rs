//! A spec's parses as short text, for tests that state their results.

use llgen_build::cli::{Built, Loaded, Slot, check};
use llgen_runtime::recovery::Stop;
use llgen_runtime::tree::{Element, Node};
use llgen_runtime::{Event, Parser, Stream, Text, WithLines};
use llgen_suite::record::{Record, leaves};

/// A node with several children is in brackets, and a token is its text, or its name if that is blank.
fn shape<T: Text + AsRef<[u8]> + ?Sized>(built: &Built, node: Node<'_, Loaded<'_, T>>) -> String {
    let child = |child: Element<'_, Loaded<'_, T>>| match child {
        Element::Node(node) => shape(built, node),
        Element::Leaf(leaf) => match String::from_utf8_lossy(leaf.text().as_ref()).trim() {
            "" => built.spell(leaf.token().unwrap()),
            text => text.into(),
        },
    };
    let children: Vec<_> = node.children().map(child).filter(|text| !text.is_empty()).collect();
    if children.len() > 1 { format!("({})", children.join(" ")) } else { children.concat() }
}

/// The shape of the tree, or the line and column of the first error. Each engine must agree.
fn outcome<T: Text + AsRef<T> + AsRef<[u8]> + ?Sized>(built: &Built, text: &T) -> String {
    let [fast, small] = [true, false].map(|fast| {
        built.load::<T, _>(0, fast, |grammar| {
            let (mut parser, bytes): (_, &[u8]) =
                (Parser::<_, Stop, _>::from_parts(grammar, ()).growing(), text.as_ref());
            for size in [1, 3, 1_000] {
                let (mut whole, mut chunked) = (Record::default(), Record::default());
                let mut stream = Stream::<_, Stop, 4_000, 8_000>::from_parts(grammar, 0);
                bytes.chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut chunked));
                assert_eq!(
                    (stream.finish(&mut chunked), chunked),
                    (parser.parse(text, &mut whole), whole),
                    "{text:?}"
                );
            }
            let tree = parser.tree(text);
            assert_eq!(leaves(&tree), bytes);
            match tree.errors().first().and_then(|error| error.position()) {
                Some(place) => format!("{}:{}", place.line, place.column),
                None => shape(built, tree.root()),
            }
        })
    });
    assert_eq!(fast, small, "{text:?}");
    fast
}

/// Checks the outcome of each input.
pub fn assert_parses(spec: &str, cases: &[(&str, &str)]) {
    let built = Built::new(spec.as_bytes()).unwrap_or_else(|report| panic!("{report}"));
    for (text, expected) in cases {
        let found = if spec.contains("\"bytes\"") {
            outcome(&built, text.as_bytes())
        } else {
            outcome(&built, *text)
        };
        assert_eq!(&found, expected, "{text:?}");
    }
}

/// Checks that the report on `spec` has all of `parts`.
pub fn assert_says(spec: &str, parts: &[&str]) {
    let report = check(spec.as_bytes());
    parts.iter().for_each(|part| assert!(report.contains(part), "{part:?} is not in:\n{report}"));
}

/// The errors in `text` with a recovery `mode`. A stream must find them at the same lines and columns.
pub fn errors(spec: &str, mode: &str, text: &str) -> Vec<String> {
    let (built, mut messages) =
        (Built::new(spec.as_bytes()).unwrap_or_else(|report| panic!("{report}")), Vec::new());
    llgen_suite::each_mode!(|Mode, name| {
        if name == mode {
            built.load::<str, _>(0, true, |grammar| {
                let (mut whole, mut streamed) = (Vec::new(), Vec::new());
                Parser::<_, Mode, _>::from_parts(grammar, vec![Slot::EMPTY; 10_000]).check(
                    text,
                    |error| {
                        whole.push(error.position());
                        messages.push(error.to_string());
                    },
                );
                let mut stream = Stream::<_, Mode, 600, 10_000>::from_parts(grammar, 0);
                let mut handler =
                    WithLines::<_, 2048>::keeping(|event: Event<'_, Loaded<'_, str>>| {
                        if let Event::Error(error) = event {
                            streamed.push(error.position());
                        }
                    });
                text.as_bytes().chunks(7).for_each(|chunk| _ = stream.feed(chunk, &mut handler));
                stream.finish(&mut handler);
                assert_eq!(whole, streamed, "{text:?}");
            });
        }
    });
    messages
}
