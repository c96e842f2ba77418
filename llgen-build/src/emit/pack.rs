//! Packs tables into short text. `llgen-runtime`'s `generated/packed.rs` explains the encoding.

use llgen_runtime::__private::packed::{COPY, DIGITS, LAST_DIGITS, REPEAT};

/// A longer table is listed as numbers, since the compiler limits the steps of a constant.
const MOST_PACKED: usize = 70_000;
const LINE: usize = 100;
/// How many earlier places are tried for a copy.
const TRIES: usize = 4;

fn push_number(text: &mut Vec<u8>, value: usize) {
    let (start, base, mut rest) = (text.len(), DIGITS.len() - LAST_DIGITS, value / LAST_DIGITS);
    text.push(DIGITS[value % LAST_DIGITS]);
    while rest > 0 {
        text.push(DIGITS[LAST_DIGITS + (rest - 1) % base]);
        rest = (rest - 1) / base;
    }
    text[start..].reverse();
}

/// Finds earlier places at which the same three cells may be.
struct History<'a> {
    cells: &'a [u32],
    /// By hash, then by place: the place before with that hash, plus one.
    latest: Vec<usize>,
    earlier: Vec<usize>,
}

impl History<'_> {
    fn note(&mut self, at: usize) {
        if let [a, b, c, ..] = self.cells[at..] {
            let hash = ((a as u64 * 31 + b as u64) * 31 + c as u64) as usize % self.latest.len();
            self.earlier[at] = std::mem::replace(&mut self.latest[hash], at + 1);
        }
    }

    /// The distance and the length of the longest copy that can stand at `at`.
    fn longest(&self, at: usize) -> (usize, usize) {
        let (cells, mut best, mut from, mut tries) = (self.cells, (1, 0), at, 0);
        while from != 0 && tries <= TRIES {
            let (distance, mut length) = (at + 1 - from, 0);
            while at + length < cells.len() && cells[at + length] == cells[at + length - distance] {
                length += 1;
            }
            // Repeating the last cell takes no distance, so another copy must be longer.
            if length > best.1 + usize::from(best.0 == 1 && distance > 1) {
                best = (distance, length);
            }
            (from, tries) = (self.earlier[if tries == 0 { at } else { from - 1 }], tries + 1);
        }
        best
    }
}

fn pack(cells: &[u32]) -> String {
    let count = cells.len();
    let mut history = History { cells, latest: vec![0; count + 1], earlier: vec![0; count] };
    let (mut text, mut at, mut line_start) = (Vec::new(), 0, 0);
    while at < count {
        if text.len() - line_start >= LINE {
            text.push(b'\n');
            line_start = text.len();
        }
        history.note(at);
        let (distance, mut length) = history.longest(at);
        if length < 3 + usize::from(distance > 1) {
            push_number(&mut text, cells[at] as usize);
            length = 1;
        } else {
            text.push(if distance == 1 { REPEAT } else { COPY });
            if distance > 1 {
                push_number(&mut text, distance);
            }
            push_number(&mut text, length);
        }
        (at + 1..at + length.min(16)).for_each(|place| history.note(place));
        at += length;
    }
    text.into_iter().map(char::from).collect()
}

/// What `table!` takes after the type of the cells.
pub fn contents(cells: &[u32]) -> String {
    if cells.len() <= MOST_PACKED {
        return format!("{} \"{}\"", cells.len(), pack(cells));
    }
    let rows = cells.chunks(24).map(|row| super::text::joined(row, ",") + ",\n");
    format!("{} = [\n{}]", cells.len(), rows.collect::<String>())
}

/// An expression for a reference to `cells`, which take `width` bytes each.
pub fn table<T: Copy + Into<u32>>(width: usize, cells: &[T]) -> String {
    let cells: Vec<u32> = cells.iter().map(|&cell| cell.into()).collect();
    match cells[..] {
        [] => "&[]".into(),
        _ => format!("table!(u{} {})", width * 8, contents(&cells)),
    }
}

#[cfg(test)]
mod tests {
    use super::pack;
    use llgen_runtime::__private::Packed;

    #[test]
    fn packed_cells_come_back() {
        let mut state = 1u64;
        let mut below = |bound: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 24) % bound
        };
        for largest in [0, 1, 3, 63, 64, 1_791, 1_792, 0xFFFF, u32::MAX] {
            for _ in 0..50 {
                let mut cells = vec![largest];
                while cells.len() < 600 {
                    let distance = 1 + below(cells.len() as u64) as usize * below(2) as usize;
                    for _ in 0..below(2) * below(80) {
                        cells.push(cells[cells.len() - distance]);
                    }
                    cells.push(below(u64::from(largest) + 1) as u32);
                }
                let text = pack(&cells[..600]);
                assert!(!text.contains(['"', '\\']));
                assert_eq!(Packed::<u32>::unpack::<600>(&text), cells[..600]);
            }
        }
    }
}
