//! llgen's parsers, in each back end.

use llgen_runtime::{Event, Grammar, Handler, include_parser};

include_parser!(pub json);
include_parser!(pub json_descent);
include_parser!(pub json_small);
include_parser!(pub arithmetic);
include_parser!(pub arithmetic_descent);
include_parser!(pub spl);
include_parser!(pub spl_descent);
include_parser!(pub lua);
include_parser!(pub python);
include_parser!(pub javascript);
include_parser!(pub c);
include_parser!(pub scpi);

/// The benchmark's line has no block.
fn scan_block(_: &[u8]) -> llgen_runtime::Scan {
    llgen_runtime::Scan::Reject
}

pub struct Values;
llgen_suite::json_values!(Values, json);
llgen_suite::json_values!(Values, json_descent);

macro_rules! calculator {
    ($($grammar:ident),*) => {$(
        impl $grammar::Actions<'_> for Values {
            type Error = std::num::ParseIntError;
            type Expr = i64;
            fn expr_add(&mut self, a: i64, b: i64) -> Result<i64, Self::Error> { Ok(a.wrapping_add(b)) }
            fn expr_sub(&mut self, a: i64, b: i64) -> Result<i64, Self::Error> { Ok(a.wrapping_sub(b)) }
            fn expr_mul(&mut self, a: i64, b: i64) -> Result<i64, Self::Error> { Ok(a.wrapping_mul(b)) }
            fn expr_neg(&mut self, a: i64) -> Result<i64, Self::Error> { Ok(a.wrapping_neg()) }
            fn expr_group(&mut self, a: i64) -> Result<i64, Self::Error> { Ok(a) }
            fn expr_int(&mut self, digits: $grammar::Lexeme) -> Result<i64, Self::Error> { digits.parse() }
        }
    )*};
}
calculator!(arithmetic, arithmetic_descent);

/// Takes errors and nothing else.
pub struct ErrorsOnly;

impl<G: Grammar> Handler<G> for ErrorsOnly {
    const EVENTS: bool = false;

    fn event(&mut self, event: Event<'_, G>) {
        std::hint::black_box(event);
    }
}

/// Reads each event, and adds up what it finds.
pub struct Reader(pub usize);

impl Handler<json::Grammar> for Reader {
    fn event(&mut self, event: json::Event<'_>) {
        self.0 = self.0.rotate_left(1).wrapping_add(match event {
            Event::Enter(production) | Event::Adopt(production) => production.number(),
            Event::Token(token) => {
                token.kind() as usize + token.bytes().next().map_or(0, usize::from) + token.len()
            }
            _ => 1,
        });
    }
}

/// In the generated C, `T` is the only type name.
pub struct TypeNames;

impl c::Predicates for TypeNames {
    fn is_type(&self, ahead: &mut c::Ahead) -> bool {
        ahead.peek(0).is_some_and(|name| name.text() == "T")
    }
}
