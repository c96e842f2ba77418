//! Reads sentences a byte at a time, and rounds their floats to the units of the `gps` example.
#![no_std]
#![no_main]

use nmea0183::coords::{Latitude, Longitude};
use nmea0183::datetime::Time;
use nmea0183::{ParseResult, Parser};
use size::jobs::{Answer, input, measure};

fn round(number: f32) -> i32 {
    (number + 0.5f32.copysign(number)) as i32
}

/// The input has minutes to four places, which is all that an `f32` keeps for certain.
fn angle(degrees: u8, minutes: u8, seconds: f32, is_negative: bool) -> u32 {
    let minutes = i32::from(degrees) * 60 + i32::from(minutes);
    let steps = minutes * 100_000 + round(seconds * (10_000.0 / 60.0)) * 10;
    (if is_negative { -steps } else { steps }) as u32
}

fn add(
    time: &Time,
    north: &Latitude,
    east: &Longitude,
    detail: u8,
    amount: f32,
    answer: &mut Answer,
) {
    let minutes = u32::from(time.hours) * 60 + u32::from(time.minutes);
    answer.add(&[
        minutes * 60_000 + round(time.seconds * 1000.0) as u32,
        angle(north.degrees, north.minutes, north.seconds, north.is_south()),
        angle(east.degrees, east.minutes, east.seconds, east.is_west()),
        detail.into(),
        round(amount * 1000.0) as u32,
    ]);
}

size::job! {
    may_panic,
    let mut parser = Parser::new();
    measure(input::NMEA, |bytes, answer| {
        for &byte in bytes {
            match &parser.parse_from_byte(byte) {
                Some(Ok(ParseResult::GGA(Some(gga)))) => {
                    let metres = gga.altitude.as_ref().map_or(0.0, |altitude| altitude.meters);
                    add(&gga.time, &gga.latitude, &gga.longitude, gga.sat_in_use, metres, answer);
                }
                Some(Ok(ParseResult::RMC(Some(rmc)))) => {
                    let (valid, knots) = (rmc.mode.is_valid().into(), rmc.speed.as_knots());
                    add(&rmc.datetime.time, &rmc.latitude, &rmc.longitude, valid, knots, answer);
                }
                _ => {}
            }
        }
    })
}
