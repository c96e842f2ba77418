//! Feeds stdin to a SCPI instrument byte by byte: `cargo run -p example-spl --example scpi`.

mod instrument;

use instrument::{Port, Supply};
use std::io::{self, Read, Write};

fn main() -> io::Result<()> {
    let (mut port, mut supply) = (Port::<String>::new(), Supply::<String>::default());
    for byte in io::stdin().lock().bytes() {
        supply.receive(&mut port, byte?);
        io::stdout().write_all(std::mem::take(&mut supply.replies).as_bytes())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replies(input: &[u8]) -> Vec<String> {
        let (mut port, mut supply) = (Port::<String>::new(), Supply::<String>::default());
        input.iter().for_each(|&byte| supply.receive(&mut port, byte));
        supply.replies.lines().map(Into::into).collect()
    }

    #[test]
    fn commands_run_when_their_newline_arrives() {
        assert_eq!(
            replies(b"sour:Voltage 1500 mV;:CURR .5;OUTP ON\r\n\nVOLT?;SOURCE:curr?;outp?\n"),
            ["1.5", "0.5", "1"]
        );
        assert_eq!(
            replies(b"DISP:TEXT 'it''s';:DATA #15a\nb;c\n"),
            ["[it\\'s            ]", "checksum 363"]
        );
        assert!(replies(b"*IDN?").is_empty());
    }

    #[test]
    fn a_bad_line_gives_one_error_and_does_nothing() {
        let long_block = [&b"VOLT 9;DATA #3200"[..], &[b'\n'; 200]].concat();
        let long_number = [&b"VOLT "[..], &[b'9'; 200]].concat();
        let lines: [&[u8]; 10] = [
            b"VOLT 9;",
            b"VOLT",
            b"VOLTA 9",
            b"@@ VOLT 9 @",
            b"VOLT 9 9;VOLT 8",
            b"VOLT 9;CURR 1 V;CURR 1 V",
            b"DISP:TEXT \"open",
            b"DATA #2x",
            &long_block,
            &long_number,
        ];
        for line in lines {
            let replies = replies(&[b"VOLT 1\n", line, b"\nVOLT?\n"].concat());
            assert!(
                matches!(&replies[..], [error, volts] if error.starts_with('-') && volts == "1"),
                "{}: {replies:?}",
                line.escape_ascii()
            );
        }
    }
}
