//! The first parse, by trying every way in order.

use crate::model::{Expr, Model, Symbol};

/// The rule is left-recursive, or there are too many ways to try.
#[derive(Debug)]
pub struct GaveUp;

#[derive(Clone, Copy)]
enum Goal<'a> {
    Match(&'a Expr),
    /// A further round of this repetition, or none; and whether none comes first.
    Again(&'a Expr, bool),
    Rule(usize),
}

/// The left parse of `text`, or `None` if it is no sentence.
pub fn first_parse(model: &Model, text: &str) -> Result<Option<Vec<usize>>, GaveUp> {
    // Each way has what is left to match, its place in the text, and its left parse so far.
    let (mut ways, text) = (vec![(vec![Goal::Rule(0)], 0, Vec::new())], text.as_bytes());
    for _ in 0..5_000 {
        let Some((mut goals, at, parse)) = ways.pop() else { return Ok(None) };
        let Some(goal) = goals.pop() else {
            if at == text.len() {
                return Ok(Some(parse));
            }
            continue;
        };
        let (goal, is_lazy) = match goal {
            Goal::Match(Expr::Lazy(repeat)) => (Goal::Match(repeat), true),
            Goal::Again(_, is_lazy) => (goal, is_lazy),
            _ => (goal, false),
        };
        // What may stand for the goal, best first; the text that it takes; the production that it is.
        let mut options: Vec<(Vec<Goal>, usize, Option<usize>)> = match goal {
            Goal::Rule(rule) | Goal::Match(&Expr::Symbol(Symbol::Rule(rule), _)) => {
                let own = model
                    .productions
                    .iter()
                    .enumerate()
                    .filter(|(_, production)| production.rule == rule);
                own.map(|(index, production)| (vec![Goal::Match(&production.body)], 0, Some(index)))
                    .collect()
            }
            Goal::Match(&Expr::Symbol(Symbol::Token(letter), _))
                if text.get(at) == Some(&(letter as u8)) =>
            {
                vec![(vec![], 1, None)]
            }
            Goal::Match(Expr::Sequence(parts)) => {
                vec![(parts.iter().map(Goal::Match).collect(), 0, None)]
            }
            Goal::Match(Expr::Choice(parts)) => {
                parts.iter().map(|part| (vec![Goal::Match(part)], 0, None)).collect()
            }
            Goal::Match(Expr::Repeat('?', inner)) => {
                vec![(vec![Goal::Match(inner)], 0, None), (vec![], 0, None)]
            }
            Goal::Match(Expr::Repeat('+', inner)) => {
                vec![(vec![Goal::Match(inner), Goal::Again(inner, is_lazy)], 0, None)]
            }
            Goal::Match(Expr::Repeat(_, inner)) => {
                vec![(vec![Goal::Again(inner, is_lazy)], 0, None)]
            }
            Goal::Again(inner, _) => {
                vec![(vec![Goal::Match(inner), goal], 0, None), (vec![], 0, None)]
            }
            Goal::Match(_) => vec![],
        };
        if !is_lazy {
            options.reverse();
        }
        for (parts, taken, production) in options {
            let goals = goals.iter().copied().chain(parts.into_iter().rev()).collect::<Vec<_>>();
            (goals.len() < 100).then_some(()).ok_or(GaveUp)?;
            ways.push((goals, at + taken, parse.iter().copied().chain(production).collect()));
        }
    }
    Err(GaveUp)
}
