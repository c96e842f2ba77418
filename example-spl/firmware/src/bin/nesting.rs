//! Measures the peak use of the call stack while JSON is parsed at two depths.
#![no_std]
#![no_main]

use core::fmt::Write;
use core::hint::black_box;
use spl_firmware::{Uart, power_off};

llgen_runtime::include_parser!(json);

const PAINT: u32 = 0xC0DE_CAFE;
const PAINTED_WORDS: usize = 1024;

#[inline(never)]
fn parse(stream: &mut json::Stream<16>, depth: usize) -> bool {
    let mut handler = |event: json::Event<'_>| _ = black_box(event);
    for bracket in [b"[", b"]"] {
        (0..depth).for_each(|_| _ = stream.feed(bracket, &mut handler));
    }
    stream.finish(&mut handler)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut STREAM: json::Stream<16> = json::Stream::new();
    let mut uart = Uart::open();
    for depth in [1, 1000] {
        // The top few words are left for the calls that paint and count.
        let bottom = (cortex_m::register::msp::read() as *mut u32).wrapping_sub(PAINTED_WORDS);
        let mut words = (0..PAINTED_WORDS - 16).map(|index| bottom.wrapping_add(index));
        // SAFETY: this is free RAM below the stack pointer, and there are no interrupts.
        words.clone().for_each(|word| unsafe { word.write_volatile(PAINT) });
        let verdict = if parse(STREAM, black_box(depth)) { "accepted" } else { "refused" };
        // SAFETY: as above.
        let untouched = words
            .position(|word| unsafe { word.read_volatile() } != PAINT)
            .unwrap_or(PAINTED_WORDS);
        let _ = writeln!(
            uart,
            "nesting {depth} {verdict} with a call stack of {} bytes",
            4 * (PAINTED_WORDS - untouched)
        );
    }
    power_off()
}
