//! From a token's pattern to a regular expression over bytes.

use super::expand::{self, Expander};
use super::shapes::{self, bytes, trust_utf8};
use crate::diagnostic::{Diagnostics, Span};
use crate::grammar::Grammar;
use crate::spec::{Pattern, Text};
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

pub struct Regex {
    pub hir: Hir,
    /// It has a lazy repetition, so it ends where the `regex` crate would end it.
    pub is_lazy: bool,
    /// What stands before its first group, the group, and what stands after it.
    pub group: Option<[Hir; 3]>,
    /// If it is lazy: each branch after the first, with a text that the branch alone would match.
    pub branches: Vec<(Span, Vec<u8>)>,
}

/// `text` in any case. With `is_unicode`, beyond ASCII too.
fn any_case(text: &str, is_unicode: bool) -> Hir {
    let letter = |letter: char| match u8::try_from(letter) {
        Ok(byte @ ..0x80) => {
            bytes([byte.to_ascii_lowercase(), byte.to_ascii_uppercase()].map(|byte| (byte, byte)))
        }
        _ => {
            let own = letter.to_string();
            let folded =
                is_unicode.then(|| regex_syntax::parse(&format!("(?i){own}")).ok()).flatten();
            folded.unwrap_or_else(|| Hir::literal(own.into_bytes()))
        }
    };
    Hir::concat(text.chars().map(letter).collect())
}

pub struct Patterns<'a> {
    grammar: &'a Grammar,
    pub expander: Expander<'a>,
}

impl<'a> Patterns<'a> {
    /// Reports the faults in `[patterns]`.
    pub fn new(grammar: &'a Grammar, diagnostics: &mut Diagnostics) -> Self {
        let mut patterns = Self { grammar, expander: Expander::new(grammar) };
        for (_, text) in &grammar.patterns {
            if patterns.check(text, diagnostics).is_none() {
                patterns.expander.pass_over(text);
            }
        }
        patterns
    }

    pub fn of_token(&mut self, token: usize, diagnostics: &mut Diagnostics) -> Option<Regex> {
        let written = &self.grammar.tokens[token];
        let hir = match &written.pattern {
            Pattern::External | Pattern::Layout => return None,
            Pattern::Regex(text) => {
                return self.of_text(text, written.ignore_case == Some(true), diagnostics);
            }
            Pattern::Literal(text)
                if written.ignore_case.unwrap_or(self.grammar.settings.ignore_case) =>
            {
                any_case(text, written.ignore_case.is_some())
            }
            Pattern::Literal(text) => Hir::literal(text.as_bytes()),
        };
        Some(Regex { hir, is_lazy: false, group: None, branches: Vec::new() })
    }

    /// The patterns that calls stand for, in the order of their numbers.
    pub fn callees(&mut self, diagnostics: &mut Diagnostics) -> Vec<Regex> {
        let mut callees = Vec::new();
        while let Some((source, mut ast)) = self.expander.expand_callee(callees.len(), diagnostics)
        {
            let Ok((hir, is_lazy)) = self.translate(&source, &mut ast, false) else { break };
            let hir = self.finish(hir);
            callees.push(Regex { hir, is_lazy, group: None, branches: Vec::new() });
        }
        callees
    }

    fn finish(&self, hir: Hir) -> Hir {
        let hir = shapes::without_groups(hir);
        if self.grammar.settings.is_bytes { hir } else { trust_utf8(hir) }
    }

    /// An error has its place in `source`, its cause and its fix.
    fn translate(
        &self,
        source: &str,
        ast: &mut Ast,
        ignore_case: bool,
    ) -> Result<(Hir, bool), (Span, String, &'static str)> {
        let is_bytes = self.grammar.settings.is_bytes;
        let mut is_lazy = false;
        prepare(ast, &mut false, &mut is_lazy);
        let fix = if is_bytes {
            "with `input = \"bytes\"`, put Unicode classes inside `(?u:…)`"
        } else {
            "check the name; to match bytes that are not UTF-8, set `input = \"bytes\"`"
        };
        let mut translator = TranslatorBuilder::new()
            .case_insensitive(ignore_case)
            .unicode(!is_bytes)
            .utf8(!is_bytes)
            .build();
        let hir = translator
            .translate(source, ast)
            .map_err(|error| (expand::range(error.span()), error.kind().to_string(), fix))?;
        // `(?U)` makes those lazy that are not marked so.
        is_lazy |= shapes::is_lazy(&hir);
        Ok((hir, is_lazy))
    }

    /// Reads `text` by itself, so that its faults have their exact place.
    fn check(&mut self, text: &Text, diagnostics: &mut Diagnostics) -> Option<Ast> {
        let (source, mut ast) = self.expander.read(text, diagnostics)?;
        let translated = self.translate(&source, &mut ast, false);
        translated
            .map_err(|(range, cause, fix)| {
                expand::fail(&text.locate(range), &cause, fix, diagnostics)
            })
            .ok()?;
        Some(ast)
    }

    pub fn of_text(
        &mut self,
        text: &Text,
        ignore_case: bool,
        diagnostics: &mut Diagnostics,
    ) -> Option<Regex> {
        let written = self.check(text, diagnostics)?;
        let (source, mut ast) = self.expander.expand(text, diagnostics)?;
        let translated = self.translate(&source, &mut ast, ignore_case);
        let (hir, is_lazy) = translated
            .map_err(|(_, cause, fix)| expand::fail(&text.span, &cause, fix, diagnostics))
            .ok()?;
        let mut branches = Vec::new();
        if let (Ast::Alternation(written), Ast::Alternation(expanded), true) =
            (&written, &mut ast, is_lazy)
        {
            for (written, branch) in written.asts.iter().zip(&mut expanded.asts).skip(1) {
                let hir = self.translate(&source, branch, ignore_case).ok().map(|(hir, _)| hir);
                let hir = hir.filter(|hir| {
                    hir.properties().look_set().is_empty()
                        && shapes::least_length(hir).is_some_and(|length| length < 1000)
                });
                branches.extend(hir.map(|hir| {
                    (text.locate(expand::range(written.span())), shapes::shortest(&hir))
                }));
            }
        }
        Some(Regex {
            group: shapes::split_at_group(&hir),
            hir: self.finish(hir),
            is_lazy,
            branches,
        })
    }
}

fn ascii(class: &ast::ClassPerl) -> ClassSetItem {
    let kind = match class.kind {
        ast::ClassPerlKind::Digit => ast::ClassAsciiKind::Digit,
        ast::ClassPerlKind::Space => ast::ClassAsciiKind::Space,
        ast::ClassPerlKind::Word => ast::ClassAsciiKind::Word,
    };
    ClassSetItem::Ascii(ast::ClassAscii { span: class.span, kind, negated: class.negated })
}

/// Makes `\w`, `\d` and `\s` ASCII, except where `(?u)` is written: `wants_unicode` is that flag as
/// it stands. Notes whether a repetition is marked lazy.
fn prepare(ast: &mut Ast, wants_unicode: &mut bool, is_lazy: &mut bool) {
    let unicode = |flags: &ast::Flags| flags.flag_state(ast::Flag::Unicode);
    match ast {
        Ast::Flags(set) => *wants_unicode = unicode(&set.flags).unwrap_or(*wants_unicode),
        Ast::ClassPerl(class) if !*wants_unicode => {
            *ast = Ast::class_bracketed(ast::ClassBracketed {
                span: class.span,
                negated: false,
                kind: ClassSet::Item(ascii(class)),
            })
        }
        Ast::ClassBracketed(class) if !*wants_unicode => prepare_set(&mut class.kind),
        Ast::Repetition(repetition) => {
            *is_lazy |= !repetition.greedy;
            prepare(&mut repetition.ast, wants_unicode, is_lazy);
        }
        Ast::Group(group) => {
            // A flag lasts to the end of its group.
            let mut inside = group.flags().and_then(unicode).unwrap_or(*wants_unicode);
            prepare(&mut group.ast, &mut inside, is_lazy);
        }
        Ast::Alternation(all) => {
            all.asts.iter_mut().for_each(|ast| prepare(ast, wants_unicode, is_lazy))
        }
        Ast::Concat(all) => {
            all.asts.iter_mut().for_each(|ast| prepare(ast, wants_unicode, is_lazy))
        }
        _ => {}
    }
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
