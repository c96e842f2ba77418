//! Generated code in unusual surroundings. The runtime is renamed to `pushdown`.
#![allow(unused_macros)]

macro_rules! hijack {
    ($($name:ident)*) => {$(
        macro_rules! $name { () => {}; }
    )*};
}
hijack!(table matches assert assert_eq concat include env stringify unreachable panic);

#[no_implicit_prelude]
mod bare {
    ::pushdown::include_parser!(pub words);
    ::pushdown::include_parser!(pub small);
    ::pushdown::include_parser!(pub descent);

    fn scan_block(_: &[u8]) -> ::pushdown::Scan {
        ::pushdown::Scan::Length(2)
    }
}

/// The file as a module by itself.
#[allow(dead_code)]
mod by_hand {
    use pushdown as llgen_runtime;
    ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/words.rs"));
}

fn scan_block(_: &[u8]) -> pushdown::Scan {
    pushdown::Scan::Length(3)
}

fn inside_a_function(text: &str) -> bool {
    pushdown::include_parser!(words);

    fn scan_block(_: &[u8]) -> pushdown::Scan {
        pushdown::Scan::Length(4)
    }

    words::Parser::new().matches(text)
}

fn main() {
    for text in ["a #1", "a #12", "a #123"] {
        let bare = bare::words::Parser::new().tree(text).errors().is_empty()
            && bare::small::Parser::new().matches(text)
            && bare::descent::Parser::new().matches(text);
        println!("{bare} {} {}", by_hand::Parser::new().matches(text), inside_a_function(text));
    }
}
