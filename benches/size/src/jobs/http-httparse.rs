//! Parses a head and finds its end, with room for twelve headers.
#![no_std]
#![no_main]

use httparse::{EMPTY_HEADER, Request, Status};
use size::jobs::{input, measure};

size::job! {
    may_panic,
    measure(input::HTTP, |received, answer| {
        let mut headers = [EMPTY_HEADER; 12];
        let mut request = Request::new(&mut headers);
        let Ok(Status::Complete(length)) = request.parse(received) else { return };
        answer.add_text(request.method.unwrap_or_default().as_bytes());
        answer.add_text(request.path.unwrap_or_default().as_bytes());
        answer.add(&[request.version.unwrap_or_default().into()]);
        for header in request.headers.iter() {
            answer.add_text(header.name.as_bytes());
            answer.add_text(header.value);
        }
        answer.add(&[length as u32]);
    })
}
