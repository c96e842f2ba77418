// Precedence, the lexer's features, messages and completion.

use features::view::{Expr, Statement};

fn bracketed(expr: Option<Expr>) -> String {
    let infix = |a, operator: &str, b| format!("({} {operator} {})", bracketed(a), bracketed(b));
    match expr.unwrap() {
        Expr::Less(less) => infix(less.a(), "<", less.b()),
        Expr::Sum(sum) => infix(sum.a(), sum.op().unwrap().text(), sum.b()),
        Expr::Product(product) => infix(product.a(), product.op().unwrap().text(), product.b()),
        Expr::Power(power) => infix(power.a(), "^", power.b()),
        Expr::Minus(minus) => format!("(-{})", bracketed(minus.a())),
        Expr::Ask(ask) => format!("({}?)", bracketed(ask.a())),
        other => other.node().text().into(),
    }
}

#[test]
fn operators_group_by_precedence() {
    let mut parser = features::Parser::new().starting_at(features::start::Expr);
    for (text, expected) in [
        ("1-2-3*4", "((1 - 2) - (3 * 4))"),
        ("-a^b^-c?*d", "((-(a ^ (b ^ (-(c?))))) * d)"),
        ("a+b<c", "((a + b) < c)"),
    ] {
        assert_eq!(bracketed(Expr::cast(parser.tree(text).root())), expected);
    }
    assert_eq!(parser.validate("a<b+c<d").unwrap_err().span().start, 5);
}

#[test]
fn soft_keywords_modes_and_backtracking() {
    let tree = features::Parser::new().tree(
        "get get; get + #2ab; @ ((1)) = 2; @ ((1))!; SeLeCt a, b, c; (* (* *) *) \"a{\"{1}\"}\";",
    );
    let statements: Vec<_> =
        features::view::Script::cast(tree.root()).unwrap().statements().collect();
    let [
        Statement::Get(get),
        Statement::Show(_),
        Statement::Left(_),
        Statement::Right(_),
        Statement::Select(select),
        Statement::Show(_),
    ] = statements[..]
    else {
        panic!("{tree}")
    };
    assert_eq!((tree.errors().len(), get.name().unwrap().token()), (0, Some(features::Token::Id)));
    assert_eq!(
        (select.columns().count(), select.last().unwrap().text(), select.all().is_none()),
        (2, "c", true)
    );
    assert!(
        features::Parser::new()
            .validate("1; (* (* *)")
            .unwrap_err()
            .to_string()
            .contains("inside a comment")
    );
}

#[test]
fn views_find_labels_among_many_optional_parts() {
    let tree = features::Parser::new().tree("% ? = + @; % -;");
    let marks = |statement| match statement {
        Statement::Flags(flags) => (
            flags.a().is_some(),
            flags.e().is_some(),
            flags.marks().map(|mark| mark.text()).collect::<String>(),
        ),
        other => panic!("{other:?}"),
    };
    let found: Vec<_> =
        features::view::Script::cast(tree.root()).unwrap().statements().map(marks).collect();
    assert_eq!(found, [(false, true, "+@".into()), (false, false, "-".into())]);
}

#[test]
fn tokens_may_come_from_another_lexer() {
    use json::Token::{CloseBracket, Comma, Number, OpenBracket};
    let tokens = [OpenBracket, Number, Comma, Number, CloseBracket]
        .into_iter()
        .zip(0..)
        .map(|(token, at)| (Some(token), at..at + 1));
    assert_eq!(
        json::evaluate(llgen_runtime::Tokens::new("<1;2>", tokens), &mut Values).unwrap(),
        serde_json::json!([1, 2])
    );
}

#[test]
fn messages_name_place_cause_and_fix() {
    let message = |text| lua::Parser::new().validate(text).unwrap_err().to_string();
    assert_eq!(
        message("x = 1 +\n  then"),
        "line 2, column 3: expected an expression, found `then`"
    );
    assert!(
        message("f(1,\n g(2)")
            .ends_with("found the end of input; the `(` at line 1, column 2 is not closed")
    );
    assert!(
        features::Parser::new()
            .validate("select 1")
            .unwrap_err()
            .to_string()
            .ends_with("(a statement ends with a semicolon)")
    );
    let failure = json::evaluate("[1,\n 1e999]", &mut Values).unwrap_err();
    assert!(
        failure.span().range() == (5..10)
            && failure.to_string().starts_with("line 2, column 2: number out of range")
    );
    assert!(hostile::Parser::new().matches("*/</script>1stttee_é{}"));
}

#[test]
fn repairs_are_data_and_show_in_the_tree() {
    let tree = spl::Parser::new().with_recovery::<Repair>().tree("begin 日本語の言葉です end");
    assert_eq!(tree.errors()[0].to_string().matches("`日本語の言...`").count(), 2);
    let tree =
        spl::Parser::new().with_recovery::<Repair>().tree("begin wrte x; read y write y; end");
    let [spelling, missing] = tree.errors() else { panic!("{:?}", tree.errors()) };
    assert_eq!(
        spelling.message().to_string(),
        "`wrte` is not expected here; did you mean `write`?"
    );
    let fix = missing.fix().unwrap();
    assert_eq!(
        (fix.span().range(), fix.tokens().collect::<Vec<_>>()),
        (21..21, vec![(spl::Token::Semicolon, Some(";"))])
    );
    assert_eq!(
        tree.left_parse().map(spl::Production::number).collect::<Vec<_>>(),
        [1, 2, 5, 10, 2, 4, 2, 5, 10, 3]
    );
    assert!(
        tree.to_string().contains("Dropped Id 6..10")
            && tree.to_string().contains("Missing Semicolon")
    );
}

#[test]
fn a_bad_statement_does_not_end_its_list() {
    each_mode!(|Mode, mode| {
        for text in [") a() b()", "a() end b()", "do a() ] b() end", "x = = 1 a() b()"] {
            let tree = lua::Parser::new().with_recovery::<Mode>().tree(text);
            let last = tree.leaves().find(|leaf| leaf.text() == b"b").map(|leaf| leaf.kind());
            assert_eq!(
                last == Some(llgen_runtime::tree::LeafKind::Matched),
                mode != "none" && mode != "sync",
                "{text} with {mode}"
            );
        }
    });
}

#[test]
fn completion_offers_what_may_come_next() {
    let completion = spl::Parser::new().complete("begin write ; wr");
    assert_eq!(
        (completion.span.range(), completion.tokens.literals().collect::<Vec<_>>()),
        (14..16, vec!["end", "read", "write"])
    );
    assert_eq!(
        spl::Parser::new().complete("begin x := add(1 ").tokens.literals().collect::<Vec<_>>(),
        [",", ")"]
    );
}
