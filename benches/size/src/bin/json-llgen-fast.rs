#![no_std]
#![no_main]

size::program! {
    |text| size::json_fast::Parser::new().matches(text)
}
