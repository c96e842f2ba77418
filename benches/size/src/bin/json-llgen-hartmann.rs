#![no_std]
#![no_main]

size::program! {
    |text| size::json::Parser::new()
        .with_recovery::<llgen_runtime::recovery::Hartmann>()
        .parse(text, &mut size::Offsets)
}
