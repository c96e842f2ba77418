//! The lexer's automaton.

/// What a state accepts. Until the patterns have been numbered as tokens, these hold patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Match {
    Here(usize),
    /// Only at the end of input.
    AtEnd(usize),
    /// The token is nested in itself more deeply than the automaton can follow.
    TooDeep(usize),
    /// A level of it opens, which goes on from this start, and after its close from the next.
    Open(usize, usize),
    Close(usize),
}

impl Match {
    pub fn token(self) -> usize {
        let (Self::Here(token)
        | Self::AtEnd(token)
        | Self::TooDeep(token)
        | Self::Open(token, _)
        | Self::Close(token)) = self;
        token
    }

    pub fn renumber(&mut self, number: impl FnOnce(usize) -> usize) {
        let (Self::Here(token)
        | Self::AtEnd(token)
        | Self::TooDeep(token)
        | Self::Open(token, _)
        | Self::Close(token)) = self;
        *token = number(*token);
    }
}

/// State 0 is dead, and start `n` is state `1 + n`. Each mode has the start with its number.
#[derive(Clone)]
pub struct Dfa {
    pub classes: [u8; 256],
    /// By state and class.
    pub rows: Vec<Vec<u32>>,
    /// A token, or 0.
    pub accepts: Vec<usize>,
    /// How many starts it has: those that `starts` lists, those of nested levels, and those that the
    /// parser picks.
    pub starts: usize,
}

impl Dfa {
    pub fn next(&self, state: usize, byte: u8) -> usize {
        self.rows[state][usize::from(self.classes[usize::from(byte)])] as usize
    }

    /// The state that `bytes` lead to from the start of `mode`.
    pub fn after(&self, mode: usize, bytes: &[u8]) -> usize {
        bytes.iter().fold(1 + mode, |state, &byte| self.next(state, byte))
    }

    /// Adds a copy of each of `states` as a start. `matches` are by state.
    pub fn add_starts(&mut self, states: &[usize], matches: &mut Vec<Vec<Match>>) {
        let first = 1 + self.starts;
        let rows: Vec<_> = states.iter().map(|&state| self.rows[state].clone()).collect();
        let lists: Vec<_> = states.iter().map(|&state| matches[state].clone()).collect();
        self.rows.splice(first..first, rows);
        matches.splice(first..first, lists);
        self.starts += states.len();
        let targets = self.rows.iter_mut().flatten().filter(|target| **target as usize >= first);
        targets.for_each(|target| *target += states.len() as u32);
    }

    /// The live states that each state leads to.
    pub fn edges(&self) -> Vec<Vec<usize>> {
        let targets = |row: &Vec<u32>| {
            let mut targets = row.clone();
            targets.dedup();
            targets
                .into_iter()
                .filter(|&target| target != 0)
                .map(|target| target as usize)
                .collect()
        };
        self.rows.iter().map(targets).collect()
    }
}
