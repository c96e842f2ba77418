//! The two kinds of text that a parser can read.

use core::fmt::Debug;

/// What a parser reads: `str` or `[u8]`.
pub trait Text: Debug + PartialEq + sealed::Text + 'static {}
impl Text for str {}
impl Text for [u8] {}

pub(crate) mod sealed {
    use crate::tables::cell::cold_path;
    use crate::tables::span::Span;

    pub trait Text {
        const UTF8: bool;
        fn raw(&self) -> &[u8];
        fn part(&self, span: Span) -> &Self;
        fn from_raw(bytes: &[u8]) -> &Self;
        #[cfg(feature = "alloc")]
        fn boxed(&self) -> alloc::boxed::Box<Self>;
    }

    impl Text for str {
        const UTF8: bool = true;
        #[inline(always)]
        fn raw(&self) -> &[u8] {
            self.as_bytes()
        }
        #[inline(always)]
        fn part(&self, span: Span) -> &Self {
            if let Some((text, _)) = self.split_at_checked(span.end)
                && let Some((_, text)) = text.split_at_checked(span.start)
            {
                return text;
            }
            cold_path();
            ""
        }
        #[inline]
        fn from_raw(bytes: &[u8]) -> &Self {
            core::str::from_utf8(bytes).unwrap_or_default()
        }
        #[cfg(feature = "alloc")]
        fn boxed(&self) -> alloc::boxed::Box<Self> {
            self.into()
        }
    }

    impl Text for [u8] {
        const UTF8: bool = false;
        #[inline(always)]
        fn raw(&self) -> &[u8] {
            self
        }
        #[inline(always)]
        fn part(&self, span: Span) -> &Self {
            self.get(span.range()).unwrap_or_default()
        }
        #[inline(always)]
        fn from_raw(bytes: &[u8]) -> &Self {
            bytes
        }
        #[cfg(feature = "alloc")]
        fn boxed(&self) -> alloc::boxed::Box<Self> {
            self.into()
        }
    }
}
