//! A hash table from one number to another, which `core` and `alloc` do not have.

use alloc::vec::Vec;

const FIRST_SLOTS: usize = 256;

/// A value of 0 marks a free slot, so none may be stored.
#[derive(Debug, Default)]
pub struct Table {
    /// A power of two of them, of which at most half are in use.
    slots: Vec<(u64, u32)>,
    count: usize,
}

impl Table {
    pub fn len(&self) -> usize {
        self.count
    }

    /// The slot that has `key`, or the free one for it.
    #[inline]
    fn find(&self, key: u64) -> usize {
        let mut index = ((key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize;
        loop {
            index &= self.slots.len().wrapping_sub(1);
            match self.slots.get(index) {
                Some(&(other, value)) if value != 0 && other != key => index += 1,
                _ => return index,
            }
        }
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<u32> {
        self.slots.get(self.find(key)).map(|slot| slot.1).filter(|&value| value != 0)
    }

    /// Returns whether `key` is new.
    #[inline]
    pub fn insert(&mut self, key: u64, value: u32) -> bool {
        debug_assert!(value != 0);
        if 2 * self.count >= self.slots.len() {
            self.grow();
        }
        let index = self.find(key);
        let is_new = core::mem::replace(&mut self.slots[index], (key, value)).1 == 0;
        self.count += usize::from(is_new);
        is_new
    }

    #[cold]
    fn grow(&mut self) {
        let length = (4 * self.slots.len()).max(FIRST_SLOTS);
        for slot in core::mem::replace(&mut self.slots, alloc::vec![(0, 0); length]) {
            if slot.1 != 0 {
                let index = self.find(slot.0);
                self.slots[index] = slot;
            }
        }
    }
}
