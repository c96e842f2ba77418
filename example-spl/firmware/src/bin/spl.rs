//! Runs SPL from the UART, a byte at a time. Ctrl-D ends a program; a second one powers off.
#![no_std]
#![no_main]

use core::fmt::Write;
use example_spl::{Fault, Host, Interpreter, spl};
use llgen_runtime::Failure;
use llgen_runtime::recovery::Resync;
use spl_firmware::{Uart, power_off};

const END_OF_PROGRAM: u8 = 4;
const LONGEST_NAME: usize = 16;

struct Board {
    uart: Uart,
    /// Stands in for a sensor: it counts 1, 2, 3.
    reading: i64,
    variables: [Option<([u8; LONGEST_NAME], i64)>; 16],
}

fn padded(name: &str) -> [u8; LONGEST_NAME] {
    core::array::from_fn(|index| name.as_bytes().get(index).copied().unwrap_or(0))
}

impl Host for Board {
    fn read(&mut self) -> Option<i64> {
        self.reading += 1;
        Some(self.reading)
    }

    fn write(&mut self, value: i64) {
        let _ = writeln!(self.uart, "{value}");
    }

    fn load(&self, name: &str) -> Option<i64> {
        self.variables
            .iter()
            .flatten()
            .find(|variable| variable.0 == padded(name))
            .map(|variable| variable.1)
    }

    fn store(&mut self, name: &str, value: i64) -> Option<()> {
        let name = padded(name);
        *self.variables.iter_mut().find(|slot| slot.is_none_or(|variable| variable.0 == name))? =
            Some((name, value));
        Some(())
    }
}

/// A token longer than the buffer is an error, so every name fits `Board::variables`.
type Stream = spl::ActionStream<
    Interpreter<Board>,
    LONGEST_NAME,
    { spl::STACK_DEPTH },
    { spl::VALUE_DEPTH },
    Resync,
>;

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut STREAM: Stream = Stream::new();
    let mut uart = Uart::open();
    let _ = uart.write_str("ready\n");
    let report = |failure: spl::Failure<Fault>| {
        let (mut uart, offset) = (uart, failure.span().start);
        let _ = match failure {
            Failure::Syntax(error) => writeln!(uart, "error at byte {offset}: {}", error.message()),
            Failure::Action { error, .. } => {
                writeln!(uart, "error at byte {offset}: {}", error.message())
            }
            _ => Ok(()),
        };
    };
    loop {
        let mut interpreter = Interpreter(Board { uart, reading: 0, variables: [None; 16] });
        let mut byte = uart.receive();
        if byte == END_OF_PROGRAM {
            power_off();
        }
        while byte != END_OF_PROGRAM {
            STREAM.feed(&[byte], &mut interpreter, report);
            byte = uart.receive();
        }
        let verdict =
            if STREAM.finish(&mut interpreter, report).is_some() { "ok\n" } else { "failed\n" };
        let _ = interpreter.0.uart.write_str(verdict);
    }
}
