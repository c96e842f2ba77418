//! Prints a tree as an outline.

use super::Tree;
use super::node::{Leaf, LeafKind, Node, Step};
use crate::grammar::traits::Grammar;
use core::fmt::{self, Debug, Display, Formatter};

/// Deeper lines give their depth as a number, so that the outline of a long list stays linear.
const MOST_INDENTED: usize = 40;

impl<G: Grammar> Debug for Node<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.production() {
            Some(production) => write!(f, "{production:?} {:?}", self.span().range()),
            None => write!(f, "Missing {:?} {:?}", self.rule(), self.span().range()),
        }
    }
}

impl<G: Grammar> Debug for Leaf<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.kind() != LeafKind::Matched {
            write!(f, "{:?} ", self.kind())?;
        }
        if let Some(token) = self.token() {
            write!(f, "{token:?} ")?;
        }
        write!(f, "{:?} {:?}", self.span().range(), self.text())
    }
}

impl<G: Grammar> Display for Tree<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for step in self.root().walk() {
            let line: &dyn Debug = match &step {
                Step::Enter(node) => node,
                Step::Leaf(leaf) => leaf,
                Step::Exit(_) => {
                    depth -= 1;
                    continue;
                }
            };
            match depth {
                0..=MOST_INDENTED => writeln!(f, "{:1$}{line:?}", "", depth * 2)?,
                _ => writeln!(f, "[{depth}] {line:?}")?,
            }
            depth += usize::from(matches!(step, Step::Enter(_)));
        }
        Ok(())
    }
}

impl<G: Grammar> Debug for Tree<'_, G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
