//! A shell on the UART, with help, Tab completion, backspace and a caret under each error.
#![no_std]
#![no_main]

use arrayvec::ArrayString;
use core::fmt::{Error, Result, Write};
use llgen_runtime::{Completion, Failure, Quoted};
use shell::Lexeme;
use spl_firmware::{Uart, power_off};

llgen_runtime::include_parser!(shell);

const PROMPT: &str = "> ";
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7F;

impl shell::Actions<'_> for Uart {
    type Error = Error;

    fn command_fan(&mut self, duty: u8) -> Result {
        writeln!(self, "fan at {duty}%")
    }
    fn command_set(&mut self, id: u8, mv: i16, ramp: Option<Lexeme>, limit: Option<u8>) -> Result {
        let verb = if ramp.is_some() { "ramps" } else { "steps" };
        writeln!(self, "output {id} {verb} to {mv} mV, limit {}%", limit.unwrap_or(100))
    }
    fn command_show(&mut self, message: Quoted) -> Result {
        writeln!(self, "[{message}]")
    }
    fn command_help(&mut self) -> Result {
        shell::HELP.iter().try_for_each(|help| writeln!(self, "{:50}{}", help.usage, help.text))
    }
    fn command_quit(&mut self) -> Result {
        power_off()
    }
}

/// Echoes and edits a line of ASCII, and returns it at Enter. Keys that do not fit are ignored.
fn read_line(mut uart: Uart) -> ArrayString<64> {
    let mut line = ArrayString::new();
    loop {
        let before = line;
        match uart.receive() {
            b'\r' | b'\n' => return line,
            BACKSPACE | DELETE if line.pop().is_some() => _ = uart.write_str("\x08 \x08"),
            b'\t' => {
                let Completion { span, tokens, .. } = shell::Parser::new().complete(&before);
                let word = before.get(span.range()).unwrap_or_default();
                let mut endings = tokens.literals().filter_map(|text| text.strip_prefix(word));
                if let (Some(ending), None) = (endings.next(), endings.next()) {
                    _ = line.try_push_str(ending);
                }
            }
            key @ b' '..=b'~' => _ = line.try_push(key.into()),
            _ => {}
        }
        _ = uart.write_str(line.get(before.len()..).unwrap_or_default());
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut uart = Uart::open();
    loop {
        _ = uart.write_str(PROMPT);
        let line = read_line(uart);
        _ = uart.write_char('\n');
        if let Err(Failure::Syntax(error)) = shell::evaluate(line.as_str(), &mut uart) {
            (0..PROMPT.len() + error.span().start).for_each(|_| _ = uart.write_char(' '));
            _ = writeln!(uart, "^ {}", error.message());
        }
    }
}
