// A C-like language: ordered choice, predicates, and stacks that grow.

use parsers::c;

/// Knows the names that `typedef` has declared, and counts casts.
#[derive(Default)]
struct Scope {
    types: Vec<String>,
    casts: usize,
}

impl c::Predicates for Scope {
    fn is_type(&self, ahead: &mut c::Ahead) -> bool {
        ahead.peek(0).is_some_and(|name| self.types.iter().any(|known| known == name.text()))
    }
}

impl c::Actions<'_> for Scope {
    type Error = ();

    fn declaration_alias(&mut self, name: c::Lexeme) -> Result<(), ()> {
        self.types.push(name.to_string());
        Ok(())
    }
    fn declaration_objects(&mut self) -> Result<(), ()> {
        Ok(())
    }
    fn cast_expression_cast(&mut self) -> Result<(), ()> {
        self.casts += 1;
        Ok(())
    }
    fn cast_expression_plain(&mut self) -> Result<(), ()> {
        Ok(())
    }
}

fn knowing_t() -> Scope {
    Scope { types: vec!["T".into()], casts: 0 }
}

#[test]
fn c_nested_200_deep_has_its_casts_where_they_were_written() {
    let text = llgen_suite::c_samples::program(&mut Random(6), 2, 200);
    let (mut scope, casts) =
        (Scope::default(), text.matches("(T) ").count() + text.matches("(T*) (").count());
    c::Parser::new().growing().evaluate(&text, &mut scope).unwrap();
    assert!(scope.casts == casts && casts > 50, "{} of {casts}", scope.casts);
    let tree = c::Parser::new().growing().with_state(&scope).tree(&text);
    assert_eq!(
        tree.left_parse()
            .filter(|&production| production == c::Production::CastExpressionCast)
            .count(),
        casts
    );
}

#[test]
fn a_predicate_decides_from_what_actions_have_declared() {
    let casts = |text| {
        let mut scope = Scope::default();
        c::evaluate(text, &mut scope).map(|()| scope.casts).map_err(|failure| failure.span().start)
    };
    assert_eq!(casts("int x = (T) - 1; typedef int T; int y = (T) - 1;"), Ok(1));
    assert_eq!(casts("typedef int T; U x;"), Err(15));
}

#[test]
fn streams_ask_predicates_and_recover_as_whole_input_does() {
    let (mut random, scope) = (Random(7), knowing_t());
    for _ in 0..25 {
        let text = llgen_suite::c_samples::program(&mut random, 2, 3);
        let (text, mut records) =
            (random.mutate(&text, "(){};*T x", 2), [(); 2].map(|()| Record::default()));
        let mut stream = c::Stream::<8_000>::new().with_state(&scope);
        text.as_bytes().chunks(7).for_each(|chunk| _ = stream.feed(chunk, &mut records[0]));
        stream.finish(&mut records[0]);
        c::Parser::new().with_state(&scope).parse(&text, &mut records[1]);
        assert!(records[0] == records[1] && records[0].open == 0, "{text}");
    }
}

#[test]
fn values_grow_with_the_stack() {
    let text = "-(".repeat(20_000) + "1" + &")".repeat(20_000);
    struct Depth;
    impl arithmetic::Actions<'_> for Depth {
        type Error = ();
        type Expr = usize;
        fn expr_add(&mut self, _: usize, _: usize) -> Result<usize, ()> {
            Err(())
        }
        fn expr_sub(&mut self, _: usize, _: usize) -> Result<usize, ()> {
            Err(())
        }
        fn expr_mul(&mut self, _: usize, _: usize) -> Result<usize, ()> {
            Err(())
        }
        fn expr_neg(&mut self, a: usize) -> Result<usize, ()> {
            Ok(a + 1)
        }
        fn expr_group(&mut self, a: usize) -> Result<usize, ()> {
            Ok(a + 1)
        }
        fn expr_int(&mut self, _: arithmetic::Lexeme) -> Result<usize, ()> {
            Ok(0)
        }
    }
    assert_eq!(arithmetic::Parser::new().growing().evaluate(&text, &mut Depth).ok(), Some(40_000));
    let mut parser = arithmetic::Parser::new().with_stack(vec![arithmetic::Slot::EMPTY; 100_000]);
    let Err(llgen_runtime::Failure::Syntax(error)) = parser.evaluate(&text, &mut Depth) else {
        panic!("it fits")
    };
    assert!(error.to_string().contains("stack of values; use `growing`"));
}
