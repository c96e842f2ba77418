//! An entry of `[values]`: how a token's text becomes a number or a string.

use super::format::{ValueTable, ValueType};
use super::table::{self, Value};
use super::text::Text;
use super::values::{Key, Number};
use crate::diagnostic::Diagnostics;
use llgen_runtime::__private::{Digits, Float, Integer, Quoting};

/// The runtime's readers. An integer's is the widest of its sign, with the bounds of its own type.
#[derive(Clone, Copy, Debug)]
pub enum Reader {
    Unsigned(Integer<u128>),
    Signed(Integer<i128>),
    F32(Float<f32>),
    F64(Float<f64>),
    Quoted,
}

#[derive(Clone, Debug)]
pub struct Conversion {
    pub name: Text,
    pub token: Text,
    pub kind: ValueType,
    pub reader: Reader,
    /// Whether the spec gives `min`, and `max`.
    pub is_bounded: [bool; 2],
}

impl ValueType {
    /// As the spec has it, and Rust too if it is a number.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// A reader for all values of the type. The command takes `usize` to have 64 bits.
    fn reader(self, digits: Digits) -> Reader {
        let unsigned = |max| Reader::Unsigned(Integer { min: 0, max, digits });
        let signed = |max: i128| Reader::Signed(Integer { min: -max - 1, max, digits });
        match self {
            Self::U8 => unsigned(u8::MAX.into()),
            Self::U16 => unsigned(u16::MAX.into()),
            Self::U32 => unsigned(u32::MAX.into()),
            Self::U64 | Self::Usize => unsigned(u64::MAX.into()),
            Self::U128 => unsigned(u128::MAX),
            Self::I8 => signed(i8::MAX.into()),
            Self::I16 => signed(i16::MAX.into()),
            Self::I32 => signed(i32::MAX.into()),
            Self::I64 | Self::Isize => signed(i64::MAX.into()),
            Self::I128 => signed(i128::MAX),
            Self::F32 => Reader::F32(Float { min: f32::MIN, max: f32::MAX }),
            Self::F64 => Reader::F64(Float { min: f64::MIN, max: f64::MAX }),
            Self::Quoted => Reader::Quoted,
        }
    }
}

/// A bound as it would be typed.
fn spell(is_negative: bool, magnitude: u128, digits: Digits) -> String {
    let sign = if is_negative { "-" } else { "" };
    match (digits.radix, usize::from(digits.decimals.unwrap_or(0))) {
        (Some(16), _) => format!("{sign}0x{magnitude:X}"),
        (Some(8), _) => format!("{sign}0o{magnitude:o}"),
        (Some(2), _) => format!("{sign}0b{magnitude:b}"),
        (_, decimals) => {
            let text = format!("{magnitude:0width$}", width = decimals + 1);
            let (whole, fraction) = text.split_at(text.len() - decimals);
            format!("{sign}{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').into()
        }
    }
}

impl Reader {
    pub fn fits(&self, text: &[u8]) -> bool {
        match self {
            Self::Unsigned(reader) => reader.read(text).is_some(),
            Self::Signed(reader) => reader.read(text).is_some(),
            Self::F32(reader) => reader.read(text).is_some(),
            Self::F64(reader) => reader.read(text).is_some(),
            Self::Quoted => Quoting.read(text).is_some(),
        }
    }

    /// Makes `bound` the least value, or if `is_max` the greatest. `None` unless it fits as yet.
    fn narrow(&mut self, Number(bound): &Number, is_max: bool) -> Option<()> {
        macro_rules! narrow {
            ($reader:ident, $decimal:expr) => {
                *(if is_max { &mut $reader.max } else { &mut $reader.min }) =
                    $decimal.read(bound.as_bytes())?
            };
        }
        let decimal = |digits| Digits { radix: Some(10), ..digits };
        match self {
            Self::Unsigned(own) => narrow!(own, Integer { digits: decimal(own.digits), ..*own }),
            Self::Signed(own) => narrow!(own, Integer { digits: decimal(own.digits), ..*own }),
            Self::F32(own) => narrow!(own, own),
            Self::F64(own) => narrow!(own, own),
            Self::Quoted => {}
        }
        Some(())
    }

    /// The least and the greatest value, as they would be typed.
    fn bounds(&self) -> [String; 2] {
        match *self {
            Self::Unsigned(own) => [own.min, own.max].map(|bound| spell(false, bound, own.digits)),
            Self::Signed(own) => {
                [own.min, own.max].map(|bound| spell(bound < 0, bound.unsigned_abs(), own.digits))
            }
            Self::F32(own) => [own.min, own.max].map(|bound| format!("{bound:?}")),
            Self::F64(own) => [own.min, own.max].map(|bound| format!("{bound:?}")),
            Self::Quoted => Default::default(),
        }
        .map(|bound| bound.trim_end_matches(".0").into())
    }

    fn decimals(&self) -> Option<u8> {
        match self {
            Self::Unsigned(Integer { digits, .. }) | Self::Signed(Integer { digits, .. }) => {
                digits.decimals
            }
            _ => None,
        }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Unsigned(_) | Self::Signed(_)) && self.decimals().is_none()
    }
}

impl Conversion {
    /// `None` if its token or its type is missing.
    pub fn read(
        name: Text,
        value: &Value<'_>,
        source: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let errors = diagnostics.error_count();
        let table = value.get_ref().as_table();
        let keys: ValueTable = table.map(|own| table::read(own, diagnostics)).unwrap_or_default();
        let (Some(token), Some(&kind)) = (&keys.token.0, keys.kind.get()) else {
            if diagnostics.error_count() == errors {
                diagnostics
                    .error("bad-value", &value.span(), "a value needs a `token` and a `type`")
                    .fix("write `{ token = \"int\", type = \"u8\", max = 100 }`");
            }
            return None;
        };
        check_keys(&keys, kind, diagnostics);
        let small = |number: i64| number as u8;
        let digits = Digits {
            radix: keys.radix.get().map(|radix| small(radix.0)),
            decimals: keys.decimals.get().map(|decimals| small(decimals.0)),
        };
        let mut conversion = Self {
            name,
            token: Text::new(token.get_ref(), token.span(), source),
            kind,
            reader: kind.reader(digits),
            is_bounded: [keys.min.get().is_some(), keys.max.get().is_some()],
        };
        conversion.narrow("min", &keys.min, diagnostics);
        conversion.narrow("max", &keys.max, diagnostics);
        Some(conversion)
    }

    fn narrow(&mut self, name: &str, key: &Key<Number>, diagnostics: &mut Diagnostics) {
        let Some(bound) = &key.0 else { return };
        let digits = bound.get_ref().0.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        if let Some(decimals) = self.reader.decimals().filter(|&own| digits > own.into()) {
            let message = format!("`{name}` has more than {decimals} digits after the point");
            diagnostics
                .error("bad-value", &bound.span(), message)
                .fix("round it, or raise `decimals`");
        } else if self.reader.narrow(bound.get_ref(), name == "max").is_none() {
            let [least, most] = self.reader.bounds();
            let fraction = if self.reader.is_whole() { " with no fraction" } else { "" };
            let message = format!("`{name}` must be from {least} to {most}{fraction}");
            diagnostics.error("bad-value", &bound.span(), message).fix("change it, or the `type`");
        }
    }

    /// What the text must be, as in "from 0 to 100".
    pub fn demand(&self) -> String {
        let [least, most] = self.reader.bounds();
        let is_open =
            self.kind.is_float() || matches!(self.kind, ValueType::Usize | ValueType::Isize);
        let fitting = format!("a number that fits `{}`", self.kind.name());
        match self.is_bounded {
            _ if self.kind == ValueType::Quoted => "UTF-8 text with only JSON's escapes".into(),
            [false, false] if is_open => fitting,
            [true, false] if is_open => format!("{fitting}, and at least {least}"),
            [false, true] if is_open && self.kind != ValueType::Usize => {
                format!("{fitting}, and at most {most}")
            }
            _ => format!("from {least} to {most}"),
        }
    }
}

/// Refuses the keys that mean nothing for `kind`, or beside each other.
fn check_keys(keys: &ValueTable, kind: ValueType, diagnostics: &mut Diagnostics) {
    let is_text = kind == ValueType::Quoted;
    let is_integer = !is_text && !kind.is_float();
    let is_decimal = keys.radix.get().is_none_or(|radix| radix.0 == 10);
    let misuses = [
        (keys.min.span(), is_text, "`min` is for numbers"),
        (keys.max.span(), is_text, "`max` is for numbers"),
        (keys.radix.span(), !is_integer, "`radix` is for integer types"),
        (keys.decimals.span(), !is_integer, "`decimals` is for integer types"),
        (keys.decimals.span(), is_integer && !is_decimal, "`decimals` is for radix 10"),
    ];
    for (span, is_misused, message) in misuses {
        if let Some(span) = span.filter(|_| is_misused) {
            diagnostics.error("bad-value", &span, message).fix("remove it");
        }
    }
}
