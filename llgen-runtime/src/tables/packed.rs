//! Lets generated code write a table with long runs of equal cells in short.

/// Each of `values`, as many times over as `counts` says. The compiler runs this, so that the program
/// has the whole table: `repeat_each(&[0, 7], &[3, 2])` is `[0, 0, 0, 7, 7]`.
pub const fn repeat_each<T: Copy, const N: usize>(values: &[T], counts: &[usize]) -> [T; N] {
    let mut cells = [values[0]; N];
    let mut index = 0;
    let mut run = 0;
    while index < N {
        let value = values[run];
        let end = index + counts[run];
        while index < end {
            cells[index] = value;
            index += 1;
        }
        run += 1;
    }
    cells
}
