//! Straight code for the likeliest way through the dense lexer from each first byte.

use super::fast::FastLexer;
use super::runs::Run;
use crate::known::Case;
use crate::tables::{Program, at};
use core::marker::PhantomData;

pub enum Progress {
    /// Its kind and its end.
    Token(u16, usize),
    /// The byte at this position takes this step.
    Step(usize, usize),
}

/// One state on the way.
#[derive(Clone, Copy)]
struct Hop {
    step: usize,
    token: u16,
    /// The index and the form of its run.
    run: Option<(usize, Run)>,
    ends_token: bool,
    /// The range of bytes that leads to the next hop, if there is one.
    onward: Option<(u8, u8)>,
}

const HOPS: usize = 6;

impl Hop {
    const fn new(lexer: &FastLexer<'_>, step: usize) -> (Self, usize) {
        let mut hop = Self { step, token: 0, run: None, ends_token: false, onward: None };
        let Some(start) = step.checked_sub(lexer.first_row as usize) else { return (hop, 0) };
        let row = lexer.rows.split_at(start).1;
        (hop.token, hop.ends_token) = (row[0], row[1] & FastLexer::ENDS_TOKEN != 0);
        if let Some(index) = ((row[1] & !FastLexer::ENDS_TOKEN) as usize).checked_sub(1) {
            hop.run = Some((index, lexer.runs[index]));
        }
        // The widest range of printable ASCII is taken for the likeliest.
        let (mut byte, mut widest, mut next) = (b' ', 0, 0);
        while byte < 0x7F {
            let (low, target) = (byte, row[2 + lexer.classes[byte as usize] as usize]);
            while byte < 0x7F && row[2 + lexer.classes[byte as usize] as usize] == target {
                byte += 1;
            }
            if target != 0 && target as usize != step && byte - low > widest {
                (widest, next, hop.onward) = (byte - low, target as usize, Some((low, byte - 1)));
            }
        }
        // Among keywords and names no way is likely, and the table's loop has fewer branches.
        if widest > 10 {
            (next, hop.onward) = (0, None);
        }
        (hop, next)
    }

    const fn all(lexer: &FastLexer<'_>, first: usize) -> [Self; HOPS] {
        let mut step = if first < lexer.starts.len() { lexer.starts[first] as usize } else { 0 };
        let (mut hops, mut count) = ([Self::new(lexer, 0).0; HOPS], 0);
        while count < HOPS && step != 0 {
            (hops[count], step) = Self::new(lexer, step);
            count += 1;
        }
        hops[HOPS - 1].onward = None;
        hops
    }
}

pub struct Spine<'a, P> {
    pub lexer: &'a FastLexer<'a>,
    pub bytes: &'a [u8],
    pub position: usize,
    pub program: PhantomData<P>,
}

struct Way<P, const FIRST: usize>(P);

impl<P: Program, const FIRST: usize> Way<P, FIRST> {
    const HOPS: [Hop; HOPS] = Hop::all(&P::KNOWN.lexer, FIRST);
}

impl<P: Program> Case for Spine<'_, P> {
    type Output = Progress;

    #[inline(always)]
    fn known<const FIRST: usize>(self) -> Option<Progress> {
        let Self { lexer, bytes, mut position, .. } = self;
        macro_rules! hops {
            ($($index:literal)*) => {$(
                let hop = const { Way::<P, FIRST>::HOPS[$index] };
                position += 1;
                if const { Way::<P, FIRST>::HOPS[$index].step < P::KNOWN.lexer.first_row as usize } {
                    return (hop.step != 0).then_some(Progress::Token(hop.step as u16, position));
                }
                if let Some((index, run)) = hop.run {
                    position = match run.pass_words(bytes, position) {
                        Ok(end) => end,
                        Err(position) => lexer.pass_listed(index, bytes, position),
                    };
                }
                let byte = *bytes.get(position)?;
                if hop.ends_token {
                    return Some(Progress::Token(hop.token, position));
                }
                if !hop.onward.is_some_and(|(low, high)| (low..=high).contains(&byte)) {
                    let row = hop.step - usize::from(lexer.first_row);
                    return match at(lexer.rows, row + 2 + usize::from(lexer.classes[usize::from(byte)])) {
                        0 => (hop.token != 0).then_some(Progress::Token(hop.token, position)),
                        step => Some(Progress::Step(step, position)),
                    };
                }
            )*};
        }
        hops!(0 1 2 3 4 5);
        None
    }
}
