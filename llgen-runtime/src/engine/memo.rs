//! Remembers decisions, so that one that comes again needs no probe.
//!
//! What a probe decides depends only on where it starts, the tokens that it reads, and the frames
//! of the real stack that it looks at. So all decisions form one tree. Each node asks for the next
//! token, the token after some brackets, or the next frame; or it has the answer. Its edges are kept in a hash table.

use super::cover::Base;
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::Cell;
use crate::tables::program::Program;

/// Longer decisions seldom come again.
pub const MOST_TOKENS: usize = 24;
const MOST_FRAMES: usize = 64;

/// What a node does. 0 is a free place, and `ANSWER + n` picks way `n`.
const FRAME: u32 = 1;
const TOKEN: u32 = 2;
const BRACKETS: u32 = 3;
const UNSURE: u32 = 4;
const ANSWER: u32 = 5;

/// What a probe does after a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Token,
    /// Goes to the token after the brackets that this one opens.
    Brackets,
    /// Finds that it takes more than skimming.
    Unsure,
    Answer(usize),
}

/// The node that it leaves, its symbol, and what the node that it leads to does. That node's number
/// is the edge's index.
pub type Edge = [u32; 3];

pub struct Memo<'a> {
    /// How many edges are in use. It begins anew when half are.
    pub count: &'a mut usize,
    /// A power of two of them.
    pub edges: &'a mut [Edge],
}

/// A place in the tree: the edge that is to be followed next, and how many frames have been asked for.
#[derive(Clone, Copy)]
pub struct Path {
    node: u32,
    symbol: u32,
    frames: usize,
}

impl Path {
    /// For the decision at `item` whose first token is read as `token`. Each `style` has its own tree.
    pub fn new(item: usize, token: usize, style: u32) -> Self {
        Self { node: !(item as u32), symbol: (token as u32) << 2 | style, frames: 0 }
    }

    fn with_frame(self, node: usize, base: &Base<'_, impl Program>) -> Self {
        let frame = base
            .frames
            .iter()
            .nth_back(self.frames)
            .map_or(u32::MAX, |slot| base.twin(slot.item.get()) as u32);
        Self { node: node as u32, symbol: frame, frames: self.frames + 1 }
    }

    pub fn with_token(self, token: u16) -> Self {
        Self { symbol: token.into(), ..self }
    }
}

/// The index of the edge of `path`, or of the free place for it.
#[inline]
fn find(edges: &[Edge], Path { node, symbol, .. }: Path) -> usize {
    let mut index =
        ((node.wrapping_mul(0x9E37_79B1) ^ symbol).wrapping_mul(0x85EB_CA6B) >> 10) as usize;
    loop {
        index &= edges.len().wrapping_sub(1);
        match edges.get(index) {
            Some(&[from, on, does]) if does != 0 && (from, on) != (node, symbol) => index += 1,
            _ => return index,
        }
    }
}

/// How the decision from `path` came out before, and how many tokens it read.
#[inline]
pub fn recall(
    edges: &[Edge],
    mut path: Path,
    base: &Base<'_, impl Program>,
    source: &impl Source,
) -> Option<(Next, usize)> {
    let (mut ahead, mut read) = (None, 1);
    loop {
        let node = find(edges, path);
        path = match edges.get(node)?[2] {
            FRAME => path.with_frame(node, base),
            does @ (TOKEN | BRACKETS) => {
                let ahead = ahead.get_or_insert_with(|| source.clone());
                let open = ahead.peek(&mut Ignore)?.kind.into();
                ahead.bump();
                if does == BRACKETS {
                    ahead.pass_brackets([open, base.program.tables().closer_of(open)?], 1)?;
                }
                (!ahead.needs_expectation()).then_some(())?;
                read += 1;
                Path { node: node as u32, ..path }.with_token(ahead.peek(&mut Ignore)?.kind)
            }
            UNSURE => return Some((Next::Unsure, read)),
            does => return Some((Next::Answer(does.checked_sub(ANSWER)? as usize), read)),
        };
    }
}

impl Memo<'_> {
    pub fn lend(&mut self) -> Memo<'_> {
        Memo { count: self.count, edges: self.edges }
    }

    /// Notes what a probe did after `path`, and the frames of `base` that it has looked at by then.
    /// Gives the path for its next token.
    pub fn record(
        &mut self,
        mut path: Path,
        base: &Base<'_, impl Program>,
        next: Next,
    ) -> Option<Path> {
        let frames = base.seen.get();
        if *self.count > self.edges.len() / 2 {
            self.edges.fill([0; 3]);
            *self.count = 0;
            return None;
        }
        (frames <= MOST_FRAMES).then_some(())?;
        loop {
            let does = match next {
                _ if path.frames < frames => FRAME,
                Next::Token => TOKEN,
                Next::Brackets => BRACKETS,
                Next::Unsure => UNSURE,
                Next::Answer(way) => ANSWER + way as u32,
            };
            let node = find(self.edges, path);
            let edge = self.edges.get_mut(node)?;
            *self.count += usize::from(edge[2] == 0);
            *edge = [path.node, path.symbol, does];
            if does != FRAME {
                return Some(Path { node: node as u32, ..path });
            }
            path = path.with_frame(node, base);
        }
    }
}
