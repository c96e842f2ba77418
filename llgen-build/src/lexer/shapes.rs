//! Questions about a regular expression's form, and changes to it.

use super::nesting::{ATOMIC, CALL, is_marker};
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, HirKind};

pub fn bytes(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    Hir::class(Class::Bytes(ClassBytes::new(
        ranges.into_iter().map(|(low, high)| ClassBytesRange::new(low, high)),
    )))
}

/// Whether `hir`, or any part of it, passes `test`.
pub fn any(hir: &Hir, test: &impl Fn(&HirKind) -> bool) -> bool {
    test(hir.kind()) || hir.kind().subs().iter().any(|part| any(part, test))
}

/// The length of the shortest match. Unlike the crate's own, this passes over branches with none.
pub fn least_length(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Alternation(parts) => parts.iter().filter_map(least_length).min(),
        HirKind::Concat(parts) => parts
            .iter()
            .try_fold(0, |sum: usize, part| Some(sum.saturating_add(least_length(part)?))),
        HirKind::Repetition(repetition) if repetition.min == 0 => Some(0),
        HirKind::Repetition(repetition) => {
            Some(least_length(&repetition.sub)?.saturating_mul(repetition.min as usize))
        }
        HirKind::Capture(capture) => least_length(&capture.sub),
        _ => hir.properties().minimum_len(),
    }
}

/// A shortest match, with the lowest of each class.
pub fn shortest(hir: &Hir) -> Vec<u8> {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.to_vec(),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().take(1).map(|range| range.start()).collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().take(1).map(|range| range.start()).collect::<String>().into()
        }
        HirKind::Repetition(repetition) if repetition.min > 0 => {
            shortest(&repetition.sub).repeat(repetition.min as usize)
        }
        HirKind::Capture(capture) => shortest(&capture.sub),
        HirKind::Concat(parts) => parts.iter().flat_map(shortest).collect(),
        HirKind::Alternation(parts) => parts
            .iter()
            .min_by_key(|part| least_length(part).unwrap_or(usize::MAX))
            .map(shortest)
            .unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// Whether all that `hir` matches is made of bytes that pass `test`.
pub fn is_made_of(hir: &Hir, test: fn(&u8) -> bool) -> bool {
    !any(hir, &|kind| match kind {
        HirKind::Literal(literal) => !literal.0.iter().all(test),
        HirKind::Class(Class::Bytes(class)) => {
            !class.iter().flat_map(|range| range.start()..=range.end()).all(|byte| test(&byte))
        }
        HirKind::Class(Class::Unicode(class)) => !class
            .iter()
            .flat_map(|range| range.start()..=range.end())
            .all(|letter| letter.is_ascii() && test(&(letter as u8))),
        _ => false,
    })
}

/// The index of the first group that the spec has written.
fn first_group(hir: &Hir) -> Option<u32> {
    match hir.kind() {
        HirKind::Capture(capture) if !is_marker(capture.name.as_deref()) => Some(capture.index),
        kind => kind.subs().iter().find_map(first_group),
    }
}

pub fn is_lazy(hir: &Hir) -> bool {
    any(hir, &|kind| matches!(kind, HirKind::Repetition(repetition) if !repetition.greedy))
}

/// `hir` with `change` made to each of its direct parts.
fn map(hir: Hir, change: &impl Fn(Hir) -> Hir) -> Hir {
    match hir.into_kind() {
        HirKind::Class(class) => Hir::class(class),
        HirKind::Literal(literal) => Hir::literal(literal.0),
        HirKind::Repetition(own) => {
            Hir::repetition(hir::Repetition { sub: change(*own.sub).into(), ..own })
        }
        HirKind::Capture(own) => Hir::capture(hir::Capture { sub: change(*own.sub).into(), ..own }),
        HirKind::Concat(parts) => Hir::concat(parts.into_iter().map(change).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.into_iter().map(change).collect()),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Empty => Hir::empty(),
    }
}

/// Keeps only the groups that mark a call, or a lazy part that is atomic.
pub fn without_groups(hir: Hir) -> Hir {
    match hir.kind() {
        _ if hir.properties().explicit_captures_len() == 0 => hir,
        HirKind::Capture(hir::Capture { name, sub, .. })
            if !is_marker(name.as_deref())
                || name.as_ref().is_some_and(|own| own.starts_with(ATOMIC)) && !is_lazy(sub) =>
        {
            without_groups(Hir::clone(sub))
        }
        _ => map(hir, &without_groups),
    }
}

/// For an automaton that has no stack, and that finds all the places at which `hir` can end.
pub fn without_markers(hir: Hir) -> Hir {
    match hir.kind() {
        _ if hir.properties().explicit_captures_len() == 0 => hir,
        HirKind::Capture(capture)
            if capture.name.as_ref().is_some_and(|own| own.starts_with(CALL)) =>
        {
            Hir::fail()
        }
        HirKind::Capture(capture) => without_markers(Hir::clone(&capture.sub)),
        _ => map(hir, &without_markers),
    }
}

/// What stands before the first group, the group, and what stands after it.
pub fn split_at_group(hir: &Hir) -> Option<[Hir; 3]> {
    let parts =
        if let HirKind::Concat(parts) = hir.kind() { parts } else { std::slice::from_ref(hir) };
    let first = first_group(hir)?;
    let is_group =
        |part: &Hir| matches!(part.kind(), HirKind::Capture(capture) if capture.index == first);
    let is_optional = |part: &Hir| matches!(part.kind(), HirKind::Repetition(once) if once.max == Some(1) && is_group(&once.sub));
    let place = parts.iter().position(|part| is_group(part) || is_optional(part))?;
    Some(
        [&parts[..place], &parts[place..=place], &parts[place + 1..]]
            .map(|parts| Hir::concat(parts.to_vec())),
    )
}

/// Input is known to be UTF-8, or checked apart. So a class that has all of non-ASCII need not
/// count a character's bytes, and a string's inside becomes one state that loops on itself.
pub fn trust_utf8(hir: Hir) -> Hir {
    match hir.kind() {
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
        _ => map(hir, &trust_utf8),
    }
}
