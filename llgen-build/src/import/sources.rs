//! The files that are imported, and what is said about each.

use super::cursor::Slip;
use crate::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::{encoding, limits};

/// A file's index, and a range of its text.
pub type Place = (usize, Span);

pub struct File {
    pub path: String,
    pub text: String,
    pub diagnostics: Diagnostics,
}

#[derive(Default)]
pub struct Sources {
    pub files: Vec<File>,
}

impl Sources {
    pub fn add(&mut self, path: &str, bytes: &[u8]) {
        let bytes = bytes.strip_prefix(encoding::BYTE_ORDER_MARK.as_bytes()).unwrap_or(bytes);
        let (text, fault) = match encoding::decode(bytes) {
            _ if bytes.len() > limits::SPEC_BYTES => (
                String::new(),
                Some((
                    0,
                    format!("the file is too large: the limit is {} MiB", limits::SPEC_BYTES >> 20),
                )),
            ),
            Ok(text) => (text.replace("\r\n", "\n").replace('\r', "\n"), None),
            Err(fault) => (String::from_utf8_lossy(bytes).into(), Some(fault)),
        };
        self.files.push(File { path: path.into(), text, diagnostics: Diagnostics::default() });
        if let Some((offset, message)) = fault {
            self.error(&(self.files.len() - 1, offset..offset + 1), message);
        }
    }

    pub fn error(&mut self, (file, span): &Place, message: impl Into<String>) -> &mut Diagnostic {
        self.files[*file].diagnostics.error("import", span, message)
    }

    pub fn warning(&mut self, (file, span): &Place, message: impl Into<String>) -> &mut Diagnostic {
        self.files[*file].diagnostics.warning("import", span, message)
    }

    /// An error with its fix, as a reader gives it.
    pub fn report(&mut self, file: usize, slip: Slip) {
        self.error(&(file, slip.span), slip.cause).fix(slip.fix);
    }

    pub fn are_sound(&self) -> bool {
        self.files.iter().all(|file| file.diagnostics.error_count() == 0)
    }

    pub fn render(&self, colour: bool) -> String {
        let reports =
            self.files.iter().map(|file| file.diagnostics.render(&file.path, &file.text, colour));
        reports.filter(|report| !report.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}

/// A few of `names` for a message, and how many more there are.
pub fn some_names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if shown.len() > MOST {
        let hidden = shown.split_off(MOST - 1).len();
        shown.push(format!("{hidden} more"));
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} or {last}", shown.join(", ")) }
}
