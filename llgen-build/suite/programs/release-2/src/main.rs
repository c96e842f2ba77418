//! Uses all that the second release added to the API and the spec. Never edit it to make it pass.

use llgen_runtime::recovery::Stop;
use llgen_runtime::{include_parser, Ahead, Ast, Event, Growing, WithLines, WithState};
use script::ast::{self, visit::Visit, visit_mut::VisitMut};
use script::Lexeme;
use std::hash::{DefaultHasher, Hash, Hasher};

include_parser!(script);
include_parser!(wire);

const PROGRAM: &str = "int a, b\nwhen (1 +\n  0x2) .. 3.5:\n\tR#\"x\"\"# + <a<b>>\n    \"two words\" /* a /* b */ */\nflags + -\nnote a 1\nany :\n[1..2, c]\n#end";

/// `int` is the only type.
struct Types;

impl script::Predicates for Types {
    fn is_type(&self, ahead: &mut Ahead<'_, script::Grammar>) -> bool {
        ahead.peek(0).is_some_and(|name| name.text() == "int") && ahead.peek(1).is_some()
    }
}

type Spelled = Result<String, ()>;

impl<'i> script::Actions<'i> for Types {
    type Error = ();
    type Block = String;
    type Line = String;
    type Expr = String;
    type Lines = Vec<String>;
    type Names = usize;
    type Words = String;

    fn before_action(&mut self, _: llgen_runtime::Span) {}
    fn push_lines(&mut self, list: &mut Vec<String>, item: String) -> Result<(), ()> {
        list.push(item);
        Ok(())
    }
    fn push_names(&mut self, list: &mut usize, _: Lexeme<'i>) -> Result<(), ()> {
        *list += 1;
        Ok(())
    }
    fn push_words(&mut self, list: &mut String, item: Lexeme<'i>) -> Result<(), ()> {
        *list += &item;
        Ok(())
    }
    fn block(&mut self, lines: Vec<String>) -> Spelled {
        Ok(lines.join("; "))
    }
    fn line_declare(&mut self, kind: Lexeme<'i>, names: usize) -> Spelled {
        Ok(format!("{names} of {kind}"))
    }
    fn line_when(&mut self, test: String, body: String) -> Spelled {
        Ok(format!("when {test} {{{body}}}"))
    }
    fn line_flags(&mut self) -> Spelled {
        Ok("flags".into())
    }
    fn line_note(&mut self, words: String) -> Spelled {
        Ok(words)
    }
    fn line_any(&mut self) -> Spelled {
        Ok("any".into())
    }
    fn line_show(&mut self, value: String) -> Spelled {
        Ok(value)
    }
    fn expr_range(&mut self, low: String, high: String) -> Spelled {
        Ok(format!("({low}..{high})"))
    }
    fn expr_sum(&mut self, a: String, b: String) -> Spelled {
        Ok(format!("({a}+{b})"))
    }
    fn expr_group(&mut self, inner: String) -> Spelled {
        Ok(inner)
    }
    fn expr_list(&mut self) -> Spelled {
        Ok("list".into())
    }
    fn expr_atom(&mut self, token: Lexeme<'i>) -> Spelled {
        Ok(format!("{:?} {token}", token.kind()))
    }
}

#[derive(Default)]
struct Leaves(Vec<String>, usize);

impl<'i> Visit<'i> for Leaves {
    fn visit_leaf(&mut self, leaf: &'i ast::Leaf<'i>) {
        self.0.push(format!("{leaf}@{:?}", leaf.span.range()));
    }
    fn visit_expr(&mut self, node: &'i ast::Expr<'i>) {
        self.1 += 1;
        ast::visit::visit_expr(self, node);
    }
}

impl<'i> VisitMut<'i> for Leaves {
    fn visit_leaf_mut(&mut self, leaf: &mut ast::Leaf<'i>) {
        leaf.text = leaf.to_uppercase().into();
    }
}

fn typed_trees() {
    let mut parser: llgen_runtime::Parser<WithState<'_, script::Grammar, Types>, _, Growing<script::Slot>> =
        script::Parser::new().growing().with_state(&Types);
    let Ast { root, errors, .. } = parser.ast(PROGRAM).clone();
    println!("{root:?} {errors:?}");
    let mut owned: ast::Block<'static> = root.clone().into_owned();
    let hash = |block: &ast::Block<'_>| {
        let mut hasher = DefaultHasher::new();
        block.hash(&mut hasher);
        hasher.finish()
    };
    println!("{} {} {:?}", owned == root, hash(&owned) == hash(&root), root.span());
    Leaves::default().visit_block_mut(&mut owned);
    let mut leaves = Leaves::default();
    leaves.visit_block(&owned);
    println!("{:?} {}", leaves.0, leaves.1);

    let broken = parser.ast("when (1 + :\n  2\n");
    println!("{:?}", broken.root);
    for error in broken.into_result().unwrap_err() {
        let labels: Vec<_> = error.labels().map(|(span, text)| format!("{:?} {text}", span.range())).collect();
        println!("{error} {labels:?} {:?}", error.fix().map(|fix| fix.text().to_string()));
    }
    let deep = format!("{}1{}\n", "(".repeat(100), ")".repeat(100));
    println!("{:?}", parser.ast(&deep).errors.first().map(|error| error.kind()));
}

fn actions() {
    let mut parser = script::Parser::new().growing();
    println!("{:?}", parser.evaluate(PROGRAM, &mut Types));
    let repaired = parser.evaluate_repaired("(1 + 2))\n3\n", &mut Types, |error| println!("{error}"));
    println!("{repaired:?}");
}

fn streams() {
    let mut stream = script::Stream::<400>::new().with_state(&Types);
    let mut tokens = 0;
    let mut handler = WithLines::<_, 256>::keeping(|event: script::Event<'_>| match event {
        Event::Error(error) => println!("{error}"),
        Event::Token(_) => tokens += 1,
        Event::Hoist => unreachable!(),
        _ => {}
    });
    "int a\nwhen a:\n  b c\n".bytes().for_each(|byte| _ = stream.feed(&[byte], &mut handler));
    let _: &mut dyn FnMut(script::Event<'_>) = handler.inner();
    println!("{} {tokens}", stream.finish(&mut handler));

    let text = b"set:baud=96 00;$3:a;b;{~};set:set=1;set:on=1;";
    let mut stream = wire::Stream::<32>::new();
    let mut handler = WithLines::new(|event: wire::Event<'_>| match event {
        Event::Error(error) => println!("{error}"),
        Event::Token(token) => print!("{:?} ", token.kind()),
        _ => {}
    });
    text.chunks(5).for_each(|chunk| _ = stream.feed(chunk, &mut handler));
    println!("{}", stream.finish(&mut handler));
    println!("{:?}", wire::Parser::new().with_recovery::<Stop>().complete(b"set:a=1;").tokens);
}

fn main() {
    typed_trees();
    actions();
    streams();
}
