//! Times a job on QEMU's micro:bit, and finds the peak of its call stack. It neither formats nor
//! divides: code that the empty program links would not count against a parser that needs it too.

use super::Answer;
use core::arch::asm;
use core::hint::black_box;

const PASSES: u32 = 100;
const END_OF_RAM: usize = 0x2000_4000;
const PAINT: u32 = 0x5AFE_57AC;

/// The registers of TIMER0, which counts at 16 MHz.
mod timer {
    pub const START: usize = 0x4000_8000;
    pub const CAPTURE: usize = 0x4000_8040;
    pub const WIDTH: usize = 0x4000_8508;
    pub const PRESCALER: usize = 0x4000_8510;
    pub const CAPTURED: usize = 0x4000_8540;
    pub const THIRTY_TWO_BITS: u32 = 3;
}

/// Arm's semihosting calls.
mod host {
    pub const WRITE_BYTE: u32 = 0x03;
    pub const EXIT: u32 = 0x18;
    pub const SUCCESS: usize = 0x2_0026;
}

fn store(address: usize, word: u32) {
    // SAFETY: callers give a register of the timer, or free RAM. There are no interrupts.
    unsafe { (address as *mut u32).write_volatile(word) }
}

fn load(address: usize) -> u32 {
    // SAFETY: as in `store`.
    unsafe { (address as *const u32).read_volatile() }
}

fn call_host(operation: u32, argument: usize) {
    // SAFETY: QEMU reads at most the byte that `argument` points to, and changes only `r0`.
    unsafe { asm!("bkpt 0xAB", inout("r0") operation => _, in("r1") argument) }
}

/// Paints from the end of the statics up to this function's own frame.
#[inline(never)]
fn paint_free_ram() {
    let stack_pointer: usize;
    // SAFETY: this only reads a register.
    unsafe { asm!("mov {}, sp", out(reg) stack_pointer) }
    let mut address = cortex_m_rt::heap_start() as usize;
    while address < stack_pointer {
        // SAFETY: as in `store`, which is not called since its frame would be painted over.
        unsafe { (address as *mut u32).write_volatile(PAINT) }
        address += 4;
    }
}

fn peak_of_stack() -> u32 {
    let mut address = cortex_m_rt::heap_start() as usize;
    while load(address) == PAINT {
        address += 4;
    }
    (END_OF_RAM - address) as u32
}

/// Runs `job` on `input` many times, and ends QEMU. The output is five words in binary: the answer,
/// the input's length, the passes, the timer's ticks and the call stack's peak.
pub fn measure(input: &[u8], mut job: impl FnMut(&[u8], &mut Answer)) -> ! {
    let mut answer = Answer::default();
    paint_free_ram();
    store(timer::WIDTH, timer::THIRTY_TWO_BITS);
    store(timer::PRESCALER, 0);
    store(timer::START, 1);
    for _ in 0..PASSES {
        job(black_box(input), &mut answer);
    }
    store(timer::CAPTURE, 1);
    let stack = peak_of_stack();
    for word in [answer.0, input.len() as u32, PASSES, load(timer::CAPTURED), stack] {
        for byte in &word.to_le_bytes() {
            call_host(host::WRITE_BYTE, core::ptr::from_ref(byte) as usize);
        }
    }
    loop {
        call_host(host::EXIT, host::SUCCESS);
    }
}
