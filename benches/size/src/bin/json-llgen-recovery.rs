#![no_std]
#![no_main]

size::program!(|text| size::json::Parser::new().parse(text, &mut size::Offsets));
