//! The plan, for `analyze`.

use llgen_runtime::__private::{self as rt, Deciding, Lexing};
use serde::Serialize;

#[derive(Serialize)]
pub struct Plan {
    lexing: &'static str,
    deciding: &'static str,
    features: Vec<&'static str>,
    shortcuts: Vec<&'static str>,
}

fn names<'a>(flags: impl Iterator<Item = (&'static str, &'a mut bool)>) -> Vec<&'static str> {
    flags.filter(|flag| *flag.1).map(|flag| flag.0).collect()
}

impl Plan {
    pub fn new(mut plan: rt::Plan) -> Self {
        Self {
            lexing: match plan.lexing {
                Lexing::Longest => "longest",
                Lexing::Narrowed => "contextual, by start states",
                Lexing::Filtered => "contextual, by filtering",
            },
            deciding: match plan.deciding {
                Deciding::OneToken => "one token",
                Deciding::Bounded => "bounded",
                Deciding::Unbounded => "unbounded",
            },
            features: names(plan.features.each()),
            shortcuts: names(plan.shortcuts.each()),
        }
    }

    pub fn lines(&self) -> [String; 4] {
        let list = |names: &[&str]| if names.is_empty() { "none".into() } else { names.join(", ") };
        [
            format!("Lexing: {}", self.lexing),
            format!("Deciding: {}", self.deciding),
            format!("Features: {}", list(&self.features)),
            format!("Shortcuts: {}", list(&self.shortcuts)),
        ]
    }
}
