//! `defmt::Format`, behind the feature `defmt`.

use crate::diagnostic::error::Error;
use crate::grammar::lexeme::Lexeme;
use crate::grammar::quoted::Quoted;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::output::failure::Failure;
use crate::tables::span::{Position, Span};
use crate::tables::token::ErrorKind;
use defmt::{Display2Format, Format, Formatter, write};

/// Formats a generated `Token`, by its name in messages.
pub fn format_token<G: Grammar>(grammar: G, token: G::Token, f: Formatter<'_>) {
    write!(f, "{=str}", grammar.names().token(G::token_index(token)));
}

/// The place and the message, as `Display` gives them. To keep the wording out of flash, log the
/// error's `kind` and `span` instead.
impl<G: Grammar> Format for Error<G> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{}", Display2Format(self));
    }
}

impl<G: Grammar, E: Format> Format for Failure<G, E> {
    fn format(&self, f: Formatter<'_>) {
        match self {
            Self::Syntax(error) => error.format(f),
            Self::Action { error, span, .. } => write!(f, "byte {=usize}: {}", span.start, error),
        }
    }
}

impl<G: Grammar<Token: Format>> Format for Lexeme<'_, G> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{} {=[u8]:a} at {}", self.kind, self.text.raw(), self.span);
    }
}

impl Format for Quoted<'_> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{}", Display2Format(self));
    }
}

impl Format for Span {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=usize}..{=usize}", self.start, self.end);
    }
}

impl Format for Position {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=usize}:{=usize}", self.line, self.column);
    }
}

impl Format for ErrorKind {
    fn format(&self, f: Formatter<'_>) {
        match self {
            Self::Unexpected => write!(f, "Unexpected"),
            Self::Unrecognized => write!(f, "Unrecognized"),
            Self::TooDeep => write!(f, "TooDeep"),
            Self::TooLong => write!(f, "TooLong"),
            Self::TooAmbiguous => write!(f, "TooAmbiguous"),
            Self::BadValue => write!(f, "BadValue"),
        }
    }
}
