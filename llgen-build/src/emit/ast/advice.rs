//! Points out the names in a typed tree that llgen had to make up, and that say little.

use super::model::{Field, Kind, Model, symbols};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Symbol};
use crate::pipeline::Checked;
use std::collections::HashSet;

/// Whether the first fixed text of `field`, which a group is named by, is punctuation.
fn is_named_by_punctuation(grammar: &Grammar, field: &Field) -> bool {
    let unnamed_literal = |id| match grammar.symbol(id)? {
        Symbol::Token(token) => Some((grammar.literal(token)?, &grammar.tokens[token].name.value)),
        Symbol::Rule(_) => None,
    };
    let first = symbols(grammar, field.pieces[0]).into_iter().find_map(unnamed_literal);
    first.is_some_and(|(text, name)| name.is_empty() && !text.contains(char::is_alphanumeric))
}

/// How to get a better name for `field`, if it needs one. `others` are the fields before it.
fn advice(grammar: &Grammar, model: &Model, field: &Field, others: &[Field]) -> Option<String> {
    let group =
        field.kind.index().map(|index| &model.types[index]).filter(|own| own.rule.is_none());
    if let Some(group) = group {
        let is_poor = match group.is_enum() {
            true => field.name.to_string().starts_with("choice"),
            false => is_named_by_punctuation(grammar, field),
        };
        // A label on a group goes to the symbols in it.
        return is_poor.then(|| "move the group to a rule of its own, and label that".into());
    }
    let name = field.name.to_string();
    let (base, number) = name.rsplit_once('_')?;
    let is_numbered = number.parse::<usize>().is_ok() && others.iter().any(|own| own.name == base);
    let symbol = grammar.spell_part(*symbols(grammar, field.pieces[0]).last()?);
    (is_numbered && field.kind != Kind::Flag)
        .then(|| format!("give it a label, as in `name:{symbol}`"))
}

/// Only `llgen check` shows these, since a build has no fault in them.
pub fn suggest_labels(Checked { grammar, facts, .. }: &Checked, diagnostics: &mut Diagnostics) {
    if !grammar.settings.has_ast {
        return;
    }
    // A macro puts one piece of the spec into many types.
    let (model, mut told) = (Model::new(grammar, facts), HashSet::new());
    for (kind, variant) in
        model.types.iter().flat_map(|kind| kind.variants.iter().map(move |variant| (kind, variant)))
    {
        for (index, field) in variant.fields.iter().enumerate().filter(|own| !own.1.is_labelled) {
            let span = &grammar[field.pieces[0]].span;
            if let Some(fix) = advice(grammar, &model, field, &variant.fields[..index])
                && told.insert(span)
            {
                let message =
                    format!("in `ast::{}`, this part is called `{}`", kind.name, field.name);
                let warning = diagnostics.warning("poor-name", span, message);
                warning.fix(fix).fix("to keep such names, add `allow = [\"poor-name\"]`");
            }
        }
    }
}
