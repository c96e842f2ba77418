//! Where each production keeps its values, and the operations that put them there.
//!
//! From the bottom, a production with an action has: an entry that marks where it began, unless
//! another does; one reserved for each field that is optional, repeated or inside a group; and
//! one for each top-level symbol that leaves an entry.

use crate::grammar::fields::{self, Count, Field, Fields, Key};
use crate::grammar::{Grammar, PartId, Repeat, Shape};

/// An operation on the stack of values. `lift` entries lie above those that it works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueOp {
    pub kind: ValueKind,
    pub lift: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueKind {
    /// `is_late`: the production's first token has already gone by.
    Reserve {
        count: usize,
        is_late: bool,
    },
    Drop,
    /// Moves an entry above the `count` that came after it.
    Raise {
        count: usize,
    },
    Store {
        distance: usize,
    },
    Fold {
        distance: usize,
        list: usize,
    },
    Reduce {
        production: usize,
        takes: usize,
        gives: usize,
    },
}

impl ValueOp {
    pub fn new(kind: ValueKind) -> Self {
        Self { kind, lift: 0 }
    }

    /// How many entries from the top it touches, and how it changes their number.
    pub fn effect(self) -> (usize, isize) {
        let (reach, growth) = match self.kind {
            ValueKind::Reserve { count, .. } => (0, count as isize),
            ValueKind::Drop => (1, -1),
            ValueKind::Raise { count } => (count + 1, 0),
            ValueKind::Store { distance } | ValueKind::Fold { distance, .. } => (distance + 1, -1),
            ValueKind::Reduce { takes, gives, .. } => (takes, gives as isize - takes as isize),
        };
        (reach + self.lift, growth)
    }

    /// The same, put off until after something with that effect. An action cannot be put off.
    pub fn delayed(self, (reach, growth): (usize, isize)) -> Option<Self> {
        let kind = match self.kind {
            ValueKind::Reduce { .. } | ValueKind::Raise { .. } => return None,
            ValueKind::Reserve { count, .. } => ValueKind::Reserve { count, is_late: true },
            kind => kind,
        };
        Some(Self {
            kind,
            lift: self.lift.checked_add_signed(growth).filter(|_| self.lift >= reach)?,
        })
    }
}

#[derive(Default)]
pub struct Layout {
    pub before: Vec<ValueOp>,
    pub after: Option<ValueOp>,
    /// The field in each entry, if there is one.
    pub entries: Vec<Option<usize>>,
    /// The entry that has the offset at which the production began.
    pub start: usize,
}

pub struct Layouts {
    /// By production.
    pub of: Vec<Layout>,
    /// By part: what follows a symbol that leaves an entry.
    pub after_part: Vec<Option<ValueOp>>,
}

/// Whether a symbol of `key` in `id` can come after another. `is_later`: `id` itself can.
fn comes_later(grammar: &Grammar, id: PartId, key: &Key, is_later: bool) -> bool {
    let mut children = grammar.children(id).iter().enumerate();
    match grammar[id].shape {
        Shape::Symbol(..) => is_later && fields::key(grammar, id).as_ref() == Some(key),
        Shape::Sequence(_) => {
            children.any(|(index, &part)| comes_later(grammar, part, key, is_later || index > 0))
        }
        Shape::Repeat(Repeat::Any | Repeat::Some, inner) => comes_later(grammar, inner, key, true),
        Shape::AnyOrder(_) => children.any(|(_, &part)| comes_later(grammar, part, key, true)),
        _ => children.any(|(_, &part)| comes_later(grammar, part, key, is_later)),
    }
}

impl Layouts {
    pub fn new(grammar: &Grammar, fields: &Fields) -> Self {
        let mut layouts = Self { of: Vec::new(), after_part: vec![None; grammar.parts.len()] };
        for production in 0..grammar.productions.len() {
            let layout = layouts.lay_out(grammar, fields, production);
            layouts.of.push(layout);
        }
        layouts
    }

    fn lay_out(&mut self, grammar: &Grammar, fields: &Fields, production: usize) -> Layout {
        let (rule, own, body) = (
            grammar.productions[production].rule,
            &fields.of[production],
            grammar.body(production),
        );
        let leaves_entry =
            |id: PartId| grammar.symbol(id).is_some_and(|symbol| fields.leaves_entry(symbol));
        let (has_action, mut layout) = (fields.has_actions[rule], Layout::default());
        let reserved: Vec<_> =
            (0..own.len()).filter(|&field| own[field].plain.is_none()).map(Some).collect();
        let begins_with_entry = body.first().is_some_and(|&first| leaves_entry(first));
        // A token that is stored in the first entry brings its own start.
        let keeps_start = |field: &Field| {
            field.count == Count::Many
                || field.key.rule.is_some()
                || !comes_later(grammar, grammar.productions[production].body, &field.key, false)
        };
        let is_marked = begins_with_entry
            || body.first().is_some_and(|&first| grammar.symbol(first).is_none())
                && own.iter().find(|field| field.plain.is_none()).is_some_and(keeps_start);
        for group in [if has_action && !is_marked { vec![None] } else { Vec::new() }, reserved] {
            layout.before.extend((!group.is_empty()).then_some(ValueOp::new(ValueKind::Reserve {
                count: group.len(),
                is_late: false,
            })));
            layout.entries.extend(group);
        }
        for &top in body {
            let field_of = |id| {
                fields::key(grammar, id)
                    .and_then(|key| own.iter().position(|field| field.key == key))
            };
            if has_action
                && leaves_entry(top)
                && field_of(top).is_none_or(|field| own[field].plain.is_some())
            {
                if top == body[0] {
                    layout.start = layout.entries.len();
                }
                layout.entries.push(field_of(top));
                continue;
            }
            let mut work = vec![top];
            while let Some(id) = work.pop() {
                work.extend(grammar.children(id));
                let place = field_of(id).and_then(|field| {
                    Some((
                        &own[field],
                        layout.entries.iter().position(|&entry| entry == Some(field))?,
                    ))
                });
                let kind = match place.map(|(field, index)| (field, layout.entries.len() - index)) {
                    Some((field, distance)) if field.count == Count::Many => {
                        ValueKind::Fold { distance, list: fields.list(&field.key) }
                    }
                    Some((_, distance)) => ValueKind::Store { distance },
                    None => ValueKind::Drop,
                };
                self.after_part[id.0] = leaves_entry(id).then_some(ValueOp::new(kind));
            }
        }
        let reduce = ValueKind::Reduce {
            production,
            takes: layout.entries.len(),
            gives: fields.has_entry[rule].into(),
        };
        layout.after = has_action.then_some(ValueOp::new(reduce));
        layout
    }
}
