//! Imports ABNF, from one file or from several that use each other's rules.

mod pages;
mod read;

use super::characters::{Expr, Grammar, Rule, Spacing};
use super::cursor::{MOST_RULES, Slip};
use super::draft::free_name;
use super::regular::Alphabet;
use super::sources::{Place, Sources};
use crate::diagnostic::nearest;
use read::{Definition, Reference};
use std::collections::{HashMap, HashSet};

/// The core rules of RFC 5234. None uses another, so a file can define any of them anew.
const CORE: &str = "
ALPHA = %x41-5A / %x61-7A
BIT = %x30-31
CHAR = %x01-7F
CR = %x0D
CRLF = %x0D.0A
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = %x30-39 / %x41-46 / %x61-66
HTAB = %x09
LF = %x0A
LWSP = *([%x0D.0A] (%x09 / %x20))
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = %x09 / %x20
";

struct Written {
    definition: Definition,
    file: usize,
    /// The rule as the file has it, with its comments.
    lines: Vec<String>,
}

fn written(text: &str, file: usize) -> Result<Vec<Written>, Slip> {
    let text = pages::without_furniture(text);
    let mut all = Vec::new();
    for paragraph in pages::paragraphs(&text)? {
        let definition = read::definition(&text, &paragraph.span)?;
        let lines_of = |text: &str| {
            let lines = text.lines().map(|line| line.trim().to_string());
            lines.filter(|line| !line.is_empty()).collect::<Vec<_>>()
        };
        let mut lines = lines_of(&text[paragraph.comments]);
        for (index, line) in lines_of(&text[paragraph.span]).iter().enumerate() {
            lines.push(format!("{}{line}", if index == 0 { "" } else { "    " }));
        }
        all.push(Written { definition, file, lines });
    }
    Ok(all)
}

/// Whether `text` is ABNF in which every name is defined, and which no textbook would read alike:
/// it uses a core rule, or has a `/` or a count beside quoted text.
pub fn is_complete(text: &str) -> bool {
    let Ok(rules) = written(text, 0) else { return false };
    let defined: HashSet<_> = rules.iter().map(|it| it.definition.name.to_lowercase()).collect();
    let core = written(CORE, 0).unwrap_or_default();
    let mut is_marked = false;
    for Written { definition, .. } in &rules {
        definition.body.each(&mut |part| match part {
            Expr::Choice(_) => is_marked |= text.contains('"'),
            Expr::Repeat(_, count) => is_marked |= count.repeats(),
            _ => {}
        });
        for reference in &definition.references {
            match reference {
                Reference::Name(name, _) if defined.contains(&name.to_lowercase()) => {}
                Reference::Name(name, _) if core.iter().any(|it| it.definition.name == *name) => {
                    is_marked = true;
                }
                _ => return false,
            }
        }
    }
    is_marked
}

/// The rule that prose such as `<host, see [URI]>` names, if that is all that `definition` is.
fn borrowed_name(definition: &Definition) -> Option<&str> {
    match (&definition.body, &definition.references[..]) {
        (Expr::Rule(_), [Reference::Prose(prose, _)]) if !definition.is_addition => {
            Some(prose.split(',').next()?.trim())
        }
        _ => None,
    }
}

/// Gives each name its rule: the one in the same file, or else the first in another, or a core rule.
struct Linker {
    rules: Vec<Rule>,
    /// By file, and last for the core: the rule of each name in lower case.
    scopes: Vec<HashMap<String, usize>>,
    taken: HashSet<String>,
}

impl Linker {
    fn find(&self, name: &str, file: usize) -> Option<usize> {
        let key = name.to_lowercase();
        self.scopes[file]
            .get(&key)
            .or_else(|| self.scopes.iter().find_map(|it| it.get(&key)))
            .copied()
    }

    fn declare(&mut self, written: &Written, is_built_in: bool) {
        let Definition { name, span, .. } = &written.definition;
        let key = name.to_lowercase();
        if !self.scopes[written.file].contains_key(&key) {
            self.scopes[written.file].insert(key, self.rules.len());
            let name = free_name(name, |name| self.taken.insert(name.to_lowercase()));
            let place = if is_built_in { Place::default() } else { (written.file, span.clone()) };
            self.rules
                .push(Rule { is_built_in, ..Rule::new(name, Expr::Choice(Vec::new()), place) });
        }
    }

    fn resolve(&self, reference: &Reference, written: &Written) -> Expr {
        let owner = &written.definition.name;
        match reference {
            Reference::Name(name, span) => {
                let undefined = || Expr::Fault {
                    place: (written.file, span.clone()),
                    cause: format!("`{name}` is not defined, and `{owner}` uses it"),
                    fix: match nearest(name, self.rules.iter().map(|rule| rule.name.as_str())) {
                        Some(near) => format!("did you mean `{near}`? If not, add its rule"),
                        None => "add its rule, or name the file that has it too".into(),
                    },
                };
                self.find(name, written.file).map_or_else(undefined, Expr::Rule)
            }
            Reference::Prose(_, span) => Expr::Fault {
                place: (written.file, span.clone()),
                cause: format!("`{owner}` has prose, which no parser can follow"),
                fix: "write it in ABNF; if it names a rule of another RFC, name that file too"
                    .into(),
            },
        }
    }

    fn body(&self, written: &Written) -> Expr {
        let mut body = written.definition.body.clone();
        body.each_mut(&mut |part| {
            if let Expr::Rule(index) = *part {
                *part = self.resolve(&written.definition.references[index], written);
            }
        });
        body
    }

    /// Warns of each name that `written` takes from another file, if several files define it.
    fn warn_of_rivals(&self, written: &Written, sources: &mut Sources) {
        for reference in &written.definition.references {
            let Reference::Name(name, span) = reference else { continue };
            let key = name.to_lowercase();
            if self.scopes[written.file].contains_key(&key) {
                continue;
            }
            let files = &self.scopes[..sources.files.len()];
            let mut rules = files.iter().filter_map(|scope| scope.get(&key));
            let Some(&taken) = rules.next() else { continue };
            let differs = |other: &&usize| self.rules[**other].body != self.rules[taken].body;
            if let Some(&other) = rules.find(differs) {
                let [taken, other] =
                    [taken, other].map(|rule| sources.files[self.rules[rule].place.0].path.clone());
                let message = format!("`{name}` is taken from {taken}, but {other} defines it too");
                sources
                    .warning(&(written.file, span.clone()), message)
                    .fix("if the other is meant, name its file first");
            }
        }
    }

    fn define(&mut self, written: &Written, sources: &mut Sources) {
        let Definition { name, span, is_addition, .. } = &written.definition;
        let place = (written.file, span.clone());
        let Some(index) = self.find(name, written.file) else {
            sources
                .error(&place, format!("`{name}` has `=/`, but no rule to add to"))
                .fix("define it with `=`, or name the file that does too");
            return;
        };
        let body = self.body(written);
        let rule = &mut self.rules[index];
        if *is_addition || rule.body.alternatives().is_empty() {
            rule.body = Expr::choice(vec![rule.body.clone(), body]);
            rule.comments.extend(written.lines.iter().cloned());
        } else if rule.body != body {
            // An RFC often has a rule in its text, and the same again in an appendix.
            sources
                .error(&place, format!("`{name}` is defined twice"))
                .note("upper and lower case are the same in a name")
                .fix("write `=/` to add alternatives, or rename one");
        }
    }
}

/// Takes the rules that only name a rule of another file out of `all`.
fn take_borrowed(all: &mut Vec<Written>) -> Vec<(Written, (usize, String))> {
    let mut owners: HashMap<String, Vec<usize>> = HashMap::new();
    for written in all
        .iter()
        .filter(|it| borrowed_name(&it.definition).is_none() && !it.definition.is_addition)
    {
        owners.entry(written.definition.name.to_lowercase()).or_default().push(written.file);
    }
    let mut borrowed = Vec::new();
    for written in std::mem::take(all) {
        let owner = borrowed_name(&written.definition).and_then(|name| {
            let files = owners.get(&name.to_lowercase())?;
            Some((*files.iter().find(|&&file| file != written.file)?, name.to_string()))
        });
        match owner {
            Some(owner) => borrowed.push((written, owner)),
            None => all.push(written),
        }
    }
    borrowed
}

fn link(mut all: Vec<Written>, sources: &mut Sources) -> Vec<Rule> {
    let files = sources.files.len();
    let core = written(CORE, files).unwrap_or_default();
    let borrowed = take_borrowed(&mut all);
    let (additions, definitions): (Vec<_>, Vec<_>) =
        all.iter().partition(|it| it.definition.is_addition);
    let mut linker = Linker {
        rules: Vec::new(),
        scopes: vec![HashMap::new(); files + 1],
        taken: HashSet::new(),
    };
    definitions.iter().for_each(|written| linker.declare(written, false));
    core.iter().for_each(|written| linker.declare(written, true));
    for (written, (owner, name)) in &borrowed {
        if let Some(rule) = linker.find(name, *owner) {
            linker.scopes[written.file].insert(written.definition.name.to_lowercase(), rule);
        }
    }
    for written in core.iter().chain(definitions).chain(additions) {
        linker.define(written, sources);
    }
    all.iter().for_each(|written| linker.warn_of_rivals(written, sources));
    linker.rules
}

pub fn grammar(sources: &mut Sources) -> Option<Grammar> {
    let mut all = Vec::new();
    for file in 0..sources.files.len() {
        match written(&sources.files[file].text, file) {
            Ok(rules) if rules.is_empty() => {
                sources
                    .error(&(file, 0..0), "the file has no rules")
                    .fix("write them as in `port = 1*DIGIT`");
            }
            Ok(rules) => all.extend(rules),
            Err(slip) => sources.report(file, slip),
        }
    }
    if let Some(written) = all.get(MOST_RULES) {
        let place = (written.file, written.definition.span.clone());
        sources.error(&place, format!("too many rules: the limit is {MOST_RULES}"));
    }
    if !sources.are_sound() {
        return None;
    }
    let wide = all.iter().find_map(|it| Some((it.file, it.definition.wide_value.clone()?)));
    if let Some(place) = &wide {
        sources
            .warning(
                place,
                "this value is more than a byte, so all values are read as characters in UTF-8",
            )
            .fix("if bytes are meant, write each by itself, as in `%xC3.A9`");
    }
    let alphabet = if wide.is_some() { Alphabet::Utf8Bytes } else { Alphabet::Bytes };
    let rules = link(all, sources);
    sources.are_sound().then(|| Grammar::new(rules, alphabet, Spacing::Exact))
}
