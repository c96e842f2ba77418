//! Compiled random grammars: recursive descent against tables, and actions and the typed tree
//! against the lossless one.

use llgen_runtime::tree::Step;
use llgen_suite::model::Model;
use llgen_suite::{random::Random, record::Record};

/// The names of the actions that have run.
#[derive(Default)]
struct Log(Vec<&'static str>);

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

macro_rules! random_grammar {
    ($name:ident, $seed:literal, $actions:item $(, $rule:literal $visit:ident $kind:ty)*) => {
        llgen_runtime::include_parser!($name);

        #[allow(unused)]
        const _: () = {
            use $name::{Actions, Lexeme, ast};
            $actions

            impl<'i> ast::visit::Visit<'i> for Nodes {
                $(fn $visit(&mut self, node: &'i $kind) {
                    self.0.push(($rule, node.span().range()));
                    ast::visit::$visit(self, node);
                })*
            }
        };

        #[test]
        fn $name() {
            let mut random = Random($seed);
            let model = Model::compiled(&mut random);
            let with_actions = model.rules_with_actions();
            let stack = || vec![$name::Slot::EMPTY; 10_000];
            let mut texts = std::collections::HashMap::new();
            for _ in 0..400 {
                let text = model.sample(&mut random);
                let (mut descent, mut tables, mut stream) =
                    (Record::default(), Record::default(), $name::Stream::<600, 10_000>::new());
                let mut parser = $name::Parser::new().with_stack(stack());
                let is_valid = parser.parse(&text, &mut descent);
                stream.feed(text.as_bytes(), &mut tables);
                stream.finish(&mut tables);
                assert_eq!(descent, tables, "{text:?} in {}", model.toml());

                let (mut whole, mut streamed, mut stream) = (
                    Log::default(),
                    Log::default(),
                    $name::ActionStream::<Log, 600, 10_000>::new(),
                );
                let chunks = text.as_bytes().chunks(*random.pick(&[1, 100]));
                chunks.for_each(|chunk| _ = stream.feed(chunk, &mut streamed, drop));
                let verdicts = [
                    parser.evaluate(&text, &mut whole).is_ok(),
                    stream.finish(&mut streamed, drop).is_some(),
                ];
                assert_eq!(
                    (verdicts, &whole.0),
                    ([is_valid; 2], &streamed.0),
                    "{text:?} in {}",
                    model.toml()
                );
                let tree = parser.tree(&text);
                let (typed, mut nodes) = (parser.ast(&text), Nodes::default());
                $name::ast::visit::Visit::visit_r0(&mut nodes, &typed.root);
                let lossless = tree.root().walk().filter_map(|step| match step {
                    Step::Enter(node) => Some((node.rule() as usize, node.span().range())),
                    _ => None,
                });
                assert_eq!(
                    (nodes.sorted(), typed.errors.len()),
                    (Nodes(lossless.collect()).sorted(), tree.errors().len()),
                    "{text:?} in {}",
                    model.toml()
                );
                // If two sentences had one typed tree, it would have lost something.
                if is_valid {
                    let first = texts.entry(format!("{:?}", typed.root)).or_insert(text.clone());
                    assert_eq!(*first, text, "{}", model.toml());
                }
                let exits = tree.root().walk().filter_map(|step| match step {
                    Step::Exit(node) if with_actions.contains(&(node.rule() as usize)) => {
                        node.production()
                    }
                    _ => None,
                });
                let mut expected: Vec<_> =
                    exits.map(|production| format!("{production:?}")).collect();
                let mut names: Vec<_> =
                    whole.0.iter().map(|name| name.replace('_', "").to_uppercase()).collect();
                // An empty rule before left recursion is known only after what it stands before.
                if descent.events.iter().any(|event| event == "Hoist") {
                    [&mut expected, &mut names].into_iter().for_each(|list| list.sort());
                }
                assert!(!is_valid || expected == names, "{text:?} in {}", model.toml());
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/random.rs"));
