// The typed tree, the views and the actions give each child the field that the parser chose.

mod fields_agree {
    use super::parsers::fields::{self, Lexeme, Parser, ast, start, view};
    use llgen_runtime::Span;

    /// Gives each rule the names of the fields that it has, and keeps the last span.
    #[derive(Default)]
    struct Filled(Span);
    type Names = Result<&'static str, ()>;

    impl fields::Actions<'_> for Filled {
        type Error = ();
        type Bounded = &'static str;
        type E = ();
        type Names = (usize, usize);
        type Lazy = &'static str;
        type Spanned = ();
        type Signed = ();
        type Last = usize;
        type More = usize;
        type B = usize;

        fn before_action(&mut self, span: Span) {
            self.0 = span;
        }
        fn push_last(&mut self, list: &mut usize, _: Lexeme) -> Result<(), ()> {
            *list += 1;
            Ok(())
        }
        fn push_more(&mut self, list: &mut usize, item: Lexeme) -> Result<(), ()> {
            self.push_last(list, item)
        }
        fn push_b(&mut self, list: &mut usize, item: Lexeme) -> Result<(), ()> {
            self.push_last(list, item)
        }
        fn bounded(&mut self, tight: Option<()>, _: Option<()>) -> Names {
            Ok(tight.map_or("loose", |()| "tight"))
        }
        fn e_1(&mut self) -> Result<(), ()> {
            Ok(())
        }
        fn e_2(&mut self) -> Result<(), ()> {
            Ok(())
        }
        fn names(&mut self, last: usize, more: usize) -> Result<(usize, usize), ()> {
            Ok((last, more))
        }
        fn lazy(&mut self, a: Option<Lexeme>, _: usize) -> Names {
            Ok(a.map_or("b", |_| "a"))
        }
        fn spanned(&mut self, _: Lexeme, _: Option<Lexeme>) -> Result<(), ()> {
            Ok(())
        }
        fn links(&mut self, _: Lexeme) -> Result<(), ()> {
            Ok(())
        }
        fn signed(&mut self, _: Option<Lexeme>) -> Result<(), ()> {
            Ok(())
        }
    }

    #[test]
    fn where_a_bound_decides() {
        for (text, is_tight) in [("x+x;", false), ("x;", true)] {
            let mut parser = Parser::new();
            let (tree, typed) = (parser.tree(text), parser.ast(text).root);
            let view = view::Bounded::cast(tree.root()).unwrap();
            let found = [
                parser.evaluate(text, &mut Filled::default()).unwrap() == "tight",
                view.tight().is_some(),
                view.loose().is_none(),
                format!("{typed:?}").contains("tight"),
            ];
            assert_eq!(found, [is_tight; 4], "{text}");
        }
    }

    #[test]
    fn where_the_end_of_input_decides() {
        let mut parser = Parser::new().starting_at(start::Names);
        let (tree, typed) = (parser.tree("a b c"), format!("{:?}", parser.ast("a b c").root));
        let view = view::Names::cast(tree.root()).unwrap();
        assert!(view.last().map(|leaf| leaf.text()).eq(["c"]));
        assert!(view.more().map(|leaf| leaf.text()).eq(["a", "b"]));
        assert_eq!((typed.matches("last:").count(), typed.matches("more:").count()), (1, 2));
        assert_eq!(parser.evaluate("a b c", &mut Filled::default()).unwrap(), (1, 2));
    }

    #[test]
    fn where_a_part_is_lazy() {
        let mut parser = Parser::new().starting_at(start::Lazy);
        let (tree, ast::Lazy { a, b, .. }) = (parser.tree("x;"), parser.ast("x;").root);
        let view = view::Lazy::cast(tree.root()).unwrap();
        assert!(view.a().is_none() && view.b().count() == 1 && a.is_none() && b.len() == 1);
        assert_eq!(parser.evaluate("x;", &mut Filled::default()).unwrap(), "b");
    }

    #[test]
    fn an_optional_token_does_not_move_the_start_of_a_span() {
        let mut actions = Filled::default();
        Parser::new().starting_at(start::Spanned).evaluate("123 abc", &mut actions).unwrap();
        assert_eq!(actions.0.range(), 0..7);
        Parser::new().starting_at(start::Signed).evaluate("- 12;", &mut actions).unwrap();
        assert_eq!(actions.0.range(), 0..5);
        Parser::new().starting_at(start::Chain).evaluate("1 - a + - b", &mut actions).unwrap();
        assert_eq!(actions.0.range(), 2..11);
    }

    #[test]
    fn looking_ahead_takes_nothing_from_the_depth_of_a_fixed_stack() {
        let text = format!("{}x{};", "(".repeat(200), ")".repeat(200));
        let mut parser = Parser::new().starting_at(start::Assignment);
        assert!(parser.matches(&text) && parser.parse(&text, &mut |_: fields::Event| {}));
        assert!(parser.evaluate(&text, &mut Filled::default()).is_ok());
        assert_eq!(parser.validate(&format!("{text};")).unwrap_err().span().range(), 402..403);
    }
}
