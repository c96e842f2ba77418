//! Makes the lexer's automaton small.

use super::dfa::{Dfa, Match};
use crate::graph::Interner;

/// Cells that minimising may visit. Past that the automaton stays as it is, which is still right.
const STEPS: usize = 3_000_000;

impl Dfa {
    /// In UTF-8 no continuation byte comes after an ASCII one. Letting such states take them as
    /// they take a lead byte makes them equal to their twins in the middle of a character.
    pub fn ignore_stray_continuations(&mut self) {
        let class = |byte: usize| usize::from(self.classes[byte]);
        let mut after_wide = vec![false; self.rows.len()];
        self.rows
            .iter()
            .flat_map(|row| &row[class(0x80)..])
            .for_each(|&target| after_wide[target as usize] = true);
        for (state, row) in self.rows.iter_mut().enumerate().skip(1 + self.starts) {
            if !after_wide[state]
                && class(0x7F) != class(0x80)
                && class(0xBF) != class(0xC0)
                && row[class(0xFF)] != 0
            {
                let after_lead = row[class(0xFF)];
                row[class(0x80)..=class(0xBF)].fill(after_lead);
            }
        }
    }

    /// Minimises an automaton whose states accept indices into `lists`. It then accepts the first
    /// token of each list, and the lists are returned by state.
    pub fn minimize_matches(&mut self, lists: &[Vec<Match>]) -> Vec<Vec<Match>> {
        self.minimize();
        let matches: Vec<_> = self.accepts.iter().map(|&list| lists[list].clone()).collect();
        let first =
            |all: &Vec<Match>| if let [Match::Here(token), ..] = all[..] { token } else { 0 };
        self.accepts = matches.iter().map(first).collect();
        matches
    }

    /// Moore's algorithm. The dead state and the start states keep their numbers.
    pub fn minimize(&mut self) {
        let fixed = 1 + self.starts;
        let mut blocks: Vec<_> = (0..self.rows.len())
            .map(|state| if state < fixed { state } else { fixed + self.accepts[state] } as u32)
            .collect();
        let mut count = 0;
        for _ in 0..STEPS / (self.rows.len() * self.rows[0].len()) {
            let mut signatures = Interner::default();
            let signature = |(state, row): (usize, &Vec<u32>)| {
                let mut targets = row.clone();
                targets.iter_mut().for_each(|target| *target = blocks[*target as usize]);
                signatures.number((blocks[state], targets)) as u32
            };
            let refined: Vec<_> = self.rows.iter().enumerate().map(signature).collect();
            if std::mem::replace(&mut count, signatures.values.len()) == count {
                let mut accepts = vec![0; count];
                refined
                    .iter()
                    .zip(&self.accepts)
                    .for_each(|(&block, &token)| accepts[block as usize] = token);
                (self.rows, self.accepts) =
                    (signatures.values.into_iter().map(|signature| signature.1).collect(), accepts);
                return self.merge_classes();
            }
            blocks = refined;
        }
    }

    fn merge_classes(&mut self) {
        let mut columns = Interner::default();
        let merged: Vec<_> = (0..self.rows[0].len())
            .map(|class| columns.number(self.rows.iter().map(|row| row[class]).collect::<Vec<_>>()))
            .collect();
        self.classes = self.classes.map(|class| merged[usize::from(class)] as u8);
        self.rows = (0..self.rows.len())
            .map(|state| columns.values.iter().map(|column| column[state]).collect())
            .collect();
    }
}
