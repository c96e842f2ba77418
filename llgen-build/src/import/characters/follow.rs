//! Finds the characters that can come right after each stretch.
//!
//! In `1*word` with `word = 1*letter`, one word can follow another, so a letter can follow a run of
//! letters. But the two are then also one word, and the parser can take them for that. Such a
//! neighbour is left out, since it would needlessly forbid runs of letters.

use super::carve::Stretch;
use super::model::{Expr, Grammar};
use crate::import::regular::{Budget, Count, Ranges, Regex};
use std::collections::{BTreeMap, BTreeSet};

/// How many paths through the rules lead to a stretch.
#[derive(Clone, Copy, PartialEq)]
enum Paths {
    One,
    Several,
}

type Reached = BTreeMap<usize, Paths>;

fn add(reached: &mut Reached, more: &Reached) {
    for (&stretch, &paths) in more {
        reached.entry(stretch).and_modify(|known| *known = Paths::Several).or_insert(paths);
    }
}

/// The stretches at the ends of an expression.
#[derive(Clone, Default, PartialEq)]
struct Ends {
    is_nullable: bool,
    first: Reached,
    last: Reached,
    /// Those that can be all of a match.
    alone: BTreeSet<usize>,
}

impl Ends {
    /// Whether a match that ends in `stretch` and one that begins with it always meet at the same
    /// place of the expression. The start of the one and the end of the other are then a match too.
    fn can_splice(&self, stretch: usize) -> bool {
        let is_unique = |reached: &Reached| reached.get(&stretch) == Some(&Paths::One);
        self.alone.contains(&stretch) && is_unique(&self.first) && is_unique(&self.last)
    }

    fn append(&mut self, next: Self) {
        if self.is_nullable {
            add(&mut self.first, &next.first);
        }
        if !next.is_nullable {
            self.last.clear();
            self.alone.clear();
        }
        add(&mut self.last, &next.last);
        if self.is_nullable {
            self.alone.extend(next.alone);
        }
        self.is_nullable &= next.is_nullable;
    }
}

struct Analysis<'a> {
    stretches: &'a mut [Stretch],
    /// The characters that each stretch can begin with.
    first: Vec<Ranges>,
    rules: Vec<Ends>,
    budget: &'a Budget,
}

/// Whether two matches of `regex` in a row are always one match.
fn is_closed(regex: &Regex, budget: &Budget) -> bool {
    let twice = Regex::Sequence(vec![regex.clone(), regex.clone()]);
    let beyond = || twice.dfa(budget)?.without(&regex.dfa(budget)?, budget);
    !regex.is_bounded() && beyond().is_some_and(|beyond| beyond.is_empty())
}

impl Analysis<'_> {
    fn ends(&self, expr: &Expr) -> Ends {
        match expr {
            Expr::Stretch(stretch) => {
                let reached = Reached::from([(*stretch, Paths::One)]);
                let is_nullable = self.stretches[*stretch].regex.is_nullable();
                Ends {
                    is_nullable,
                    first: reached.clone(),
                    last: reached,
                    alone: [*stretch].into(),
                }
            }
            Expr::Rule(rule) => self.rules[*rule].clone(),
            Expr::Choice(parts) => {
                let mut all = Ends::default();
                for ends in parts.iter().map(|part| self.ends(part)) {
                    all.is_nullable |= ends.is_nullable;
                    add(&mut all.first, &ends.first);
                    add(&mut all.last, &ends.last);
                    all.alone.extend(ends.alone);
                }
                all
            }
            Expr::Repeat(part, count) => {
                let mut ends = self.ends(part);
                ends.is_nullable |= count.min == 0;
                // In a counted repetition it matters which round a stretch is in.
                if count.repeats() && !super::loops::is_open(*count) {
                    ends.alone.clear();
                }
                ends
            }
            _ => {
                let mut all = Ends { is_nullable: true, ..Ends::default() };
                expr.parts().iter().for_each(|part| all.append(self.ends(part)));
                all
            }
        }
    }

    /// Notes that each of `right` can follow each of `left`, but itself if `can_splice` says so.
    fn link(&mut self, left: &Reached, right: &Reached, can_splice: impl Fn(usize) -> bool) {
        let beginnings = |except: Option<usize>| -> Ranges {
            let others = right.keys().filter(|&&stretch| Some(stretch) != except);
            others.flat_map(|&stretch| self.first[stretch].iter()).collect()
        };
        let all = beginnings(None);
        for &index in left.keys() {
            let stretch = &mut self.stretches[index];
            if can_splice(index) && is_closed(&stretch.regex, self.budget) {
                stretch.follow.add(&beginnings(Some(index)));
            } else {
                stretch.follow.add(&all);
            }
        }
    }

    /// In `word *(word / ".")`, the ends of `word`: a round that begins with one can be joined to
    /// the word before the loop.
    fn repeated_again(&self, before: Option<&Expr>, next: &Expr) -> Ends {
        match (before, next) {
            (Some(rule @ Expr::Rule(_)), Expr::Repeat(round, Count { min: 0, .. }))
                if round.alternatives().contains(rule) =>
            {
                self.ends(rule)
            }
            _ => Ends::default(),
        }
    }

    fn link_all(&mut self, expr: &Expr) {
        match expr {
            Expr::Sequence(parts) => {
                let mut done = Ends::default();
                for (index, part) in parts.iter().enumerate() {
                    let next = self.ends(part);
                    let shared = self.repeated_again(parts[..index].last(), part);
                    self.link(&done.last, &next.first, |stretch| {
                        let is_unique =
                            |reached: &Reached| reached.get(&stretch) == Some(&Paths::One);
                        shared.can_splice(stretch)
                            && is_unique(&done.last)
                            && is_unique(&next.first)
                    });
                    done.append(next);
                }
            }
            Expr::Repeat(part, count) if count.repeats() => {
                let ends = self.ends(part);
                self.link(&ends.last, &ends.first, |stretch| {
                    count.min <= 1 && ends.can_splice(stretch)
                });
            }
            _ => {}
        }
        expr.parts().iter().for_each(|part| self.link_all(part));
    }
}

pub fn add_follow(grammar: &Grammar, stretches: &mut [Stretch], budget: &Budget) {
    let first = stretches.iter().map(|stretch| stretch.regex.first()).collect();
    let rules = vec![Ends::default(); grammar.rules.len()];
    let mut analysis = Analysis { stretches, first, rules, budget };
    for members in crate::graph::Components::new(&grammar.uses()).members {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &members {
                let ends = analysis.ends(&grammar.rules[rule].body);
                has_changed |= ends != analysis.rules[rule];
                analysis.rules[rule] = ends;
            }
        }
    }
    grammar.rules.iter().for_each(|rule| analysis.link_all(&rule.body));
}
