#![no_std]
#![no_main]

size::program!(|text| size::json::Parser::new().matches(text));
