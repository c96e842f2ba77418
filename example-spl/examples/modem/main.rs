//! Prints the replies in a recording of a modem. `driver.rs` is the part that runs in firmware.

mod driver;

use driver::{Modem, Reply};

const RECORDING: &[u8] = b"OK\r\n+RSSI:-61\r\n\r\n+IPD,8:\x00\r\nOK\r\n\xFF\r\nbusy\r\nERROR\r\n";

/// A slice of bytes is an `embedded-io` port too.
fn replies(mut port: &[u8]) -> Vec<String> {
    let (mut modem, mut lines) = (Modem::new(), Vec::new());
    let mut note = |reply: Reply<'_>| {
        lines.push(match reply {
            Reply::Signal(digits) => format!("Signal {}", digits.escape_ascii()),
            Reply::Received(data) => format!("Received {}", data.escape_ascii()),
            other => format!("{other:?}"),
        });
    };
    while modem.poll(&mut port, &mut note) == Ok(true) {}
    lines
}

fn main() {
    replies(RECORDING).iter().for_each(|line| println!("{line}"));
}

#[test]
fn data_may_look_like_replies() {
    assert_eq!(
        replies(RECORDING),
        ["Ok", "Signal -61", r"Received \x00\r\nOK\r\n\xff", "Garbled", "Error"]
    );
}

#[test]
fn an_overlong_packet_is_counted_off() {
    let recording = [&b"+IPD,1000:"[..], &b"OK\r\n".repeat(250), b"\r\nERROR\r\n"].concat();
    assert_eq!(replies(&recording), ["Garbled", "Error"]);
}
