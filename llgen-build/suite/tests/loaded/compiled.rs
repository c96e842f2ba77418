//! The generated parsers that the differential test runs. Their actions and typed trees, which
//! loaded tables do not have, are held against their lossless trees here.

use llgen_runtime::__private::child_places;
use llgen_runtime::tree::{Element, Step, Tree};
use llgen_runtime::{Grammar, Lexeme, Span};
use llgen_suite::model::Model;
use llgen_suite::random::Random;
use llgen_suite::transcript::{Events, Transcript};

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

/// The rule and the span of each node.
#[derive(Default)]
struct Nodes(Vec<(usize, std::ops::Range<usize>)>);

impl Nodes {
    /// Those that have text, in one order.
    fn sorted(mut self) -> Vec<(usize, std::ops::Range<usize>)> {
        self.0.retain(|node| !node.1.is_empty());
        self.0.sort_by_key(|node| (node.0, node.1.start, node.1.end));
        self.0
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
    ($name:ident, $seed:literal, $with_stack:expr, $actions:item $(, $rule:literal $visit:ident $kind:ty)*) => {{
        llgen_runtime::include_parser!($name);
        #[allow(unused_imports)]
        use $name::{Actions, Lexeme, ast};

        $actions

        impl<'i> ast::visit::Visit<'i> for Nodes {
            $(fn $visit(&mut self, node: &'i $kind) {
                self.0.push(($rule, node.span().range()));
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
            if tree.errors().is_empty() {
                let mut events = Events::default();
                parser.parse(text, &mut events);
                let has_hoisted = events.0.contains(&llgen_suite::transcript::Line::Hoist);
                let expected = Log::of(model, &tree, |production| production as usize);
                assert_eq!(whole.evened(has_hoisted), expected.evened(has_hoisted), "{}", context());
            }

            let (mut nodes, mut lossless) = (Nodes::default(), Nodes::default());
            ast::visit::Visit::visit_r0(&mut nodes, &typed.root);
            lossless.0.extend(tree.root().walk().filter_map(|step| match step {
                Step::Enter(node) => Some((node.rule() as usize, node.span().range())),
                _ => None,
            }));
            assert_eq!((nodes.sorted(), typed.errors.len()), (lossless.sorted(), tree.errors().len()), "{}", context());
            // If two sentences had one typed tree, it would have lost something.
            thread_local!(static TEXTS: std::cell::RefCell<std::collections::HashMap<String, String>> = Default::default());
            if typed.errors.is_empty() {
                let first = TEXTS.with_borrow_mut(|texts| texts.entry(format!("{:?}", typed.root)).or_insert(text.into()).clone());
                assert_eq!(first, text, "{}", context());
            }
        }

        let spec = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".toml"));
        compiled!($name, spec, Some(Model::compiled(&mut Random($seed))), $with_stack, check)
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
