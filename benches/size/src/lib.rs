//! What the programs share. Each runs one recogniser on text that the compiler cannot see.
#![no_std]

#[path = "../../src/peers/combinators.rs"]
pub mod combinators;
#[path = "../../../example-spl/examples/modem/driver.rs"]
pub mod driver;
#[path = "../../src/peers/handwritten.rs"]
pub mod handwritten;
pub mod jobs;

#[path = "../../../example-spl/examples/gps"]
pub mod gps {
    pub mod driver;
    pub mod reports;
}

use core::hint::black_box;
use llgen_runtime::{Event, Grammar, Handler, include_parser};

include_parser!(pub spl);
include_parser!(pub json);
include_parser!(pub json_fast);
include_parser!(pub json_twin);
include_parser!(pub lua);
include_parser!(pub lua_patterns);

/// Takes the place of each error.
pub struct Offsets;

impl<G: Grammar> Handler<G> for Offsets {
    const EVENTS: bool = false;
    const DETAILS: bool = false;

    fn event(&mut self, event: Event<'_, G>) {
        if let Event::Error(error) = event {
            black_box(error.span().start);
        }
    }
}

/// Unless a program `may_panic`, its panic handler calls a symbol that does not exist, so it links
/// only if it has no panic path.
#[macro_export]
macro_rules! program {
    (may_panic, $($rest:tt)*) => { $crate::program!(@ loop {}, $($rest)*); };
    (@ $on_panic:expr, $(static $name:ident: $state:ty;)? |$text:ident| $body:expr) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $(static mut $name: $state = <$state>::new();)?
            loop {
                let $text: &str = core::hint::black_box("");
                core::hint::black_box($body);
            }
        }

        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
            $on_panic
        }
    };
    ($($rest:tt)*) => {
        unsafe extern "C" {
            safe fn this_program_can_panic() -> !;
        }
        $crate::program!(@ this_program_can_panic(), $($rest)*);
    };
}
