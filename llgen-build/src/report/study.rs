//! The figures that `analyze` and `report` show.

use super::decisions::{FarDecision, far_decisions};
use crate::analysis::{self, Contexts};
use crate::diagnostic::{Diagnostics, plain};
use crate::grammar::Grammar;
use crate::pipeline::{self, Checked, Compiled, Source};
use crate::rewrite::{Bnf, Item, Whole};
use crate::set::Set;
use crate::tables::Backend;
use std::collections::BTreeMap;

const MOST_CONFLICTS: usize = 20_000;

pub struct Study {
    pub checked: Checked,
    /// The grammar as written, with EBNF spelled out.
    pub bnf: Bnf,
    /// By rule.
    pub nonterminals: Vec<usize>,
    pub follow: Vec<Set>,
    /// By production.
    pub predict: Vec<Set>,
    /// LL(1) clashes between two productions, or within one.
    pub conflicts: BTreeMap<(usize, usize), Set>,
    pub class: Option<String>,
    pub compiled: Option<Compiled>,
    pub far_decisions: Vec<FarDecision>,
    /// Why there is no parser.
    pub objections: String,
}

impl Study {
    /// Conflicts are no errors here.
    pub fn new(source: &Source, diagnostics: &mut Diagnostics) -> Option<Self> {
        let checked = pipeline::check(source, diagnostics)?;
        let (grammar, bnf) = (&checked.grammar, checked.bnf(false, diagnostics)?);
        let (contexts, mut nonterminals, mut conflicts) =
            (Contexts::new(&bnf), vec![0; grammar.rules.len()], BTreeMap::<_, Set>::new());
        for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
            let first = grammar.rules[nonterminal.rule].productions.start;
            let production = |alternative: usize| match nonterminal.whole {
                Some(Whole::Rule(_)) => first + alternative,
                _ => nonterminal.alternatives[alternative]
                    .productions
                    .first()
                    .copied()
                    .unwrap_or(first),
            };
            for clash in analysis::clashes(&bnf, &contexts, index)
                .take(MOST_CONFLICTS.saturating_sub(conflicts.len()))
            {
                let (a, b) = (production(clash.going), production(clash.rival));
                conflicts.entry((a.min(b), a.max(b))).or_default().add(&clash.tokens);
            }
            // A rule that is only used as `rule^N` has that to stand for it.
            if let Some(Whole::Rule(rule) | Whole::Bounded(rule, _)) = nonterminal.whole
                && bnf.nonterminals[nonterminals[rule]].whole != Some(Whole::Rule(rule))
            {
                nonterminals[rule] = index;
            }
        }
        let follow: Vec<_> =
            nonterminals.iter().map(|&index| contexts.follow[index].clone()).collect();
        let predict = grammar.productions.iter().map(|production| {
            let mut set = checked.facts.first(grammar, production.body);
            follow
                .iter()
                .skip(production.rule)
                .take(checked.facts.nullable(production.body).into())
                .for_each(|follow| set.add(follow));
            set
        });
        let class =
            analysis::class(&bnf, &contexts, grammar.settings.lookahead).unwrap_or_else(|rule| {
                let message = format!(
                    "the class is not known: the lookahead of `{}` takes too long to work out",
                    grammar.rules[rule].name
                );
                diagnostics
                    .warning("limit", &grammar.rules[rule].span, message)
                    .fix("lower `lookahead`");
                None
            });
        let (predict, mut objections) = (predict.collect(), Diagnostics::default());
        objections.allowed.clone_from(&diagnostics.allowed);
        let compiled = checked.compile(Backend::FastTables, &mut objections);
        Some(Self {
            far_decisions: compiled
                .as_ref()
                .map(|compiled| far_decisions(grammar, compiled, source))
                .unwrap_or_default(),
            objections: source.render(&objections, false),
            checked,
            bnf,
            nonterminals,
            follow,
            predict,
            conflicts,
            class,
            compiled,
        })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.checked.grammar
    }

    pub fn spell(&self, set: &Set) -> String {
        plain(&self.grammar().spell_all(set.iter()))
    }

    pub fn class_line(&self) -> String {
        self.class.clone().unwrap_or_else(|| {
            format!("not LL(k) for any k up to {}", self.grammar().settings.lookahead)
        })
    }

    pub fn set_rows(&self) -> Vec<Vec<String>> {
        let facts = &self.checked.facts;
        let row = |(index, rule): (usize, &crate::grammar::Rule)| {
            vec![
                rule.name.clone(),
                if facts.rule_nullable[index] { "yes" } else { "no" }.into(),
                self.spell(&facts.rule_first[index]),
                self.spell(&self.follow[index]),
            ]
        };
        std::iter::once(["Rule", "Nullable", "First", "Follow"].map(Into::into).to_vec())
            .chain(self.grammar().rules.iter().enumerate().map(row))
            .collect()
    }

    pub fn production_rows(&self) -> Vec<Vec<String>> {
        let row = |(index, predict)| {
            vec![
                format!("{}", index + 1),
                plain(&self.grammar().spell_production(index)),
                self.spell(predict),
            ]
        };
        std::iter::once(["#", "Production", "Predict"].map(Into::into).to_vec())
            .chain(self.predict.iter().enumerate().map(row))
            .collect()
    }

    /// The LL(1) table, unless it is too large to read. A cell with a clash ends in `!`.
    pub fn table_rows(&self) -> Option<Vec<Vec<String>>> {
        let grammar = self.grammar();
        (grammar.rules.len() * grammar.terminals <= 100_000).then_some(())?;
        let tokens = || (1..grammar.terminals).chain([0]);
        let mut rows = vec![
            std::iter::once(String::new())
                .chain(tokens().map(|token| plain(&grammar.spell(token))))
                .collect(),
        ];
        for rule in &grammar.rules {
            let cell = |token| {
                let numbers: Vec<_> = rule
                    .productions
                    .clone()
                    .filter(|&production| self.predict[production].contains(token))
                    .map(|production| (production + 1).to_string())
                    .collect();
                numbers.join("/") + if numbers.len() > 1 { "!" } else { "" }
            };
            rows.push(std::iter::once(rule.name.clone()).chain(tokens().map(cell)).collect());
        }
        Some(rows)
    }

    pub fn conflict_lines(&self) -> impl Iterator<Item = String> {
        self.conflicts.iter().map(|(&(a, b), tokens)| {
            let (rule, tokens) = (&self.grammar().rules[self.grammar().productions[a].rule].name, self.spell(tokens));
            match a == b {
                true => format!("{rule}: inside production {}, one token does not tell how to go on at {tokens}", a + 1),
                false => format!("{rule}: productions {} and {} are both predicted by {tokens}", a + 1, b + 1),
            }
        })
    }

    /// The bytes of each compact table, their total, then what else may be linked.
    pub fn sizes(&self) -> Option<Vec<(&'static str, usize)>> {
        let tables = &self.compiled.as_ref()?.tables;
        let (compact, (width, lexer_width)) = (&tables.compact, tables.compact.widths());
        let parser = compact
            .parser_tables()
            .into_iter()
            .map(|table| (table.name, table.cells.len() * width));
        let lexer = compact
            .lexer_tables()
            .into_iter()
            .map(|table| (table.name, table.cells.len() * lexer_width));
        let mut sizes: Vec<_> = parser.chain([("sets", compact.sets.len())]).chain(lexer).collect();
        sizes.push(("lexicon", tables.lexicon.bytes()));
        sizes.push(("total", sizes.iter().map(|size| size.1).sum()));
        let width = tables.fast_width();
        let bytes = |cells: [&[u32]; 4], numbers: &[u16]| {
            width * cells.concat().len() + size_of_val(numbers)
        };
        sizes.extend(tables.dense_lexer.iter().map(|own| ("fast lexer", own.bytes(width))));
        sizes.extend(
            tables.moves.iter().map(|own| ("fast parser", bytes(own.cells(), &own.cases.numbers))),
        );
        sizes.extend(
            tables
                .automata
                .iter()
                .map(|own| ("automata", bytes(own.cells(), &own.partitions.numbers))),
        );
        Some(sizes)
    }

    pub fn stack_lines(&self, compiled: &Compiled) -> Vec<String> {
        let bounds = &compiled.tables.bounds;
        let mut lines = vec![bounds.depth.map_or("Nesting has no bound.".into(), |depth| {
            format!("Nesting is bounded: {depth} slots.")
        })];
        lines.extend(bounds.nesting.iter().map(|&(rule, slots)| {
            format!(
                "{} nests: a level costs {slots} or more slots.",
                self.grammar().rules[rule].name
            )
        }));
        lines.extend(
            (bounds.scratch.0 > 0)
                .then(|| format!("Looking ahead gets {} more slots.", bounds.scratch.0)),
        );
        lines
    }

    /// Each nonterminal's name, and the symbols of each of its alternatives.
    pub fn rules_of(&self, bnf: &Bnf) -> Vec<(String, Vec<Vec<String>>)> {
        let names = bnf.names(self.grammar());
        let word = |item: &Item| match *item {
            Item::Token(token) => Some(plain(&self.grammar().spell(token))),
            Item::Call(callee) => Some(names[callee].clone()),
            _ => None,
        };
        let alternatives = bnf.nonterminals.iter().map(|nonterminal| {
            nonterminal
                .alternatives
                .iter()
                .map(|alternative| alternative.items.iter().filter_map(word).collect())
                .collect()
        });
        names.iter().cloned().zip(alternatives).collect()
    }

    pub fn rewritten_lines(&self, compiled: &Compiled) -> Vec<String> {
        let spell =
            |words: &Vec<String>| if words.is_empty() { "ε".into() } else { words.join(" ") };
        self.rules_of(&compiled.bnf)
            .iter()
            .map(|(name, alternatives)| {
                format!(
                    "{name} = {}",
                    alternatives.iter().map(spell).collect::<Vec<_>>().join(" | ")
                )
            })
            .collect()
    }
}
