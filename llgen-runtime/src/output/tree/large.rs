//! An index of the large nodes, which keeps each move short.
//!
//! Entries lead to the next sibling and to the first child. Within a small node, following those
//! finds a parent or a first entry in a few steps. In a list of a million items it would not, so
//! the few nodes that span many entries are noted as they are closed.

use alloc::vec::Vec;

/// A node with this many entries below it is large.
pub const LARGE: usize = 256;

/// The entries below the node at `index` are those from `first` up to it.
#[derive(Clone, Copy)]
struct Extent {
    first: u32,
    index: u32,
}

/// The entries under `below`, down to the next stretch, are directly in the large node `owner`.
#[derive(Clone, Copy)]
struct Stretch {
    below: u32,
    owner: u32,
}

#[derive(Default)]
pub struct LargeNodes {
    /// In post-order.
    extents: Vec<Extent>,
    /// From the last entry to the first.
    stretches: Vec<Stretch>,
}

impl LargeNodes {
    #[cold]
    pub fn add(&mut self, first: u32, index: usize) {
        self.extents.push(Extent { first, index: index as u32 });
    }

    /// The entry at `index` has been taken out, and the later ones have moved up.
    pub fn remove(&mut self, index: usize) {
        self.extents.retain(|extent| extent.index as usize != index);
        for later in self.extents.iter_mut().filter(|extent| extent.first as usize > index) {
            later.first -= 1;
            later.index -= 1;
        }
    }

    /// Works out the stretches, once all nodes are there.
    pub fn finish(&mut self) {
        let mut around: Vec<Extent> = Vec::new();
        let before_all = Extent { first: 0, index: 0 };
        for &extent in self.extents.iter().rev().chain([&before_all]) {
            while let Some(left) = around.pop_if(|outer| outer.first > extent.index) {
                let owner = around.last().map_or(0, |outer| outer.index);
                self.stretches.push(Stretch { below: left.first, owner });
            }
            if extent.index != 0 {
                self.stretches.push(Stretch { below: extent.index, owner: extent.index });
                around.push(extent);
            }
        }
    }

    /// The innermost large node above the entry at `index`. There must be one.
    pub fn around(&self, index: usize) -> usize {
        let after = self.stretches.partition_point(|stretch| stretch.below as usize > index);
        self.stretches[after - 1].owner as usize
    }

    /// The first entry below the large node at `index`.
    pub fn first_entry(&self, index: usize) -> usize {
        let found = self.extents.partition_point(|extent| (extent.index as usize) < index);
        self.extents[found].first as usize
    }
}
