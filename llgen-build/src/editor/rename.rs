//! Whether a spec would mean the same after a name is changed.

use super::index::{Index, Mention, Space};
use crate::spec::notation::is_name;

/// Why `old`, and all that is alike, cannot be called `new` in the spec that has this `text`.
pub fn objection(text: &str, index: &Index, old: &Mention, new: &str) -> Option<String> {
    if !is_name(new) {
        return Some(format!("`{new}` cannot be a name: use ASCII letters, digits, `_` and `-`"));
    }
    if new == old.name {
        return None;
    }
    let mentions = index.alike(old);
    if new.ends_with('-') && mentions.iter().any(|one| text[one.span.end..].starts_with('>')) {
        return Some(format!("`{new}` cannot stand before the `>` of a macro"));
    }
    if is_taken(index, old, new) {
        return Some(format!("`{new}` is defined already"));
    }
    capture(index, old, &mentions, new)
}

fn is_taken(index: &Index, old: &Mention, new: &str) -> bool {
    let is_defined = |space| index.definition(space, new).is_some();
    // `(?&name)` stands for a pattern or a token.
    let is_token = |name| index.definition(Space::Symbol, name).is_some_and(|one| !one.is_rule());
    match old.space {
        Space::Symbol | Space::Macro => {
            is_defined(Space::Symbol)
                || is_defined(Space::Macro)
                || index.layout_tokens.contains(&new)
                || is_defined(Space::Pattern) && is_token(&old.name)
        }
        Space::Pattern => is_defined(Space::Pattern) || is_token(new),
        Space::Mode => is_defined(Space::Mode) || new == "default",
        Space::Parameter(_) => is_defined(old.space),
    }
}

/// Says where the `new` name would come to stand for another thing than it does now.
fn capture(index: &Index, old: &Mention, mentions: &[&Mention], new: &str) -> Option<String> {
    match old.space {
        Space::Symbol if index.bare_literals.iter().any(|literal| literal == new) => {
            let is_rule = index.definition(Space::Symbol, &old.name)?.is_rule();
            (!is_rule).then(|| format!("a setting has the literal `{new}` without its quotes"))
        }
        Space::Symbol => {
            let mut bodies = mentions.iter().filter_map(|one| one.in_macro);
            let body =
                bodies.find(|&body| index.definition(Space::Parameter(body), new).is_some())?;
            let head = &index.macro_heads[body];
            Some(format!("`{head}` uses `{}`, and has a parameter `{new}`", old.name))
        }
        Space::Parameter(body) => {
            let is_captured = |one: &Mention| {
                one.in_macro == Some(body) && one.space == Space::Symbol && one.name == new
            };
            let head = &index.macro_heads[body];
            index.mentions.iter().any(is_captured).then(|| format!("`{head}` uses `{new}` already"))
        }
        Space::Macro | Space::Pattern | Space::Mode => None,
    }
}
