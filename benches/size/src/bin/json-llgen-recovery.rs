#![no_std]
#![no_main]

size::program! {
    static PARSER: size::json::Parser;
    |text| PARSER.parse(text, &mut size::Offsets)
}
