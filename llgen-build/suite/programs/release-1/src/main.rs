//! Uses all of the API and every spec key of the first release. Never edit it to make it pass.

use llgen_runtime::recovery::{FirstFollow, Follow, Hartmann, Recovery, Repair, Resync, Stop};
use llgen_runtime::tree::{Element, LeafKind, Step};
use llgen_runtime::{
    include_parser, Completion, ErrorKind, Event, Failure, Fix, Grammar, Handler, Input, Position,
    Scan, Span, Start, Status, Text, TokenSet, Tokens,
};
use script::{view, Lexeme, Production, Rule, Token};
use std::collections::{BTreeSet, HashSet};

include_parser!(pub script);
include_parser!(lamp);
include_parser!(pub(crate) small = "script-small");
include_parser!(descent = concat!("script-", "descent"));

fn scan_block(bytes: &[u8]) -> Scan {
    match bytes.get(1) {
        None => Scan::More,
        Some(digit @ b'0'..=b'9') => Scan::Length(2 + usize::from(digit - b'0')),
        Some(_) => Scan::Reject,
    }
}

struct Spell;
type Spelled = Result<String, String>;

impl<'i> script::Actions<'i> for Spell {
    type Error = String;
    type Script = String;
    type Statement = String;
    type Expr = String;
    type Statements = Vec<String>;
    type Items = Vec<String>;

    fn push_statements(&mut self, list: &mut Vec<String>, item: String) -> Result<(), String> {
        list.push(item);
        Ok(())
    }
    fn push_items(&mut self, list: &mut Vec<String>, item: String) -> Result<(), String> {
        list.push(item);
        Ok(())
    }
    fn script(&mut self, statements: Vec<String>) -> Spelled {
        Ok(statements.join(" | "))
    }
    fn statement_get(&mut self, name: Lexeme<'i>, default: Option<Lexeme<'i>>) -> Spelled {
        Ok(format!("{name} {name:?} {:?}", default.map(|number| (number.kind(), number.span()))))
    }
    fn statement_if(&mut self, yes: String, no: Option<String>) -> Spelled {
        Ok(format!("if({yes}, {no:?})"))
    }
    fn statement_left(&mut self) -> Spelled {
        Ok("left".into())
    }
    fn statement_right(&mut self) -> Spelled {
        Ok("right".into())
    }
    fn statement_show(&mut self, value: String) -> Spelled {
        Ok(value)
    }
    fn expr_less(&mut self, a: String, b: String) -> Spelled {
        Ok(format!("({a}<{b})"))
    }
    fn expr_sum(&mut self, a: String, op: Lexeme<'i>, b: String) -> Spelled {
        Ok(format!("({a}{}{b})", op.text()))
    }
    fn expr_power(&mut self, a: String, b: String) -> Spelled {
        Ok(format!("({a}^{b})"))
    }
    fn expr_list(&mut self, items: Vec<String>) -> Spelled {
        Ok(format!("{items:?}"))
    }
    fn expr_atom(&mut self, token: Lexeme<'i>) -> Spelled {
        if &*token == "13" {
            Err("unlucky".into())
        } else {
            Ok(token.to_uppercase())
        }
    }
    fn expr_text(&mut self, letters: Option<Lexeme<'i>>) -> Spelled {
        Ok(letters.map_or("", |letters| letters.text()).into())
    }
}

struct Lamp<'a>(&'a mut Vec<Vec<u8>>);

impl lamp::Actions<'_> for Lamp<'_> {
    type Error = &'static str;

    fn command_dim(&mut self, level: lamp::Lexeme) -> Result<(), Self::Error> {
        self.0.push(level.to_vec());
        if level.len() > 2 {
            Err("too bright")
        } else {
            Ok(())
        }
    }
    fn command_off(&mut self) -> Result<(), Self::Error> {
        self.0.push(Vec::new());
        Ok(())
    }
}

#[derive(Default)]
struct Log(Vec<String>);

impl<G: Grammar> Handler<G> for Log {
    fn event(&mut self, event: Event<'_, G>) {
        self.0.push(match event {
            Event::Enter(production) | Event::Adopt(production) => format!("{production:?}"),
            Event::Token(token) => format!("{:?}", token.text()),
            Event::Error(error) => format!("!{}", error.span().start),
            Event::Dropped(span) => format!("-{:?}", span.range()),
            Event::MissingToken(token) => format!("+{token:?}"),
            Event::MissingRule(rule) => format!("+{rule:?}"),
            Event::Group | Event::Exit => return,
            _ => unreachable!(),
        });
    }
}

struct Kinds(Vec<ErrorKind>);

impl<G: Grammar> Handler<G> for Kinds {
    const EVENTS: bool = false;
    const DETAILS: bool = false;

    fn event(&mut self, event: Event<'_, G>) {
        if let Event::Error(error) = event {
            self.0.push(error.kind());
        }
    }
}

const GOOD: &str =
    "GET get 1; get + 1 - 2 ^ 3 ^ Exact; if a if b c else d; /* */ @ (1, #2;;) = \"é\";
    @ x < y!; $ %% 1 = 2;";
const BROKEN: &str = "get x 3x; 1; 2;\n(1, 2; 3; 4;\niff a b; 5; 6;\nget y ?;";

fn errors<R: Recovery>() {
    let mut places = Vec::new();
    let mut parser = script::Parser::default().with_recovery::<R>();
    let is_valid = parser.check(BROKEN, |error| places.push(error.span().start));
    println!("{is_valid} {places:?}");
}

fn describe<G: Grammar>(error: &llgen_runtime::Error<G>) {
    let (expected, fix): (&TokenSet<G>, Option<Fix<G>>) = (error.expected(), error.fix());
    println!("{error} / {:?} / {}", error.clone(), error.message());
    println!("{:?} {:?} {:?} {:?}", error.kind(), error.position(), error.found(), error.opener());
    println!("{expected:?} {} {:?}", expected.iter().count(), expected.literals().last());
    println!("{:?}", fix.map(|fix| format!("{:?} {:?}", fix.span(), Vec::from_iter(fix.tokens()))));
}

fn accepts<'i>(input: impl Input<'i, script::Grammar>) -> bool {
    script::Parser::new().matches(input)
}

fn text_of<S: Start>(_: S, text: &<S::Grammar as Grammar>::Text) -> String {
    fn show<T: Text + ?Sized>(text: &T) -> String {
        format!("{text:?} {}", text == text)
    }
    show(text)
}

fn whole_input() {
    let parser: llgen_runtime::Parser<script::Grammar, FirstFollow, _> = script::Parser::new();
    assert!(!format!("{parser:?}").is_empty());
    let mut stack = [script::Slot::EMPTY; 2_000];
    let mut parser = parser.with_stack(&mut stack[..]);
    println!("{:?}", parser.evaluate(GOOD, &mut Spell));
    println!("{} {}", accepts(&String::from(GOOD)), parser.validate("1 < 2 < 3;").is_ok());
    let mut entries: Vec<_> = (0..script::VALUE_DEPTH).map(|_| Default::default()).collect();
    let mut parser =
        parser.starting_at(script::start::Expr).with_stack(vec![script::Slot::EMPTY; 999]);
    println!("{:?}", parser.evaluate_in("1 + 2", &mut Spell, &mut entries));
    for text in ["1;\n2 + 13;", "(1"] {
        let failure: script::Failure<String> = script::evaluate(text, &mut Spell).unwrap_err();
        println!("{failure} / {failure:?} / {:?}", failure.span());
        match failure.clone() {
            Failure::Syntax(error) => describe(&error),
            Failure::Action { error, span, position, .. } => {
                println!("{error} {span:?} {position:?}")
            }
            _ => unreachable!(),
        }
        let _: Box<dyn std::error::Error> = Box::new(failure);
    }
    let tokens =
        [(Some(Token::Foreign), 0..2), (Some(Token::Space), 2..3), (Some(Token::Semicolon), 3..4)];
    println!("{:?}", script::evaluate(Tokens::new("?? .", tokens.into_iter()).clone(), &mut Spell));

    let mut logs = [Log::default(), Log::default(), Log::default()];
    script::Parser::new().parse(BROKEN, &mut logs[0]);
    small::Parser::new().parse(BROKEN, &mut logs[1]);
    descent::Parser::new().parse(BROKEN, &mut logs[2]);
    println!("{} {}", logs[0].0.join(" "), logs[0].0 == logs[1].0 && logs[0].0 == logs[2].0);
    let mut kinds = Kinds(Vec::new());
    script::Parser::new().parse(&("? ".to_string() + &"(".repeat(9_000)), &mut kinds);
    println!("{:?}", &kinds.0[..2]);
    for mode in [errors::<Stop>, errors::<Follow>, errors::<FirstFollow>, errors::<Hartmann>] {
        mode();
    }
    errors::<Resync>();
    script::Parser::new()
        .with_recovery::<Repair>()
        .check(BROKEN, |error: &script::Error| describe(error));

    let Completion { span, tokens, .. } = script::Parser::new().complete("1; if x ge");
    println!("{span:?} {} {:?}", tokens.contains(Token::Get), Vec::from_iter(tokens.literals()));
}

fn trees() {
    let tree: script::Tree = script::Parser::new().tree("get x; /* why */ 1 + (2, 3); ? (4;");
    let root: script::Node = tree.root();
    println!("{tree}{:?} {}", root.rule(), format!("{tree:?}") == tree.to_string());
    println!(
        "{:?} {}",
        Vec::from_iter(tree.left_parse().map(Production::number)),
        tree.errors().len()
    );
    for leaf in tree.leaves().filter(|leaf| leaf.kind() != LeafKind::Skipped) {
        let leaf: script::Leaf = leaf;
        let before: String = leaf.skipped_before().map(|skipped| skipped.text()).collect();
        print!("{:?} {:?} {:?} {before:?}, ", leaf.kind(), leaf.token(), leaf.span().range());
    }
    for step in root.walk() {
        match step {
            Step::Enter(node) => print!("({:?}", node.parent().map(|parent| parent.span().start)),
            Step::Leaf(leaf) => print!(" {}", leaf.text()),
            Step::Exit(node) => print!(" {:?})", node.production()),
        }
    }
    for child in root.children() {
        match child {
            Element::Node(node) => {
                println!("{:?} {:?}", node.text(), view::StatementGet::cast(node))
            }
            Element::Leaf(leaf) => println!("{leaf:?}"),
        }
    }
    for statement in view::Script::cast(root).unwrap().statements() {
        match statement {
            view::Statement::Get(get) => println!("{:?} {:?}", get.name(), get.default()),
            view::Statement::Show(show) => match show.value() {
                Some(view::Expr::Sum(sum)) => {
                    println!("{:?} {:?} {:?}", sum.a(), sum.op(), sum.node())
                }
                Some(view::Expr::List(list)) => println!("{}", list.items().count()),
                other => println!("{:?}", other.map(view::Expr::node)),
            },
            view::Statement::If(_) | view::Statement::Left(_) | view::Statement::Right(_) => {}
        }
    }
}

fn streams() {
    static SHARED: std::sync::Mutex<lamp::ActionStream<Lamp<'static>, 8>> =
        std::sync::Mutex::new(lamp::ActionStream::<Lamp, 8>::new());
    const _: () = assert!(lamp::IS_BOUNDED && !script::IS_BOUNDED && lamp::STACK_DEPTH > 0);
    let (mut levels, mut stream) = (Vec::new(), SHARED.lock().unwrap());
    for byte in b"dim 40\xFFdim 7 7\ndim 999\ndim 123456789\noff\n" {
        stream.feed(&[*byte], &mut Lamp(&mut levels), |failure| println!("{failure}"));
    }
    println!("{:?} {levels:?}", stream.finish(&mut Lamp(&mut Vec::new()), drop));

    let mut stream =
        script::ActionStream::<Spell, 400, 900, 40, Stop, script::start::Expr>::default();
    let status: Status = stream.feed(b"1 + 2", &mut Spell, drop);
    println!("{status:?} {:?}", stream.finish(&mut Spell, drop));

    let (mut stream, mut log) = (script::Stream::<400>::default(), Log::default());
    stream.set_offset(100);
    GOOD.as_bytes().chunks(3).for_each(|chunk| _ = stream.feed(chunk, &mut log));
    println!("{} {}", stream.finish(&mut log), log.0.join(" "));
    let mut stream = lamp::Stream::<8, 9, Stop, lamp::Grammar>::new();
    let status = stream.feed(b"off off ", &mut |event: lamp::Event| println!("{event:?}"));
    println!("{}", status == Status::Stopped);
}

fn main() {
    whole_input();
    trees();
    streams();
    let (span, position) = (Span { start: 1, end: 3 }, Position::of("a\né b", 5));
    let Position { line, column } = position;
    println!("{position} {line} {column} {:?} {}", span.range(), span == Span::default());
    println!("{}", HashSet::from([(span, position, ErrorKind::TooLong, LeafKind::Missing)]).len());
    println!(
        "{:?}",
        BTreeSet::from([Token::Comment, Token::EndOfInput, Token::OpenParen, Token::Id])
    );
    println!("{:?} {:?}", Rule::Mark.max(Rule::Script), (Production::Left2, Production::Right));
    println!("{} {}", text_of(script::start::Script, "a"), text_of(lamp::Grammar, b"a"));
    println!("{:?} {}", ErrorKind::TooAmbiguous, Scan::More == scan_block(b"#"));
}
