//! Three bytes pick a grammar, a recovery mode and a chunk size; the rest is input.
#![no_main]

#[allow(dead_code)]
#[path = "../../suite/src/record.rs"]
mod record;

use llgen_build::cli::{Built, Loaded, Slot};
use llgen_runtime::{Parser, Stream, Text, recovery::Recovery};
use record::{Record, leaves};
use std::sync::LazyLock;

/// Lua's input is bytes, and the others' is UTF-8.
static GRAMMARS: LazyLock<[Built; 5]> = LazyLock::new(|| {
    let specs = [
        include_str!("../../../benches/grammars/lua.toml"),
        include_str!("../../../benches/grammars/json.toml"),
        include_str!("../../suite/grammars/features.toml"),
        include_str!("../../suite/grammars/tokens.toml"),
        include_str!("../../suite/grammars/blocks.toml"),
    ];
    specs.map(|spec| Built::new(spec.as_bytes()).unwrap())
});

/// The events of a stream. Its buffer and its stack may be small, to reach their limits.
fn stream<T: Text + ?Sized, R: Recovery, const BUFFER: usize>(
    grammar: Loaded<'_, T>,
    bytes: &[u8],
    size: usize,
) -> Record {
    let (mut stream, mut record) =
        (Stream::<_, R, BUFFER, 60>::from_parts(grammar, 0), Record::default());
    bytes.chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut record));
    stream.finish(&mut record);
    assert_eq!(record.open, 0);
    record
}

fn run<T: Text + AsRef<T> + AsRef<[u8]> + ?Sized, R: Recovery>(
    grammar: Loaded<'_, T>,
    text: Option<&T>,
    bytes: &[u8],
    size: usize,
) {
    assert_eq!(stream::<T, R, 70>(grammar, bytes, size), stream::<T, R, 70>(grammar, bytes, 1));
    let Some(text) = text else { return };
    let (mut parser, mut whole) =
        (Parser::<_, R, _>::from_parts(grammar, [Slot::EMPTY; 60]), Record::default());
    let (is_valid, tree) = (parser.parse(text, &mut whole), parser.tree(text));
    assert_eq!(
        (leaves(&tree).as_slice(), tree.errors().is_empty(), parser.matches(text)),
        (bytes, is_valid, is_valid)
    );
    assert!(tree.errors().iter().all(|error| error.to_string().starts_with("line")));
    assert_eq!(whole, stream::<T, R, 60_000>(grammar, bytes, size));
    parser.complete(text);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let &[grammar, mode, size, ref bytes @ ..] = data else { return };
    let (grammar, size, mut index) = (usize::from(grammar % 5), usize::from(size) + 1, 0..);
    each_mode!(|Mode, _| {
        match grammar {
            _ if index.next() != Some(mode % 6) || bytes.len() > 2_000 => {}
            0 => GRAMMARS[0]
                .load(0, true, |grammar| run::<[u8], Mode>(grammar, Some(bytes), bytes, size)),
            _ => GRAMMARS[grammar].load(0, true, |grammar| {
                run::<str, Mode>(grammar, str::from_utf8(bytes).ok(), bytes, size)
            }),
        }
    });
});
