//! Lines and columns for the errors of a stream.

use super::buffer::shift_down;
use crate::diagnostic::error::Place;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;

use crate::output::events::{Event, Handler};
use crate::tables::span::Position;
use crate::tables::token::BYTE_ORDER_MARK;

/// A [`Handler`] for a stream, which gives the handler inside it errors with a line and a column.
///
/// Use the same one for all the chunks of an input. It keeps the last `KEPT` bytes, which is enough
/// unless a decision or a repair reads further ahead than half of that.
#[derive(Clone, Debug)]
pub struct WithLines<H, const KEPT: usize = 128> {
    handler: H,
    recent: [u8; KEPT],
    filled: usize,
    /// The offset and the position of `recent[0]`; `None` between inputs.
    first: Option<(usize, Position)>,
    /// The same for the token that the parser waits at, which may be far longer than `recent`.
    pending: Option<(usize, Position)>,
}

impl<H> WithLines<H> {
    /// Wraps `handler`.
    pub const fn new(handler: H) -> Self {
        Self::keeping(handler)
    }
}

impl<H, const KEPT: usize> WithLines<H, KEPT> {
    /// As [`new`](WithLines::new), with another `KEPT`.
    pub const fn keeping(handler: H) -> Self {
        const { assert!(KEPT >= 16, "`KEPT` must be at least 16") }
        Self { handler, recent: [0; KEPT], filled: 0, first: None, pending: None }
    }

    /// The handler inside.
    pub fn inner(&mut self) -> &mut H {
        &mut self.handler
    }

    fn position(&self, offset: usize, is_utf8: bool) -> Option<Position> {
        let ((start, position), recent) = (self.first?, self.recent.get(..self.filled)?);
        let count = offset.wrapping_sub(start);
        if count > self.filled {
            return self.pending.filter(|pending| pending.0 == offset).map(|pending| pending.1);
        }
        // A byte-order mark takes no column.
        let mark = if is_utf8 && start == 0 && recent.starts_with(&BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        Some(position.after(recent.get(mark..)?, count.saturating_sub(mark), is_utf8))
    }
}

impl<G: Grammar, H: Handler<G>, const KEPT: usize> Handler<G> for WithLines<H, KEPT> {
    const EVENTS: bool = H::EVENTS;
    const DETAILS: bool = H::DETAILS;
    const PIECE: usize = KEPT / 8;

    fn event(&mut self, event: Event<'_, G>) {
        match event {
            Event::Error(error) if error.position().is_none() => {
                let mut error = error.clone();
                error.place =
                    self.position(error.span.start, G::Text::UTF8).map_or(error.place, Place::new);
                self.handler.event(Event::Error(&error));
            }
            event => self.handler.event(event),
        }
    }

    fn read(&mut self, bytes: Option<&[u8]>, pending: usize) {
        let Some(bytes) = bytes else {
            (self.filled, self.first, self.pending) = (0, None, None);
            return;
        };
        let (start, _) = *self.first.get_or_insert((pending, Position::START));
        if self.filled + bytes.len() > KEPT {
            let placed = |offset| Some((offset, self.position(offset, G::Text::UTF8)?));
            (self.pending, self.first) = (placed(pending), placed(start.wrapping_add(KEPT / 4)));
            shift_down(&mut self.recent, KEPT / 4, self.filled);
            self.filled -= KEPT / 4;
        }
        self.recent
            .iter_mut()
            .skip(self.filled)
            .zip(bytes)
            .for_each(|(place, byte)| *place = *byte);
        self.filled += bytes.len();
    }
}
