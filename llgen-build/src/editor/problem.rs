//! An error or a warning, as an editor shows it.

use crate::diagnostic::Span;

/// Puts `text` in place of `span`.
#[derive(Clone)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

#[derive(Clone)]
pub struct Problem {
    pub span: Span,
    pub is_error: bool,
    pub code: &'static str,
    pub message: String,
    pub related: Vec<(Span, String)>,
    pub fixes: Vec<Fix>,
}
