#![no_std]
#![no_main]

size::program! {
    |text| size::json::Parser::new()
        .with_recovery::<llgen_runtime::recovery::Repair>()
        .check(text, |error| _ = core::hint::black_box(error))
}
