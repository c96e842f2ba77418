//! Parses a head that is known to be whole.
#![no_std]
#![no_main]

use size::jobs::{http, input, measure};

size::job! {
    measure(input::HTTP, |head, answer| {
        if http::evaluate(head, answer).is_ok() {
            answer.add(&[head.len() as u32]);
        }
    })
}
