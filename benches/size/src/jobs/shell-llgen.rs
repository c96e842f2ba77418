//! Runs commands that come a byte at a time.
#![no_std]
#![no_main]

use core::convert::Infallible;
use core::hint::black_box;
use llgen_runtime::Quoted;
use size::jobs::{Answer, input, measure};

llgen_runtime::include_parser!(console);

type Stream = console::ActionStream<Answer, 32>;

impl console::Actions<'_> for Answer {
    type Error = Infallible;

    fn command_vent(&mut self, opening: u8) -> Result<(), Infallible> {
        self.add(&[1, opening.into()]);
        Ok(())
    }

    fn command_water(
        &mut self,
        zone: u8,
        mist: Option<console::Lexeme>,
        time: Option<u16>,
    ) -> Result<(), Infallible> {
        self.add(&[2, zone.into(), mist.is_some().into(), time.unwrap_or(60).into()]);
        Ok(())
    }

    fn command_label(&mut self, zone: u8, plant: Quoted) -> Result<(), Infallible> {
        self.add(&[3, zone.into()]);
        self.add_text(plant.as_str().unwrap_or_default().as_bytes());
        Ok(())
    }

    fn command_report(&mut self) -> Result<(), Infallible> {
        self.add(&[4]);
        Ok(())
    }
}

size::job! {
    static mut STREAM: Stream = Stream::new();
    measure(input::SHELL, |bytes, answer| {
        for &byte in bytes {
            STREAM.feed(&[byte], answer, |failure| _ = black_box(failure.span().start));
        }
    })
}
