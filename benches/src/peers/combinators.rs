//! winnow, on bytes and with `dispatch!`, as its notes on performance advise. The size comparison
//! uses this file too.

use winnow::ascii::{digit0, digit1};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, preceded, repeat, separated, separated_pair,
    terminated,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

pub type Outcome<T> = Result<T, EmptyError>;

#[inline]
pub fn space(input: &mut &[u8]) -> Outcome<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).void().parse_next(input)
}

#[inline]
pub fn string(input: &mut &[u8]) -> Outcome<()> {
    b'"'.parse_next(input)?;
    loop {
        take_while(0.., |byte| byte >= b' ' && byte != b'"' && byte != b'\\').parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(()),
            b'\\' => alt((
                one_of(b"\"\\/bfnrt").void(),
                (b'u', take_while(4, |byte: u8| byte.is_ascii_hexdigit())).void(),
            ))
            .parse_next(input)?,
            _ => return Err(EmptyError),
        }
    }
}

#[inline]
pub fn number(input: &mut &[u8]) -> Outcome<()> {
    let whole = alt((b'0'.void(), (one_of(b'1'..=b'9'), digit0).void()));
    (opt(b'-'), whole, opt((b'.', digit1)), opt((one_of(b"eE"), opt(one_of(b"+-")), digit1)))
        .void()
        .parse_next(input)
}

fn value(input: &mut &[u8]) -> Outcome<()> {
    let bare = dispatch! {peek(any);
        b'"' => string,
        b'{' => delimited((b'{', space), separated(0.., separated_pair(string, (space, b':', space), value), (b',', space)), b'}'),
        b'[' => delimited((b'[', space), separated(0.., value, (b',', space)), b']'),
        b't' => b"true".void(),
        b'f' => b"false".void(),
        b'n' => b"null".void(),
        _ => number,
    };
    terminated(bare, space).parse_next(input)
}

pub fn is_json(text: &str) -> bool {
    let mut input = text.as_bytes();
    preceded(space, value).parse_next(&mut input).is_ok() && input.is_empty()
}

fn word<'i>(input: &mut &'i [u8]) -> Outcome<&'i [u8]> {
    let letters = (
        one_of(|byte: u8| byte.is_ascii_alphabetic() || byte == b'_'),
        take_while(0.., |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_'),
    );
    terminated(letters.take(), space).parse_next(input)
}

fn name(input: &mut &[u8]) -> Outcome<()> {
    word.verify(|word: &[u8]| !matches!(word, b"begin" | b"end" | b"read" | b"write" | b"add"))
        .void()
        .parse_next(input)
}

fn item(input: &mut &[u8]) -> Outcome<()> {
    alt((terminated(digit1, space).void(), name)).parse_next(input)
}

fn statement(input: &mut &[u8]) -> Outcome<()> {
    let bare = dispatch! {word;
        b"read" => name,
        b"write" => item,
        b"begin" | b"end" | b"add" => fail,
        _ => delimited((b":=", space, b"add", space, b'(', space), separated(1.., item, (b',', space)), (b')', space)),
    };
    terminated(bare, (b';', space)).parse_next(input)
}

pub fn is_spl(text: &str) -> bool {
    let (mut input, keyword) =
        (text.as_bytes(), |wanted: &'static [u8]| word.verify(move |word: &[u8]| word == wanted));
    let parsed: Outcome<()> =
        delimited((space, keyword(b"begin")), repeat(0.., statement), keyword(b"end"))
            .parse_next(&mut input);
    parsed.is_ok() && input.is_empty()
}

fn operand(input: &mut &[u8]) -> Outcome<i64> {
    let bare = dispatch! {peek(any);
        b'(' => delimited(b'(', sum, b')'),
        b'-' => preceded(b'-', operand).map(i64::wrapping_neg),
        _ => digit1.parse_to(),
    };
    delimited(space, bare, space).parse_next(input)
}

fn product(input: &mut &[u8]) -> Outcome<i64> {
    let first = operand(input)?;
    repeat(0.., preceded(b'*', operand)).fold(move || first, i64::wrapping_mul).parse_next(input)
}

fn sum(input: &mut &[u8]) -> Outcome<i64> {
    let first = product(input)?;
    let apply = |sum: i64, (sign, term)| {
        if sign == b'+' { sum.wrapping_add(term) } else { sum.wrapping_sub(term) }
    };
    repeat(0.., (one_of([b'+', b'-']), product)).fold(move || first, apply).parse_next(input)
}

pub fn evaluate(text: &str) -> Option<i64> {
    sum.parse(text.as_bytes()).ok()
}
