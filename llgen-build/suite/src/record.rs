//! Everything that a parse shows, as text, so that engines can be compared.

use llgen_runtime::tree::Tree;
use llgen_runtime::{Event, Grammar, Handler};

#[derive(Debug, Default, PartialEq)]
pub struct Record {
    pub events: Vec<String>,
    pub open: usize,
}

impl<G: Grammar> Handler<G> for Record {
    fn event(&mut self, event: Event<'_, G>) {
        self.open += usize::from(matches!(event, Event::Enter(_) | Event::Group | Event::Adopt(_)));
        self.open -= usize::from(matches!(event, Event::Exit));
        self.events.push(match event {
            Event::Error(error) => {
                let fix = error
                    .fix()
                    .map(|fix| (fix.span(), format!("{:?}", fix.tokens().collect::<Vec<_>>())));
                format!(
                    "{:?} {:?} {:?} {:?} {fix:?}",
                    error.kind(),
                    error.span(),
                    error.found(),
                    error.expected()
                )
            }
            event => format!("{event:?}"),
        });
    }
}

/// The text of all leaves.
pub fn leaves<G: Grammar<Text: AsRef<[u8]>>>(tree: &Tree<'_, G>) -> Vec<u8> {
    tree.leaves().flat_map(|leaf| leaf.text().as_ref()).copied().collect()
}

/// Runs `$body` for each recovery mode, with `$mode` as its type and `$name` as its name.
#[macro_export]
macro_rules! each_mode {
    (|$mode:ident, $name:pat_param| $body:block) => {
        $crate::each_mode!($mode, $name, $body, Stop "none", Follow "follow", FirstFollow "first-follow", Hartmann "hartmann", Repair "repair", Resync "sync")
    };
    ($mode:ident, $name:pat_param, $body:block, $($type:ident $text:literal),*) => {
        $({
            type $mode = ::llgen_runtime::recovery::$type;
            let $name = $text;
            $body
        })*
    };
}
