//! Edits, held against changing a string from its end.

use crate::inputs;
use crate::parsers::typed;
use llgen_runtime::Span;
use llgen_runtime::tree::{EditError, Edits};
use llgen_suite::random::Random;

#[test]
fn edits_keep_every_other_byte_or_overlap() {
    let (mut random, mut overlaps, mut applied) = (Random(2), 0, 0);
    for text in inputs::entries(200) {
        let tree = typed::Parser::new().tree(&text);
        let nodes: Vec<_> = inputs::nodes(&tree).filter(|node| !node.text().is_empty()).collect();
        let (mut edits, mut chosen) = (tree.edits(), Vec::new());
        for index in 0..nodes.len().min(3) {
            let (node, new) = (nodes[random.below(nodes.len())], "é".repeat(index));
            edits.replace(node, &new);
            chosen.push((node.span().range(), new));
        }
        let times_chosen = |byte| chosen.iter().filter(|own| own.0.contains(&byte)).count();
        if (0..text.len()).any(|byte| times_chosen(byte) > 1) {
            assert!(matches!(edits.apply(), Err(EditError::Overlap(..))));
            overlaps += 1;
            continue;
        }
        chosen.sort_by_key(|own| own.0.start);
        let mut expected = text.clone();
        chosen.into_iter().rev().for_each(|(range, new)| expected.replace_range(range, &new));
        assert_eq!(edits.apply(), Ok(expected));
        applied += 1;
    }
    assert!(overlaps > 20 && applied > 20);
}

#[test]
fn an_insertion_stays_beside_its_target() {
    let tree = typed::Parser::new().tree("a=1;");
    let [key, equals, one] = [0, 1, 2].map(|offset| tree.leaf_at(offset).unwrap());
    let mut edits = tree.edits();
    edits.replace(equals, "+=").insert_before(equals, "<").insert_after(key, "b");
    edits.insert_before(one, "(").insert_after(equals, ">").insert_after(key, "c").remove(one);
    assert_eq!(edits.apply().unwrap(), "abc<+=>(;");
    let error = tree.edits().insert_after(key, "b").remove(tree.root()).apply().unwrap_err();
    assert!(error.to_string().starts_with("the edits of bytes 0..4 and 1..1 overlap"));
}

#[test]
fn a_span_must_be_of_the_text() {
    for (start, end) in [(1, 2), (0, 3), (2, 0)] {
        let span = Span { start, end };
        assert_eq!(Edits::new("é").remove(span).apply(), Err(EditError::OutOfBounds(span)));
    }
    let half = Span { start: 1, end: 2 };
    assert_eq!(Edits::new("é".as_bytes()).replace(half, b"!").apply().unwrap(), b"\xC3!");
}
