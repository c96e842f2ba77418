#![no_std]
#![no_main]

size::program! {
    may_panic, |text| size::handwritten::is_json(text)
}
