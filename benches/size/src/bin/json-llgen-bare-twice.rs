#![no_std]
#![no_main]

size::program! {
    static PARSER: size::json::Parser;
    |text| PARSER.matches(text) && size::json_twin::Parser::new().matches(text)
}
