//! Where a spec defines and uses each name, in all its files.

use super::items::{Item, Items, Kind, unquoted};
use crate::diagnostic::Span;
use crate::pipeline::Source;
use crate::spec::Text;
use crate::spec::source::File;
use std::collections::{HashMap, HashSet};

/// The tables whose keys define names.
const DEFINING: [&str; 5] = ["patterns", "tokens", "skip", "values", "rules"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    /// Rules and tokens.
    Symbol,
    Macro,
    /// Of the macro with this index in [`Index::macro_heads`].
    Parameter(usize),
    Pattern,
    Mode,
}

pub struct Mention {
    pub name: String,
    pub space: Space,
    pub span: Span,
    /// The macro in whose body it stands.
    pub in_macro: Option<usize>,
}

pub struct Definition {
    /// An index into [`Index::mentions`].
    pub mention: usize,
    /// The table that it is in; or "modes" or "parameters".
    pub table: String,
    /// From its name to the end of its last value.
    pub extent: Span,
}

impl Definition {
    pub fn is_rule(&self) -> bool {
        self.table == "rules"
    }

    /// Whether it is a key of a table.
    pub fn is_entry(&self) -> bool {
        DEFINING.contains(&self.table.as_str())
    }
}

#[derive(Default)]
pub struct Index {
    pub mentions: Vec<Mention>,
    /// Those that an including spec replaces are here too.
    pub definitions: Vec<Definition>,
    /// The definition that counts for each name.
    numbers: HashMap<(Space, String), usize>,
    /// Each macro's name with its parameters.
    pub macro_heads: Vec<String>,
    /// The tokens that `[layout]` declares.
    pub layout_tokens: &'static [&'static str],
    /// The literals that settings name without quotes, as in `sync = ["end"]`.
    pub bare_literals: Vec<String>,
}

/// An entry of a table, in one file.
#[derive(Clone, Copy)]
struct Owner {
    definition: usize,
    macro_number: Option<usize>,
}

/// The items of one file, with spans that point into the whole source.
struct FileItems {
    items: Items,
    /// By table and key.
    owners: HashMap<Vec<String>, Owner>,
}

/// What a string in the spec holds.
#[derive(PartialEq)]
pub enum Content {
    Notation,
    Regex,
    Name(Space),
    Other,
}

/// `is_keyed`: the string is beside a key `syntax`, and so no alternative itself.
pub fn content(path: &[String], is_keyed: bool) -> Content {
    match path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["rules", _, .., "if" | "assoc" | "outline" | "help"] if is_keyed => Content::Other,
        ["rules", _, ..] => Content::Notation,
        ["patterns" | "tokens" | "skip", _]
        | ["tokens" | "skip", _, "regex" | "before" | "not_before"] => Content::Regex,
        ["grammar", "start" | "backtrack" | "sync" | "sync_before" | "soft_keywords" | "word"]
        | ["tokens", _, "as"]
        | ["tokens" | "skip", _, "after" | "not_after"]
        | ["values", _, "token"]
        | ["layout", "brackets", _] => Content::Name(Space::Symbol),
        ["tokens" | "skip", _, "modes" | "push" | "switch"] => Content::Name(Space::Mode),
        _ => Content::Other,
    }
}

pub fn is_name_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '-'
}

/// The names in a rule's notation, without labels; and whether it ends inside a literal.
pub fn names(notation: &str) -> (Vec<Span>, bool) {
    let (mut found, mut letters, mut is_quoted) =
        (Vec::new(), notation.char_indices().peekable(), false);
    while let Some((start, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '\'' => is_quoted = !is_quoted,
            '@' if !is_quoted => while letters.next_if(|next| is_name_part(next.1)).is_some() {},
            _ if !is_quoted && (letter.is_ascii_alphabetic() || letter == '_') => {
                let end = start
                    + 1
                    + std::iter::from_fn(|| letters.next_if(|next| is_name_part(next.1))).count();
                found
                    .extend((!notation[end..].trim_start().starts_with(':')).then_some(start..end));
            }
            _ => {}
        }
    }
    (found, is_quoted)
}

fn text_of(source: &Source, item: &Item) -> Text {
    Text::new(&unquoted(&source.text[item.span.clone()]), item.span.clone(), &source.text)
}

fn is_key(item: &Item) -> bool {
    matches!(item.kind, Kind::Header | Kind::Key)
}

fn layout_tokens(text: &str, items: &Items) -> &'static [&'static str] {
    let indent = items.find(&[Kind::Other], &["layout", "indent"]);
    if items.find(&[Kind::Header, Kind::Key], &["layout"]).is_none() {
        &[]
    } else if indent.is_some_and(|value| &text[value.span.clone()] == "false") {
        &["newline"]
    } else {
        &["newline", "indent", "dedent"]
    }
}

impl Index {
    pub fn new(source: &Source) -> Self {
        let mut index = Self::default();
        // The first definition of a name counts, so each file must come before those it includes.
        let mut order: Vec<_> = (0..source.files.len()).collect();
        order.sort_by_cached_key(|file| {
            source.files.iter().filter(|other| other.includes.contains(file)).count()
        });
        let files: Vec<_> =
            order.iter().map(|&file| index.add_keys(source, &source.files[file])).collect();
        index.layout_tokens = layout_tokens(&source.text, &files[0].items);
        files.iter().for_each(|file| index.add_values(source, file));
        index
    }

    fn add_keys(&mut self, source: &Source, file: &File) -> FileItems {
        let mut items = Items::new(source.text_of(file));
        for item in &mut items.all {
            item.span = file.span.start + item.span.start..file.span.start + item.span.end;
        }
        let mut owners = HashMap::new();
        for key in items.all.iter().filter(|item| is_key(item) && item.path.len() == 2) {
            let known = owners.get(&key.path).copied();
            if let Some(owner) = self.add_key(key, &text_of(source, key), known) {
                owners.insert(key.path.clone(), owner);
            }
        }
        FileItems { items, owners }
    }

    fn add_values(&mut self, source: &Source, FileItems { items, owners }: &FileItems) {
        let keyed: HashSet<_> = items
            .all
            .iter()
            .filter(|item| is_key(item) && item.path.len() > 1)
            .filter_map(|key| key.path.split_last())
            .filter(|(last, _)| *last == "syntax")
            .map(|(_, owner)| owner)
            .collect();
        for value in items.all.iter().filter(|item| !is_key(item) && item.path.len() > 1) {
            let owner = owners.get(&value.path[..2]);
            if let Some(owner) = owner {
                let extent = &mut self.definitions[owner.definition].extent;
                extent.end = extent.end.max(value.span.end);
            }
            if value.kind != Kind::String {
                continue;
            }
            let text = text_of(source, value);
            match content(&value.path, keyed.contains(&value.path[..value.path.len() - 1])) {
                Content::Notation => {
                    self.add_notation(&text, owner.and_then(|one| one.macro_number))
                }
                Content::Regex => self.add_regex(&text),
                Content::Name(Space::Mode) => self.add_mode(&value.path, &text),
                Content::Name(_) => self.add_setting(&value.path, &text),
                Content::Other => {}
            }
        }
        let is_bracket =
            |key: &&Item| key.path.len() == 3 && key.path[..2] == ["layout", "brackets"];
        for key in items.all.iter().filter(|item| is_key(item)).filter(is_bracket) {
            self.add_setting(&key.path, &text_of(source, key));
        }
    }

    fn mention(&mut self, text: &Text, range: Span, space: Space, in_macro: Option<usize>) {
        let name = text.value[range.clone()].into();
        self.mentions.push(Mention { name, space, span: text.locate(range), in_macro });
    }

    /// Makes the last mention a definition, and gives its index.
    fn define(&mut self, table: &str, extent: Span) -> usize {
        let mention = self.mentions.len() - 1;
        let Mention { name, space, .. } = &self.mentions[mention];
        let number = self.definitions.len();
        self.numbers.entry((*space, name.clone())).or_insert(number);
        self.definitions.push(Definition { mention, table: table.into(), extent });
        number
    }

    /// A key may stand several times in a file, as in `e.add` and `e.mul`, and is then `known`.
    fn add_key(&mut self, key: &Item, text: &Text, known: Option<Owner>) -> Option<Owner> {
        let table = key.path[0].as_str();
        let length = text.value.find(|letter| !is_name_part(letter)).unwrap_or(text.value.len());
        let is_macro = table == "rules" && text.value[length..].trim_start().starts_with('<');
        let space = match table {
            _ if length == 0 => return None,
            _ if is_macro => Space::Macro,
            "patterns" => Space::Pattern,
            _ if table == "hints" || DEFINING.contains(&table) => Space::Symbol,
            _ => return None,
        };
        self.mention(text, 0..length, space, None);
        if table == "hints" || known.is_some() {
            return known;
        }
        let definition = self.define(table, key.span.clone());
        let macro_number = is_macro.then(|| self.add_parameters(text));
        Some(Owner { definition, macro_number })
    }

    /// Gives the number of the macro that has this `head`.
    fn add_parameters(&mut self, head: &Text) -> usize {
        let number = self.macro_heads.len();
        self.macro_heads.push(head.value.clone());
        for range in names(&head.value).0.into_iter().skip(1) {
            self.mention(head, range, Space::Parameter(number), Some(number));
            self.define("parameters", head.span.clone());
        }
        number
    }

    fn add_notation(&mut self, text: &Text, in_macro: Option<usize>) {
        for range in names(&text.value).0 {
            let name = &text.value[range.clone()];
            let parameters = in_macro.map(Space::Parameter);
            let space = match parameters.filter(|&space| self.definition(space, name).is_some()) {
                _ if text.value[range.end..].starts_with('<') => Space::Macro,
                Some(space) => space,
                None => Space::Symbol,
            };
            self.mention(text, range, space, in_macro);
        }
    }

    fn add_regex(&mut self, text: &Text) {
        for (at, opening) in text.value.match_indices("(?&") {
            let rest = &text.value[at + opening.len()..];
            let name = &rest[..rest.find(|letter| !is_name_part(letter)).unwrap_or(rest.len())];
            let is_pattern = self.definition(Space::Pattern, name).is_some();
            let space = if is_pattern { Space::Pattern } else { Space::Symbol };
            let start = at + opening.len();
            self.mention(text, start..start + name.len(), space, None);
        }
    }

    fn add_mode(&mut self, path: &[String], text: &Text) {
        if text.value == "default" {
            return;
        }
        self.mention(text, 0..text.value.len(), Space::Mode, None);
        if path[2] == "modes" && self.definition(Space::Mode, &text.value).is_none() {
            self.define("modes", text.span.clone());
        }
    }

    /// Where a token is named, a literal may be too, even one that is spelled as a rule's name.
    fn add_setting(&mut self, path: &[String], text: &Text) {
        let takes_rules = path == ["grammar", "start"] || path == ["grammar", "backtrack"];
        let definition = self.definition(Space::Symbol, &text.value);
        if definition.is_some_and(|definition| definition.is_rule() == takes_rules) {
            self.mention(text, 0..text.value.len(), Space::Symbol, None);
        } else if !takes_rules {
            self.bare_literals.push(text.value.clone());
        }
    }

    pub fn definition(&self, space: Space, name: &str) -> Option<&Definition> {
        Some(&self.definitions[*self.numbers.get(&(space, name.into()))?])
    }

    pub fn at(&self, offset: usize) -> Option<&Mention> {
        self.mentions
            .iter()
            .find(|mention| (mention.span.start..=mention.span.end).contains(&offset))
    }

    /// All mentions of the same thing as `mention`, in order.
    pub fn alike(&self, mention: &Mention) -> Vec<&Mention> {
        let mut all: Vec<_> = self
            .mentions
            .iter()
            .filter(|other| other.space == mention.space && other.name == mention.name)
            .collect();
        all.sort_by_key(|other| other.span.start);
        all
    }
}
