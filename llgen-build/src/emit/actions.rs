//! The `Actions` trait, and the glue that calls it.

use super::Emitter;
use super::idents::{Scope, field_name};
use super::text::{code_span, joined, ranges};
use crate::grammar::fields::{Count, Field};
use crate::rewrite::values::{ValueKind, ValueOp};
use std::collections::BTreeSet;

/// Up to this many operations are all copied to each place that runs one, for the optimiser to
/// keep that one. The work grows with their square.
const MOST_INLINED: usize = 64;

/// The trait's associated types and methods.
struct Members {
    /// The types of rules, then of lists. Each is a variant of the enum of values.
    types: Vec<String>,
    /// By rule: an index into `types`.
    rule_types: Vec<Option<usize>>,
    first_list: usize,
    /// By production.
    methods: Vec<Option<String>>,
    folds: Vec<String>,
}

impl Members {
    /// The name of the type of the value of `rule`, if it has one.
    fn type_of(&self, rule: Option<usize>) -> Option<&str> {
        Some(&self.types[self.rule_types[rule?]?])
    }

    fn list_type(&self, list: usize) -> &str {
        &self.types[self.first_list + list]
    }

    /// The type of the value of `rule` within the trait, or else `otherwise`.
    fn kind(&self, rule: Option<usize>, otherwise: &str) -> String {
        self.type_of(rule).map_or(otherwise.into(), |name| format!("Self::{name}"))
    }
}

impl Emitter<'_> {
    fn members(&self) -> Members {
        let (grammar, fields) = (self.grammar, &self.checked.fields);
        let (mut type_names, mut method_names, mut types) =
            (Scope::without(&["Error"]), Scope::default(), Vec::new());
        let rule_type = |rule: usize| {
            types.extend(
                fields.has_value[rule].then(|| type_names.camel(&grammar.rules[rule].name)),
            );
            fields.has_value[rule].then(|| types.len() - 1)
        };
        let rule_types = (0..grammar.rules.len()).map(rule_type).collect();
        let method = |(production, name): (&crate::grammar::Production, &String)| {
            fields.has_actions[production.rule].then(|| method_names.snake(name))
        };
        let methods = grammar.productions.iter().zip(&self.idents.full_names).map(method).collect();
        let lists: Vec<_> = fields
            .lists
            .values
            .iter()
            .map(|key| field_name(grammar, key, fields.lists.values.iter()))
            .collect();
        let first_list = types.len();
        types.extend(lists.iter().map(|name| type_names.camel(name)));
        Members {
            types,
            rule_types,
            first_list,
            methods,
            folds: lists.iter().map(|name| method_names.snake(&format!("push_{name}"))).collect(),
        }
    }

    fn definition(&self, members: &Members) -> String {
        let (grammar, fields) = (self.grammar, &self.checked.fields);
        let mut text = String::from(
            "/// Your code for each alternative that has a name or labels. `'i` is the input's lifetime.\n\
            #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]\n\
            pub trait Actions<'i> {\n\
            /// What an action may fail with.\n\
            type Error;\n",
        );
        for (rule, index) in grammar.rules.iter().zip(&members.rule_types) {
            let Some(name) = index.map(|index| &members.types[index]) else { continue };
            text += &format!("/// The value of {}\ntype {name};\n", code_span(&rule.name));
        }
        for (index, key) in fields.lists.values.iter().enumerate() {
            let (name, label) = (members.list_type(index), code_span(&key.label));
            let (fold, item) = (&members.folds[index], members.kind(key.rule, "Lexeme<'i>"));
            text += &format!(
                "/// What collects the parts labelled {label}\n\
                type {name}: Default;\n\
                /// Adds the next part labelled {label}\n\
                fn {fold}(&mut self, list: &mut Self::{name}, item: {item}) -> Result<(), Self::Error>;\n"
            );
        }
        for (production, method) in members.methods.iter().enumerate() {
            let Some(method) = method else { continue };
            let parameter = |(name, field): (&String, &Field)| match (
                field.count,
                members.kind(field.key.rule, "Lexeme<'i>"),
            ) {
                (Count::One, kind) => format!(", {name}: {kind}"),
                (Count::Optional, kind) => format!(", {name}: Option<{kind}>"),
                (Count::Many, _) => {
                    format!(", {name}: Self::{}", members.list_type(fields.list(&field.key)))
                }
            };
            let own = self.idents.fields[production].iter().zip(&fields.of[production]);
            text += &format!(
                "/// {}\nfn {method}(&mut self{}) -> Result<{}, Self::Error>;\n",
                code_span(&grammar.spell_production(production)),
                own.map(parameter).collect::<String>(),
                members.kind(Some(grammar.productions[production].rule), "()"),
            );
        }
        text + "}\n"
    }

    fn reduce(&self, members: &Members, production: usize) -> String {
        let (fields, entries) =
            (&self.checked.fields, &self.checked.layouts.of[production].entries);
        let output = members.type_of(Some(self.grammar.productions[production].rule));
        let (mut used, mut arguments) = (BTreeSet::from_iter(output), String::new());
        for (index, field) in fields.of[production].iter().enumerate() {
            let entry = entries.iter().position(|&entry| entry == Some(index)).unwrap_or_default();
            let (count, kind) = match field.count {
                Count::One => ("one", members.type_of(field.key.rule)),
                Count::Optional => ("optional", members.type_of(field.key.rule)),
                Count::Many => ("many", Some(members.list_type(fields.list(&field.key)))),
            };
            used.extend(kind);
            arguments += &format!(", {entry} {count} {}", kind.unwrap_or("token"));
        }
        format!(
            "[{}] reduce({} {} {} [{}]{arguments})",
            joined(used, " "),
            members.methods[production].as_deref().unwrap_or_default(),
            output.unwrap_or("()"),
            entries.len(),
            joined((0..entries.len()).filter(|&entry| entries[entry].is_none()), " "),
        )
    }

    fn operation(&self, members: &Members, ValueOp { kind, lift }: ValueOp) -> String {
        match kind {
            ValueKind::Reserve { count, is_late: false } => format!("[] reserve({count} {lift})"),
            ValueKind::Reserve { count, is_late: true } => {
                format!("[] reserve_late({count} {lift})")
            }
            ValueKind::Drop => format!("[] remove({lift})"),
            ValueKind::Store { distance } => format!("[] store({distance} {lift})"),
            ValueKind::Fold { distance, list } => {
                let item = members.type_of(self.checked.fields.lists.values[list].rule);
                let (method, list) = (&members.folds[list], members.list_type(list));
                let (used, item) =
                    (joined(item.into_iter().chain([list]), " "), item.unwrap_or("token"));
                format!("[{used}] fold({method} {list} {item} {distance} {lift})")
            }
            ValueKind::Reduce { production, .. } => self.reduce(members, production),
        }
    }

    pub fn actions(&self) -> Option<String> {
        let fields = &self.checked.fields;
        fields.has_actions.contains(&true).then_some(())?;
        let members = self.members();
        let output = |rule| members.type_of(Some(rule)).unwrap_or("()");
        let start = |(start, rule)| format!("{start}: {}", output(rule));
        let operations = &self.tables.code.actions.values;
        let is_inlined = self.options.specialises && operations.len() <= MOST_INLINED;
        let origins = &self.tables.names.origins;
        let valued =
            (0..origins.len()).filter(|&rule| fields.has_value[usize::from(origins[rule])]);
        let operation = |(index, &op)| format!("{index} {}\n", self.operation(&members, op));
        Some(format!(
            "{}rt::actions! {{\n\
            values [{}], output {}, depth {}, #[inline{}] starts [{}], labelled [{}], valued [{}];\n{}}}\n",
            self.definition(&members),
            members.types.join(" "),
            output(self.grammar.starts[0]),
            self.tables.bounds.values.unwrap_or(self.options.stack_depth).max(1),
            if is_inlined { "(always)" } else { "" },
            joined(self.start_types().into_iter().map(start), ", "),
            ranges(fields.labelled_tokens.iter()),
            ranges(valued),
            operations.iter().enumerate().map(operation).collect::<String>(),
        ))
    }
}
