//! Stage 3: turns the grammar into plain BNF that an LL parser can follow.
//!
//! Marks and operations on values ride along among the symbols, so that whatever the rewriting
//! does, the parser still reports the grammar as written. Each choice inside a rule becomes a
//! *helper*, which holds all that is left of the rule and so is only ever called last.

mod assertions;
mod empty;
mod extent;
mod factor;
mod left_corner;
pub mod outlook;
mod placing;
mod sequence;
mod thread;
pub mod values;

pub use assertions::check_assertions;

use crate::diagnostic::Diagnostics;
use crate::grammar::fields::Fields;
use crate::grammar::{Assertion, Facts, Grammar, PartId};
use crate::graph::Interner;
use crate::limits;
use crate::set::Set;
use factor::{Branch, Order, Plan};
use llgen_runtime::__private::Turn;
use outlook::Outlooks;
use sequence::{Sequence, Sequences, Step};
use std::collections::HashMap;
use thread::Thread;
use values::{Layouts, ValueOp};

/// How many threads may be factored for one rule, beside ten for each production.
const EFFORT: usize = 3_000;
/// The same where the first way wins. More makes tables so large that looking ahead is faster.
const EFFORT_IN_ORDER: usize = 300;

/// What is called, and gives one node of its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Whole {
    Rule(usize),
    /// The rule, with only the operators from this level up.
    Operand(usize, usize),
    /// `rule^N`: the rule, with only the alternatives from this level up at its top.
    Bounded(usize, usize),
    /// A left-recursive rule's other alternatives, from this level up.
    Seeds(usize, usize),
    /// The rule where it is not empty.
    Solid(usize),
    /// Nothing, where the guard holds. It gives no node.
    Guard(usize, Guard),
    /// What an assertion in the rule looks for. The parser itself never calls it.
    Ahead(usize, PartId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// An index into [`Grammar::predicates`].
    Predicate(usize),
    Assertion(Assertion),
}

impl Whole {
    pub fn rule(self) -> usize {
        let (Self::Rule(rule)
        | Self::Operand(rule, _)
        | Self::Bounded(rule, _)
        | Self::Seeds(rule, _)
        | Self::Solid(rule)
        | Self::Guard(rule, _)
        | Self::Ahead(rule, _)) = self;
        rule
    }

    /// What it looks for, if it is a `&` or a `!`.
    fn operand(self) -> Option<Self> {
        let Self::Guard(rule, Guard::Assertion(assertion)) = self else { return None };
        Some(Self::Ahead(rule, assertion.operand()?))
    }

    /// Whether it puts an entry on the stack of values.
    pub fn leaves_entry(self, fields: &Fields) -> bool {
        !matches!(self, Self::Guard(..)) && fields.has_entry[self.rule()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// Begins and ends a node of this production.
    Enter(usize),
    Exit(usize),
    /// Begins and ends a group.
    Open,
    Close,
    /// Makes a node of all that the innermost group holds.
    Wrap(usize),
    /// What the innermost group holds goes first in the one around it.
    Hoist,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Token(usize),
    /// An index into [`Bnf::nonterminals`].
    Call(usize),
    Mark(Mark),
    Value(ValueOp),
}

impl Item {
    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Token(_) | Self::Call(_))
    }
}

/// What settles an alternative's clashes, and where it came from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    pub is_greedy: bool,
    /// It is one of the two ways at a lazy repetition.
    pub is_lazy: bool,
    /// It goes round a loop.
    pub repeats: bool,
    /// How many rules and greedy repetitions it ends before its first token.
    pub stops: usize,
    /// The rule and level of the operator that it takes.
    pub operator: Option<(usize, usize)>,
    /// It ends an operand, and so leaves the next operator to the expression around it.
    pub ends_operand: bool,
    pub part: Option<PartId>,
    /// What it means to a `&&`.
    pub turn: Option<Turn>,
}

impl Traits {
    /// Whether `greedy` prefers this to `other`.
    pub fn outranks(&self, other: &Self) -> bool {
        self.is_greedy && other.stops > self.stops
    }
}

/// What a child may be: a part, of the node that ends once `level` groups around the child have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Role {
    pub part: PartId,
    pub level: usize,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub items: Vec<Item>,
    /// Before the item with this index, the last child is one of these.
    pub places: Vec<(usize, Vec<Role>)>,
    /// The token with this index has to pass this check.
    pub checks: Vec<(usize, usize)>,
    /// The tokens for which it is taken. Factoring may have given some to another alternative.
    pub first: Set,
    pub nullable: bool,
    pub traits: Traits,
    /// The productions that it is in the middle of, from the inside out.
    pub productions: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// `None` for a helper.
    pub whole: Option<Whole>,
    /// The rule as written that it serves.
    pub rule: usize,
    pub is_list: bool,
    /// Alternatives that can be empty come last in priority, wherever they stand.
    pub puts_empty_last: bool,
    pub alternatives: Vec<Alternative>,
    pub first: Set,
    pub nullable: bool,
}

pub struct Bnf {
    /// The start rules come first.
    pub nonterminals: Vec<Nonterminal>,
    pub starts: usize,
    /// Rules for which factoring was cut short.
    pub given_up: Vec<usize>,
    /// `None` without assertions.
    pub outlooks: Option<Outlooks>,
}

impl Alternative {
    pub fn calls(&self) -> impl Iterator<Item = (usize, usize)> {
        self.items.iter().enumerate().filter_map(|(index, item)| {
            if let Item::Call(callee) = item { Some((index, *callee)) } else { None }
        })
    }
}

impl Nonterminal {
    /// The indices of its alternatives, in order of priority.
    pub fn by_priority(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.alternatives.len()).collect();
        order.sort_by_key(|&index| self.puts_empty_last && self.alternatives[index].nullable);
        order
    }

    /// Whether its alternatives are the parts of a `&&`.
    pub fn has_turns(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.traits.turn.is_some())
    }

    /// The alternative that it takes to match nothing.
    pub fn empty(&self) -> Option<usize> {
        self.alternatives.iter().position(|alternative| alternative.nullable)
    }
}

impl Bnf {
    /// The tokens that `items` can begin with, and whether they can be empty.
    pub fn first(&self, items: &[Item]) -> (Set, bool) {
        let mut first = Set::default();
        for item in items {
            match *item {
                Item::Token(token) => first.insert(token),
                Item::Call(callee) => first.add(&self.nonterminals[callee].first),
                _ => continue,
            }
            if !matches!(item, Item::Call(callee) if self.nonterminals[*callee].nullable) {
                return (first, false);
            }
        }
        (first, true)
    }

    /// The tokens that surely can come next, where `items` do and then one of `after`.
    pub fn surely_next(&self, items: &[Item], after: &Set) -> Set {
        if let Some(outlooks) = &self.outlooks {
            let mut outlook = outlooks.of_items(items);
            outlook.begins.sure.add(&outlook.passes.sure.and(after));
            return outlook.begins.sure;
        }
        let (mut first, nullable) = self.first(items);
        if nullable {
            first.add(after);
        }
        first
    }

    /// Those of `tokens` that `nonterminal` begins with whatever its assertions say.
    pub fn surely_beginning(&self, nonterminal: usize, tokens: &Set) -> Set {
        match &self.outlooks {
            Some(outlooks) => tokens.and(&outlooks.of[nonterminal].begins.sure),
            None => tokens.clone(),
        }
    }

    /// Those of `tokens` before which `alternative` may be empty, if it can be at all.
    pub fn passing(&self, alternative: &Alternative, tokens: &Set) -> Set {
        match &self.outlooks {
            Some(outlooks) => tokens.and(&outlooks.of_alternative(alternative).passes.any()),
            None => tokens.clone(),
        }
    }

    /// The nonterminals that each can begin with.
    pub fn corners(&self) -> Vec<Vec<usize>> {
        let own = |nonterminal: &Nonterminal| {
            let leading = nonterminal
                .alternatives
                .iter()
                .flat_map(|alternative| self.leading(&alternative.items));
            leading
                .filter_map(|item| if let Item::Call(callee) = item { Some(callee) } else { None })
                .collect()
        };
        self.nonterminals.iter().map(own).collect()
    }

    /// The symbols of `items`, up to the first that cannot be empty.
    pub fn leading(&self, items: &[Item]) -> impl Iterator<Item = Item> {
        let (symbols, mut goes_on) = (items.iter().copied().filter(|item| item.is_symbol()), true);
        symbols.take_while(move |&item| {
            std::mem::replace(
                &mut goes_on,
                matches!(item, Item::Call(callee) if self.nonterminals[callee].nullable),
            )
        })
    }

    pub fn calls(&self) -> Vec<Vec<usize>> {
        let callees = |nonterminal: &Nonterminal| {
            nonterminal
                .alternatives
                .iter()
                .flat_map(Alternative::calls)
                .map(|call| call.1)
                .collect()
        };
        self.nonterminals.iter().map(callees).collect()
    }

    /// A name for each nonterminal: its rule's, with a number if it is not the rule itself.
    pub fn names(&self, grammar: &Grammar) -> Vec<String> {
        let mut counts = vec![0; grammar.rules.len()];
        let name = |nonterminal: &Nonterminal| {
            let name = &grammar.rules[nonterminal.rule].name;
            match nonterminal.whole {
                Some(Whole::Rule(_)) => name.clone(),
                Some(Whole::Operand(_, level)) => format!("{name}.level{level}"),
                Some(Whole::Bounded(_, level)) => format!("{name}.from{level}"),
                Some(Whole::Seeds(_, 0)) => format!("{name}.seed"),
                Some(Whole::Seeds(_, level)) => format!("{name}.seed{level}"),
                Some(Whole::Solid(_)) => format!("{name}.solid"),
                Some(Whole::Guard(_, Guard::Predicate(predicate))) => {
                    format!("{name}.if.{}", grammar.predicates[predicate].value)
                }
                Some(Whole::Guard(_, Guard::Assertion(own))) => grammar.spell_assertion(own),
                Some(Whole::Ahead(_, operand)) => format!("{name}.ahead{}", operand.0),
                None => {
                    counts[nonterminal.rule] += 1;
                    format!("{name}.{}", counts[nonterminal.rule])
                }
            }
        };
        self.nonterminals.iter().map(name).collect()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Whole(Whole),
    Helper(usize, Vec<Sequence>),
}

struct Rewriter<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    fields: &'a Fields,
    layouts: &'a Layouts,
    rewrites: bool,
    levels: Vec<Vec<(i64, bool)>>,
    corners: Vec<left_corner::Corners>,
    /// By rule: left recursion is parsed without its empty form, which is added apart.
    splits_empty: Vec<bool>,
    /// `None` unless some rule takes its alternatives in order.
    extents: Option<extent::Extents>,
    sequences: Sequences,
    firsts: HashMap<Sequence, (Set, bool)>,
    keys: Interner<Key>,
    /// What a child may be, in order of priority.
    placings: Interner<Vec<Role>>,
    size: usize,
}

/// With `rewrites` off, only EBNF is spelled out: each rule keeps one alternative a production,
/// and unused rules are there too.
pub fn rewrite(
    grammar: &Grammar,
    facts: &Facts,
    fields: &Fields,
    layouts: &Layouts,
    rewrites: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Bnf> {
    empty::refuse_any_order(grammar, facts, rewrites, diagnostics)?;
    let attempt = |effort| rewrite_with(grammar, facts, fields, layouts, rewrites, effort);
    // Where the first way wins, factoring only saves looking ahead, and most of it can be left out.
    let bnf = match grammar.settings.takes_first && rewrites {
        true => attempt(EFFORT_IN_ORDER).or_else(|_| attempt(0)),
        false => attempt(EFFORT),
    };
    let refuse = |rule: usize| {
        let rule = &grammar.rules[rule];
        let message = format!(
            "rewriting `{}` makes the grammar too large: the limit is {} symbols",
            rule.name,
            limits::REWRITTEN_SYMBOLS
        );
        diagnostics
            .error("limit", &rule.span, message)
            .fix("write its lists with `*`, and give alternatives that begin alike a common rule");
    };
    bnf.map_err(refuse).ok()
}

/// An error is the rule at which the grammar became too large.
fn rewrite_with(
    grammar: &Grammar,
    facts: &Facts,
    fields: &Fields,
    layouts: &Layouts,
    rewrites: bool,
    effort: usize,
) -> Result<Bnf, usize> {
    let rules = 0..grammar.rules.len();
    let mut rewriter = Rewriter {
        grammar,
        facts,
        fields,
        layouts,
        rewrites,
        levels: rules.clone().map(|rule| left_corner::levels(grammar, rule)).collect(),
        corners: rules.map(|_| Default::default()).collect(),
        splits_empty: empty::rules_to_split(grammar, facts, rewrites),
        extents: extent::Extents::new(grammar, facts),
        sequences: Sequences::default(),
        firsts: HashMap::new(),
        keys: Interner::default(),
        placings: Interner::default(),
        size: 0,
    };
    rewriter.find_corners();
    grammar
        .starts
        .iter()
        .for_each(|&start| _ = rewriter.keys.number(Key::Whole(Whole::Rule(start))));
    let mut efforts: Vec<_> =
        grammar.rules.iter().map(|rule| effort + 10 * rule.productions.len()).collect();
    let (mut nonterminals, mut unused) =
        (Vec::new(), (0..grammar.rules.len()).filter(|&rule| !rewrites && !facts.reachable[rule]));
    loop {
        let Some(key) = rewriter.keys.values.get(nonterminals.len()).cloned() else {
            let Some(rule) = unused.next() else { break };
            rewriter.keys.number(Key::Whole(Whole::Rule(rule)));
            continue;
        };
        let nonterminal = rewriter.nonterminal(key, &mut efforts);
        if rewriter.is_too_large() {
            return Err(nonterminal.rule);
        }
        nonterminals.push(nonterminal);
    }
    let given_up = (0..efforts.len()).filter(|&rule| efforts[rule] < 100).collect();
    Ok(Bnf { nonterminals, starts: grammar.starts.len(), given_up, outlooks: None })
}

/// The index among the items of each token in `steps` that has a check, with that check.
fn checks(steps: &[Step]) -> Vec<(usize, usize)> {
    let items = steps.iter().filter(|step| !matches!(step, Step::Place(_)));
    let check = |(index, step): (usize, &Step)| match *step {
        Step::Token(_, Some(check)) => Some((index, check)),
        _ => None,
    };
    items.enumerate().filter_map(check).collect()
}

impl Rewriter<'_> {
    fn is_too_large(&self) -> bool {
        self.size.max(self.sequences.count() / 3) > limits::REWRITTEN_SYMBOLS
    }

    fn nonterminal(&mut self, key: Key, efforts: &mut [usize]) -> Nonterminal {
        let (whole, rule, sequences) = match key {
            Key::Whole(whole) => {
                if let Some(operand) = whole.operand() {
                    self.keys.number(Key::Whole(operand));
                }
                let bodies = self.bodies(whole);
                (
                    Some(whole),
                    whole.rule(),
                    bodies
                        .iter()
                        .map(|steps| self.sequences.join(steps, Sequence::default()))
                        .collect(),
                )
            }
            Key::Helper(rule, sequences) => (None, rule, sequences),
        };
        let mut threads: Vec<_> = sequences.iter().map(|&sequence| self.thread(sequence)).collect();
        let mut is_list = false;
        if let [thread] = &threads[..] {
            for step in self.sequences.steps(sequences[0]).filter(|step| !step.is_operation()) {
                let (Step::Part(id) | Step::Again(id)) = step else { break };
                is_list |= self.begins_list(id, 3);
                if step == Step::Part(id) && !self.facts.nullable(id) {
                    break;
                }
            }
            if whole.is_none() && !self.head(thread).is_some_and(Step::is_symbol) {
                threads = self.unfold(&thread.clone());
            }
        }
        let settings = &self.grammar.settings;
        let (backtracks, is_factored) =
            (self.grammar.rules[rule].backtracks, whole.is_none() && sequences.len() > 1);
        let is_as_written = settings.takes_first
            || backtracks && is_factored
            || threads.iter().any(|thread| thread.traits.is_lazy)
            || (self.grammar.has_assertions || !self.grammar.predicates.is_empty()) && !backtracks;
        let order = Order {
            rule,
            is_kept: settings.takes_first || backtracks,
            puts_empty_last: !is_as_written,
        };
        let branches = threads.into_iter().map(|thread| self.branch(thread)).collect();
        let plans = self.plan(branches, order, &mut efforts[rule]);
        let alternatives = self.alternatives(rule, plans);
        let mut first = Set::default();
        alternatives.iter().for_each(|alternative| first.add(&alternative.first));
        let nullable = alternatives.iter().any(|alternative| alternative.nullable);
        Nonterminal {
            whole,
            rule,
            is_list,
            puts_empty_last: order.puts_empty_last,
            alternatives,
            first,
            nullable,
        }
    }

    fn alternatives(&mut self, rule: usize, plans: Vec<Plan>) -> Vec<Alternative> {
        let mut tails = HashMap::<_, usize>::new();
        for plan in &plans {
            if let Plan::Alone(branch) = plan {
                *tails.entry(self.tail(&branch.thread)).or_default() += 1;
            }
        }
        let mut alternatives = Vec::new();
        for plan in plans {
            let ((steps, choices), first, nullable, traits, rest) = match plan {
                Plan::Alone(Branch { thread, first, nullable }) => {
                    let is_shared = tails[&self.tail(&thread)] > 1;
                    let sequence = self.commit(&thread);
                    (
                        self.spell_out(sequence, is_shared),
                        first,
                        nullable,
                        thread.traits,
                        thread.rest,
                    )
                }
                Plan::Joined { steps, rests, first, nullable, traits } => {
                    let rest = rests[0];
                    ((steps, rests), first, nullable, traits, rest)
                }
            };
            let (mut items, places) = self.items(&steps);
            let checks = checks(&steps);
            if !choices.is_empty() {
                items.push(Item::Call(self.keys.number(Key::Helper(rule, choices))));
            }
            let production = |step| {
                if let Step::Mark(Mark::Wrap(production) | Mark::Exit(production)) = step {
                    Some(production)
                } else {
                    None
                }
            };
            let ended = items
                .iter()
                .take_while(|item| matches!(item, Item::Mark(_) | Item::Value(_)))
                .filter_map(|item| match item {
                    Item::Mark(mark) => production(Step::Mark(*mark)),
                    _ => None,
                });
            let productions = ended
                .chain(self.sequences.unplaced(rest).take(200).filter_map(production))
                .collect();
            self.size += items.len() + 1;
            alternatives.push(Alternative {
                items,
                places,
                checks,
                first,
                nullable,
                traits,
                productions,
            });
        }
        alternatives
    }

    /// What is left of `thread` after its first step.
    fn tail(&self, thread: &Thread) -> Option<Sequence> {
        self.head(thread).map(|_| self.sequences.after_symbol(thread.rest).1)
    }

    /// The items of `steps`, and their places.
    fn items(&mut self, steps: &[Step]) -> (Vec<Item>, Vec<(usize, Vec<Role>)>) {
        let (mut items, mut places) = (Vec::new(), Vec::new());
        for &step in steps {
            match step {
                Step::Token(token, _) => items.push(Item::Token(token)),
                Step::Call(whole) => items.push(Item::Call(self.keys.number(Key::Whole(whole)))),
                Step::Mark(mark) => items.push(Item::Mark(mark)),
                Step::Value(op) => items.push(Item::Value(op)),
                Step::Place(placing) => {
                    places.push((items.len(), self.placings.values[placing].clone()))
                }
                Step::Part(_) | Step::Again(_) | Step::Climb(_) => {}
            }
        }
        (items, places)
    }

    /// The steps of `sequence` up to its next choice, and what is then left to a helper. What follows
    /// the first symbol also goes to a helper if it `is_shared` with other alternatives, and long.
    fn spell_out(&mut self, mut sequence: Sequence, is_shared: bool) -> (Vec<Step>, Vec<Sequence>) {
        let (mut steps, mut has_symbol) = (Vec::new(), false);
        loop {
            let thread = self.thread(sequence);
            steps.extend(thread.operations);
            let Some((step, rest)) = self.sequences.split(thread.rest) else {
                return (steps, Vec::new());
            };
            if !step.is_symbol()
                || has_symbol && is_shared && self.sequences.unplaced(rest).nth(8).is_some()
            {
                return (steps, vec![thread.rest]);
            }
            steps.push(step);
            sequence = rest;
            has_symbol = true;
        }
    }
}
