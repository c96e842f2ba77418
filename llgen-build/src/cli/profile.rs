//! `llgen profile`: the speed on some files, and where looking ahead costs the most.

use super::console::{Rejected, print, read, tell};
use crate::pipeline::Source;
use crate::report::decisions::place;
use crate::report::text::table;
use crate::run::{Built, Loaded};
use anyhow::Result;
use llgen_runtime::__private as rt;
use llgen_runtime::recovery::Stop;
use llgen_runtime::{Parser, Text};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const MOST_LISTED: usize = 15;
/// A token that an automaton reads costs about as much as this many steps of the probe.
const STEPS_A_TOKEN: usize = 8;

#[derive(Default)]
struct Cost {
    decisions: usize,
    probed: usize,
    tokens: usize,
    furthest: usize,
    work: usize,
}

#[derive(Default)]
struct Profile {
    bytes: usize,
    time: Duration,
    /// By place in the spec, and whether the decision is about a soft keyword.
    costs: BTreeMap<(usize, usize, bool), Cost>,
}

impl Profile {
    /// Gives for each of `inputs` whether it is a sentence. One parser reads them all, as a program's would.
    fn add<T: Text + AsRef<T> + ?Sized>(
        &mut self,
        built: &Built,
        grammar: Loaded<'_, T>,
        inputs: &[Option<&T>],
    ) -> Vec<bool> {
        let new_parser = || Parser::<_, Stop, _>::from_parts(grammar, ()).growing();
        let (mut parser, start) = (new_parser(), Instant::now());
        inputs.iter().flatten().for_each(|input| _ = parser.matches(*input));
        (self.time, parser) = (start.elapsed(), new_parser());
        let tables = &built.compiled.tables;
        let mut note = |rt::Cost { nonterminal: rule, item, tokens, steps }| {
            let nonterminal =
                rule.map_or_else(|| tables.code.owner(item), |rule| tables.compact.order[rule]);
            let (owner, span) = place(&built.checked.grammar, &built.compiled, nonterminal);
            let cost = self.costs.entry((span.start, owner, rule.is_none())).or_default();
            (cost.decisions, cost.probed) =
                (cost.decisions + 1, cost.probed + usize::from(steps > 0));
            (cost.tokens, cost.furthest) = (cost.tokens + tokens, cost.furthest.max(tokens));
            cost.work += steps + STEPS_A_TOKEN * tokens;
        };
        inputs
            .iter()
            .map(|input| input.is_some_and(|input| parser.profile(input, &mut note)))
            .collect()
    }

    /// A header, and a row for each of the costliest places and for the one that reads furthest.
    fn rows(&self, built: &Built, source: &Source) -> Vec<Vec<String>> {
        let mut costs: Vec<_> = self.costs.iter().collect();
        costs.sort_by_key(|(_, cost)| std::cmp::Reverse(cost.work));
        let (total, furthest) = (
            costs.iter().map(|(_, cost)| cost.work).sum::<usize>(),
            costs.iter().map(|(_, cost)| cost.furthest).max(),
        );
        let listed = costs
            .iter()
            .enumerate()
            .filter(|(rank, (_, cost))| *rank < MOST_LISTED || Some(cost.furthest) == furthest);
        let rows = listed.take(MOST_LISTED + 1).map(|(_, ((offset, rule, is_soft), cost))| {
            vec![
                format!("{}%", 100 * cost.work / total.max(1)),
                format!(
                    "{}{}",
                    built.checked.grammar.rules[*rule].name,
                    if *is_soft { " (soft keyword)" } else { "" }
                ),
                cost.decisions.to_string(),
                cost.probed.to_string(),
                format!("{:.1}", cost.tokens as f64 / cost.decisions as f64),
                cost.furthest.to_string(),
                source.locate(*offset).to_string(),
            ]
        });
        let header =
            ["Cost", "Rule", "Decisions", "By the probe", "Mean tokens", "Furthest", "Place"];
        std::iter::once(header.map(Into::into).to_vec()).chain(rows).collect()
    }
}

pub fn run(built: &Built, start: usize, source: &Source, files: &[PathBuf]) -> Result<()> {
    let inputs = files.iter().map(|file| read(file)).collect::<Result<Vec<_>>>()?;
    let mut profile = Profile { bytes: inputs.iter().map(Vec::len).sum(), ..Profile::default() };
    let verdicts = if built.checked.grammar.settings.is_bytes {
        let inputs: Vec<_> = inputs.iter().map(|bytes| Some(&bytes[..])).collect();
        built.load(start, true, |grammar| profile.add(built, grammar, &inputs))
    } else {
        let inputs: Vec<_> = inputs.iter().map(|bytes| str::from_utf8(bytes).ok()).collect();
        built.load(start, true, |grammar| profile.add(built, grammar, &inputs))
    };
    for (file, _) in files.iter().zip(&verdicts).filter(|(_, is_valid)| !**is_valid) {
        tell(format_args!(
            "error: {} does not parse, and counts only up to there; `llgen parse` says why",
            file.display()
        ));
    }
    print(|out| {
        let seconds = profile.time.as_secs_f64();
        writeln!(
            out,
            "Recognised {} bytes in {:.2} ms: {:.1} MB/s.",
            profile.bytes,
            seconds * 1e3,
            profile.bytes as f64 / seconds.max(1e-9) / 1e6
        )?;
        match profile.costs.is_empty() {
            true => writeln!(out, "One token settled every decision."),
            false => table(out, "Decisions that looked ahead", &profile.rows(built, source)),
        }
    })?;
    if !verdicts.contains(&false) { Ok(()) } else { Err(Rejected::already_told(1)) }
}
