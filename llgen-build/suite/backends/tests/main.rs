//! One suite for every back end. The lints hold for the generated code too.
#![deny(warnings, missing_docs)]

macro_rules! backend {
    ($name:ident, $suffix:literal) => {
        mod $name {
            #[deny(clippy::pedantic)]
            pub mod parsers {
                llgen_runtime::include_parser!(pub arithmetic = concat!("arithmetic_", $suffix));
                llgen_runtime::include_parser!(pub c = concat!("c_", $suffix));
                llgen_runtime::include_parser!(pub json = concat!("json_", $suffix));
                llgen_runtime::include_parser!(pub lua = concat!("lua_", $suffix));
                llgen_runtime::include_parser!(pub spl = concat!("spl_", $suffix));
                llgen_runtime::include_parser!(pub features = concat!("features_", $suffix));
                llgen_runtime::include_parser!(pub fields = concat!("fields_", $suffix));
                llgen_runtime::include_parser!(pub hostile = concat!("hostile_", $suffix));
                llgen_runtime::include_parser!(pub ring = concat!("ring_", $suffix));
                llgen_runtime::include_parser!(pub tokens = concat!("tokens_", $suffix));
                llgen_runtime::include_parser!(pub blocks = concat!("blocks_", $suffix));
                llgen_runtime::include_parser!(pub commands = concat!("commands_", $suffix));
                llgen_runtime::include_parser!(pub context = concat!("context_", $suffix));
                use crate::scan_block;
            }
            include!("each_backend/languages.rs");
            include!("each_backend/limits.rs");
            include!("each_backend/features.rs");
            include!("each_backend/fields.rs");
            include!("each_backend/predicates.rs");
            include!("each_backend/lexing.rs");
            include!("each_backend/commands.rs");
        }
    };
}

backend!(fast, "fast");
backend!(small, "small");
backend!(descent, "descent");

use llgen_runtime::Scan;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// `#`, a digit, and that many letters.
fn scan_block(bytes: &[u8]) -> Scan {
    match *bytes {
        [_, digit @ b'0'..=b'9', ref rest @ ..] => {
            let count = usize::from(digit - b'0');
            match rest.iter().take(count).position(|byte| !byte.is_ascii_alphabetic()) {
                Some(_) => Scan::Reject,
                None if rest.len() < count => Scan::More,
                None => Scan::Length(2 + count),
            }
        }
        [_] => Scan::More,
        _ => Scan::Reject,
    }
}

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: it only forwards to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn back_ends_give_the_same_events() {
    use llgen_suite::{random::Random, record::Record, samples};
    let mut random = Random(5);
    macro_rules! compare {
        ($grammar:ident, $text:expr) => {
            let (text, mut records) = ($text, [(); 3].map(|()| Record::default()));
            let text = random.mutate(&text, "(){}[],;=x1 \"", 3);
            fast::parsers::$grammar::Parser::new().parse(&text, &mut records[0]);
            small::parsers::$grammar::Parser::new().parse(&text, &mut records[1]);
            descent::parsers::$grammar::Parser::new().parse(&text, &mut records[2]);
            assert!(records[0] == records[1] && records[0] == records[2], "{text}");
        };
    }
    for _ in 0..300 {
        compare!(json, samples::json(&mut random, 3));
        compare!(lua, samples::lua(&mut random, 3));
        compare!(spl, samples::spl(&mut random, 5));
        let mut laps = || "abcdefghijklmnopqr".repeat(random.below(5));
        let ring = format!("{}({}.){}abc.", laps(), laps(), laps());
        compare!(ring, ring);
        compare!(
            features,
            String::from("get x; get + 1; @ (1) = 2; @ -a^b?!; SELECT a, b; \"x{1}\" < #2ab;")
        );
    }
}

#[test]
fn right_recursion_through_many_rules_takes_bounded_stack() {
    use llgen_suite::record::Record;
    for laps in [1, 3, 5_000] {
        let (text, mut records) =
            ("abcdefghijklmnopqr".repeat(laps) + ".", [(); 2].map(|()| Record::default()));
        assert!(small::parsers::ring::Parser::new().parse(&text, &mut records[0]));
        assert!(descent::parsers::ring::Parser::new().parse(&text, &mut records[1]));
        assert!(records[0] == records[1], "{laps} laps");
    }
}
