#![no_std]
#![no_main]

size::program!(|text| size::spl::Parser::new().parse(text, &mut size::Offsets));
