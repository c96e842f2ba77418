#![no_std]
#![no_main]

size::program! {
    static STREAM: size::lua::Stream<128>;
    |text| STREAM
        .feed(text.as_bytes(), &mut size::Offsets)
}
