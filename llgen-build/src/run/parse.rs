//! Parses one file with loaded tables.

use super::loaded::{Built, Loaded, Slot};
use crate::diagnostic::Span;
use crate::encoding;
use crate::report::parsed::{Fault, Parsed, Piece};
use crate::spec::Recovery;
use llgen_runtime::__private::{Cause, Program, Room, Storage};
use llgen_runtime::recovery::{FirstFollow, Follow, Hartmann, Repair, Resync, Stop};
use llgen_runtime::tree::{LeafKind, Step};
use llgen_runtime::{Error, Growing, Parser, Position, Text};

pub struct Options {
    pub start: usize,
    pub recovery: Recovery,
    /// `None` for one that grows.
    pub stack: Option<usize>,
    pub wants_tree: bool,
}

impl Options {
    /// For a tree from the first start rule.
    pub fn tree(recovery: Recovery) -> Self {
        Self { start: 0, recovery, stack: None, wants_tree: true }
    }
}

/// Either kind of stack as one type, so that the engine is compiled once for both.
enum Stack {
    Fixed(Vec<Slot>),
    Growing(Growing<Slot>),
}

impl Storage<Slot> for Stack {
    const GROWS: bool = true;

    fn begin(&mut self, program: impl Program, length: usize) {
        if let Self::Growing(stack) = self {
            stack.begin(program, length);
        }
    }

    fn room(&mut self) -> Room<'_, Slot> {
        match self {
            Self::Fixed(slots) => slots.room(),
            Self::Growing(stack) => stack.room(),
        }
    }

    fn grow(&mut self, cause: Cause) -> bool {
        if let Self::Growing(stack) = self { stack.grow(cause) } else { false }
    }
}

fn fault<T: Text + ?Sized>(error: &Error<Loaded<'_, T>>) -> Fault {
    Fault {
        span: error.span().range(),
        position: error.position().unwrap_or(Position { line: 1, column: 1 }),
        found: error.found().map(Into::into),
        expected: error.expected().iter().map(Into::into).collect(),
        message: error.message().to_string(),
        fix: error
            .fix()
            .map(|fix| (fix.span().range(), fix.tokens().map(|token| token.0.into()).collect())),
    }
}

fn run<T: Text + AsRef<T> + ?Sized>(
    grammar: Loaded<'_, T>,
    input: &T,
    options: &Options,
    parsed: &mut Parsed,
) {
    let stack = options.stack.map_or_else(
        || Stack::Growing(Growing::new(true)),
        |slots| Stack::Fixed(vec![Slot::EMPTY; slots]),
    );
    let parser = Parser::<_, Stop, _>::from_parts(grammar, stack);
    macro_rules! with {
        ($mode:ty) => {{
            let mut parser = parser.with_recovery::<$mode>();
            if !options.wants_tree {
                parser.check(input, |error| parsed.faults.push(fault(error)));
                return;
            }
            parser.tree(input)
        }};
    }
    let tree = match options.recovery {
        Recovery::None => with!(Stop),
        Recovery::Follow => with!(Follow),
        Recovery::Hartmann => with!(Hartmann),
        Recovery::Repair => with!(Repair),
        Recovery::Sync => with!(Resync),
        Recovery::FirstFollow => with!(FirstFollow),
    };
    parsed.faults.extend(tree.errors().iter().map(fault));
    let skipped = tree.leaves().filter(|leaf| leaf.kind() == LeafKind::Skipped);
    parsed
        .skips
        .extend(skipped.filter_map(|leaf| Some((leaf.token()?.into(), leaf.span().range()))));
    parsed.pieces.extend(tree.root().walk().map(|step| match step {
        Step::Enter(node) => Piece::Enter {
            rule: node.rule(),
            production: node.production(),
            span: node.span().range(),
        },
        Step::Exit(_) => Piece::Exit,
        Step::Leaf(leaf) => {
            let (is_missing, is_dropped) =
                (leaf.kind() == LeafKind::Missing, leaf.kind() == LeafKind::Dropped);
            Piece::Leaf {
                token: leaf.token().map(Into::into),
                span: leaf.span().range(),
                is_missing,
                is_dropped,
            }
        }
    }));
}

pub fn parse(built: &Built, bytes: Vec<u8>, options: &Options) -> Parsed {
    let mut parsed = Parsed::default();
    if built.checked.grammar.settings.is_bytes {
        built.load(options.start, true, |grammar| {
            run::<[u8]>(grammar, &bytes, options, &mut parsed)
        });
    } else {
        match encoding::decode(&bytes) {
            Ok(text) => {
                built.load(options.start, true, |grammar| run(grammar, text, options, &mut parsed));
            }
            Err((offset, message)) => {
                let position = Position::of(&String::from_utf8_lossy(&bytes[..offset]), offset);
                parsed.faults.push(Fault {
                    span: offset..offset + 1,
                    position,
                    found: None,
                    expected: Vec::new(),
                    message,
                    fix: None,
                });
            }
        }
    }
    Parsed { input: bytes, ..parsed }
}

/// The unfinished word at the end of `before`, and the tokens that can stand there.
pub fn complete(built: &Built, before: &str) -> (Span, Vec<usize>) {
    // Completion counts no columns, so bytes serve for either kind of text.
    built.load::<[u8], _>(0, true, |grammar| {
        let completion =
            Parser::<_, Stop, _>::from_parts(grammar, Stack::Growing(Growing::new(true)))
                .complete(before.as_bytes());
        (completion.span.range(), completion.tokens.iter().map(Into::into).collect())
    })
}
