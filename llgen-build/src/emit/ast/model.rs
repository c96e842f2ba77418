//! Which types a typed tree has, and which field each part of a production goes to.

use crate::emit::idents::{Scope, describe};
use crate::emit::tokens::code_span;
use crate::grammar::fields::Count;
use crate::grammar::{Detail, END, Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::spec::Pattern;
use proc_macro2::Ident;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Leaf,
    /// An index into [`Model::types`].
    Type(usize),
    /// A converted token: an index into the grammar's values.
    Value(usize),
    /// Only whether fixed text is there, or how often.
    Flag,
}

pub struct Field {
    pub name: Ident,
    pub kind: Kind,
    pub count: Count,
    pub is_boxed: bool,
    pub is_labelled: bool,
    /// The pieces of the production that it stands for.
    pub pieces: Vec<PartId>,
}

pub struct Variant {
    pub name: Ident,
    pub about: String,
    pub body: PartId,
    pub fields: Vec<Field>,
    /// It is just one symbol, which needs no name and has the span.
    pub is_tuple: bool,
}

pub struct Type {
    pub name: Ident,
    pub about: String,
    /// `None` for a group.
    pub rule: Option<usize>,
    /// A struct has one.
    pub variants: Vec<Variant>,
}

/// What becomes of a part of a production.
#[derive(Clone, Copy, Default)]
pub struct Role {
    /// The field that it fills, in the type around it.
    pub field: Option<usize>,
    /// Each of its rounds or branches is a value of its own.
    pub is_group: bool,
}

pub struct Model {
    /// The rules that are used come first.
    pub types: Vec<Type>,
    pub of_rule: Vec<usize>,
    /// By part.
    pub roles: Vec<Role>,
}

/// A field in the making.
struct Slot {
    name: String,
    is_labelled: bool,
    kind: Kind,
    count: Count,
    /// It is never empty.
    is_filled: bool,
    parts: Vec<PartId>,
    /// The same parts, with the repetitions around them.
    pieces: Vec<PartId>,
}

/// A variant without its place in the spec.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    name: Ident,
    about: String,
    fields: Vec<(Ident, Kind, Count)>,
    is_tuple: bool,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    model: Model,
    names: Scope,
    /// Groups that are alike share a type.
    groups: HashMap<(String, Vec<Likeness>), usize>,
}

/// The symbols of `id`, with a wildcard as one.
pub fn symbols(grammar: &Grammar, id: PartId) -> Vec<PartId> {
    match (&grammar[id].shape, &grammar[id].detail) {
        (Shape::Symbol(Symbol::Token(END), _), _) => Vec::new(),
        (Shape::Symbol(..), _) | (_, Detail::Wildcard(_)) => vec![id],
        _ => grammar.children(id).iter().flat_map(|&part| symbols(grammar, part)).collect(),
    }
}

/// Joins the slots with one label, and those of a list such as `x (',' x)*`.
fn merge(slots: Vec<Slot>) -> Vec<Slot> {
    let mut merged: Vec<Slot> = Vec::new();
    for slot in slots {
        let (last, is_list) = (merged.len().wrapping_sub(1), |a: Count, b| {
            matches!((a, b), (Count::One, Count::Many) | (Count::Many, Count::One))
        });
        let is_alike = |known: &Slot| {
            (&known.name, known.kind, known.is_labelled)
                == (&slot.name, slot.kind, slot.is_labelled)
                && slot.kind != Kind::Flag
        };
        match merged.iter_mut().enumerate().find(|(index, known)| {
            is_alike(known)
                && (slot.is_labelled || *index == last && is_list(known.count, slot.count))
        }) {
            Some((_, known)) => {
                (known.count, known.is_filled) = (Count::Many, known.is_filled || slot.is_filled);
                known.parts.extend(slot.parts);
                known.pieces.extend(slot.pieces);
            }
            None => merged.push(slot),
        }
    }
    merged
}

impl Builder<'_> {
    fn label(&self, id: PartId) -> Option<&str> {
        match &self.grammar[id].shape {
            Shape::Symbol(_, label) => label.as_deref(),
            _ => self.label(*self.grammar.children(id).first()?),
        }
    }

    fn is_fixed(&self, id: PartId) -> bool {
        let is_fixed = |token: usize| {
            token == END
                || matches!(
                    self.grammar.tokens[token].pattern,
                    Pattern::Literal(_) | Pattern::Layout
                )
        };
        matches!(self.grammar.symbol(id), Some(Symbol::Token(token)) if is_fixed(token))
    }

    fn symbol_name(&self, id: PartId) -> String {
        match self.grammar.symbol(id) {
            _ if self.grammar.value(id).is_some() => self.grammar.spell_part(id),
            Some(Symbol::Token(token)) if self.grammar.tokens[token].name.value.is_empty() => {
                describe(self.grammar.literal(token).unwrap_or_default())
            }
            Some(symbol) => self.grammar.spell_symbol(symbol),
            None => "token".into(),
        }
    }

    /// What to call `id`: by its first fixed text, or else by its first symbols.
    fn title(&self, id: PartId) -> String {
        let (all, is_fixed) = (symbols(self.grammar, id), |id: &&PartId| self.is_fixed(**id));
        let is_word = |id: &&PartId| {
            self.grammar.spell_part(**id).trim_start_matches('\'').starts_with(char::is_alphabetic)
        };
        let run: Vec<_> = all.iter().skip_while(|id| !is_fixed(id)).take_while(is_fixed).collect();
        let chosen = if run.is_empty() {
            all.iter().take(2).collect()
        } else {
            run[..run.iter().take_while(|id| is_word(id)).count().clamp(1, 3)].to_vec()
        };
        if chosen.is_empty() {
            "empty".into()
        } else {
            chosen.into_iter().map(|&id| self.symbol_name(id)).collect::<Vec<_>>().join("_")
        }
    }

    /// `spent` is a label that names a choice, and so not the symbols in it.
    fn slots(&mut self, id: PartId, spent: Option<&str>) -> Vec<Slot> {
        let grammar = self.grammar;
        let label = self.label(id).filter(|&label| Some(label) != spent).map(String::from);
        let slot = |name, is_labelled, kind| {
            vec![Slot {
                name,
                is_labelled,
                kind,
                count: Count::One,
                is_filled: true,
                parts: vec![id],
                pieces: vec![id],
            }]
        };
        let symbol = |kind| {
            slot(label.clone().unwrap_or_else(|| self.symbol_name(id)), label.is_some(), kind)
        };
        match &grammar[id].shape {
            Shape::Symbol(Symbol::Rule(rule), _) => symbol(Kind::Type(self.model.of_rule[*rule])),
            Shape::Symbol(..) if self.is_fixed(id) && label.is_none() => Vec::new(),
            Shape::Symbol(..) => symbol(grammar.value(id).map_or(Kind::Leaf, Kind::Value)),
            _ if matches!(grammar[id].detail, Detail::Wildcard(_)) => symbol(Kind::Leaf),
            Shape::Sequence(parts) | Shape::AnyOrder(parts) => {
                merge(parts.iter().flat_map(|&part| self.slots(part, spent)).collect())
            }
            Shape::Choice(parts) if parts.len() == 1 => self.slots(parts[0], spent),
            Shape::Choice(parts) => {
                let all = symbols(grammar, id);
                let label = label
                    .filter(|label| all.iter().all(|&symbol| self.label(symbol) == Some(label)));
                let variants = self
                    .variants(parts.iter().map(|&part| (part, None)), label.as_deref().or(spent));
                let has_words = || {
                    all.iter().any(|&symbol| {
                        grammar.spell_part(symbol).starts_with(char::is_alphabetic)
                            || grammar.spell_part(symbol)[1..].starts_with(char::is_alphabetic)
                    })
                };
                let name = label.clone().unwrap_or_else(|| {
                    match all.iter().all(|&symbol| self.is_fixed(symbol)) {
                        true => if has_words() { "keyword" } else { "operator" }.into(),
                        false
                            if parts.len() <= 3
                                && variants.iter().all(|variant| variant.is_tuple) =>
                        {
                            parts
                                .iter()
                                .map(|&part| self.title(part))
                                .collect::<Vec<_>>()
                                .join("_or_")
                        }
                        false => "choice".into(),
                    }
                });
                let kind = self.group(id, &name, variants);
                slot(name, label.is_some(), kind)
            }
            &Shape::Repeat(repeat, inner) => self.repeated(id, repeat, inner, spent),
        }
    }

    fn repeated(
        &mut self,
        id: PartId,
        repeat: Repeat,
        inner: PartId,
        spent: Option<&str>,
    ) -> Vec<Slot> {
        let (mut slots, count) = (
            self.slots(inner, spent),
            if repeat == Repeat::Optional { Count::Optional } else { Count::Many },
        );
        let (name, is_filled) = (self.title(inner), repeat == Repeat::Some);
        let kind = match &mut slots[..] {
            [] => Kind::Flag,
            [only] if only.count == Count::One || only.is_filled && repeat == Repeat::Optional => {
                (only.count, only.is_filled) =
                    (if only.count == Count::One { count } else { Count::Many }, is_filled);
                only.pieces = vec![id];
                return slots;
            }
            _ => {
                let (fields, about) = (self.fields(slots), self.grammar.spell_part(inner));
                self.group(
                    id,
                    &name,
                    vec![Variant {
                        name: Scope::default().camel(&name),
                        about,
                        body: inner,
                        fields,
                        is_tuple: false,
                    }],
                )
            }
        };
        self.model.roles[id.0].is_group = true;
        let (parts, pieces) = (vec![id], vec![id]);
        vec![Slot { name, is_labelled: false, kind, count, is_filled, parts, pieces }]
    }

    fn fields(&mut self, slots: Vec<Slot>) -> Vec<Field> {
        // Labels get their names first.
        let (mut scope, mut names) =
            (Scope::without(&["span", "is_missing"]), vec![None; slots.len()]);
        for is_labelled in [true, false] {
            let own =
                slots.iter().zip(&mut names).filter(|(slot, _)| slot.is_labelled == is_labelled);
            own.for_each(|(slot, name)| *name = Some(scope.snake(&slot.name)));
        }
        let field = |(index, (slot, name)): (usize, (Slot, Ident))| {
            slot.parts.iter().for_each(|part| self.model.roles[part.0].field = Some(index));
            let Slot { kind, count, is_labelled, pieces, .. } = slot;
            Field { name, kind, count, is_boxed: false, is_labelled, pieces }
        };
        slots.into_iter().zip(names.into_iter().flatten()).enumerate().map(field).collect()
    }

    fn variants<'n>(
        &mut self,
        bodies: impl Iterator<Item = (PartId, Option<&'n str>)>,
        spent: Option<&str>,
    ) -> Vec<Variant> {
        let mut scope = Scope::without(&["Missing"]);
        let variant = |(body, name): (PartId, Option<&str>)| {
            let (slots, symbols) = (self.slots(body, spent), symbols(self.grammar, body));
            let is_tuple = matches!(&slots[..], [only] if only.count == Count::One && !only.is_labelled && only.parts == symbols && only.kind.has_span());
            let name = scope.camel(&name.map_or_else(|| self.title(body), Into::into));
            Variant {
                name,
                about: self.grammar.spell_part(body),
                body,
                fields: self.fields(slots),
                is_tuple,
            }
        };
        bodies.map(variant).collect()
    }

    fn group(&mut self, id: PartId, name: &str, variants: Vec<Variant>) -> Kind {
        let Self { grammar, model, names, groups } = self;
        model.roles[id.0].is_group = true;
        let likeness = variants.iter().map(Variant::likeness).collect();
        Kind::Type(*groups.entry((name.into(), likeness)).or_insert_with(|| {
            let production = &grammar.productions[grammar[id].production];
            let owner = format!(
                "{}_{}",
                grammar.rules[production.rule].name,
                production.name.as_deref().unwrap_or_default()
            );
            let name = names.camel(&if name.contains("_or_") {
                name.into()
            } else {
                format!("{owner}_{name}")
            });
            model.types.push(Type { name, about: grammar.spell_part(id), rule: None, variants });
            model.types.len() - 1
        }))
    }
}

impl Model {
    pub fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let mut model = Self {
            types: Vec::new(),
            of_rule: Vec::new(),
            roles: vec![Role::default(); grammar.parts.len()],
        };
        let mut names = Scope::without(&["Span", "Leaf"]);
        for (index, rule) in grammar.rules.iter().enumerate() {
            model.of_rule.push(model.types.len());
            let own = || Type {
                name: names.camel(&rule.name),
                about: rule.name.clone(),
                rule: Some(index),
                variants: Vec::new(),
            };
            model.types.extend(facts.reachable[index].then(own));
        }
        let mut builder = Builder { grammar, model, names, groups: HashMap::new() };
        for rule in (0..grammar.rules.len()).filter(|&rule| facts.reachable[rule]) {
            let productions = grammar.productions[grammar.rules[rule].productions.clone()].iter();
            let mut variants = builder.variants(
                productions.map(|production| (production.body, production.name.as_deref())),
                None,
            );
            if let [only] = &mut variants[..] {
                only.is_tuple = false;
            }
            builder.model.types[builder.model.of_rule[rule]].variants = variants;
        }
        builder.model
    }

    /// If `body` is a plain sequence with a symbol for each field: the place of each field's symbol.
    pub fn places(&self, grammar: &Grammar, body: PartId) -> Option<Vec<usize>> {
        fn is_plain(grammar: &Grammar, id: PartId) -> bool {
            match &grammar[id].shape {
                Shape::Sequence(parts) => parts.iter().all(|&part| is_plain(grammar, part)),
                shape => matches!(shape, Shape::Symbol(..)),
            }
        }
        is_plain(grammar, body).then_some(())?;
        let fields = symbols(grammar, body).into_iter().enumerate();
        let fields = fields.filter_map(|(place, id)| Some((place, self.roles[id.0].field?)));
        fields
            .enumerate()
            .map(|(index, (place, field))| (index == field).then_some(place))
            .collect()
    }
}

impl Kind {
    /// Whether it is a node or a leaf, which has a span and can be visited.
    pub fn has_span(self) -> bool {
        matches!(self, Self::Leaf | Self::Type(_))
    }

    pub fn index(self) -> Option<usize> {
        if let Self::Type(index) = self { Some(index) } else { None }
    }
}

impl Field {
    /// Its pieces of the rule, as documentation.
    pub fn spell(&self, grammar: &Grammar) -> String {
        let pieces: Vec<_> = self.pieces.iter().map(|&id| grammar.spell_part(id)).collect();
        code_span(&pieces.join(" "))
    }
}

impl Variant {
    fn likeness(&self) -> Likeness {
        let field = |field: &Field| (field.name.clone(), field.kind, field.count);
        Likeness {
            name: self.name.clone(),
            about: self.about.clone(),
            fields: self.fields.iter().map(field).collect(),
            is_tuple: self.is_tuple,
        }
    }
}

impl Type {
    pub fn is_enum(&self) -> bool {
        self.variants.len() > 1
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    pub fn uses(&self) -> impl Iterator<Item = usize> {
        self.fields().filter_map(|field| field.kind.index())
    }
}
