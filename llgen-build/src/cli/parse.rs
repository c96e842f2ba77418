//! Parses one file with loaded tables.

use super::{Built, Loaded, Slot};
use crate::encoding;
use crate::report::parsed::{Fault, Parsed, Piece};
use llgen_runtime::recovery::{FirstFollow, Follow, Hartmann, Repair, Resync, Stop};
use llgen_runtime::tree::{LeafKind, Step};
use llgen_runtime::{Error, Parser, Position, Text};

pub struct Options<'a> {
    pub start: usize,
    pub recovery: &'a str,
    pub stack: usize,
    pub wants_tree: bool,
}

fn fault<T: Text + ?Sized>(error: &Error<Loaded<'_, T>>, offset: usize) -> Fault {
    Fault {
        span: error.span().start + offset..error.span().end + offset,
        position: error.position().unwrap_or(Position { line: 1, column: 1 }),
        found: error.found().map(Into::into),
        expected: error.expected().iter().map(Into::into).collect(),
        message: error.message().to_string(),
        fix: error.fix().map(|fix| {
            (
                fix.span().start + offset..fix.span().end + offset,
                fix.tokens().map(|token| token.0.into()).collect(),
            )
        }),
    }
}

/// `offset` is where `input` begins in its file.
fn run<T: Text + AsRef<T> + ?Sized>(
    grammar: Loaded<'_, T>,
    input: &T,
    offset: usize,
    options: &Options<'_>,
    parsed: &mut Parsed,
) {
    let parser = Parser::<_, Stop, _>::from_parts(grammar, vec![Slot::EMPTY; options.stack]);
    macro_rules! with {
        ($mode:ty) => {{
            let mut parser = parser.with_recovery::<$mode>();
            if !options.wants_tree {
                parser.check(input, |error| parsed.faults.push(fault(error, offset)));
                return;
            }
            parser.tree(input)
        }};
    }
    let tree = match options.recovery {
        "none" => with!(Stop),
        "follow" => with!(Follow),
        "hartmann" => with!(Hartmann),
        "repair" => with!(Repair),
        "sync" => with!(Resync),
        _ => with!(FirstFollow),
    };
    parsed.faults.extend(tree.errors().iter().map(|error| fault(error, offset)));
    let place = |span: llgen_runtime::Span| span.start + offset..span.end + offset;
    parsed.pieces.extend(tree.root().walk().map(|step| match step {
        Step::Enter(node) => Piece::Enter {
            rule: node.rule(),
            production: node.production(),
            span: place(node.span()),
        },
        Step::Exit(_) => Piece::Exit,
        Step::Leaf(leaf) => {
            let (is_missing, is_dropped) =
                (leaf.kind() == LeafKind::Missing, leaf.kind() == LeafKind::Dropped);
            Piece::Leaf {
                token: leaf.token().map(Into::into),
                span: place(leaf.span()),
                is_missing,
                is_dropped,
            }
        }
    }));
}

pub fn parse(built: &Built, bytes: Vec<u8>, options: &Options<'_>) -> Parsed {
    let mut parsed = Parsed::default();
    if built.checked.grammar.settings.is_bytes {
        built.load(options.start, true, |grammar| {
            run::<[u8]>(grammar, &bytes, 0, options, &mut parsed)
        });
    } else {
        match encoding::decode(&bytes) {
            Ok(text) => {
                let rest = text.strip_prefix(encoding::BYTE_ORDER_MARK).unwrap_or(text);
                built.load(options.start, true, |grammar| {
                    run(grammar, rest, text.len() - rest.len(), options, &mut parsed)
                });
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
