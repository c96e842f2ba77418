//! From a token's pattern to a regular expression over bytes.

use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::spec::{Pattern, Text};
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, HirKind};

pub struct Regex {
    pub hir: Hir,
    /// It has a lazy repetition, so it ends where the `regex` crate would end it.
    pub is_lazy: bool,
}

fn bytes(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    Hir::class(Class::Bytes(ClassBytes::new(
        ranges.into_iter().map(|(low, high)| ClassBytesRange::new(low, high)),
    )))
}

pub fn regex(grammar: &Grammar, token: usize, diagnostics: &mut Diagnostics) -> Option<Regex> {
    let written = &grammar.tokens[token];
    match &written.pattern {
        Pattern::External => None,
        Pattern::Literal(text) if written.ignore_case.unwrap_or(grammar.settings.ignore_case) => {
            let letter = |byte: u8| {
                bytes(
                    [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()].map(|byte| (byte, byte)),
                )
            };
            Some(Regex { hir: Hir::concat(text.bytes().map(letter).collect()), is_lazy: false })
        }
        Pattern::Literal(text) => {
            Some(Regex { hir: Hir::literal(text.as_bytes()), is_lazy: false })
        }
        Pattern::Regex(text) => {
            parse(text, written.ignore_case == Some(true), grammar.settings.is_bytes, diagnostics)
        }
    }
}

fn parse(
    text: &Text,
    ignore_case: bool,
    is_bytes: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Regex> {
    let mut fail = |span: &ast::Span, cause: String, fix: &str| {
        diagnostics
            .error(
                "regex",
                &text.locate(span.start.offset..span.end.offset),
                format!("bad regex: {cause}"),
            )
            .fix(fix);
    };
    let usual =
        "the syntax is the `regex` crate's; put `\\` before a special character to match it";
    let mut ast = ast::parse::Parser::new()
        .parse(&text.value)
        .map_err(|error| fail(error.span(), error.kind().to_string(), usual))
        .ok()?;
    let mut is_lazy = false;
    if let Some(span) = prepare(&mut ast, &mut is_lazy) {
        fail(
            &span,
            "a token cannot look at what is around it".into(),
            "leave it out: a token begins where the last one ended, and the longest match wins",
        );
        return None;
    }
    let mut translator = hir::translate::TranslatorBuilder::new();
    let translated = translator
        .case_insensitive(ignore_case)
        .unicode(!is_bytes)
        .utf8(!is_bytes)
        .build()
        .translate(&text.value, &ast);
    let fix = if is_bytes {
        "with `input = \"bytes\"`, put Unicode classes inside `(?u:…)`"
    } else {
        "check the name; to match bytes that are not UTF-8, set `input = \"bytes\"`"
    };
    let hir = translated.map_err(|error| fail(error.span(), error.kind().to_string(), fix)).ok()?;
    Some(Regex { hir: if is_bytes { hir } else { trust_utf8(hir) }, is_lazy })
}

fn ascii(class: &ast::ClassPerl) -> ClassSetItem {
    let kind = match class.kind {
        ast::ClassPerlKind::Digit => ast::ClassAsciiKind::Digit,
        ast::ClassPerlKind::Space => ast::ClassAsciiKind::Space,
        ast::ClassPerlKind::Word => ast::ClassAsciiKind::Word,
    };
    ClassSetItem::Ascii(ast::ClassAscii { span: class.span, kind, negated: class.negated })
}

/// Makes `\w`, `\d` and `\s` ASCII. Returns the place of an assertion such as `^` or `\b`.
fn prepare(ast: &mut Ast, is_lazy: &mut bool) -> Option<ast::Span> {
    match ast {
        Ast::Assertion(assertion) => return Some(assertion.span),
        Ast::ClassPerl(class) => {
            *ast = Ast::class_bracketed(ast::ClassBracketed {
                span: class.span,
                negated: false,
                kind: ClassSet::Item(ascii(class)),
            })
        }
        Ast::ClassBracketed(class) => prepare_set(&mut class.kind),
        Ast::Repetition(repetition) => {
            *is_lazy |= !repetition.greedy;
            return prepare(&mut repetition.ast, is_lazy);
        }
        Ast::Group(group) => return prepare(&mut group.ast, is_lazy),
        Ast::Alternation(all) => return all.asts.iter_mut().find_map(|ast| prepare(ast, is_lazy)),
        Ast::Concat(all) => return all.asts.iter_mut().find_map(|ast| prepare(ast, is_lazy)),
        _ => {}
    }
    None
}

fn prepare_set(set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => prepare_item(item),
        ClassSet::BinaryOp(operation) => {
            [&mut operation.lhs, &mut operation.rhs].into_iter().for_each(|side| prepare_set(side))
        }
    }
}

fn prepare_item(item: &mut ClassSetItem) {
    match item {
        ClassSetItem::Perl(class) => *item = ascii(class),
        ClassSetItem::Bracketed(class) => prepare_set(&mut class.kind),
        ClassSetItem::Union(union) => union.items.iter_mut().for_each(prepare_item),
        _ => {}
    }
}

/// Input is known to be UTF-8, or checked apart. So a class that has all of non-ASCII need not
/// count a character's bytes, and a string's inside becomes one state that loops on itself.
fn trust_utf8(hir: Hir) -> Hir {
    let all = |parts: Vec<Hir>| parts.into_iter().map(trust_utf8).collect();
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class))
            if class
                .ranges()
                .last()
                .is_some_and(|last| last.start() <= '\u{80}' && last.end() == char::MAX) =>
        {
            let ascii = class
                .iter()
                .filter(|range| range.start().is_ascii())
                .map(|range| (range.start() as u8, range.end().min('\x7f') as u8));
            let rest = Hir::repetition(hir::Repetition {
                min: 0,
                max: None,
                greedy: true,
                sub: Box::new(bytes([(0x80, 0xBF)])),
            });
            Hir::alternation(vec![bytes(ascii), Hir::concat(vec![bytes([(0xC0, 0xFF)]), rest])])
        }
        HirKind::Class(class) => Hir::class(class),
        HirKind::Literal(literal) => Hir::literal(literal.0),
        HirKind::Repetition(repetition) => Hir::repetition(hir::Repetition {
            sub: Box::new(trust_utf8(*repetition.sub)),
            ..repetition
        }),
        HirKind::Capture(capture) => trust_utf8(*capture.sub),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        HirKind::Empty | HirKind::Look(_) => Hir::empty(),
    }
}
