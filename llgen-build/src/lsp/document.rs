//! A file's text, with its places counted as the editor asks.

use crate::diagnostic::{Span, floor_boundary};
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, DocumentSymbol, Location, Position, PositionEncodingKind,
    Range, SymbolKind, TextDocumentContentChangeEvent as Change, TextEdit, Uri,
};
use line_index::{LineCol, LineIndex, TextSize, WideEncoding, WideLineCol};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn of(kind: &PositionEncodingKind) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|own| own.kind() == *kind)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn wide(self) -> Option<WideEncoding> {
        match self {
            Self::Utf8 => None,
            Self::Utf16 => Some(WideEncoding::Utf16),
            Self::Utf32 => Some(WideEncoding::Utf32),
        }
    }

    pub fn width(self, text: &str) -> usize {
        self.wide().filter(|_| !text.is_ascii()).map_or(text.len(), |wide| wide.measure(text))
    }
}

pub struct Document {
    pub uri: Uri,
    pub text: String,
    pub encoding: Encoding,
    lines: LineIndex,
}

/// To the protocol a lone CR ends a line too, and to `LineIndex` only LF does.
fn index_lines(text: &str) -> LineIndex {
    if !text.contains('\r') {
        return LineIndex::new(text);
    }
    LineIndex::new(&text.replace("\r\n", " \n").replace('\r', "\n"))
}

impl Document {
    pub fn new(uri: Uri, text: String, encoding: Encoding) -> Self {
        Self { uri, lines: index_lines(&text), text, encoding }
    }

    pub fn change(&mut self, change: Change) {
        match change {
            Change::TextDocumentContentChangePartial(part) => {
                let [start, end] = [part.range.start, part.range.end].map(|at| self.offset(at));
                self.text.replace_range(start.min(end)..start.max(end), &part.text);
            }
            Change::TextDocumentContentChangeWholeDocument(whole) => self.text = whole.text,
        }
        self.lines = index_lines(&self.text);
    }

    fn line_and_byte(&self, offset: usize) -> LineCol {
        self.lines.line_col(TextSize::new(floor_boundary(&self.text, offset) as u32))
    }

    pub fn line_of(&self, offset: usize) -> u32 {
        self.line_and_byte(offset).line
    }

    /// A line without its line break.
    pub fn line(&self, number: u32) -> Span {
        let end = self.text.len();
        let whole = self.lines.line(number).map_or(end..end, Span::from);
        whole.start..whole.start + self.text[whole.clone()].trim_end_matches(['\n', '\r']).len()
    }

    /// A place past the end of its line, or of the text, is at that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let column = match self.encoding.wide() {
            Some(wide) => self.lines.to_utf8(wide, WideLineCol { line, col: character }),
            None => Some(LineCol { line, col: character }),
        };
        let line = self.line(line);
        let bytes = column.map_or(line.len(), |column| line.len().min(column.col as usize));
        floor_boundary(&self.text, line.start + bytes)
    }

    fn position(&self, offset: usize) -> Position {
        let place = self.line_and_byte(offset);
        let wide = self.encoding.wide().and_then(|wide| self.lines.to_wide(wide, place));
        Position { line: place.line, character: wide.map_or(place.col, |wide| wide.col) }
    }

    pub fn range(&self, span: &Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn location(&self, span: &Span) -> Location {
        Location { uri: self.uri.clone(), range: self.range(span) }
    }

    /// Offers `text` in place of the `word`.
    pub fn completion(&self, word: &Span, text: &str, kind: CompletionItemKind) -> CompletionItem {
        let edit = TextEdit { range: self.range(word), new_text: text.into() };
        CompletionItem {
            label: text.into(),
            kind: Some(kind),
            text_edit: Some(edit.into()),
            ..Default::default()
        }
    }

    /// An entry of the outline, for what is at `extent` and has its name at `name_span`.
    pub fn symbol(
        &self,
        name: &str,
        kind: SymbolKind,
        extent: &Span,
        name_span: &Span,
    ) -> DocumentSymbol {
        let whole = extent.start.min(name_span.start)..extent.end.max(name_span.end);
        let ranges = [whole, name_span.clone()].map(|span| self.range(&span));
        DocumentSymbol::new(name.into(), None, kind, None, None, ranges[0], ranges[1], None)
    }
}
