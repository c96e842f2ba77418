//! What messages and trees need to know about the grammar.

use super::Inputs;
use crate::diagnostic::plain;
use crate::grammar::{Check, Facts, Grammar, PartId, Shape};
use crate::graph;
use crate::set::Set;
use crate::spec::ValueType;
use llgen_runtime::__private::Plan;
use std::collections::HashSet;

/// A rule whose First set is larger than this sums up expected tokens only while there is room.
const WIDE_SUMMARY: usize = 200;
/// The tokens in all such sets together.
const ROOM_FOR_WIDE: usize = 20_000;

pub struct Names {
    pub tokens: Vec<String>,
    /// A name, a hint and a First set.
    pub rules: Vec<(String, String, Vec<u16>)>,
    pub operators: Vec<u16>,
    pub origins: Vec<u16>,
    pub owners: Vec<u16>,
    pub checks: Vec<CheckInfo>,
}

/// The owned form of the runtime's.
pub struct CheckInfo {
    pub demand: String,
    pub hint: String,
    pub allows_fraction: bool,
}

/// A rule's name as it stands after "expected": "an item", "a unit", "args".
fn with_article(name: &str) -> String {
    let lower = name.to_ascii_lowercase();
    let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| lower.starts_with(prefix));
    let is_singular = !lower.ends_with('s')
        || lower.len() < 3
        || ["ss", "us", "is", "alias"].iter().any(|end| lower.ends_with(end));
    let sounds_like_you = begins(&[
        "uni", "unary", "usa", "use", "usi", "usu", "ur", "uti", "utf", "uu", "eu", "one",
    ]) && !begins(&["unin", "unid", "unim"]);
    let article = match begins(&["a", "e", "i", "o", "u", "hour", "html", "http", "xml", "sql"]) {
        _ if !is_singular => "",
        true if !sounds_like_you => "an ",
        _ => "a ",
    };
    format!("{article}{name}")
}

/// The tokens that can follow a left operand, in the rules that have an infix operator.
fn operators(grammar: &Grammar, facts: &Facts) -> Set {
    let mut operators = Set::default();
    for rule in &grammar.rules {
        let productions = rule.productions.clone();
        if !productions.clone().any(|index| grammar.operands(index) == (true, true)) {
            continue;
        }
        for index in productions.filter(|&index| grammar.operands(index).0) {
            let body = grammar.productions[index].body;
            if let (Shape::Sequence(_), &[operand, operator, ..]) =
                (&grammar[body].shape, grammar.children(body))
                && grammar.symbol(operand).is_some()
                && grammar.symbol(operand) != grammar.symbol(operator)
            {
                operators.add(&facts.first(grammar, operator));
            }
        }
    }
    operators
}

/// By rule: whether it can match more than one token.
fn phrases(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let mut callers = vec![Vec::new(); grammar.rules.len()];
    for (caller, callees) in facts.calls.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let is_long = |&id: &PartId| match &grammar[id].shape {
        Shape::Symbol(..) | Shape::Choice(_) => false,
        Shape::Sequence(parts) => parts.len() > 1,
        _ => true,
    };
    let long = (0..grammar.parts.len()).map(PartId).filter(is_long);
    graph::reachable(&callers, long.map(|id| grammar.owner(id)))
}

/// The size of the largest First set that may sum up expected tokens. The small ones get the room,
/// since among them are the rules for names, which in SQL list hundreds of keywords.
fn widest_summary(facts: &Facts) -> usize {
    let distinct: HashSet<_> = facts.rule_first[..facts.reachable.len()].iter().collect();
    let mut sizes: Vec<_> = distinct.into_iter().map(Set::len).collect();
    sizes.retain(|&size| size > WIDE_SUMMARY);
    sizes.sort_unstable();
    let mut total = 0;
    let too_wide = sizes.into_iter().find(|size| {
        total += size;
        total > ROOM_FOR_WIDE
    });
    too_wide.map_or(usize::MAX, |size| size - 1)
}

impl Names {
    pub fn new(inputs: &Inputs<'_>, facts: &Facts, order: &[usize], plan: Plan) -> Self {
        let Inputs { grammar, bnf, .. } = *inputs;
        let token = |(index, token): (usize, &crate::spec::Token)| match (
            &token.shown,
            grammar.literal(index),
        ) {
            // The runtime takes a name that is all in backticks for a literal's text.
            (Some(shown), _) if shown.starts_with('`') && shown.ends_with('`') => {
                plain(shown).replace('`', "'")
            }
            (Some(shown), _) => plain(shown),
            (None, Some(text)) => format!("`{text}`"),
            (None, None) if index == 0 => "the end of input".into(),
            (None, None) => token.name.value.clone(),
        };
        let mut rules = vec![Default::default(); grammar.rules.len()];
        // Of rules with the same First set, a named one speaks; else the innermost, as `expr` and
        // not `expr-list`; and of those the first.
        let (mut speakers, mut spoken): (Vec<_>, _) =
            ((0..grammar.rules.len()).collect(), HashSet::new());
        let only_wraps = |rule: usize| {
            grammar.rules[rule].productions.len() == 1
                && facts.corners[rule].iter().any(|&inner| {
                    inner != rule && facts.rule_first[inner] == facts.rule_first[rule]
                })
        };
        // Where hundreds of keywords are names, even a type begins with just what a name does.
        let is_phrase = phrases(grammar, facts);
        let is_name = |rule: usize| !is_phrase[rule] && facts.rule_first[rule].len() > WIDE_SUMMARY;
        speakers.sort_by_key(|&rule| {
            (grammar.rules[rule].shown.is_none(), !is_name(rule), only_wraps(rule))
        });
        let widest = widest_summary(facts);
        for index in speakers {
            let (rule, first) = (&grammar.rules[index], &facts.rule_first[index]);
            let speaks = facts.reachable[index]
                && !facts.rule_nullable[index]
                && (2..=widest).contains(&first.len())
                && spoken.insert(first);
            let name = rule.shown.as_deref().map_or_else(|| with_article(&rule.name), plain);
            let first = first.iter().filter(|_| speaks).map(|token| token as u16).collect();
            rules[index] = (
                if speaks { name } else { String::new() },
                rule.hint.as_deref().map(plain).unwrap_or_default(),
                first,
            );
        }
        let operators = plan.features.long_lists.then(|| operators(grammar, facts));
        let check = |check: &Check| {
            let value = &grammar.values[check.value];
            let demand = format!("{} must be {}", check.subject, value.demand());
            let is_text = value.kind == ValueType::Quoted;
            let hint = if is_text { format!("for {}", check.subject) } else { demand.clone() };
            CheckInfo { demand, hint, allows_fraction: !value.reader.is_whole() }
        };
        Self {
            checks: grammar.checks.iter().map(check).collect(),
            tokens: grammar.tokens.iter().enumerate().map(token).collect(),
            rules,
            operators: operators.iter().flat_map(Set::iter).map(|token| token as u16).collect(),
            origins: order.iter().map(|&index| bnf.nonterminals[index].rule as u16).collect(),
            owners: grammar.productions.iter().map(|production| production.rule as u16).collect(),
        }
    }
}
