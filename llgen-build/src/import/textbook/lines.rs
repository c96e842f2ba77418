//! Groups the lines of a textbook grammar into rules.

use super::piece::{ARROWS, Kind, Piece, SURE_ARROWS};
use super::terminators::{self, Lines};
use crate::import::sources::Sources;
use crate::import::syntax;
use crate::run::Built;

pub struct Rule {
    pub head: Piece,
    pub body: Vec<Piece>,
    pub comments: Vec<String>,
}

/// `line` without a number such as `1.` or `(1)` before it.
fn unnumbered(line: &[Piece]) -> &[Piece] {
    let is_number = |piece: &Piece| {
        piece.kind == Kind::Word && piece.text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let rest = match line {
        [open, number, close, rest @ ..]
            if open.is(&["(", "["]) && is_number(number) && close.is(&[")", "]"]) =>
        {
            rest
        }
        [number, dot, rest @ ..] if is_number(number) && dot.is(&[".", ")", ":"]) => rest,
        [first, rest @ ..] if is_number(first) || first.is(&["•", "–", "-"]) => rest,
        _ => line,
    };
    if rest.iter().take(2).any(|piece| piece.is(&ARROWS[..9]))
        || rest.get(1).is_some_and(|piece| piece.is(&["="]))
    {
        rest
    } else {
        line
    }
}

/// Joins a rule's lines. A line with no `|` beside it is an alternative of its own, unless others have one.
fn join(
    mut rule: Rule,
    lines: Lines,
    is_ended: bool,
    sources: &mut Sources,
    has_told: &mut bool,
) -> Rule {
    let goes_on = is_ended || lines.iter().flatten().any(|piece| piece.is(&["|"]));
    let is_below = lines[0].is_empty();
    for line in lines.into_iter().filter(|line| !line.is_empty()) {
        let is_loose = rule.body.last().is_some_and(|last| !last.is(&["|"])) && !line[0].is(&["|"]);
        if is_loose && !is_ended && !std::mem::replace(has_told, true) {
            let (taken, other) = if goes_on {
                ("going on from the line before", "begin it with `|`")
            } else {
                ("an alternative of its own", "join the lines")
            };
            sources
                .warning(&(0, line[0].span.clone()), format!("a line like this is read as {taken}"))
                .fix(format!("if that is not meant, {other}"));
        }
        rule.body.extend((is_loose && !goes_on).then(|| line[0].bar()));
        let is_bullet = is_below && rule.body.is_empty() && line[0].is(&["|"]);
        rule.body.extend(line.into_iter().skip(is_bullet.into()));
    }
    rule
}

pub fn read(sources: &mut Sources) -> Option<Vec<Rule>> {
    let (root, comments) =
        syntax::read(&Built::new(include_bytes!("textbook.toml")).ok()?, sources, 0)?;
    let (source, mut comments) = (sources.files[0].text.clone(), comments.into_iter().peekable());
    let lines: Vec<Vec<_>> = root
        .children
        .iter()
        .map(|line| {
            line.children
                .iter()
                .filter(|piece| piece.kind != "newline")
                .map(|piece| Piece::new(piece, &source))
                .collect()
        })
        .collect();
    let (lines, separator) = terminators::split(lines);
    let (mut rules, mut notes, mut arrow) =
        (Vec::<(Rule, Lines)>::new(), Vec::new(), None::<String>);
    for (index, line) in lines.iter().enumerate() {
        let (line, end) = (unnumbered(line), line[line.len() - 1].span.end);
        let line_end = source[end..].find('\n').map_or(source.len(), |length| end + length);
        while let Some(span) = comments.next_if(|span| span.start < line_end) {
            notes.extend(
                source[span]
                    .trim_matches(['/', '*', '(', ')'])
                    .trim()
                    .lines()
                    .map(|line| line.trim().to_string()),
            );
        }
        // `=` and `:` may be terminals too, so they are arrows only in a file that begins with one.
        let is_arrow = |piece: &Piece| {
            piece.is(&ARROWS[..SURE_ARROWS])
                || arrow.as_ref().map_or(piece.is(&ARROWS), |arrow| piece.is(&[arrow]))
        };
        let next = lines.get(index + 1).and_then(|next| next.first());
        match (line, rules.last_mut()) {
            ([hash, ..], _) if hash.is(&["#"]) => {
                notes.push(source[hash.span.end..line_end].trim().into())
            }
            ([head, rest @ ..], _)
                if head.is_name()
                    && rest
                        .first()
                        .or(next.filter(|next| next.is(&[":", "::=", "="])))
                        .is_some_and(is_arrow) =>
            {
                arrow = arrow.or(rest.first().or(next).map(|arrow| arrow.text.clone()));
                let rule = Rule {
                    head: head.clone(),
                    body: Vec::new(),
                    comments: std::mem::take(&mut notes),
                };
                rules.push((rule, vec![rest.iter().skip(1).cloned().collect()]));
            }
            ([first, rest @ ..], Some((_, lines))) if is_arrow(first) => {
                lines.push([&[first.bar()], rest].concat())
            }
            (_, Some((_, lines)))
                if !line.iter().any(|piece| piece.is(&["→", "::="]))
                    && !line
                        .get(2)
                        .is_some_and(|piece| piece.is(&["->"]) && line[0].kind == Kind::Word) =>
            {
                lines.push(line.into())
            }
            _ => {
                sources.error(&(0, line[0].span.start..end), "this line is not a rule").fix("write one name, an arrow and the alternatives, as in `E -> T E' | ε`; or put `#` before a remark");
                return None;
            }
        }
    }
    if rules.is_empty() {
        sources.error(&(0, 0..0), "the file has no rules").fix("write them as in `E -> T E' | ε`");
        return None;
    }
    let mut bodies: Vec<_> = rules.iter_mut().map(|(_, lines)| lines).collect();
    let is_ended = terminators::strip(&mut bodies, separator.as_deref(), sources);
    let mut has_told = false;
    Some(
        rules
            .into_iter()
            .map(|(rule, lines)| join(rule, lines, is_ended, sources, &mut has_told))
            .collect(),
    )
}
