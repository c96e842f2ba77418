//! Parses one file with loaded tables.

use super::loaded::{Built, Loaded, Slot};
use super::parsed::{Candidates, Decode, Extent, Numbering, Parsed, candidates};
use crate::spec::Recovery;
use llgen_runtime::__private::{Cause, Program, Room, Storage};
use llgen_runtime::recovery::{FirstFollow, Follow, Hartmann, Repair, Resync, Stop};
use llgen_runtime::{Growing, Parser, Text};

pub struct Options {
    pub start: usize,
    pub recovery: Recovery,
    /// `None` for one that grows.
    pub stack: Option<usize>,
    pub wants_tree: bool,
}

impl Options {
    /// For a tree from the first start rule.
    pub fn tree(recovery: Recovery) -> Self {
        Self { start: 0, recovery, stack: None, wants_tree: true }
    }
}

/// Either kind of stack as one type, so that the engine is compiled once for both.
enum Stack {
    Fixed(Vec<Slot>),
    Growing(Growing<Slot>),
}

impl Storage<Slot> for Stack {
    const GROWS: bool = true;

    fn begin(&mut self, program: impl Program, length: usize) {
        if let Self::Growing(stack) = self {
            stack.begin(program, length);
        }
    }

    fn room(&mut self) -> Room<'_, Slot> {
        match self {
            Self::Fixed(slots) => slots.room(),
            Self::Growing(stack) => stack.room(),
        }
    }

    fn grow(&mut self, cause: Cause) -> bool {
        if let Self::Growing(stack) = self { stack.grow(cause) } else { false }
    }
}

/// A loaded grammar's rules and productions are their indices already.
struct Indices;

impl<T: Text + ?Sized> Numbering<Loaded<'_, T>> for Indices {
    fn rule(&self, rule: usize) -> usize {
        rule
    }

    fn production(&self, production: usize) -> usize {
        production
    }
}

fn run<T: Text + Decode + ?Sized>(
    grammar: Loaded<'_, T>,
    input: &T,
    options: &Options,
    parsed: &mut Parsed,
) {
    let stack = options.stack.map_or_else(
        || Stack::Growing(Growing::new(true)),
        |slots| Stack::Fixed(vec![Slot::EMPTY; slots]),
    );
    let parser = Parser::<_, Stop, _>::from_parts(grammar, stack);
    macro_rules! with {
        ($mode:ty) => {{
            let mut parser = parser.with_recovery::<$mode>();
            if !options.wants_tree {
                parser.check(input, |error| parsed.add_error(error));
                return;
            }
            parser.tree(input)
        }};
    }
    let tree = match options.recovery {
        Recovery::None => with!(Stop),
        Recovery::Follow => with!(Follow),
        Recovery::Hartmann => with!(Hartmann),
        Recovery::Repair => with!(Repair),
        Recovery::Sync => with!(Resync),
        Recovery::FirstFollow => with!(FirstFollow),
    };
    parsed.add_tree(&tree, &Indices);
}

fn parse_as<T: Text + Decode + ?Sized>(built: &Built, bytes: Vec<u8>, options: &Options) -> Parsed {
    Parsed::of(bytes, |text: &T, parsed| {
        built.load(options.start, true, |grammar| run(grammar, text, options, parsed));
    })
}

pub fn parse(built: &Built, bytes: Vec<u8>, options: &Options) -> Parsed {
    if built.checked.grammar.settings.is_bytes {
        parse_as::<[u8]>(built, bytes, options)
    } else {
        parse_as::<str>(built, bytes, options)
    }
}

/// How far the sentence goes that `input` begins with.
pub fn extent(built: &Built, input: &[u8], start: usize) -> Extent {
    // What follows a sentence need not be text.
    let (length, is_cut) = match str::from_utf8(input) {
        Err(error) if !built.checked.grammar.settings.is_bytes => {
            (error.valid_up_to(), error.error_len().is_some())
        }
        _ => (input.len(), false),
    };
    // A byte that starts no character stands in for those that are no text.
    let text = [&input[..length], if is_cut { &[0xFF] } else { &[] }].concat();
    built.load::<[u8], _>(start, true, |grammar| {
        let stack = Stack::Growing(Growing::new(true));
        match Parser::<_, Stop, _>::from_parts(grammar, stack).prefix(&text) {
            Ok(Some(sentence)) if sentence <= length => Extent::Length(sentence),
            Ok(None) if !is_cut => Extent::Partial,
            _ => Extent::Broken,
        }
    })
}

pub fn complete(built: &Built, before: &str) -> Candidates {
    // Completion counts no columns, so bytes serve for either kind of text.
    built.load::<[u8], _>(0, true, |grammar| {
        let stack = Stack::Growing(Growing::new(true));
        candidates(&Parser::<_, Stop, _>::from_parts(grammar, stack).complete(before.as_bytes()))
    })
}
