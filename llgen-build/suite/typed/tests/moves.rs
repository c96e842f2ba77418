//! Each move in a lossless tree, held against what one walk over the whole tree finds.

use crate::inputs;
use crate::parsers::{python, typed};
use llgen_runtime::tree::{LeafKind, Node, Step, Tree};
use llgen_runtime::{Grammar, Span, recovery};
use llgen_suite::random::Random;
use std::collections::HashSet;

fn check_family<G: Grammar>(tree: &Tree<'_, G>) {
    // Each open node, with how many tokens came before it.
    let mut open: Vec<(Node<'_, G>, usize)> = Vec::new();
    let (mut tokens, mut seen) = (Vec::new(), HashSet::new());
    for step in tree.root().walk() {
        match step {
            Step::Enter(node) => {
                open.push((node, tokens.len()));
                assert!(node.ancestors().take(4).eq(open.iter().rev().take(4).map(|own| own.0)));
                let children: Vec<_> = node.children().collect();
                for (index, &child) in children.iter().enumerate() {
                    assert_eq!(child.parent(), Some(node));
                    assert_eq!(child.next_sibling(), children.get(index + 1).copied());
                    assert_eq!(child.previous_sibling(), children[..index].last().copied());
                    assert!(seen.insert(child));
                }
            }
            Step::Leaf(leaf) => tokens.push(leaf),
            Step::Exit(node) => {
                let own = &tokens[open.pop().unwrap().1..];
                assert_eq!(node.first_leaf(), own.first().copied());
                assert_eq!(node.last_leaf(), own.last().copied());
            }
        }
    }
    assert_eq!((tree.root().next_sibling(), tree.root().previous_sibling()), (None, None));
}

fn check_offsets<G: Grammar<Text = str>>(tree: &Tree<'_, G>, random: &mut Random) {
    let leaves: Vec<_> = tree.leaves().collect();
    let nodes: Vec<_> = inputs::nodes(tree).collect();
    // Of the nodes that have a byte, the innermost is the last in pre-order.
    let covering = |Span { start, end }| {
        let has_all = |node: &&Node<'_, G>| {
            node.span().start <= start && end.max(start + 1) <= node.span().end
        };
        nodes.iter().rfind(has_all).copied().unwrap_or(tree.root())
    };
    for (index, &leaf) in leaves.iter().enumerate() {
        assert_eq!(leaf.next_leaf(), leaves.get(index + 1).copied());
        assert_eq!(leaf.previous_leaf(), leaves[..index].last().copied());
        leaf.span().range().for_each(|offset| assert_eq!(tree.leaf_at(offset), Some(leaf)));
        if leaf.kind() == LeafKind::Skipped && index < 200 {
            assert_eq!(leaf.parent(), covering(leaf.span()));
        }
    }
    assert_eq!(leaves.iter().collect::<HashSet<_>>().len(), leaves.len());
    assert_eq!(tree.leaf_at(tree.text().len()), None);
    for _ in 0..40 {
        let start = random.below(tree.text().len() + 2);
        let longest = [2, 9, 200][random.below(3)];
        let span = Span { start, end: start + random.below(longest) };
        assert_eq!(tree.node_covering(span), covering(span), "{span:?} in {:?}", tree.text());
    }
}

fn check<G: Grammar<Text = str>>(tree: &Tree<'_, G>, random: &mut Random) {
    check_family(tree);
    check_offsets(tree, random);
}

#[test]
fn moves_agree_with_a_walk() {
    let mut random = Random(1);
    for text in inputs::python(30) {
        let mut parser = python::Parser::new().growing();
        check(&parser.tree(&text), &mut random);
        check(&parser.with_recovery::<recovery::Stop>().tree(&text), &mut random);
    }
    for text in inputs::entries(60) {
        let mut parser = typed::Parser::new().growing();
        check(&parser.tree(&text), &mut random);
        check(&parser.with_recovery::<recovery::Follow>().tree(&text), &mut random);
    }
}

/// A move that followed all siblings or all first children would take hours here.
#[test]
fn no_move_scans_a_long_list_or_a_long_chain() {
    let text = format!("a = [1{}]; b = 1{};", ", 1".repeat(100_000), " + 1".repeat(100_000));
    let tree = typed::Parser::new().tree(&text);
    check_family(&tree);
    assert!(tree.leaves().all(|leaf| tree.leaf_at(leaf.span().start) == Some(leaf)));
}

#[test]
fn a_comment_belongs_to_its_line_or_else_to_what_follows() {
    let text = "\u{feff}# head\nx = [ # open\n  # one\n  # two\n  a, # after\r\n  b]\n# next\ny\n";
    let tree = python::Parser::new().growing().tree(text);
    let leaf = |word: &str| tree.leaf_at(text.find(word).unwrap()).unwrap();
    let before = |word| Vec::from_iter(leaf(word).parent().comments_before().map(|own| own.text()));
    let after = |word| Vec::from_iter(leaf(word).comments_after().map(|own| own.text()));
    assert_eq!(before("x ="), ["# head"]);
    assert_eq!((after("["), before("a,")), (vec!["# open"], vec!["# one", "# two"]));
    assert_eq!((after("a,"), after(","), before("b]")), (vec![], vec!["# after"], vec![]));
    assert_eq!(before("y"), ["# next"]);
    assert!(leaf("x =").ancestors().all(|node| node.comments_after().next().is_none()));
    assert_eq!(
        String::from_iter(leaf(",").skipped_after().map(|own| own.text())),
        " # after\r\n  "
    );
}

#[test]
fn an_owned_tree_goes_to_another_thread() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let tree = shared(typed::Parser::new().tree(&String::from("a = 1; b")).into_owned());
    let twin = typed::Parser::new().tree("a = 1; b");
    assert_ne!(tree.root(), twin.root());
    assert_eq!(std::thread::spawn(move || tree.to_string()).join().unwrap(), twin.to_string());
}
