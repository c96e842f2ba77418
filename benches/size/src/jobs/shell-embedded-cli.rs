//! Runs commands that come a byte at a time. The echo goes nowhere.
#![no_std]
#![no_main]

use core::convert::Infallible;
use core::hint::black_box;
use embedded_cli::Command;
use embedded_cli::cli::CliBuilder;
use size::jobs::{input, measure};

#[derive(Command)]
enum Console<'a> {
    Vent {
        opening: u8,
    },
    Water {
        zone: u8,
        #[arg(long)]
        mist: bool,
        #[arg(long)]
        time: Option<u16>,
    },
    Label {
        zone: u8,
        plant: &'a str,
    },
    Report,
}

struct Nowhere;

impl embedded_io_06::ErrorType for Nowhere {
    type Error = Infallible;
}

impl embedded_io_06::Write for Nowhere {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Ok(black_box(bytes).len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

size::job! {
    may_panic,
    let Ok(mut cli) = CliBuilder::default().writer(Nowhere).command_buffer([0; 32]).history_buffer([0; 0]).build();
    measure(input::SHELL, |bytes, answer| {
        let mut processor = Console::processor(|_, command| {
            match command {
                Console::Vent { opening: opening @ 0..=100 } => answer.add(&[1, opening.into()]),
                Console::Water { zone: zone @ 1..=8, mist, time } => {
                    answer.add(&[2, zone.into(), mist.into(), time.unwrap_or(60).into()]);
                }
                Console::Label { zone: zone @ 1..=8, plant } => {
                    answer.add(&[3, zone.into()]);
                    answer.add_text(plant.as_bytes());
                }
                Console::Report => answer.add(&[4]),
                _ => {}
            }
            Ok(())
        });
        for &byte in bytes {
            _ = cli.process_byte::<Console, _>(byte, &mut processor);
        }
    })
}
