#![no_std]
#![no_main]

size::program!(|text| size::spl::Parser::new().matches(text));
