#![no_std]
#![no_main]

size::program! {
    static PARSER: size::spl::Parser;
    |text| PARSER.parse(text, &mut size::Offsets)
}
