//! The board: its UART, a way out of QEMU, and a panic handler that cannot be linked.
#![no_std]

use core::fmt;
use cortex_m_semihosting::debug;

const START_RX: usize = 0x000;
const START_TX: usize = 0x008;
const RX_READY: usize = 0x108;
const TX_READY: usize = 0x11C;
const ENABLE: usize = 0x500;
const TX_PIN: usize = 0x50C;
const RX_PIN: usize = 0x514;
const RX_DATA: usize = 0x518;
const TX_DATA: usize = 0x51C;
const BAUD_RATE: usize = 0x524;

/// UART0, at 115,200 baud on the USB bridge's pins.
#[derive(Clone, Copy)]
pub struct Uart(*mut u32);

impl Uart {
    pub fn open() -> Self {
        let uart = Self(0x4000_2000 as *mut u32);
        for (register, value) in [
            (TX_PIN, 24),
            (RX_PIN, 25),
            (BAUD_RATE, 0x01D7_E000),
            (ENABLE, 4),
            (START_RX, 1),
            (START_TX, 1),
        ] {
            uart.set(register, value);
        }
        uart
    }

    fn set(self, register: usize, value: u32) {
        // SAFETY: each constant above is the offset of one of this peripheral's registers.
        unsafe { self.0.byte_add(register).write_volatile(value) }
    }

    fn get(self, register: usize) -> u32 {
        // SAFETY: as in `set`.
        unsafe { self.0.byte_add(register).read_volatile() }
    }

    fn wait(self, event: usize) {
        while self.get(event) == 0 {}
        self.set(event, 0);
    }

    pub fn receive(self) -> u8 {
        self.wait(RX_READY);
        self.get(RX_DATA) as u8
    }
}

impl fmt::Write for Uart {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            self.set(TX_DATA, byte.into());
            self.wait(TX_READY);
        }
        Ok(())
    }
}

pub fn power_off() -> ! {
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}

/// No such symbol exists. So the firmware links only if the compiler has proved that nothing in
/// it can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn this_firmware_can_panic() -> !;
    }
    this_firmware_can_panic()
}
