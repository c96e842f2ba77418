#![no_std]
#![no_main]

size::program! {
    static STREAM: size::spl::Stream<12>;
    |text| {
        STREAM.feed(text.as_bytes(), &mut size::Offsets);
        text.is_empty() && STREAM.finish(&mut size::Offsets)
    }
}
