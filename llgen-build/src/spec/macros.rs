//! Macros: rules with parameters, which are written out where they are used.

use super::Rule;
use super::notation::{Form, Syntax, is_name};
use crate::diagnostic::{Diagnostics, nearest};
use crate::limits;
use std::collections::BTreeMap;

struct Macro {
    parameters: Vec<String>,
    /// `None` if it could not be read.
    body: Option<Syntax>,
}

pub struct Macros(BTreeMap<String, Macro>);

/// The name and the parameters in `list<x, s>`.
fn head(text: &str) -> Option<(&str, Vec<String>)> {
    let (name, parameters) = text.strip_suffix('>')?.split_once('<')?;
    Some((
        name.trim_end(),
        parameters.split(',').map(|parameter| parameter.trim().into()).collect(),
    ))
}

/// Puts `arguments` in place of the parameters in `syntax`.
fn substitute(syntax: &mut Syntax, parameters: &[String], arguments: &[Syntax]) {
    let (Form::Name(name) | Form::Bounded(name, _)) = &syntax.form else {
        return syntax
            .children_mut()
            .iter_mut()
            .for_each(|child| substitute(child, parameters, arguments));
    };
    let Some(argument) =
        parameters.iter().position(|parameter| parameter == name).map(|index| &arguments[index])
    else {
        return;
    };
    match (&mut syntax.form, &argument.form) {
        (Form::Bounded(name, _), Form::Name(rule)) => name.clone_from(rule),
        (Form::Bounded(..), _) => {}
        _ => *syntax = argument.clone(),
    }
}

impl Macros {
    pub fn is_head(text: &str) -> bool {
        head(text).is_some_and(|(name, _)| is_name(name))
    }

    pub fn new(rules: Vec<Rule>, diagnostics: &mut Diagnostics) -> Self {
        let mut macros = BTreeMap::new();
        for Rule { name: written, alternatives, is_broken } in rules {
            let Some((name, parameters)) = head(&written.value) else { continue };
            let is_bad = |(index, parameter): (usize, &String)| {
                !is_name(parameter) || parameters[..index].contains(parameter)
            };
            if parameters.iter().enumerate().any(is_bad) {
                diagnostics
                    .error(
                        "bad-name",
                        &written.span,
                        "each parameter of a macro must be a name of its own",
                    )
                    .fix("write `\"list<x, s>\"`");
            }
            if alternatives.iter().any(|one| {
                one.name.is_some()
                    || one.precedence.is_some()
                    || one.greedy
                    || one.predicate.is_some()
                    || one.outline.is_some()
            }) {
                let message =
                    "a macro stands for a group, so its alternatives have no names and no options";
                diagnostics
                    .error("bad-value", &written.span, message)
                    .fix("give it a string, or an array of them");
            }
            let mut bodies: Vec<_> =
                alternatives.into_iter().map(|alternative| alternative.syntax).collect();
            let body = if bodies.len() == 1 {
                bodies.remove(0)
            } else {
                Syntax { form: Form::Choice(bodies), span: written.span.clone() }
            };
            if macros
                .insert(name.to_string(), Macro { parameters, body: (!is_broken).then_some(body) })
                .is_some()
            {
                diagnostics
                    .error(
                        "duplicate-name",
                        &written.span,
                        format!("the macro `{name}` is defined twice"),
                    )
                    .fix("rename one of them");
            }
        }
        Self(macros)
    }

    /// Writes out the macros in `syntax`, which is inside those that are `open`. `room` is the
    /// symbols that may still be written.
    fn write_out(
        &self,
        syntax: &mut Syntax,
        open: &mut Vec<String>,
        room: &mut usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<()> {
        syntax
            .children_mut()
            .iter_mut()
            .try_for_each(|child| self.write_out(child, open, room, diagnostics))?;
        let Form::Apply(name, arguments) = &syntax.form else { return Some(()) };
        let Some(Macro { parameters, body }) = self.0.get(name) else {
            let error = diagnostics.error(
                "undefined-name",
                &syntax.span,
                format!("there is no macro `{name}`"),
            );
            error.fix(match nearest(name, self.0.keys().map(String::as_str)) {
                Some(near) => format!("did you mean `{near}<…>`?"),
                None => format!("define it in `[rules]`, as in `\"{name}<x>\" = \"x x\"`"),
            });
            return None;
        };
        let (mut body, largest) = (body.clone()?, arguments.iter().map(Syntax::size).max()?);
        let (message, fix): (_, String) = if open.contains(name) {
            (
                format!("the macro `{name}` uses itself"),
                "a macro is written out in place; recursion takes a rule".into(),
            )
        } else if arguments.len() != parameters.len() {
            (
                format!(
                    "the macro `{name}` takes {} arguments, not {}",
                    parameters.len(),
                    arguments.len()
                ),
                format!("write `{name}<{}>`", parameters.join(", ")),
            )
        } else if open.len() >= limits::GROUP_NESTING || body.size() * largest > 100 * *room {
            (
                format!("the macro `{name}` grows too large"),
                "move its arguments into rules of their own".into(),
            )
        } else {
            substitute(&mut body, parameters, arguments);
            *room = room.saturating_sub(body.size().div_ceil(16));
            open.push(name.clone());
            self.write_out(&mut body, open, room, diagnostics)?;
            open.pop();
            syntax.form = body.form;
            return Some(());
        };
        diagnostics.error("macro", &syntax.span, message).fix(fix);
        None
    }

    /// Writes out the macros that `rule` uses, and drops the alternatives in which that fails.
    pub fn expand(&self, rule: &mut Rule, diagnostics: &mut Diagnostics) {
        let count = rule.alternatives.len();
        rule.alternatives.retain_mut(|alternative| {
            let (syntax, mut room) = (&mut alternative.syntax, limits::SYMBOLS_IN_ALTERNATIVE);
            self.write_out(syntax, &mut Vec::new(), &mut room, diagnostics).is_some()
                && diagnostics.within(
                    syntax.size(),
                    limits::SYMBOLS_IN_ALTERNATIVE,
                    "symbols in one alternative",
                    &syntax.span,
                )
        });
        rule.is_broken |= rule.alternatives.len() < count;
    }
}
