//! Does no job. The figures of the others are over its own.
#![no_std]
#![no_main]

size::job! {
    size::jobs::measure(b"", |input, answer| answer.add_text(input))
}
