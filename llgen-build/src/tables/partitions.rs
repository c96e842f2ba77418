//! Ways to give each terminal a small number. `llgen-runtime`'s `tables/moves.rs` explains them.

use crate::graph::Interner;
use crate::set::Set;
use llgen_runtime::__private::{self as rt, PAGE};

/// They are cut into pages once they would have more cells than this.
const MOST_UNPAGED: usize = 1 << 17;

/// The tokens that have each number but 0.
pub type Partition = Vec<(Set, u16)>;

pub struct Partitions {
    /// Where each one starts.
    pub starts: Vec<usize>,
    pub is_paged: bool,
    pub pages: Vec<u32>,
    pub numbers: Vec<u16>,
}

impl Partitions {
    pub fn new(partitions: &[Partition], terminals: usize) -> Self {
        if partitions.len() * terminals > MOST_UNPAGED {
            return Self::paged(partitions, terminals.div_ceil(PAGE));
        }
        let mut numbers = vec![0; partitions.len() * terminals];
        for (partition, row) in partitions.iter().zip(numbers.chunks_mut(terminals)) {
            for (tokens, number) in partition {
                tokens.iter().for_each(|token| row[token] = *number);
            }
        }
        let starts = (0..partitions.len()).map(|index| index * terminals).collect();
        Self { starts, is_paged: false, pages: Vec::new(), numbers }
    }

    /// With `count` pages in each.
    fn paged(partitions: &[Partition], count: usize) -> Self {
        let mut contents = Interner::default();
        contents.number(Vec::new());
        let mut pages = vec![0; partitions.len() * count];
        for (partition, row) in partitions.iter().zip(pages.chunks_mut(count)) {
            let mut words = vec![Vec::new(); count];
            for (tokens, number) in partition {
                tokens.words().for_each(|(page, word)| words[page].push((word, *number)));
            }
            for (start, page) in row.iter_mut().zip(words).filter(|(_, page)| !page.is_empty()) {
                *start = (contents.number(page) * PAGE) as u32;
            }
        }
        let number = |page: &[(u64, u16)], bit| {
            page.iter().find(|(word, _)| word >> bit & 1 != 0).map_or(0, |found| found.1)
        };
        let numbers = contents
            .values
            .iter()
            .flat_map(|page| (0..PAGE).map(|bit| number(page, bit)))
            .collect();
        let starts = (0..partitions.len()).map(|index| index * count).collect();
        Self { starts, is_paged: true, pages, numbers }
    }

    pub fn lend(&self) -> rt::Partitions<'_, u32> {
        rt::Partitions { is_paged: self.is_paged, pages: &self.pages, numbers: &self.numbers }
    }
}
