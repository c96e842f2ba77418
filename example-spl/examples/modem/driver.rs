//! Reads a modem's replies from a port, with no heap and no panic path.

use embedded_io::Read;
use llgen_runtime::{Event, Handler};
use modem::{Grammar, Production, Token};

llgen_runtime::include_parser!(modem);

/// The longest packet, with its header.
const BUFFER: usize = 128;

/// What the modem has said.
#[derive(Debug, PartialEq)]
pub enum Reply<'a> {
    Ok,
    Error,
    /// The strength of the signal, in decimal digits.
    Signal(&'a [u8]),
    Received(&'a [u8]),
    /// A line that is none of these, or a packet that is too long.
    Garbled,
}

struct Replies<F>(F);

impl<F: FnMut(Reply<'_>)> Handler<Grammar> for Replies<F> {
    const DETAILS: bool = false;

    fn event(&mut self, event: modem::Event<'_>) {
        self.0(match event {
            Event::Enter(Production::ReplyOk) => Reply::Ok,
            Event::Enter(Production::ReplyError) => Reply::Error,
            Event::Token(token) if token.kind() == Token::Number => Reply::Signal(token.text()),
            Event::Token(token) if token.kind() == Token::Packet => {
                let mut data = token.text().iter();
                data.find(|&&byte| byte == b':');
                Reply::Received(data.as_slice())
            }
            Event::Error(_) => Reply::Garbled,
            _ => return,
        });
    }
}

#[derive(Default)]
pub struct Modem(modem::Stream<BUFFER>);

impl Modem {
    pub const fn new() -> Self {
        Self(modem::Stream::new())
    }

    /// Reads once from `port`, and gives each reply that this completes to `on_reply`. Returns
    /// whether the port is still open.
    pub fn poll<P: Read>(
        &mut self,
        port: &mut P,
        on_reply: impl FnMut(Reply<'_>),
    ) -> Result<bool, P::Error> {
        let mut chunk = [0; 16];
        let count = port.read(&mut chunk)?;
        self.0.feed(chunk.get(..count).unwrap_or_default(), &mut Replies(on_reply));
        Ok(count > 0)
    }
}
