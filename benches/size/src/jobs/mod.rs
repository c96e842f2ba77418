//! What the programs in this directory share. Each does one job in QEMU, for the script `jobs`.

pub mod input;
mod meter;

pub use meter::measure;

llgen_runtime::include_parser!(pub http);

/// A hash of all that a parser has handed over.
#[derive(Default)]
pub struct Answer(u32);

impl Answer {
    pub fn add(&mut self, numbers: &[u32]) {
        for &number in numbers {
            self.0 = self.0.wrapping_mul(31).wrapping_add(number);
        }
    }

    /// Takes only the length and the ends, so that the parser's work is what is measured.
    pub fn add_text(&mut self, text: &[u8]) {
        let [first, last] =
            [text.first(), text.last()].map(|byte| byte.map_or(0, |&byte| byte.into()));
        self.add(&[text.len() as u32, first, last]);
    }
}

impl http::Actions<'_> for Answer {
    type Error = core::convert::Infallible;

    fn request(
        &mut self,
        method: http::Lexeme,
        target: http::Lexeme,
        modern: Option<http::Lexeme>,
    ) -> Result<(), Self::Error> {
        self.add_text(&method);
        self.add_text(&target);
        self.add(&[modern.is_some().into()]);
        Ok(())
    }

    fn header(
        &mut self,
        name: http::Lexeme,
        value: Option<http::Lexeme>,
    ) -> Result<(), Self::Error> {
        self.add_text(&name);
        self.add_text(value.as_deref().unwrap_or_default());
        Ok(())
    }
}

/// Makes a program of a job. Unless it `may_panic`, it links only if it has no panic path.
#[macro_export]
macro_rules! job {
    (may_panic, $($main:tt)*) => { $crate::job!(@ loop {}, $($main)*); };
    (@ $on_panic:expr, $($main:tt)*) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $($main)*
        }

        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
            $on_panic
        }
    };
    ($($main:tt)*) => {
        unsafe extern "C" {
            safe fn this_program_can_panic() -> !;
        }
        $crate::job!(@ this_program_can_panic(), $($main)*);
    };
}
