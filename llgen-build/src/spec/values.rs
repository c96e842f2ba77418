//! The kinds of value that keys of the format have, as serde reads them.

use crate::diagnostic::Span;
use serde::de::{
    self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor,
};
use std::fmt::{self, Formatter};
use std::marker::PhantomData;
use toml::Spanned;

/// A key that may be absent, with the place of its value.
pub struct Key<T>(pub Option<Spanned<T>>);

impl<T> Default for Key<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Key<T> {
    pub fn get(&self) -> Option<&T> {
        self.0.as_ref().map(Spanned::get_ref)
    }

    pub fn span(&self) -> Option<Span> {
        self.0.as_ref().map(Spanned::span)
    }

    pub fn or_default(&self) -> T
    where
        T: Clone + Default,
    {
        self.get().cloned().unwrap_or_default()
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Key<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Spanned::deserialize(deserializer).map(|value| Self(Some(value)))
    }
}

/// Reads a `T`, by the `Visitor` that is implemented for it.
struct Reading<T>(PhantomData<T>);

macro_rules! read_by_visitor {
    ($([$($parameters:tt)*] $kind:ty),*) => {$(
        impl<'de, $($parameters)*> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(Reading::<Self>(PhantomData))
            }
        }
    )*};
}
read_by_visitor!([const LOW: i64, const HIGH: i64] Integer<LOW, HIGH>, [] Count, [] Number, [] Strings, [T] Table<T>);

pub struct Integer<const LOW: i64, const HIGH: i64>(pub i64);

impl<const LOW: i64, const HIGH: i64> Visitor<'_> for Reading<Integer<LOW, HIGH>> {
    type Value = Integer<LOW, HIGH>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if LOW == HIGH { write!(f, "{LOW}") } else { write!(f, "an integer from {LOW} to {HIGH}") }
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
        match (LOW..=HIGH).contains(&number) {
            true => Ok(Integer(number)),
            false => Err(E::invalid_value(Unexpected::Signed(number), &self)),
        }
    }
}

/// How many times to do something; `true` is once.
pub struct Count(pub u8);

impl Visitor<'_> for Reading<Count> {
    type Value = Count;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("true, false, or an integer from 0 to 32")
    }

    fn visit_bool<E>(self, once: bool) -> Result<Count, E> {
        Ok(Count(once.into()))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Count, E> {
        let count = u8::try_from(number).ok().filter(|&count| count <= 32);
        count.map(Count).ok_or_else(|| E::invalid_value(Unexpected::Signed(number), &self))
    }
}

/// An integer or a float, in decimal digits with no exponent.
pub struct Number(pub String);

impl Visitor<'_> for Reading<Number> {
    type Value = Number;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_i64<E>(self, number: i64) -> Result<Number, E> {
        Ok(Number(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Number, E> {
        Ok(Number(number.to_string()))
    }

    fn visit_i128<E>(self, number: i128) -> Result<Number, E> {
        Ok(Number(number.to_string()))
    }

    fn visit_u128<E>(self, number: u128) -> Result<Number, E> {
        Ok(Number(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Number, E> {
        Ok(Number(number.to_string()))
    }
}

pub enum Strings {
    One(String),
    Several(Vec<Spanned<String>>),
}

impl<'de> Visitor<'de> for Reading<Strings> {
    type Value = Strings;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a string, or an array of one or more")
    }

    fn visit_str<E>(self, text: &str) -> Result<Strings, E> {
        Ok(Strings::One(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Strings, A::Error> {
        let all: Vec<_> =
            std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>()?;
        if all.is_empty() {
            Err(de::Error::invalid_length(0, &self))
        } else {
            Ok(Strings::Several(all))
        }
    }
}

/// A table that is read as a `T` later, entry by entry.
pub struct Table<T>(PhantomData<T>);

/// A table whose keys are the user's names.
pub type Named<T> = Table<std::collections::BTreeMap<String, T>>;

impl<'de, T> Visitor<'de> for Reading<Table<T>> {
    type Value = Table<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a table: its name in square brackets, on a line of its own")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Table<T>, A::Error> {
        while entries.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
        Ok(Table(PhantomData))
    }
}
