//! Reads sentences a byte at a time, with the spec and the actions of the `gps` example.
#![no_std]
#![no_main]

use size::gps::reports::{Report, Reports, Stream};
use size::jobs::{Answer, input, measure};

fn add(report: Report, answer: &mut Answer) {
    let (time, place, detail, amount) = match report {
        Report::Fix { time, place, satellites, millimetres } => {
            (time, place, satellites, millimetres)
        }
        Report::Motion { time, valid, place, milliknots } => {
            (time, place, Some(valid.into()), milliknots)
        }
    };
    if let (Some(time), Some(place), Some(detail), Some(amount)) = (time, place, detail, amount) {
        answer.add(&[
            time,
            place.latitude as u32,
            place.longitude as u32,
            detail.into(),
            amount as u32,
        ]);
    }
}

size::job! {
    static mut STREAM: Stream = Stream::new();
    let mut reports = Reports::default();
    measure(input::NMEA, |bytes, answer| {
        for &byte in bytes {
            STREAM.feed(&[byte], &mut reports, |_| {});
            if let Some(report) = reports.latest.take() {
                add(report, answer);
            }
        }
    })
}
