//! Looks for sentences that take a given way at a decision, as evidence for warnings and reports.

use super::Site;
use super::example::Shortest;
use super::ways::{Stack, Ways};
use crate::grammar::END;
use crate::random::Random;
use crate::rewrite::Item;

/// Sentences that are tried for one question. The first is as short as can be.
const ATTEMPTS: usize = 24;
const LONGEST: usize = 60;

/// A sentence, and the parser's stack at the place of the decision.
pub struct Sentence {
    pub tokens: Vec<usize>,
    pub place: usize,
    pub start: usize,
    pub stack: Stack,
}

pub struct Writer<'a, 'w> {
    pub ways: &'a mut Ways<'w>,
    shortest: Shortest,
    random: Random,
    /// How many further choices may be left to chance.
    liberty: usize,
}

impl<'a, 'w> Writer<'a, 'w> {
    pub fn new(ways: &'a mut Ways<'w>) -> Self {
        Self { shortest: Shortest::new(ways.bnf), ways, random: Random(1), liberty: 0 }
    }

    /// One of `options`, each with its length: the shortest, or while there is liberty any.
    fn pick<T>(&mut self, mut options: Vec<(usize, T)>) -> Option<T> {
        let is_free = options.len() > 1 && self.liberty > 0 && self.random.below(3) == 0;
        self.liberty -= usize::from(is_free);
        let index = if is_free {
            self.random.below(options.len())
        } else {
            (0..options.len()).min_by_key(|&index| options[index].0)?
        };
        Some(options.swap_remove(index).1)
    }

    /// Writes a sentence of `items`. While `wanted` holds a token, the next one must be that.
    fn write(
        &mut self,
        items: &[Item],
        wanted: &mut Option<usize>,
        tokens: &mut Vec<usize>,
    ) -> Option<()> {
        let (bnf, mut work) = (self.ways.bnf, Vec::from_iter(items.iter().rev()));
        while let Some(&item) = work.pop() {
            self.ways.steps += 1;
            match item {
                Item::Token(token)
                    if tokens.len() < LONGEST
                        && wanted.take().is_none_or(|wanted| wanted == token) =>
                {
                    tokens.extend((token != END).then_some(token))
                }
                Item::Token(_) => return None,
                Item::Call(callee) if wanted.is_none() && self.liberty == 0 => {
                    work.extend(self.shortest.items(bnf, callee).iter().rev())
                }
                Item::Call(callee) => {
                    let (rule, shortest) = (&bnf.nonterminals[callee], &self.shortest);
                    let fits = |alternative: &&crate::rewrite::Alternative| {
                        wanted.is_none_or(|token| {
                            if rule.first.contains(token) {
                                alternative.first.contains(token)
                            } else {
                                alternative.nullable
                            }
                        })
                    };
                    let options = rule
                        .alternatives
                        .iter()
                        .filter(fits)
                        .map(|alternative| {
                            (shortest.length(&alternative.items), &alternative.items)
                        })
                        .collect();
                    work.extend(self.pick(options)?.iter().rev());
                    (work.len() < 100 * LONGEST).then_some(())?;
                }
                _ => {}
            }
        }
        Some(())
    }

    /// Calls of `nonterminal`, from the inside out, after which `token` can come.
    fn calls_before(&mut self, mut nonterminal: usize, token: usize) -> Option<Vec<Site>> {
        let (bnf, contexts, mut sites) = (self.ways.bnf, self.ways.contexts, Vec::<Site>::new());
        while sites.len() < LONGEST && !(token == END && nonterminal < bnf.starts) {
            let options = contexts.sites[nonterminal].iter().filter_map(|&site| {
                let ((first, ends), is_new) = (
                    bnf.first(site.after(bnf)),
                    site.caller != nonterminal
                        && sites.iter().all(|known| known.caller != site.caller),
                );
                let length = self.shortest.length(site.before(bnf)).min(LONGEST);
                match first.contains(token) {
                    true => Some((length, (site, true))),
                    false => (ends && is_new && contexts.follow[site.caller].contains(token))
                        .then_some((length + 1, (site, false))),
                }
            });
            self.ways.steps += contexts.sites[nonterminal].len();
            let (site, is_last) = self.pick(options.collect())?;
            sites.push(site);
            if is_last {
                break;
            }
            nonterminal = site.caller;
        }
        Some(sites)
    }

    /// A sentence in which `nonterminal` takes `alternative` where `token` is next.
    fn sentence(
        &mut self,
        nonterminal: usize,
        alternative: usize,
        token: usize,
    ) -> Option<Sentence> {
        let (bnf, contexts) = (self.ways.bnf, self.ways.contexts);
        let items = &bnf.nonterminals[nonterminal].alternatives[alternative].items;
        let inner = if bnf.first(items).0.contains(token) {
            Vec::new()
        } else {
            self.calls_before(nonterminal, token)?
        };
        let (calls, mut tokens, mut stack) =
            (self.shortest.calls(bnf, contexts, nonterminal, &inner), Vec::new(), 0);
        self.ways.steps += bnf.nonterminals.len() / 4;
        for &site in &calls {
            self.shortest.spell(bnf, site.before(bnf), &mut tokens);
            stack = self.ways.push_return(site, stack);
        }
        let (place, mut wanted) = (tokens.len(), Some(token));
        std::iter::once(&items[..])
            .chain(calls.iter().rev().map(|site| site.after(bnf)))
            .try_for_each(|items| self.write(items, &mut wanted, &mut tokens))?;
        let start = calls.first().map_or(nonterminal, |site| site.caller);
        (wanted.is_none_or(|token| token == END) && place < LONGEST).then_some(Sentence {
            tokens,
            place,
            start,
            stack,
        })
    }

    /// The first such sentence that `shows` what is looked for.
    pub fn find(
        &mut self,
        nonterminal: usize,
        alternative: usize,
        token: usize,
        shows: impl Fn(&mut Ways<'_>, &Sentence) -> bool,
    ) -> Option<Vec<usize>> {
        (0..ATTEMPTS).find_map(|attempt| {
            self.liberty = attempt.div_ceil(4);
            let sentence = self.sentence(nonterminal, alternative, token)?;
            shows(self.ways, &sentence).then_some(sentence.tokens)
        })
    }
}

/// For each of the `decisions`, a sentence that two of its alternatives can both parse, if one is found.
pub fn two_parses(ways: &mut Ways<'_>, decisions: &[usize]) -> Vec<Option<Vec<usize>>> {
    const STEPS: usize = 4_000_000;
    let (bnf, choices, mut writer) = (ways.bnf, ways.choices, Writer::new(ways));
    let search = |&nonterminal: &usize| {
        let (alternatives, limit) = (
            &bnf.nonterminals[nonterminal].alternatives,
            writer.ways.steps + STEPS / decisions.len(),
        );
        choices[nonterminal].contested.iter().find_map(|token| {
            let open: Vec<_> = (0..alternatives.len())
                .filter(|&index| {
                    alternatives[index].nullable || alternatives[index].first.contains(token)
                })
                .collect();
            open.iter().rev().find_map(|&taken| {
                (writer.ways.steps < limit).then_some(())?;
                writer.find(
                    nonterminal,
                    taken,
                    token,
                    |ways, Sentence { tokens, place, stack, .. }| {
                        open.iter().filter(|&&other| other != taken).any(|&other| {
                            let stack = ways.push(nonterminal, other, 0, *stack);
                            ways.accepts(stack, &tokens[*place..]) == Some(true)
                        })
                    },
                )
            })
        })
    };
    decisions.iter().map(search).collect()
}
