//! A program with no build script. `llgen build` has written a module for each back end.
#![deny(warnings, missing_docs, clippy::pedantic)]

pub mod descent;
mod fast;
mod small;

use llgen_runtime::Scan;

/// `#` and any two bytes.
fn scan_block(_: &[u8]) -> Scan {
    Scan::Length(3)
}

struct Commands;

macro_rules! print_items {
    ($parser:ident) => {
        impl $parser::Predicates for Commands {
            fn is_command(&self, ahead: &mut $parser::Ahead<'_>) -> bool {
                ahead.peek(0).is_some_and(|word| word.text() == "go")
            }
        }
        let tree = $parser::Parser::new().with_state(&Commands).tree("go (on #)))");
        println!("{:?}", tree.left_parse().map($parser::Production::number).collect::<Vec<_>>());
    };
}

#[allow(non_local_definitions)]
fn main() {
    print_items!(fast);
    print_items!(small);
    print_items!(descent);
}
