//! From the tree of a `.g4` file to its grammar.

use super::model::{Alternative, Commands, Expr, Grammar, Member, Rule};
use super::text;
use crate::diagnostic::Span;
use crate::import::sources::{Place, Sources};
use crate::import::syntax::{self, Node};
use crate::run::Built;
use std::collections::VecDeque;

struct Reader<'a> {
    sources: &'a mut Sources,
    file: usize,
    text: &'a str,
    comments: VecDeque<Span>,
    /// What has been said of host code since the last line of the spec.
    notes: Vec<String>,
}

pub fn read(parser: &Built, sources: &mut Sources, file: usize) -> Option<Grammar> {
    let ((root, comments), text) =
        (syntax::read(parser, sources, file)?, sources.files[file].text.clone());
    Some(
        Reader { sources, file, text: &text, comments: comments.into(), notes: Vec::new() }
            .grammar(&root),
    )
}

fn mode_name(name: &str) -> String {
    match name {
        "DEFAULT_MODE" | "0" => "default".into(),
        "default" => "default-2".into(),
        _ => name.into(),
    }
}

impl<'a> Reader<'a> {
    fn text(&self, node: &Node) -> &'a str {
        &self.text[node.span.clone()]
    }

    fn place(&self, node: &Node) -> Place {
        (self.file, node.span.clone())
    }

    fn named(&self, node: &Node) -> (String, Place) {
        (self.text(node).into(), self.place(node))
    }

    /// The comments before `offset` that no line has taken yet, and the notes.
    fn comments(&mut self, offset: usize) -> Vec<String> {
        let count = self.comments.partition_point(|span| span.start < offset);
        let own = self.comments.drain(..count).flat_map(|span| text::comment(&self.text[span]));
        own.chain(self.notes.drain(..)).collect()
    }

    /// Where the line that `node` ends on does, unless `next` begins before that.
    fn line_end(&self, node: &Node, next: usize) -> usize {
        let rest = self.text.get(node.span.end..next).unwrap_or_default();
        node.span.end + rest.find('\n').unwrap_or(rest.len())
    }

    fn host(&mut self, node: &Node, what: &str) {
        let (place, code) = (self.place(node), self.text(node));
        let warning =
            self.sources.warning(&place, format!("{what} left out, as llgen cannot run host code"));
        warning.fix("the spec has it in a comment; do its work in Rust");
        self.notes
            .push(format!("Left out, host code: {}", code.lines().next().unwrap_or_default()));
        self.notes.extend(code.lines().skip(1).map(Into::into));
    }

    fn or_error<T: Default>(&mut self, node: &Node, outcome: Result<T, String>) -> T {
        outcome
            .map_err(|message| _ = self.sources.error(&(self.file, node.span.clone()), message))
            .unwrap_or_default()
    }

    /// Gives `caseInsensitive`, if it is set.
    fn options(&mut self, options: &Node, grammar: &mut Grammar) -> Option<bool> {
        let mut ignores_case = None;
        for option in options.all("option") {
            let value = self.text(&option.children[option.children.len() - 1]).trim_matches('\'');
            match self.text(&option.children[0]) {
                "caseInsensitive" => ignores_case = Some(value == "true"),
                "tokenVocab" => {
                    grammar.vocabulary =
                        Some((value.rsplit('/').next().unwrap_or(value).into(), self.place(option)))
                }
                "superClass" | "contextSuperClass" | "TokenLabelType" => {
                    self.host(option, "this class is")
                }
                _ => {}
            }
        }
        ignores_case
    }

    fn grammar(&mut self, root: &Node) -> Grammar {
        let (mut grammar, mut mode) = (Grammar::default(), mode_name("0"));
        for (index, item) in root.children.iter().enumerate() {
            let next = root.children.get(index + 1).map_or(self.text.len(), |next| next.span.start);
            match item.kind.as_str() {
                "lexer" => grammar.is_lexer = true,
                "name" => {
                    ((grammar.name, grammar.place), grammar.comments) =
                        (self.named(item), self.comments(item.span.start))
                }
                "options" => grammar.ignores_case |= self.options(item, &mut grammar) == Some(true),
                "import" => {
                    let names = item
                        .children
                        .windows(2)
                        .filter(|pair| pair[0].kind == "name" && pair[1].kind != "=");
                    grammar.imports.extend(names.map(|pair| self.named(&pair[0])));
                }
                "declared" => {
                    grammar.declared.extend(item.all("name").map(|name| self.named(name)))
                }
                "host" => self.host(item, "this action is"),
                "mode" => mode = mode_name(self.text(&item.children[1])),
                "lexer-rule" => grammar.lexer_rules.push(self.rule(item, &mode, next)),
                "parser-rule" => grammar.parser_rules.push(self.rule(item, &mode, next)),
                _ => {}
            }
            grammar.comments.append(&mut self.notes);
        }
        let last = self.comments(usize::MAX);
        grammar.comments.extend(last);
        grammar
    }

    fn rule(&mut self, node: &Node, mode: &str, next: usize) -> Rule {
        let mut rule = Rule {
            is_fragment: node.child("fragment").is_some(),
            mode: mode.into(),
            comments: self.comments(node.span.start),
            ..Rule::default()
        };
        for (index, part) in node.children.iter().enumerate() {
            match part.kind.as_str() {
                "upper" | "lower" => (rule.name, rule.place) = self.named(part),
                "options" => rule.ignores_case = self.options(part, &mut Grammar::default()),
                "signature" => self.host(part, "these declarations are"),
                "host" | "handler" => self.host(part, "this action is"),
                "alternative" | "lexer-alternative" => {
                    let (mut alternative, after) =
                        (self.alternative(part), &node.children[index + 1]);
                    let end = if after.kind == ";" {
                        self.line_end(after, next)
                    } else {
                        after.span.start
                    };
                    alternative.comments = self.comments(end);
                    rule.alternatives.push(alternative);
                }
                _ => {}
            }
            rule.comments.append(&mut self.notes);
        }
        if let ([only], false) = (&rule.alternatives[..], rule.is_fragment)
            && let [Expr::Literal(text)] = &only.elements[..]
        {
            rule.alias = Some(text.clone());
        }
        rule
    }

    fn alternative(&mut self, node: &Node) -> Alternative {
        let mut commands = Commands::default();
        node.all("command").for_each(|command| self.command(command, &mut commands));
        // `skip`, `more` and `type` all set the token's type, so only the last of them counts.
        let names = node.all("command").map(|command| self.text(&command.children[0]));
        match names.filter(|name| ["skip", "more", "type"].contains(name)).last() {
            Some("skip") => commands.is_hidden = true,
            Some("more") => commands.is_more = true,
            _ => {}
        }
        let settings = node.child("settings").map(|settings| {
            self.text(settings).replace(|it: char| it.is_whitespace() || it == '\'', "")
        });
        let elements = node.children.iter().filter(|child| child.kind.ends_with("element"));
        Alternative {
            name: node.child("name").map(|name| self.text(name).into()),
            elements: elements.filter_map(|element| self.element(element)).collect(),
            is_right: settings.is_some_and(|settings| settings.contains("assoc=right")),
            commands,
            place: self.place(node),
            ..Alternative::default()
        }
    }

    fn command(&mut self, node: &Node, commands: &mut Commands) {
        let pop =
            |commands: &mut Commands| commands.pops += usize::from(commands.pushes.pop().is_none());
        match (self.text(&node.children[0]), node.children.get(2).map(|argument| self.text(argument))) {
            ("skip" | "more", None) => {}
            ("popMode", None) => pop(commands),
            ("pushMode", Some(mode)) => commands.pushes.push(mode_name(mode)),
            ("mode", Some(mode)) => {
                pop(commands);
                commands.pushes.push(mode_name(mode));
            }
            ("type", Some(kind)) => commands.kind = Some(kind.into()),
            ("channel" | "Channel", Some(channel)) => commands.is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&channel),
            _ => self.or_error(node, Err("this is no lexer command; they are skip, more, popMode, and with an argument type, channel, mode and pushMode".into())),
        }
    }

    fn element(&mut self, node: &Node) -> Option<Expr> {
        let Some(atom) = node.children.iter().find(|child| child.kind.ends_with("atom")) else {
            let (code, is_predicate) = (self.text(&node.children[0]), node.children.len() > 1);
            if is_predicate && node.kind == "element" {
                return Some(Expr::Predicate(
                    code[1..code.len() - 1].trim().into(),
                    self.place(node),
                ));
            }
            self.host(
                node,
                if is_predicate {
                    "this predicate is taken to be true and"
                } else {
                    "this action is"
                },
            );
            return None;
        };
        let mut expr = self.atom(atom);
        if let Some(label) = node.child("name").filter(|_| node.kind == "element") {
            expr = Expr::Label(self.text(label).into(), Box::new(expr));
        }
        let suffix = node
            .child("suffix")
            .map(|suffix| suffix.children.iter().map(|sign| sign.kind.as_str()).collect());
        Some(suffix.into_iter().fold(expr, |expr, suffix| Expr::Repeat(Box::new(expr), suffix)))
    }

    fn atom(&mut self, node: &Node) -> Expr {
        let (first, text) = (&node.children[0], self.text(&node.children[0]));
        node.all("arguments").for_each(|arguments| self.host(arguments, "these arguments are"));
        node.all("host").for_each(|host| self.host(host, "this action is"));
        match first.kind.as_str() {
            "upper" if text == "EOF" => Expr::End,
            "upper" | "lower" => Expr::Name(text.into(), self.place(first)),
            "." => Expr::Any,
            "set" => Expr::Set(self.or_error(first, text::members(text)), false),
            "string" => self.literal(node),
            "~" if node.kind == "atom" => Expr::Not(Box::new(self.atom(&node.children[1]))),
            "~" => {
                let members = characters(&self.atom(&node.children[1]))
                    .ok_or("`~` takes single characters, ranges and sets".into());
                Expr::Set(self.or_error(node, members), true)
            }
            _ => {
                let alternatives =
                    node.children.iter().filter(|child| child.kind.ends_with("alternative"));
                let read = |alternative: &Node| {
                    if let Some(command) = alternative.child("command") {
                        self.or_error::<()>(command, Err("a command cannot stand inside a group; move it to the end of the rule".into()));
                    }
                    Expr::Sequence(self.alternative(alternative).elements)
                };
                Expr::Choice(alternatives.map(read).collect())
            }
        }
    }

    /// A literal, or a range between two.
    fn literal(&mut self, node: &Node) -> Expr {
        let ends: Vec<_> =
            node.all("string").map(|end| self.or_error(end, text::codes(self.text(end)))).collect();
        let set = |low, high| Expr::Set(text::range(low, high).into_iter().collect(), false);
        match (&ends[0][..], ends.get(1).map(Vec::as_slice)) {
            (&[low], Some(&[high])) => set(low, high),
            (codes @ [_, ..], None) => codes
                .iter()
                .map(|&code| char::from_u32(code))
                .collect::<Option<_>>()
                .map_or(set(1, 0), Expr::Literal),
            _ => {
                self.or_error::<()>(
                    node,
                    Err("a literal needs a character, and each end of a range just one".into()),
                );
                Expr::Any
            }
        }
    }
}

/// The characters that `expr` matches, if each of its matches is one.
pub fn characters(expr: &Expr) -> Option<Vec<Member>> {
    match expr.bare() {
        Expr::Set(members, false) => Some(members.clone()),
        Expr::Literal(text) => text.parse().ok().map(|letter| vec![Member::Range(letter, letter)]),
        Expr::Choice(parts) => {
            Some(parts.iter().map(characters).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
