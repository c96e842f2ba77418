//! The typed tree that is built while the parser runs: what it is, and how deep it may be.

use crate::inputs;
use crate::parsers::{python, typed};
use llgen_runtime::__private::ast_of_tree;
use llgen_runtime::{ErrorKind, recovery};

macro_rules! assert_as_from_a_whole_tree {
    ($start:ty, $parser:expr, $text:expr) => {
        let (mut parser, text) = ($parser, $text.as_str());
        let (folded, whole) = (parser.ast(text), ast_of_tree::<$start>(parser.tree(text), text));
        assert!(format!("{folded:?}") == format!("{whole:?}"), "{text}");
    };
}

#[test]
fn it_is_the_same_as_one_made_from_a_whole_lossless_tree() {
    // A long body is folded.
    let bodies: Vec<_> = inputs::python(60).map(|text| text.replace('\n', "\n ")).collect();
    for text in bodies.chunks(2).flat_map(|two| {
        [two[0].repeat(9), two[0].repeat(4) + &two[1] + &two[0].repeat(4)]
            .map(|body| format!("class A:\n {body}\nb = 1\n"))
    }) {
        assert_as_from_a_whole_tree!(python::Grammar, python::Parser::new().growing(), text);
    }
    for text in inputs::entries(300) {
        let parser = || typed::Parser::new().growing();
        assert_as_from_a_whole_tree!(typed::Grammar, parser(), text);
        assert_as_from_a_whole_tree!(
            typed::Grammar,
            parser().with_recovery::<recovery::Stop>(),
            text
        );
    }
    // Some of these end just as the root is folded, and then recovery drops text around it.
    for text in (0..120).map(|terms| format!(") 1{} ;;;;;;;;", "+2".repeat(terms))) {
        let parser = typed::Parser::new().starting_at(typed::start::Sum);
        assert_as_from_a_whole_tree!(typed::start::Sum, parser, text);
    }
}

fn nested(open: &str, close: &str, levels: usize) -> String {
    format!("{}x{}\n", open.repeat(levels), close.repeat(levels))
}

/// The errors in `text`, after each kind of walk over its tree on a stack of 2 MiB.
fn errors_after_all_walks(text: String) -> Vec<ErrorKind> {
    struct Idle;
    impl python::ast::visit::Visit<'_> for Idle {}
    impl python::ast::visit_mut::VisitMut<'_> for Idle {}
    let walks = move || {
        let parsed = python::Parser::new().growing().ast(&text);
        let mut copy = parsed.root.clone().into_owned();
        python::ast::visit::visit_file(&mut Idle, &parsed.root);
        python::ast::visit_mut::visit_file_mut(&mut Idle, &mut copy);
        assert!(copy == parsed.root && format!("{copy:?}") == format!("{:?}", parsed.root));
        parsed.errors.iter().map(|error| error.kind()).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(walks).unwrap().join().unwrap()
}

#[test]
fn large_types_nest_deeply_and_no_deeper_than_is_safe() {
    for (open, close, levels) in [
        ("", "+1", 1_000),
        ("-", "", 1_000),
        ("a if b else ", "", 1_000),
        ("f(", ")", 1_000),
        ("f(a, b=1, c=", ")", 1_000),
        ("[", "]", 1_000),
        ("{1: 1, 2: ", "}", 1_000),
        ("a[", "]", 1_000),
    ] {
        assert_eq!(errors_after_all_walks(nested(open, close, levels)), [], "{open}{close}");
        assert_eq!(errors_after_all_walks(nested(open, close, 8_000)), [ErrorKind::TooDeep]);
        // The deepest tree that there can be, to within a few levels.
        let fits = |&levels: &usize| {
            python::Parser::new().growing().ast(&nested(open, close, levels)).errors.is_empty()
        };
        let tried = Vec::from_iter((levels..8_000).step_by(100));
        let most = tried[tried.partition_point(fits) - 1];
        assert_eq!(errors_after_all_walks(nested(open, close, most)), [], "{open}{close}");
    }
}
