//! The peers. A tree job gives the number of JSON members if asked to `count`, and 0 otherwise.

pub mod combinators;
pub mod handwritten;
#[allow(dead_code, unused, clippy::all)]
mod lelwel;

use combinators::{Outcome, number, space, string};
use logos::Logos;
use serde_json::{Map, Value};
use std::hint::black_box;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lr_check
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lr_json
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lr_arithmetic
);

fn tokens<'i, T: Logos<'i, Source = str, Error = (), Extras = ()>>(
    text: &'i str,
) -> impl Iterator<Item = Result<(usize, T, usize), ()>> {
    T::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

pub fn lalrpop_is_json(text: &str) -> bool {
    lr_check::ValueParser::new().parse(tokens(text)).is_ok()
}

pub fn lalrpop_value(text: &str) -> Option<Value> {
    lr_json::ValueParser::new().parse(text, tokens(text)).ok()
}

pub fn lalrpop_evaluate(text: &str) -> Option<i64> {
    lr_arithmetic::SumParser::new().parse(text, tokens(text)).ok()
}

pub fn winnow_value(text: &str) -> Option<Value> {
    use winnow::combinator::{
        delimited, dispatch, peek, preceded, separated, separated_pair, terminated,
    };
    use winnow::{Parser, token::any};

    /// The others slice a `str`, and do not check its UTF-8 again.
    fn as_text(token: &[u8]) -> &str {
        // SAFETY: the input is a `str`, and tokens begin and end with ASCII.
        unsafe { str::from_utf8_unchecked(token) }
    }

    fn text_of(input: &mut &[u8]) -> Outcome<String> {
        string
            .take()
            .verify_map(|token| llgen_suite::json::unescape(as_text(token)).ok())
            .parse_next(input)
    }

    fn members(input: &mut &[u8]) -> Outcome<Map<String, Value>> {
        let mut map = Map::new();
        let member = separated_pair(text_of, (space, b':', space), value)
            .map(|(key, value)| drop(map.insert(key, value)));
        let () = separated(0.., member, (b',', space)).parse_next(input)?;
        Ok(map)
    }

    fn value(input: &mut &[u8]) -> Outcome<Value> {
        let bare = dispatch! {peek(any);
            b'"' => text_of.map(Value::String),
            b'{' => delimited((b'{', space), members, b'}').map(Value::Object),
            b'[' => delimited((b'[', space), separated(0.., value, (b',', space)), b']').map(Value::Array),
            b't' => b"true".value(Value::Bool(true)),
            b'f' => b"false".value(Value::Bool(false)),
            b'n' => b"null".value(Value::Null),
            _ => number.take().try_map(|digits| as_text(digits).parse()).map(Value::Number),
        };
        terminated(bare, space).parse_next(input)
    }

    preceded(space, value).parse(text.as_bytes()).ok()
}

pub fn lelwel_tree(text: &str, count: bool) -> Option<usize> {
    use lelwel::parser::{Cst, NodeRef, Parser, Rule};
    fn members(tree: &Cst<'_>, node: NodeRef) -> usize {
        usize::from(tree.match_rule(node, Rule::Member))
            + tree.children(node).map(|child| members(tree, child)).sum::<usize>()
    }
    let mut errors = Vec::new();
    let tree = black_box(Parser::new(text, &mut errors).parse(&mut errors));
    errors.is_empty().then(|| if count { members(&tree, NodeRef::ROOT) } else { 0 })
}

#[derive(pest_derive::Parser)]
#[grammar = "peers/json.pest"]
struct Pest;

pub fn pest_tree(text: &str, count: bool) -> Option<usize> {
    let pairs = black_box(<Pest as pest::Parser<_>>::parse(Rule::json, text).ok()?);
    Some(if count {
        pairs.flatten().filter(|pair| pair.as_rule() == Rule::member).count()
    } else {
        0
    })
}

pub fn parol_tree(text: &str, count: bool) -> Option<usize> {
    let mut actions = crate::parol_json::Json::default();
    black_box(crate::parol_parser::parse(text, "input", &mut actions).ok()?);
    Some(if count { actions.members } else { 0 })
}

/// The offset of each error that lrpar reports, and the tokens that its repairs delete.
macro_rules! lrpar {
    ($name:ident, $lexer:ident, $parser:ident, $l:literal, $y:literal) => {
        lrlex::lrlex_mod!($l);
        lrpar::lrpar_mod!($y);

        pub fn $name() -> impl Fn(&str) -> (Vec<usize>, usize) {
            use lrpar::{LexError, LexParseError, Lexeme, ParseRepair};
            let definition = $lexer::lexerdef();
            move |text| {
                let mut deleted = 0;
                let offset = |error: &LexParseError<_, lrlex::DefaultLexerTypes>| match error {
                    LexParseError::LexError(error) => error.span().start(),
                    LexParseError::ParseError(error) => {
                        deleted += error
                            .repairs()
                            .iter()
                            .take(1)
                            .flatten()
                            .filter(|repair| matches!(repair, ParseRepair::Delete(_)))
                            .count();
                        error.lexeme().span().start()
                    }
                };
                ($parser::parse(&definition.lexer(text)).iter().map(offset).collect(), deleted)
            }
        }
    };
}
lrpar!(lrpar_json, json_l, json_y, "peers/json.l", "peers/json.y");
lrpar!(lrpar_spl, spl_l, spl_y, "peers/spl.l", "peers/spl.y");

/// Whether oxc builds a typed tree of the script or module `text` without an error.
pub fn oxc_tree(text: &str) -> bool {
    let allocator = oxc_allocator::Allocator::default();
    let parser = oxc_parser::Parser::new(&allocator, text, oxc_span::SourceType::unambiguous());
    black_box(parser.parse()).diagnostics.is_empty()
}

pub fn tree_sitter(language: impl Into<tree_sitter::Language>) -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into()).expect("the versions match");
    parser
}

/// The offset of each outermost error or missing node, and the tokens inside those.
pub fn tree_sitter_errors(
    language: impl Into<tree_sitter::Language>,
    text: &str,
) -> (Vec<usize>, usize) {
    let tree = tree_sitter(language).parse(text, None).expect("there is no time limit");
    let (mut work, mut errors, mut skipped) = (vec![(tree.root_node(), false)], Vec::new(), 0);
    while let Some((node, is_inside)) = work.pop() {
        errors.extend(
            (!is_inside && (node.is_error() || node.is_missing())).then(|| node.start_byte()),
        );
        let is_inside = is_inside || node.is_error();
        skipped += usize::from(is_inside && node.child_count() == 0);
        if is_inside || node.has_error() {
            work.extend(node.children(&mut node.walk()).map(|child| (child, is_inside)));
        }
    }
    // It can also fail to parse without marking a visible node.
    errors.extend((errors.is_empty() && tree.root_node().has_error()).then_some(0));
    (errors, skipped)
}
