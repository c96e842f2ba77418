//! Puts named patterns in place of `(?&name)`.
//!
//! A pattern that uses itself is written out to some depth. Beneath that stands a call, which
//! `nesting` explains; or `\A`, which no spec may use, and which means "nested too deeply".

use super::nesting::{ATOMIC, CALL};
use crate::diagnostic::{Diagnostics, Span, nearest};
use crate::grammar::Grammar;
use crate::graph::Interner;
use crate::spec::{Pattern, Text};
use llgen_runtime::__private::MOST_LEVELS;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassSetItem, ErrorKind, GroupKind, LiteralKind, RepetitionKind,
};
use std::collections::{HashMap, HashSet};

/// How a pattern that uses itself is written out.
#[derive(Clone, Copy)]
pub struct Unrolling {
    pub depth: usize,
    pub ends_in_call: bool,
}

/// The first of these with which the lexer can be built is taken. The last are for patterns that a
/// stack cannot follow.
pub const UNROLLINGS: [Unrolling; 6] = [
    Unrolling { depth: MOST_LEVELS, ends_in_call: false },
    Unrolling { depth: 4, ends_in_call: true },
    Unrolling { depth: 1, ends_in_call: true },
    Unrolling { depth: 8, ends_in_call: false },
    Unrolling { depth: 3, ends_in_call: false },
    Unrolling { depth: 2, ends_in_call: false },
];
const MOST_BYTES: usize = 1 << 20;
const MOST_NESTED: usize = 300;
/// Ends the comment that a part may end in. Where there is none, the flag makes the line break count
/// for nothing.
const COMMENT_END: &str = "(?x)\n";
const USUAL: &str =
    "the syntax is the `regex` crate's; put `\\` before a special character to match it";

pub fn range(span: &ast::Span) -> Span {
    span.start.offset..span.end.offset
}

pub fn fail(span: &Span, cause: &str, fix: &str, diagnostics: &mut Diagnostics) {
    diagnostics.error("regex", span, format!("bad regex: {cause}")).fix(fix);
}

/// The places in a pattern that change when it is written out.
#[derive(Clone, Default)]
struct Outline {
    uses: Vec<Span>,
    /// The opening of each group that captures.
    groups: Vec<Span>,
    /// The uses that nothing has to come before.
    leading: Vec<Span>,
}

impl Outline {
    /// Notes the uses that `ast` can begin with. Returns whether it can be empty.
    fn find_leading(&mut self, ast: &Ast) -> bool {
        match ast {
            Ast::Group(group) if self.uses.contains(&range(&group.span)) => {
                self.leading.push(range(&group.span));
                false
            }
            Ast::Group(group) => self.find_leading(&group.ast),
            Ast::Repetition(own) => {
                self.find_leading(&own.ast)
                    || matches!(own.op.kind, RepetitionKind::ZeroOrOne | RepetitionKind::ZeroOrMore)
            }
            Ast::Alternation(all) => {
                all.asts.iter().filter(|own| self.find_leading(own)).count() > 0
            }
            Ast::Concat(all) => all.asts.iter().all(|own| self.find_leading(own)),
            Ast::Empty(_) | Ast::Flags(_) => true,
            _ => false,
        }
    }
}

/// Collects the openings of groups. Gives the place of an assertion such as `^` or `\b`.
fn survey(ast: &Ast, groups: &mut Vec<Span>) -> Option<Span> {
    match ast {
        Ast::Assertion(assertion) => {
            (assertion.kind != AssertionKind::EndText).then(|| range(&assertion.span))
        }
        Ast::Repetition(repetition) => survey(&repetition.ast, groups),
        Ast::Group(group) => {
            let start = group.span.start.offset;
            groups.extend(match &group.kind {
                GroupKind::CaptureIndex(_) => Some(start..start + 1),
                GroupKind::CaptureName { name, .. } => Some(start..name.span.end.offset + 1),
                GroupKind::NonCapturing(_) => None,
            });
            survey(&group.ast, groups)
        }
        Ast::Alternation(all) => all.asts.iter().find_map(|ast| survey(ast, groups)),
        Ast::Concat(all) => all.asts.iter().find_map(|ast| survey(ast, groups)),
        _ => None,
    }
}

/// Fails with the first `(?&name)` inside a class, where it would be taken for its letters. Unless a
/// pattern has that name, the letters are what is meant.
struct UseInClass<'a> {
    source: &'a str,
    is_defined: &'a dyn Fn(&str) -> bool,
}

impl ast::Visitor for UseInClass<'_> {
    type Output = ();
    type Err = Span;

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Span> {
        let ClassSetItem::Literal(ast::Literal { span, kind: LiteralKind::Verbatim, .. }) = item
        else {
            return Ok(());
        };
        let start = span.start.offset;
        match self.source[start..].strip_prefix("(?&").and_then(|rest| rest.split_once(')')) {
            Some((name, after)) if (self.is_defined)(name) => {
                Err(start..self.source.len() - after.len())
            }
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<(), Span> {
        Ok(())
    }
}

pub struct Expander<'a> {
    named: HashMap<&'a str, (Text, &'static str)>,
    /// By the place of the text; `None` if it has errors.
    outlines: HashMap<Span, Option<Outline>>,
    /// By the places of two texts: whether the first leads to the second.
    leads: HashMap<(Span, Span), bool>,
    pub unrolling: Unrolling,
    /// The names that calls stand for.
    callees: Interner<String>,
    /// Some pattern uses itself.
    pub has_recursed: bool,
}

impl<'a> Expander<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let tokens = grammar.tokens.iter().filter_map(|token| {
            let (text, usual) = match &token.pattern {
                Pattern::Regex(text) => (text.clone(), false),
                Pattern::Literal(text) => (
                    Text::made(&regex_syntax::escape(text), &token.name.span),
                    grammar.settings.ignore_case,
                ),
                _ => return None,
            };
            Some((
                token.name.value.as_str(),
                (text, if token.ignore_case.unwrap_or(usual) { "(?i-x:" } else { "(?-x:" }),
            ))
        });
        let parts = grammar
            .patterns
            .iter()
            .map(|(name, text)| (name.value.as_str(), (text.clone(), "(?-x:")));
        Self {
            named: tokens.chain(parts).collect(),
            outlines: HashMap::new(),
            leads: HashMap::new(),
            unrolling: UNROLLINGS[0],
            callees: Interner::default(),
            has_recursed: false,
        }
    }

    /// The errors of `text` have been told, and its uses need no more.
    pub fn pass_over(&mut self, text: &Text) {
        self.outlines.insert(text.span.clone(), None);
    }

    /// `text` with a group of the same length in place of each use, and its syntax tree.
    pub fn read(&mut self, text: &Text, diagnostics: &mut Diagnostics) -> Option<(String, Ast)> {
        self.outlines.get(&text.span).is_none_or(Option::is_some).then_some(())?;
        self.pass_over(text);
        let (mut source, mut outline) = (text.value.clone(), Outline::default());
        let ast = loop {
            let error = match ast::parse::Parser::new().parse(&source) {
                Ok(ast) => break ast,
                Err(error) => error,
            };
            // The parser itself tells a use from the same letters inside a class or after `\`.
            let start = error.span().start.offset.saturating_sub(2);
            let name = source
                .get(start..)
                .and_then(|rest| Some(rest.strip_prefix("(?&")?.split_once(')')?.0));
            let Some(name) = name.filter(|_| {
                *error.kind() == ErrorKind::FlagUnrecognized && outline.uses.len() < 1000
            }) else {
                fail(
                    &text.locate(range(error.span())),
                    &error.kind().to_string(),
                    USUAL,
                    diagnostics,
                );
                return None;
            };
            let inside = start + 3..start + 3 + name.len();
            if name.is_empty() || !self.named.contains_key(name) {
                let error = diagnostics.error(
                    "undefined-name",
                    &text.locate(inside),
                    format!("no pattern is named `{name}`"),
                );
                let mut names: Vec<_> = self.named.keys().copied().collect();
                names.sort_unstable();
                match nearest(name, names) {
                    Some(near) => error.suggest(near),
                    None => error.fix("define it in `[patterns]`"),
                };
                return None;
            }
            source.replace_range(start + 2..inside.end, &format!(":{}", "x".repeat(inside.len())));
            outline.uses.push(start..inside.end + 1);
        };
        if let Some(place) = survey(&ast, &mut outline.groups) {
            let fix = "leave it out, or use `not_before`; `\\z` is the end of input";
            fail(&text.locate(place), "a token cannot look at what is around it", fix, diagnostics);
            return None;
        }
        let is_defined = &|name: &str| !name.is_empty() && self.named.contains_key(name);
        if let Err(place) = ast::visit(&ast, UseInClass { source: &source, is_defined }) {
            let written = &source[place.clone()];
            let cause = format!("`{written}` cannot stand inside a class");
            let fix = format!(
                "write a choice, as in `(?:{written}|[a-f])`; for the letters, write `\\(`"
            );
            fail(&text.locate(place), &cause, &fix, diagnostics);
            return None;
        }
        outline.find_leading(&ast);
        self.outlines.insert(text.span.clone(), Some(outline));
        Some((source, ast))
    }

    /// Whether `goal` is used by `from`, or by what that uses.
    fn leads_to(&mut self, from: &Text, goal: &Text, diagnostics: &mut Diagnostics) -> bool {
        let key = (from.span.clone(), goal.span.clone());
        if let Some(&known) = self.leads.get(&key) {
            return known;
        }
        let (mut work, mut seen) = (vec![from.clone()], HashSet::new());
        while let Some(text) = work.pop() {
            if !self.outlines.contains_key(&text.span) {
                self.read(&text, diagnostics);
            }
            for place in self.outlines[&text.span].iter().flat_map(|outline| &outline.uses) {
                let used = &self.named[&text.value[place.start + 3..place.end - 1]].0;
                work.extend(seen.insert(used.span.clone()).then(|| used.clone()));
            }
        }
        *self.leads.entry(key).or_insert(seen.contains(&goal.span))
    }

    /// Writes what stands for a use of `name` that is not written out.
    fn write_end(&mut self, name: &str, out: &mut String) {
        if self.unrolling.ends_in_call {
            let callee = self.callees.number(name.into());
            out.push_str(&format!(r"(?P<{CALL}{callee}_{}>\x00)", out.len()));
        } else {
            out.push_str(r"(?:\A)");
        }
    }

    /// The pattern that the calls with this number stand for, with calls for its uses of itself.
    pub fn expand_callee(
        &mut self,
        number: usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<(String, Ast)> {
        let name = self.callees.values.get(number)?.clone();
        let (text, opening) = self.named[name.as_str()].clone();
        let depth = std::mem::replace(&mut self.unrolling.depth, 1);
        let expanded = self.expand_inside(&text, vec![name], opening, diagnostics);
        self.unrolling.depth = depth;
        expanded
    }

    /// `path` is the names that are being written out, and `levels` how many openings are around
    /// `text`. Calls go by that, so that tokens which begin alike reach theirs at the same byte. An
    /// error is whether it is one of size.
    fn write(
        &mut self,
        text: &Text,
        path: &mut Vec<String>,
        levels: usize,
        out: &mut String,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), bool> {
        if !self.outlines.contains_key(&text.span) {
            self.read(text, diagnostics);
        }
        let Outline { uses, groups, leading } = self.outlines[&text.span].clone().ok_or(false)?;
        // Only the token's own groups count for `$1`.
        let mut places: Vec<_> =
            uses.into_iter().chain(groups.into_iter().filter(|_| !path.is_empty())).collect();
        places.sort_by_key(|place| place.start);
        let mut done = 0;
        for place in places {
            out.push_str(&text.value[std::mem::replace(&mut done, place.end)..place.start]);
            let levels = levels + usize::from(!leading.contains(&place));
            let Some(name) =
                text.value[place].strip_prefix("(?&").and_then(|rest| rest.strip_suffix(')'))
            else {
                out.push_str("(?:");
                continue;
            };
            let (depth, (inner, opening)) =
                (path.iter().filter(|open| *open == name).count(), self.named[name].clone());
            let is_recursive = self.leads_to(&inner, &inner, diagnostics);
            self.has_recursed |= is_recursive;
            (out.len() < MOST_BYTES && path.len() < MOST_NESTED).then_some(()).ok_or(true)?;
            let reached = if self.unrolling.ends_in_call { levels } else { depth };
            if is_recursive && reached >= self.unrolling.depth {
                self.write_end(name, out);
                continue;
            }
            // Each marker needs a name of its own, and its place gives it one.
            let is_atomic = is_recursive && !self.leads_to(&inner, text, diagnostics);
            if is_atomic {
                out.push_str(&format!("(?P<{ATOMIC}{}>", out.len()));
            }
            out.push_str(opening);
            path.push(name.into());
            self.write(&inner, path, levels, out, diagnostics)?;
            path.pop();
            if inner.value.contains('#') {
                out.push_str(COMMENT_END);
            }
            out.push_str(if is_atomic { "))" } else { ")" });
        }
        out.push_str(&text.value[done..]);
        Ok(())
    }

    /// `text` with all its uses written out, and the syntax tree of that.
    pub fn expand(&mut self, text: &Text, diagnostics: &mut Diagnostics) -> Option<(String, Ast)> {
        self.expand_inside(text, Vec::new(), "", diagnostics)
    }

    /// The same for a `text` that `path` leads to, in a group with this `opening` if there is one.
    fn expand_inside(
        &mut self,
        text: &Text,
        mut path: Vec<String>,
        opening: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<(String, Ast)> {
        let mut source = String::from(opening);
        let written = self.write(text, &mut path, 0, &mut source, diagnostics);
        if !opening.is_empty() {
            source += &format!("{COMMENT_END})");
        }
        if written == Err(true) {
            diagnostics
                .error(
                    "limit",
                    &text.span,
                    "this pattern is too large with its named parts written out",
                )
                .fix("use fewer parts inside each other");
        }
        written.ok()?;
        let parsed = ParserBuilder::new().nest_limit(1000).build().parse(&source);
        let ast = parsed
            .map_err(|error| fail(&text.span, &error.kind().to_string(), USUAL, diagnostics))
            .ok()?;
        Some((source, ast))
    }
}
