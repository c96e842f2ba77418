//! Views have the parts that the typed tree has, and a typed node finds its lossless one.

use crate::inputs;
use crate::parsers::python;
use crate::parsers::typed::{self, ast, view};
use llgen_runtime::{Span, recovery};

fn assert_same_leaf(typed: &ast::Leaf<'_>, view: Option<typed::Leaf<'_>>) {
    assert_eq!((!typed.is_missing).then(|| typed.span.into()), view.map(typed::Leaf::span));
}

fn assert_same_sum(typed: &ast::Sum<'_>, view: Option<view::Sum<'_>>) {
    match (typed, view) {
        (ast::Sum::Plus { sum, sum_2, span }, Some(view::Sum::Plus(view))) => {
            assert_eq!(*span, view.node().span().into());
            assert_same_sum(sum, view.sum());
            assert_same_sum(sum_2, view.sum_2());
        }
        (ast::Sum::OpenParen { sum, .. }, Some(view::Sum::OpenParen(view))) => {
            assert_same_sum(sum, view.sum());
        }
        (ast::Sum::Int(int), Some(whole @ view::Sum::Int(leaf))) => {
            assert_same_leaf(int, Some(leaf));
            assert_eq!(whole.node().rule(), typed::Rule::Sum);
        }
        (ast::Sum::Int(ast::Leaf { is_missing: true, .. }) | ast::Sum::Missing { .. }, None) => {}
        other => panic!("{other:?}"),
    }
}

fn assert_same_value(typed: &ast::Value<'_>, view: Option<view::Value<'_>>) {
    match (typed, view) {
        (ast::Value::Sum(sum), Some(view::Value::Sum(view))) => assert_same_sum(sum, view.sum()),
        (ast::Value::List { value, .. }, Some(view::Value::List(view))) => {
            let there = value.iter().filter(|own| !matches!(own, ast::Value::Missing { .. }));
            assert_eq!(there.clone().count(), view.value().count());
            there.zip(view.value()).for_each(|(typed, view)| assert_same_value(typed, Some(view)));
        }
        (ast::Value::Table { colon, .. }, Some(view::Value::Table(view))) => {
            assert_eq!(colon.len(), view.colon().count());
            for (typed, view) in colon.iter().zip(view.colon()) {
                assert_same_leaf(&typed.name, view.name());
                assert_same_value(&typed.value, view.value());
                assert_eq!(view.span().start, typed.name.span.range().start);
            }
        }
        (ast::Value::Option(option), Some(view::Value::Option(view))) => {
            let view = view.option().unwrap();
            assert_eq!(option.bang, view.bang().count());
            assert_eq!(option.box_.is_some(), view.box_().is_some());
        }
        (ast::Value::Missing { .. }, None) => {}
        other => panic!("{other:?}"),
    }
}

fn assert_same_file(typed: &ast::File<'_>, tree: &typed::Tree<'_>) {
    assert_eq!(Span::from(typed.span), tree.root().span());
    let entries =
        Vec::from_iter(view::File::cast(tree.root()).into_iter().flat_map(|own| own.entry()));
    assert_eq!(typed.entry.len(), entries.len());
    for (typed, view) in typed.entry.iter().zip(entries) {
        assert_eq!(typed.node(tree), Some(view.node()));
        assert_same_leaf(&typed.key, view.key());
        assert_same_value(&typed.value, view.value());
        assert_eq!(typed.pub_, view.pub_().is_some());
        let operator = match typed.operator {
            ast::EntryOperator::Eq => Some("="),
            ast::EntryOperator::PlusEq => Some("+="),
            ast::EntryOperator::Missing => None,
        };
        assert_eq!(operator, view.operator().map(typed::Leaf::text));
    }
}

#[test]
fn views_and_typed_nodes_have_the_same_parts() {
    for text in inputs::entries(300) {
        let mut parser = typed::Parser::new().growing();
        assert_same_file(&parser.ast(&text).root, &parser.tree(&text));
        let mut parser = parser.with_recovery::<recovery::Follow>();
        assert_same_file(&parser.ast(&text).root, &parser.tree(&text));
    }
}

#[test]
fn each_typed_expression_finds_its_own_node() {
    struct Found<'t>(&'t python::Tree<'t>, Vec<python::Node<'t>>);
    impl<'i> python::ast::visit::Visit<'i> for Found<'_> {
        fn visit_expr(&mut self, node: &'i python::ast::Expr<'i>) {
            self.1.extend(node.node(self.0));
            python::ast::visit::visit_expr(self, node);
        }
    }
    for text in inputs::python(40).step_by(2) {
        let mut parser = python::Parser::new().growing();
        let tree = parser.tree(&text);
        let mut found = Found(&tree, Vec::new());
        python::ast::visit::visit_file(&mut found, &parser.ast(&text).root);
        let expected = inputs::nodes(&tree).filter(|node| node.rule() == python::Rule::Expr);
        assert_eq!(found.1, Vec::from_iter(expected));
    }
}

#[test]
fn a_choice_without_labels_is_an_enum() {
    use python::view::{Elif, ExprOrWalrus};
    let tree = python::Parser::new().growing().tree("if a: b\nelif c := 1: d\nelif e: f\n");
    let tests =
        inputs::nodes(&tree).filter_map(Elif::cast).map(|elif| match elif.expr_or_walrus() {
            Some(ExprOrWalrus::Walrus(walrus)) => walrus.name().unwrap().text(),
            Some(ExprOrWalrus::Expr(expr)) => expr.node().text(),
            None => "",
        });
    assert_eq!(Vec::from_iter(tests), ["c", "e"]);
}
