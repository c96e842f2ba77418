#![no_std]
#![no_main]

size::program! {
    may_panic, |text| size::combinators::is_json(text)
}
