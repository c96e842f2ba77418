#![no_std]
#![no_main]

size::program! {
    |text| text.is_empty()
}
