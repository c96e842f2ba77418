//! A power supply that speaks SCPI. Nothing here needs `std` or a heap.

use core::fmt::Write;
use llgen_runtime::{Failure, Scan};
use scpi::{Lexeme, Token};

llgen_runtime::include_parser!(pub scpi);

/// `#15hello`: one digit gives the length of the count, and the count that of the data.
fn scan_block(bytes: &[u8]) -> Scan {
    let header = 2 + bytes.get(1).map_or(0, |digit| usize::from(digit - b'0'));
    match bytes.get(2..header) {
        _ if !bytes.iter().take(header).skip(2).all(u8::is_ascii_digit) => Scan::Reject,
        Some(digits) => Scan::Length(
            header + digits.iter().fold(0, |count, digit| count * 10 + usize::from(digit - b'0')),
        ),
        None => Scan::More,
    }
}

#[derive(Clone, Copy)]
pub enum Command {
    Identify,
    Reset,
    Level(Token, f32),
    AskLevel(Token),
    Switch(bool),
    AskSwitch,
    Show([u8; 16]),
    Data { checksum: u32 },
}

#[derive(Default)]
pub struct Supply<W> {
    pub replies: W,
    volts: f32,
    amperes: f32,
    is_on: bool,
}

pub type Port<W> = scpi::ActionStream<Supply<W>, 96>;
type Outcome<T> = Result<T, &'static str>;

impl<W: Write> Supply<W> {
    pub fn receive(&mut self, port: &mut Port<W>, byte: u8) {
        let mut failure = None;
        port.feed(&[byte], self, |first| _ = failure.get_or_insert(first));
        let _ = match failure {
            Some(Failure::Syntax(error)) => writeln!(self.replies, "-100,\"{}\"", error.message()),
            Some(Failure::Action { error, .. }) => writeln!(self.replies, "-200,\"{error}\""),
            _ => Ok(()),
        };
    }

    fn run(&mut self, command: Command) -> core::fmt::Result {
        match command {
            Command::Identify => writeln!(self.replies, "llgen,example supply,0,1")?,
            Command::Reset => (self.volts, self.amperes, self.is_on) = (0.0, 0.0, false),
            Command::Level(Token::Voltage, volts) => self.volts = volts,
            Command::Level(_, amperes) => self.amperes = amperes,
            Command::AskLevel(Token::Voltage) => writeln!(self.replies, "{}", self.volts)?,
            Command::AskLevel(_) => writeln!(self.replies, "{}", self.amperes)?,
            Command::Switch(is_on) => self.is_on = is_on,
            Command::AskSwitch => writeln!(self.replies, "{}", u8::from(self.is_on))?,
            Command::Show(text) => writeln!(self.replies, "[{}]", text.escape_ascii())?,
            Command::Data { checksum } => writeln!(self.replies, "checksum {checksum}")?,
        }
        Ok(())
    }
}

fn number(digits: &[u8]) -> Outcome<f32> {
    str::from_utf8(digits)
        .ok()
        .and_then(|digits| digits.parse().ok())
        .filter(|value: &f32| value.is_finite())
        .ok_or("number out of range")
}

impl<W: Write> scpi::Actions<'_> for Supply<W> {
    type Error = &'static str;
    type Command = Command;
    type Setting = Command;
    type Commands = [Option<Command>; 8];

    fn push_commands(&mut self, list: &mut Self::Commands, command: Command) -> Outcome<()> {
        *list.iter_mut().find(|slot| slot.is_none()).ok_or("more than 8 commands on a line")? =
            Some(command);
        Ok(())
    }

    fn line(&mut self, commands: Self::Commands) -> Outcome<()> {
        commands
            .into_iter()
            .flatten()
            .try_for_each(|command| self.run(command))
            .map_err(|_| "the reply was lost")
    }

    fn command_identify(&mut self) -> Outcome<Command> {
        Ok(Command::Identify)
    }

    fn command_reset(&mut self) -> Outcome<Command> {
        Ok(Command::Reset)
    }

    fn command_path(&mut self, command: Command) -> Outcome<Command> {
        Ok(command)
    }

    fn setting_level(
        &mut self,
        quantity: Lexeme,
        value: Lexeme,
        unit: Option<Lexeme>,
    ) -> Outcome<Command> {
        let (own, value) =
            (if quantity.kind() == Token::Voltage { b"V" } else { b"A" }, number(&value)?);
        let value = match unit.as_deref() {
            Some([.., last]) if last.to_ascii_uppercase() != own[0] => return Err("wrong unit"),
            Some([b'm' | b'M', _]) => value / 1e3,
            Some([_, _]) => value * 1e3,
            _ => value,
        };
        Ok(Command::Level(quantity.kind(), value))
    }

    fn setting_ask_level(&mut self, quantity: Lexeme) -> Outcome<Command> {
        Ok(Command::AskLevel(quantity.kind()))
    }

    fn setting_switch(&mut self, state: Lexeme) -> Outcome<Command> {
        Ok(Command::Switch(if state.kind() == Token::Number {
            number(&state)? != 0.0
        } else {
            state.kind() == Token::On
        }))
    }

    fn setting_ask_switch(&mut self) -> Outcome<Command> {
        Ok(Command::AskSwitch)
    }

    fn setting_show(&mut self, text: Lexeme) -> Outcome<Command> {
        let (mut shown, mut letters) = ([b' '; 16], text[1..text.len() - 1].iter());
        for place in &mut shown {
            *place = *letters.next().unwrap_or(&b' ');
            // A quote inside a string is doubled.
            if *place == text[0] {
                letters.next();
            }
        }
        letters.next().map_or(Ok(Command::Show(shown)), |_| Err("the display has 16 characters"))
    }

    fn setting_data(&mut self, bytes: Lexeme) -> Outcome<Command> {
        let data = &bytes[2 + usize::from(bytes[1] - b'0')..];
        Ok(Command::Data { checksum: data.iter().copied().map(u32::from).sum() })
    }
}
