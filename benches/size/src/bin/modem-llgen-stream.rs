#![no_std]
#![no_main]

use core::hint::black_box;

/// Stands for a serial port.
struct Port<'a>(&'a [u8]);

impl embedded_io::ErrorType for Port<'_> {
    type Error = core::convert::Infallible;
}

impl embedded_io::Read for Port<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(buffer.iter_mut().zip(self.0).map(|(place, byte)| *place = *byte).count())
    }
}

size::program! {
    static MODEM: size::driver::Modem;
    |text| MODEM.poll(&mut Port(text.as_bytes()), |reply| _ = black_box(reply)).is_ok()
}
