//! The hash table of keywords. `llgen-runtime`'s `tables/words.rs` explains it.

use crate::lexer::Dfa;
use llgen_runtime::__private::{self as rt, WORD, WordHash};

/// A first byte is left to the automaton if more words begin with it than this.
const MOST_WORDS_EACH: usize = 400;

pub struct Words {
    pub starts: Vec<u32>,
    pub slots: Vec<[u32; 4]>,
    pub hash: WordHash,
    pub name: usize,
}

fn is_word(byte: &u8) -> bool {
    WORD.iter().any(|(low, high)| (low..=high).contains(&byte))
}

/// Lists the words that are not plain names.
struct Lister<'a> {
    dfa: &'a Dfa,
    /// The state after a plain name.
    name: usize,
    alphabet: Vec<u8>,
    /// The classes that have a byte which is no part of a word.
    others: Vec<usize>,
}

impl Lister<'_> {
    /// Whether a word that ends in `state` might as well have been a plain name.
    fn ends_as_name(&self, state: usize) -> bool {
        let Dfa { rows, accepts, .. } = self.dfa;
        accepts[state] == accepts[self.name]
            && self.others.iter().all(|&class| rows[state][class] == rows[self.name][class])
    }

    /// The words that begin with `first`, and their states. `None` unless each one is a token or
    /// the start of one, and nearly all are plain names.
    fn words(&self, first: u8) -> Option<Vec<(Vec<u8>, usize)>> {
        let (mut work, mut found) = (vec![(vec![first], self.dfa.next(1, first))], Vec::new());
        for _ in 0..MOST_WORDS_EACH {
            work.retain(|&(_, state)| state != self.name);
            let Some((word, state)) = work.pop() else { return Some(found) };
            if self.dfa.rows[state].iter().all(|&next| next == 0) {
                return None;
            }
            for &byte in self.alphabet.iter().filter(|_| word.len() < 8) {
                let next = self.dfa.next(state, byte);
                work.extend((next != self.name).then(|| ([&word[..], &[byte]].concat(), next)));
            }
            if word.len() == 8 || !self.ends_as_name(state) {
                found.push((word, state));
            }
        }
        None
    }
}

/// Gives each key a slot of its own, if `hash` allows that. The fullest buckets choose first.
fn place(keys: &[(u64, u32)], hash: WordHash) -> Option<Vec<[u32; 4]>> {
    let mut buckets: Vec<_> = (0..1 << hash.bits).map(|bucket| (bucket, Vec::new())).collect();
    for &(key, step) in keys {
        let (bucket, slot) = hash.split(key);
        buckets[bucket].1.iter().all(|&(other, _)| other != slot).then_some(())?;
        buckets[bucket].1.push((slot, [key as u32, (key >> 32) as u32, step]));
    }
    buckets.sort_by_key(|(_, own)| std::cmp::Reverse(own.len()));
    let mut slots = vec![[0; 4]; buckets.len()];
    for (bucket, own) in buckets {
        let is_free = |shift: &usize| own.iter().all(|(slot, _)| slots[slot ^ shift][0] == 0);
        let shift = (0..slots.len()).find(is_free)?;
        own.iter().for_each(|(slot, cells)| slots[slot ^ shift][..3].copy_from_slice(cells));
        slots[bucket][3] = shift as u32;
    }
    Some(slots)
}

impl Words {
    /// `steps` are by state. `None` if the lexer has no token like a name.
    pub fn new(dfa: &Dfa, steps: &[u32], blank: u16) -> Option<Self> {
        let letters = || (0..=255).filter(is_word);
        let takes_all =
            |&state: &usize| state != 0 && letters().all(|byte| dfa.next(state, byte) == state);
        let name = Some(dfa.after(0, b"qz_9qz")).filter(takes_all)?;
        let class = |byte: u8| usize::from(dfa.classes[usize::from(byte)]);
        let folds = (b'a'..=b'z').all(|byte| class(byte) == class(byte.to_ascii_uppercase()));
        let mut others: Vec<_> = (0..=255).filter(|byte| !is_word(byte)).map(class).collect();
        others.sort_unstable();
        others.dedup();
        let alphabet = letters().filter(|byte| !folds || !byte.is_ascii_uppercase()).collect();
        let (lister, fold) = (Lister { dfa, name, alphabet, others }, u8::from(folds) * 0x20);
        let (mut starts, mut keys) = (vec![blank.into(); 256], Vec::new());
        for first in letters().filter(|byte| !byte.is_ascii_digit()) {
            let Some(words) = lister.words(first) else { continue };
            starts[usize::from(first)] = steps[dfa.next(1, first)];
            let key = |word: &[u8]| {
                word.iter().rev().fold(0, |key, byte| key << 8 | u64::from(byte | fold))
            };
            keys.extend(words.iter().map(|(word, state)| (key(word), steps[*state])));
        }
        keys.sort_unstable();
        keys.dedup();
        let (fold, bits) = (
            u64::from_le_bytes([fold; 8]),
            (keys.len() * 3 / 2).next_power_of_two().ilog2().max(1),
        );
        let mut factors =
            (1..=64u64).map(|seed| seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) | 1);
        factors.find_map(|factor| {
            let hash = WordHash { fold, factor, bits };
            Some(Self {
                starts: starts.clone(),
                slots: place(&keys, hash)?,
                hash,
                name: steps[name] as usize,
            })
        })
    }

    pub fn lend(&self) -> rt::Words<'_, u32> {
        rt::Words { starts: &self.starts, slots: &self.slots, hash: self.hash, name: self.name }
    }
}
