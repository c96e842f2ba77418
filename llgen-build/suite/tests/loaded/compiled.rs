//! The generated parsers that the differential test runs. Their actions, typed trees and views,
//! which loaded tables do not have, are held against their lossless trees and each other here.

use crate::parts::{Judge, Kind, Part, Parts, Record, Recorded, Viewed};
use llgen_runtime::__private::child_places;
use llgen_runtime::tree::{Element, Node, Step, Tree};
use llgen_runtime::{Grammar, Lexeme, Span};
use llgen_suite::model::Model;
use llgen_suite::random::Random;
use llgen_suite::transcript::{Events, Transcript};
use std::collections::BTreeSet;

pub const BUFFER: usize = 60_000;
pub const SLOTS: usize = 10_000;

/// A generated parser, with its spec's recovery mode.
pub struct Compiled {
    pub spec: &'static str,
    pub model: Option<Model>,
    pub transcript: fn(&str) -> Transcript,
    /// The events of a stream that is fed chunks of some size.
    pub streamed: fn(&str, usize) -> Events,
    /// Checks the outputs that only generated code has.
    pub check_typed_outputs: fn(&Model, &str),
}

/// What the actions have seen.
#[derive(Debug, Default, PartialEq)]
struct Log {
    /// The name and the span of each action.
    calls: Vec<(String, Span)>,
    span: Span,
    /// The offset and the label of each labelled token.
    fields: Vec<(usize, char)>,
}

/// What an action can be given.
trait Argument {
    fn offset(&self) -> Option<usize> {
        None
    }
}

impl Argument for () {}

impl<T: Argument> Argument for Option<T> {
    fn offset(&self) -> Option<usize> {
        self.as_ref()?.offset()
    }
}

impl<G: Grammar> Argument for Lexeme<'_, G> {
    fn offset(&self) -> Option<usize> {
        Some(self.span().start)
    }
}

impl Log {
    fn call(&mut self, name: &str) {
        self.calls.push((name.replace('_', "").to_uppercase(), self.span));
    }

    fn field(&mut self, label: char, argument: &impl Argument) {
        self.fields.extend(argument.offset().map(|offset| (offset, label)));
    }

    /// What the actions should have seen of a valid `tree`. `index` gives a production's index.
    fn of<G: Grammar>(
        model: &Model,
        tree: &Tree<'_, G>,
        index: fn(G::Production) -> usize,
    ) -> Self {
        let (mut log, with_actions) = (Self::default(), model.rules_with_actions());
        for step in tree.root().walk() {
            let Step::Exit(node) = step else { continue };
            let production = node.production().unwrap();
            let written = &model.productions[index(production)];
            if with_actions.contains(&written.rule) {
                log.span = node.span();
                log.call(&format!("{production:?}"));
            }
            for (child, place) in node.children().zip(child_places(node)) {
                if let (Element::Leaf(leaf), (_, Some(label))) =
                    (child, written.body.symbols()[place])
                {
                    log.fields.push((leaf.span().start, label));
                }
            }
        }
        log
    }

    /// Leaves out what may differ from a tree: where empty text is, and when a field is seen. An
    /// empty rule before left recursion is known only after what it stands before.
    fn evened(mut self, has_hoisted: bool) -> Self {
        self.calls
            .iter_mut()
            .filter(|call| call.1.range().is_empty())
            .for_each(|call| call.1 = Span::default());
        if has_hoisted {
            self.calls.sort_by_key(|(name, span)| (name.clone(), span.start, span.end));
        }
        self.fields.sort_unstable();
        Self { span: Span::default(), ..self }
    }
}

/// The rule, the span and the parts of each node. One that is missing has no view.
#[derive(Default)]
struct Nodes(Vec<(usize, Span, Option<Record>)>);

impl Nodes {
    fn of_views<G: Viewed>(tree: &Tree<'_, G>, index: fn(G::Rule) -> usize) -> Self {
        let nodes = tree.root().walk().filter_map(|step| match step {
            Step::Enter(node) => Some((index(node.rule()), node.span(), G::view(node))),
            _ => None,
        });
        Self(nodes.collect())
    }

    /// Those that have text, in one order.
    fn sorted(&self) -> Vec<(usize, usize, usize)> {
        let mut all = Vec::from_iter(self.0.iter().map(|node| (node.0, node.1.start, node.1.end)));
        all.retain(|(_, start, end)| start != end);
        all.sort_unstable();
        all
    }

    /// A typed node for which none of the `views` in its place has the same parts.
    fn first_unlike(&self, views: &Self, judge: &Judge<'_>) -> Option<String> {
        self.0.iter().find_map(|(rule, span, typed)| {
            let typed = typed.as_ref().filter(|own| !(judge.has_errors && own.is_hollow()))?;
            let in_place = views.0.iter().filter(|view| (view.0, view.1) == (*rule, *span));
            let in_place = Vec::from_iter(in_place.flat_map(|view| &view.2));
            let is_alike = in_place.iter().any(|view| judge.is_same_node(typed, view));
            (!is_alike).then(|| format!("{typed:?} is none of {in_place:?}"))
        })
    }

    fn labelled_tokens(&self) -> BTreeSet<(usize, char)> {
        self.0.iter().flat_map(|node| &node.2).flat_map(Record::labelled_tokens).collect()
    }
}

/// A [`Compiled`] for the module `$name`, whose parser `$with_stack` gives its stack.
macro_rules! compiled {
    ($name:ident, $spec:expr, $model:expr, $with_stack:expr, $check:expr) => {
        Compiled {
            spec: $spec,
            model: $model,
            transcript: |text| llgen_suite::transcript!($with_stack($name::Parser::new()), text),
            streamed: |text, size| {
                let (mut stream, mut events) =
                    ($name::Stream::<BUFFER, SLOTS>::new(), Events::default());
                text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut events));
                stream.finish(&mut events);
                events
            },
            check_typed_outputs: $check,
        }
    };
}

macro_rules! random_grammar {
    ($name:ident, $seed:literal, $with_stack:expr, $actions:item $readers:item $(, $rule:literal $visit:ident $kind:ty)*) => {{
        llgen_runtime::include_parser!($name);
        #[allow(unused_imports)]
        use $name::{Actions, Grammar as Own, Lexeme, ast, view};

        $actions
        $readers

        impl Parts for ast::Leaf<'_> {
            fn parts(&self) -> Vec<Part> {
                vec![Part::token(self.span.into(), self.is_missing)]
            }
        }

        impl<'i> ast::visit::Visit<'i> for Nodes {
            $(fn $visit(&mut self, node: &'i $kind) {
                self.0.push(($rule, node.span().into(), Some(node.record())));
                ast::visit::$visit(self, node);
            })*
        }

        fn check(model: &Model, text: &str) {
            type Stream = $name::ActionStream<Log, BUFFER, SLOTS, SLOTS, llgen_runtime::recovery::Stop>;
            let context = || format!("{text:?} in {}", model.toml());
            let mut parser = $with_stack($name::Parser::new());
            let (tree, typed) = (parser.tree(text), parser.ast(text));
            let (mut whole, mut streamed, mut stream) = (Log::default(), Log::default(), Stream::new());
            text.as_bytes().chunks(1 + text.len() % 2 * 99).for_each(|chunk| _ = stream.feed(chunk, &mut streamed, drop));
            let verdicts = [parser.evaluate(text, &mut whole).is_ok(), stream.finish(&mut streamed, drop).is_some()];
            assert_eq!((verdicts, &whole), ([tree.errors().is_empty(); 2], &streamed), "{}", context());
            let views = Nodes::of_views(&tree, |rule| rule as usize);
            let (seen, viewed) = (BTreeSet::from_iter(whole.fields.iter().copied()), views.labelled_tokens());
            // Actions stop at an error, and a repair may change what came just before it.
            assert!(seen.is_subset(&viewed) || SPEC.contains("repair"), "{}", context());
            if tree.errors().is_empty() {
                assert_eq!(seen, viewed, "{}", context());
                let mut events = Events::default();
                parser.parse(text, &mut events);
                let has_hoisted = events.0.contains(&llgen_suite::transcript::Line::Hoist);
                let expected = Log::of(model, &tree, |production| production as usize);
                assert_eq!(whole.evened(has_hoisted), expected.evened(has_hoisted), "{}", context());
            }

            let mut nodes = Nodes::default();
            ast::visit::Visit::visit_r0(&mut nodes, &typed.root);
            assert_eq!((nodes.sorted(), typed.errors.len()), (views.sorted(), tree.errors().len()), "{}", context());
            let judge = Judge { text, has_errors: !typed.errors.is_empty() };
            assert_eq!(nodes.first_unlike(&views, &judge), None, "{}", context());
            assert!(typed.root.clone() == typed.root, "{}", context());
            // If two sentences had one typed tree, it would have lost something.
            thread_local!(static TEXTS: std::cell::RefCell<std::collections::HashMap<String, String>> = Default::default());
            if typed.errors.is_empty() {
                let first = TEXTS.with_borrow_mut(|texts| texts.entry(format!("{:?}", typed.root)).or_insert(text.into()).clone());
                assert_eq!(first, text, "{}", context());
            }
        }

        const SPEC: &str = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".toml"));
        compiled!($name, SPEC, Some(Model::compiled(&mut Random($seed))), $with_stack, check)
    }};
}

llgen_runtime::include_parser!(python);

#[allow(non_local_definitions, clippy::redundant_closure_call)]
pub fn all() -> Vec<Compiled> {
    let spec = include_str!("../../../../benches/grammars/python.toml");
    let mut all = vec![compiled!(python, spec, None, python::Parser::growing, |_, _| {})];
    all.extend(include!(concat!(env!("OUT_DIR"), "/random.rs")));
    all
}
