//! Remembers decisions, so that one that comes again needs no probe.
//!
//! What a probe finds depends only on where it starts, the tokens that it reads, and the frames of
//! the real stack that it looks at. So all decisions form one tree. Each node asks for the next
//! token, the token after some brackets, or the next frame; or it has the probe's own answer.

use super::brackets::pass_brackets;
use super::table::Table;
use crate::engine::probe::base::Base;
use crate::engine::question::{Answer, Next, Question, Style};
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::HAS_ROOM;
use crate::tables::code::Item;
use crate::tables::program::Program;
use crate::tables::token::Kind;

/// Longer decisions seldom come again.
pub const MOST_TOKENS: usize = 24;
const MOST_FRAMES: usize = 64;
/// With more nodes than this, the memo begins anew.
const MOST_NODES: usize = if HAS_ROOM { 1 << 17 } else { 1 << 7 };

/// A decision: the machine's canonical item, the question, and how the probe reads. Items share a
/// canonical one only if their callees have like alternatives, in the same order.
pub type Key = (Item, Question, Style);

/// Those that lead on have the number of the node.
#[derive(Clone, Copy)]
enum Node {
    Frame(u32),
    Token(u32),
    Brackets(u32),
    Unsure,
    Answer(u32),
}

impl Node {
    fn encode(self) -> u32 {
        match self {
            Self::Frame(number) => number << 3 | 1,
            Self::Token(number) => number << 3 | 2,
            Self::Brackets(number) => number << 3 | 3,
            Self::Unsure => 4,
            Self::Answer(choice) => choice << 3 | 5,
        }
    }

    #[inline(always)]
    fn decode(value: u32) -> Self {
        match (value >> 3, value & 7) {
            (number, 1) => Self::Frame(number),
            (number, 2) => Self::Token(number),
            (number, 3) => Self::Brackets(number),
            (_, 4) => Self::Unsure,
            (choice, _) => Self::Answer(choice),
        }
    }
}

/// An edge of the tree, and how many frames have been asked for on the way to it.
#[derive(Clone, Copy)]
pub struct Path {
    from: u32,
    symbol: u32,
    frames: usize,
}

impl Path {
    #[inline(always)]
    pub fn new((item, question, style): Key) -> Self {
        let (token, is_reading) = match question {
            Question::Alternative(_, token) => (token, false),
            Question::Reading([keyword, _]) => (keyword, true),
        };
        let symbol = u32::from(token) << 2 | u32::from(is_reading) << 1 | style as u32;
        // Nodes are numbered from 0 up, and so the roots from the top down.
        Self { from: !(item.0 as u32), symbol, frames: 0 }
    }

    #[inline(always)]
    fn key(self) -> u64 {
        u64::from(self.from) << 32 | u64::from(self.symbol)
    }

    #[inline(always)]
    fn by_frame(self, from: u32, base: &Base<'_, impl Program>) -> Self {
        let symbol = base.item(self.frames).map_or(u32::MAX, |item| item.0 as u32);
        Self { from, symbol, frames: self.frames + 1 }
    }

    #[inline(always)]
    pub fn by_token(self, token: Kind) -> Self {
        Self { symbol: token.into(), ..self }
    }
}

#[derive(Debug, Default)]
pub struct Memo {
    edges: Table,
}

impl Memo {
    /// How the decision came out before, with `None` for unsure; and how many tokens that took.
    #[inline]
    pub fn recall<S: Source>(
        &self,
        key: Key,
        base: &Base<'_, impl Program>,
        source: &S,
    ) -> Option<(Option<Answer>, usize)> {
        let mut path = Path::new(key);
        let mut fork: Option<S::Fork> = None;
        let mut read = 1;
        let mut horizon = None;
        loop {
            let node = Node::decode(self.edges.get(path.key())?);
            let from = match node {
                Node::Answer(choice) => {
                    return Some((Some(Answer { choice: choice as usize, horizon }), read));
                }
                Node::Unsure => return Some((None, read)),
                Node::Frame(from) => {
                    path = path.by_frame(from, base);
                    continue;
                }
                Node::Token(from) | Node::Brackets(from) => from,
            };
            let ahead = fork.get_or_insert_with(|| source.fork());
            let last = ahead.peek(&mut Ignore)?.kind;
            ahead.bump();
            let skips = matches!(node, Node::Brackets(_));
            if skips {
                read += pass_brackets(base.program, ahead, last, 1)?;
            }
            if ahead.needs_expectation() {
                return None;
            }
            let token = ahead.peek(&mut Ignore)?;
            horizon = (skips || horizon.is_some()).then_some(token.start);
            path = Path { from, ..path }.by_token(token.kind);
            read += 1;
        }
    }

    /// Notes what a probe did after `path`, and the frames of `base` that it has looked at by then.
    /// Gives the path for its next token.
    pub fn record(
        &mut self,
        mut path: Path,
        base: &Base<'_, impl Program>,
        next: Next,
    ) -> Option<Path> {
        if self.edges.len() > MOST_NODES {
            self.edges = Table::default();
            return None;
        }
        let frames = Some(base.seen()).filter(|&frames| frames <= MOST_FRAMES)?;
        loop {
            let number = self.edges.len() as u32;
            let new = match next {
                _ if path.frames < frames => Node::Frame(number),
                Next::Token => Node::Token(number),
                Next::Brackets => Node::Brackets(number),
                Next::Unsure => Node::Unsure,
                Next::Answer(choice) => Node::Answer(choice as u32),
            };
            let node = self.edges.get(path.key()).map(Node::decode).unwrap_or_else(|| {
                self.edges.insert(path.key(), new.encode());
                new
            });
            debug_assert_eq!(
                node.encode() & 7,
                new.encode() & 7,
                "a probe does the same each time"
            );
            match node {
                Node::Frame(from) => path = path.by_frame(from, base),
                Node::Token(from) | Node::Brackets(from) => return Some(Path { from, ..path }),
                Node::Unsure | Node::Answer(_) => return None,
            }
        }
    }
}
