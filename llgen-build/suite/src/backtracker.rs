//! The first parse, by trying every way in order.
//!
//! A rule whose alternatives begin with itself is read as one of its others, and then as many of
//! those as there can be: it goes on before it stops.

use crate::model::{Expr, Model, Symbol};

/// There is left recursion of another kind, or there are too many ways to try.
#[derive(Debug)]
pub struct GaveUp;

/// A parse is these in post-order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Done {
    /// The last child is the symbol with this number in its production.
    Place(usize),
    Production(usize),
}

#[derive(Clone, Copy)]
enum Goal<'a> {
    /// With the place of its first symbol.
    Match(&'a Expr, usize),
    /// A further round of this repetition, or none; and whether none comes first.
    Again(&'a Expr, usize, bool),
    Rule(usize),
    /// An alternative that begins with this rule, after that first symbol; or none.
    Climb(usize),
    Letter(char),
    Note(Done),
}

/// What comes after the first symbol of `production`, if that is its own rule.
pub fn after_corner(model: &Model, production: usize) -> Option<&[Expr]> {
    let own = &model.productions[production];
    let Expr::Sequence(parts) = &own.body else { return None };
    let (Expr::Symbol(first, _), rest) = parts.split_first()? else { return None };
    (*first == Symbol::Rule(own.rule)).then_some(rest)
}

fn each(parts: &[Expr], mut place: usize) -> impl Iterator<Item = Goal<'_>> {
    parts.iter().map(move |part| {
        let first = place;
        place += part.symbols().len();
        Goal::Match(part, first)
    })
}

/// What may stand for `goal`, best first.
fn options<'a>(model: &'a Model, goal: Goal<'a>) -> Vec<Vec<Goal<'a>>> {
    let productions = |rule| {
        (0..model.productions.len()).filter(move |&index| model.productions[index].rule == rule)
    };
    let finish = |index, rule| [Goal::Note(Done::Production(index)), Goal::Climb(rule)];
    let maybe = |goals, is_lazy| if is_lazy { vec![vec![], goals] } else { vec![goals, vec![]] };
    let repeat = |mark, inner, place, is_lazy| match mark {
        '?' => maybe(vec![Goal::Match(inner, place)], is_lazy),
        '+' => vec![vec![Goal::Match(inner, place), Goal::Again(inner, place, is_lazy)]],
        _ => vec![vec![Goal::Again(inner, place, is_lazy)]],
    };
    match goal {
        Goal::Rule(rule) => productions(rule)
            .filter(|&index| after_corner(model, index).is_none())
            .map(|index| {
                [&[Goal::Match(&model.productions[index].body, 0)][..], &finish(index, rule)]
                    .concat()
            })
            .collect(),
        Goal::Climb(rule) => {
            let climb = |index| {
                let rest = each(after_corner(model, index)?, 1);
                Some(
                    [Goal::Note(Done::Place(0))]
                        .into_iter()
                        .chain(rest)
                        .chain(finish(index, rule))
                        .collect(),
                )
            };
            productions(rule).filter_map(climb).chain([vec![]]).collect()
        }
        Goal::Again(inner, place, is_lazy) => maybe(vec![Goal::Match(inner, place), goal], is_lazy),
        Goal::Match(expr, place) => match expr {
            Expr::Symbol(Symbol::Rule(rule), _) => {
                vec![vec![Goal::Rule(*rule), Goal::Note(Done::Place(place))]]
            }
            Expr::Symbol(Symbol::Token(letter), _) => {
                vec![vec![Goal::Letter(*letter), Goal::Note(Done::Place(place))]]
            }
            Expr::Sequence(parts) => vec![each(parts, place).collect()],
            Expr::Choice(parts) => each(parts, place).map(|goal| vec![goal]).collect(),
            Expr::Repeat(mark, inner) => repeat(*mark, inner, place, false),
            Expr::Lazy(lazy) => match &**lazy {
                Expr::Repeat(mark, inner) => repeat(*mark, inner, place, true),
                _ => unreachable!("only a repetition is lazy"),
            },
        },
        Goal::Letter(_) | Goal::Note(_) => Vec::new(),
    }
}

/// The first parse of `text`, or `None` if it is no sentence.
pub fn first_parse(model: &Model, text: &str) -> Result<Option<Vec<Done>>, GaveUp> {
    // Each way has what is left to match, the text that is left, and its parse so far.
    let mut ways = vec![(vec![Goal::Rule(0)], text, Vec::new())];
    for _ in 0..15_000 {
        let Some((mut goals, text, mut parse)) = ways.pop() else { return Ok(None) };
        match goals.pop() {
            None if text.is_empty() => return Ok(Some(parse)),
            None => {}
            Some(Goal::Letter(letter)) => {
                ways.extend(text.strip_prefix(letter).map(|rest| (goals, rest, parse)))
            }
            Some(Goal::Note(done)) => {
                parse.push(done);
                ways.push((goals, text, parse));
            }
            Some(_) if goals.len() > 250 => return Err(GaveUp),
            Some(goal) => {
                for parts in options(model, goal).into_iter().rev() {
                    ways.push((
                        goals.iter().copied().chain(parts.into_iter().rev()).collect(),
                        text,
                        parse.clone(),
                    ));
                }
            }
        }
    }
    Err(GaveUp)
}
