//! The core of an interpreter for SPL. It needs neither `std` nor a heap.
#![no_std]
#![deny(warnings, missing_docs, clippy::pedantic)]

llgen_runtime::include_parser!(pub spl);

use spl::Lexeme;

/// What a program runs on.
pub trait Host {
    /// The next number of the input, if there is one.
    fn read(&mut self) -> Option<i64>;
    /// Shows a number.
    fn write(&mut self, value: i64);
    /// A variable's value, if it has been set.
    fn load(&self, name: &str) -> Option<i64>;
    /// Sets a variable; `None` if there is no room for it.
    fn store(&mut self, name: &str, value: i64) -> Option<()>;
}

/// Why a statement failed. The parser adds the place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A variable was used before it was set.
    Unset,
    /// A number or a sum does not fit 64 bits.
    Overflow,
    /// `read` found no number.
    NoInput,
    /// The host has no room for a variable.
    NoRoom,
}

impl Fault {
    /// The cause and the fix.
    #[must_use]
    pub fn message(self) -> &'static str {
        match self {
            Self::Unset => "this variable is not set; `read` or assign it first",
            Self::Overflow => "overflow: the result does not fit 64 bits",
            Self::NoInput => "the input has no whole number left to read",
            Self::NoRoom => "no room for this variable; use fewer or shorter names",
        }
    }
}

/// Runs each statement as soon as it has been parsed.
pub struct Interpreter<H>(pub H);

impl<H: Host> spl::Actions<'_> for Interpreter<H> {
    type Error = Fault;
    type Item = i64;
    type Terms = i64;

    fn push_terms(&mut self, sum: &mut i64, term: i64) -> Result<(), Fault> {
        *sum = sum.checked_add(term).ok_or(Fault::Overflow)?;
        Ok(())
    }

    fn statement_read(&mut self, name: Lexeme) -> Result<(), Fault> {
        let value = self.0.read().ok_or(Fault::NoInput)?;
        self.statement_assign(name, value)
    }

    fn statement_write(&mut self, value: i64) -> Result<(), Fault> {
        self.0.write(value);
        Ok(())
    }

    fn statement_assign(&mut self, name: Lexeme, sum: i64) -> Result<(), Fault> {
        self.0.store(&name, sum).ok_or(Fault::NoRoom)
    }

    fn item_number(&mut self, digits: Lexeme) -> Result<i64, Fault> {
        digits.parse().map_err(|_| Fault::Overflow)
    }

    fn item_variable(&mut self, name: Lexeme) -> Result<i64, Fault> {
        self.0.load(&name).ok_or(Fault::Unset)
    }
}
