//! Finds where a head ends, and then parses it.
#![no_std]
#![no_main]

use size::jobs::{http, input, measure};

size::job! {
    measure(input::HTTP, |received, answer| {
        if let Ok(Some(length)) = http::Parser::new().prefix(received)
            && let Some(head) = received.get(..length)
            && http::evaluate(head, answer).is_ok()
        {
            answer.add(&[length as u32]);
        }
    })
}
