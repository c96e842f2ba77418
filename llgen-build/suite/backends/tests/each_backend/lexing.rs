// The extended lexer in generated code.

/// The text of each token that a stream with a small buffer finds, and the kinds of its errors.
fn streamed_tokens(text: &str, size: usize) -> Vec<String> {
    let (mut stream, mut found) = (parsers::tokens::Stream::<24>::new(), Vec::new());
    let mut note = |event: parsers::tokens::Event<'_>| match event {
        llgen_runtime::Event::Token(token) => found.push(token.text().into()),
        llgen_runtime::Event::Error(error) => found.push(format!("{:?}", error.kind())),
        _ => {}
    };
    text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut note));
    stream.finish(&mut note);
    found
}

#[test]
fn a_stream_needs_room_for_tokens_but_not_for_skips() {
    let long = "x ".repeat(100);
    for size in [1, 5, 1000] {
        let text = format!("let a /* {long} /* */ */ : b<c<d>>= r#\"\"\"# >> 'é'; --{long}");
        assert_eq!(
            streamed_tokens(&text, size).join(" "),
            "let a : b < c < d > > = r#\"\"\"# >> 'é' ;"
        );
        for value in [
            format!("r\"{long}\""),
            format!("@200:{long}"),
            format!("'{long}'"),
            format!("({long})"),
        ] {
            let text = format!("let a:b={value};let c:d=1..2;");
            assert_eq!(
                streamed_tokens(&text, size).join(" "),
                "let a : b = TooLong ; let c : d = 1 .. 2 ;"
            );
        }
    }
}

#[test]
fn a_rejected_token_gives_way_to_a_shorter_one() {
    assert_eq!(streamed_tokens("let a:b=#2xy>>#2;", 1).join(" "), "let a : b = #2xy >> # 2 ;");
    assert!(parsers::tokens::Parser::new().matches("let a:b=#2xy>>#2;"));
}

#[test]
fn unclosed_openings_are_one_error() {
    for opening in ["/* ", "r#\" ", "' ", "@9999999:"] {
        let text = format!("let a:b={}", opening.repeat(100_001));
        let tree = parsers::tokens::Parser::new().tree(&text);
        assert!(
            !tree.errors().is_empty()
                && (opening == "' "
                    || tree.errors().len() == 1 && tree.errors()[0].span().start == 8)
        );
    }
}

#[test]
fn one_mistake_in_a_layout_is_one_error() {
    let valid = "if a:\n    b(c, d)\n    if e:\n        f = g(h(i, j), k)\n        l\n    else:\n        m\nn\n";
    let mistakes = [
        ("    b(", "  b("),
        ("    b(", "      b("),
        ("    b(", "b("),
        ("        l", "          l"),
        ("    else", "     else"),
        ("d)", "d"),
        ("(c", " c"),
        ("i, j", "i j"),
    ];
    for (right, wrong) in mistakes {
        let text = valid.replacen(right, wrong, 1);
        let mut parser: parsers::blocks::GrowingParser = parsers::blocks::Parser::new().growing();
        let tree = parser.tree(&text);
        assert_eq!(
            (tree.errors().len(), leaves(&tree)),
            (1, text.clone().into_bytes()),
            "{text}{:?}",
            tree.errors()
        );
    }
}

#[test]
fn completion_knows_of_context_and_layout() {
    let offers = |text| {
        parsers::blocks::Parser::new()
            .complete(text)
            .tokens
            .literals()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        [offers("if a:\n    b\n"), offers("if a:\n    "), offers("if a "), offers("if a:\n b\nel")],
        ["if else", "if", ": (", "if else"]
    );
    let completion = parsers::tokens::Parser::new().complete("let a: b<c<d>>");
    assert_eq!(completion.tokens.literals().collect::<Vec<_>>(), ["="]);
}

#[test]
fn stream_errors_have_lines_for_those_who_ask() {
    let (text, mut found) = (
        format!("\u{feff}{}let é /*{}", "let a:b=c;\r\nlet a:b=c;\r".repeat(50), "é".repeat(300)),
        Vec::new(),
    );
    let mut handler = llgen_runtime::WithLines::new(|event: parsers::tokens::Event<'_>| {
        if let llgen_runtime::Event::Error(error) = event {
            found.extend(error.position().map(|place| (place.line, place.column)));
        }
    });
    let mut stream = parsers::tokens::Stream::<24>::new();
    for size in [1, 1000] {
        text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut handler));
        stream.finish(&mut handler);
    }
    assert_eq!(found, [(101, 5), (101, 7), (101, 5), (101, 7)]);
}

#[test]
fn context_counts_in_whole_input_and_in_streams() {
    use parsers::context::{Event, Parser, Stream};
    for (text, is_valid) in [
        ("go: a = f(-b - c) / /d/\n/ a note\n-e; <<E\n x\n E", true),
        ("a = f (b)", false),
        ("a b", false),
        ("(a)", false),
        ("f(a) = b", false),
        ("go:a", false),
    ] {
        let (mut stream, mut ignore) = (Stream::<64>::new(), |_: Event<'_>| {});
        text.bytes().for_each(|byte| _ = stream.feed(&[byte], &mut ignore));
        assert_eq!(
            [Parser::new().matches(text), stream.finish(&mut ignore)],
            [is_valid; 2],
            "{text}"
        );
    }
}
