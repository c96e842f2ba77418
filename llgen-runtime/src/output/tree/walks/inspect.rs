//! Prints a typed tree as a derived `Debug` would, in a loop.
#![allow(missing_docs)]

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{Debug, Formatter, Result};

/// A part of a typed tree.
pub trait Inspect {
    fn form(&self) -> Form<'_>;
}

pub enum Form<'a> {
    /// It prints on one line.
    Plain(&'a dyn Debug),
    Compound(Compound<'a>),
}

enum Brackets {
    Curly,
    Round,
    Square,
}

pub struct Compound<'a> {
    name: &'static str,
    brackets: Brackets,
    /// The names of its parts, if they have any.
    fields: &'static [&'static str],
    parts: Vec<&'a dyn Inspect>,
    /// How many of them have been printed.
    done: usize,
}

impl<'a> Form<'a> {
    pub fn record(
        name: &'static str,
        fields: &'static [&'static str],
        parts: &[&'a dyn Inspect],
    ) -> Self {
        let parts = parts.to_vec();
        Self::Compound(Compound { name, brackets: Brackets::Curly, fields, parts, done: 0 })
    }

    pub fn tuple(name: &'static str, part: &'a dyn Inspect) -> Self {
        let parts = alloc::vec![part];
        Self::Compound(Compound { name, brackets: Brackets::Round, fields: &[], parts, done: 0 })
    }

    fn list(parts: Vec<&'a dyn Inspect>) -> Self {
        let brackets = Brackets::Square;
        Self::Compound(Compound { name: "", brackets, fields: &[], parts, done: 0 })
    }
}

/// Begins a line at `depth` for `{:#?}`, and otherwise writes `gap`.
fn separate(f: &mut Formatter<'_>, gap: &str, depth: usize) -> Result {
    if !f.alternate() {
        return f.write_str(gap);
    }
    f.write_str("\n")?;
    (0..depth).try_for_each(|_| f.write_str("    "))
}

impl Compound<'_> {
    /// The opening bracket, the gap within each, and the closing one.
    fn punctuation(&self) -> [&'static str; 3] {
        match self.brackets {
            Brackets::Curly if self.parts.is_empty() => ["", "", ""],
            Brackets::Curly => [" {", " ", "}"],
            Brackets::Round => ["(", "", ")"],
            Brackets::Square => ["[", "", "]"],
        }
    }

    /// Writes what comes before the next part.
    fn lead_in(&mut self, f: &mut Formatter<'_>, depth: usize) -> Result {
        let [_, inner_gap, _] = self.punctuation();
        if self.done == 0 {
            separate(f, inner_gap, depth)?;
        } else {
            f.write_str(",")?;
            separate(f, " ", depth)?;
        }
        if let Some(field) = self.fields.get(self.done) {
            write!(f, "{field}: ")?;
        }
        self.done += 1;
        Ok(())
    }

    fn close(&self, f: &mut Formatter<'_>, depth: usize) -> Result {
        let [_, inner_gap, closer] = self.punctuation();
        if !self.parts.is_empty() {
            f.write_str(if f.alternate() { "," } else { "" })?;
            separate(f, inner_gap, depth)?;
        }
        f.write_str(closer)
    }
}

/// Writes `value`, or as much as comes before its parts.
fn begin<'a>(
    value: &'a dyn Inspect,
    f: &mut Formatter<'_>,
    open: &mut Vec<Compound<'a>>,
) -> Result {
    match value.form() {
        Form::Plain(plain) => plain.fmt(f),
        Form::Compound(compound) => {
            let [opener, ..] = compound.punctuation();
            write!(f, "{}{opener}", compound.name)?;
            open.push(compound);
            Ok(())
        }
    }
}

pub fn print(root: &dyn Inspect, f: &mut Formatter<'_>) -> Result {
    let mut open = Vec::new();
    begin(root, f, &mut open)?;
    while let Some(mut compound) = open.pop() {
        let Some(&part) = compound.parts.get(compound.done) else {
            compound.close(f, open.len())?;
            continue;
        };
        compound.lead_in(f, open.len() + 1)?;
        open.push(compound);
        begin(part, f, &mut open)?;
    }
    Ok(())
}

macro_rules! plain {
    ($($kind:ty),*) => {$(
        impl Inspect for $kind {
            fn form(&self) -> Form<'_> {
                Form::Plain(self)
            }
        }
    )*};
}
plain!(bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, String);
plain!(Cow<'_, str>);

fn list<T: Inspect>(items: &[T]) -> Form<'_> {
    let mut parts = Vec::<&dyn Inspect>::with_capacity(items.len());
    for item in items {
        parts.push(item);
    }
    Form::list(parts)
}

impl Inspect for Cow<'_, [u8]> {
    fn form(&self) -> Form<'_> {
        list(self)
    }
}

impl<T: Inspect> Inspect for Vec<T> {
    fn form(&self) -> Form<'_> {
        list(self)
    }
}

impl<T: Inspect> Inspect for Box<T> {
    fn form(&self) -> Form<'_> {
        T::form(self)
    }
}

impl<T: Inspect> Inspect for Option<T> {
    fn form(&self) -> Form<'_> {
        match self {
            Some(inner) => Form::tuple("Some", inner),
            None => Form::record("None", &[], &[]),
        }
    }
}

/// [`Inspect`] for the type `$kind`, whose shape is listed as for `walks!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __inspect {
    (@record $name:ident { $($field:ident),* }) => {
        $crate::__private::Form::record(
            ::core::stringify!($name),
            &[$(::core::stringify!($field)),*],
            &[$($field),*],
        )
    };
    ($name:ident, $kind:ty, { $($field:ident),* }) => {
        impl<'i> $crate::__private::Inspect for $kind {
            fn form(&self) -> $crate::__private::Form<'_> {
                let Self { $($field),* } = self;
                $crate::__inspect!(@record $name { $($field),* })
            }
        }
    };
    ($name:ident, $kind:ty, ; $($one:ident),*; $($variant:ident { $($field:ident),* }),*; $($span:ident)?) => {
        impl<'i> $crate::__private::Inspect for $kind {
            fn form(&self) -> $crate::__private::Form<'_> {
                match self {
                    $(Self::$one(inner) => $crate::__private::Form::tuple(::core::stringify!($one), inner),)*
                    $(Self::$variant { $($field),* } => $crate::__inspect!(@record $variant { $($field),* }),)*
                }
            }
        }
    };
}
