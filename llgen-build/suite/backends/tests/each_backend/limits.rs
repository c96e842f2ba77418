// Long lists, deep nesting, endless streams, and input that would make a naive parser quadratic.

#[test]
fn a_million_statements_need_neither_stack_nor_heap() {
    let text = format!("begin {} end", "x := add(1, y);".repeat(1_000_000));
    let (before, mut exits) = (crate::ALLOCATIONS.get(), 0);
    let mut parser = spl::Parser::new().with_stack([spl::Slot::EMPTY; 16]);
    assert!(
        parser.parse(&text, &mut |event: spl::Event| exits +=
            usize::from(matches!(event, Event::Exit)))
    );
    assert_eq!((exits, crate::ALLOCATIONS.get()), (6_000_002, before));
}

#[test]
fn actions_and_messages_need_no_heap() {
    use std::io::Write;
    let (before, mut line) = (crate::ALLOCATIONS.get(), [0; 200]);
    assert!(json::evaluate("-1.5", &mut Values).is_ok());
    write!(&mut line[..], "{}", json::evaluate("[ :", &mut Values).unwrap_err()).unwrap();
    assert!(
        crate::ALLOCATIONS.get() == before
            && line.starts_with(b"line 1, column 3: expected a value or `]`")
    );
}

#[test]
fn the_stack_bound_is_exact() {
    let fits = |slots| {
        spl::Parser::new()
            .with_stack(vec![spl::Slot::EMPTY; slots])
            .matches("begin read x; x := add(1, 2, 3); end")
    };
    assert_eq!(
        (spl::IS_BOUNDED, json::IS_BOUNDED, fits(spl::STACK_DEPTH), fits(spl::STACK_DEPTH - 1)),
        (true, false, true, false)
    );
}

#[test]
fn deep_nesting_is_an_error_like_any_other() {
    let text = "[".repeat(1_000_000);
    let tree = json::Parser::new().tree(&text);
    assert!(matches!(tree.errors(), [error] if error.to_string().contains("nested too deeply")));
    assert_eq!(leaves(&tree), text.as_bytes());
    assert!(
        matches!(json::evaluate(&text, &mut Values), Err(Failure::Syntax(error)) if error.kind() == ErrorKind::TooDeep)
    );
}

/// Room for the engine's own frames without an optimiser, but not for a frame at each level.
const SMALL_STACK: usize = 512 << 10;

#[test]
fn a_tree_a_million_deep_needs_no_call_stack() {
    let text = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
    let lines = move || {
        json::Parser::new()
            .with_stack(vec![json::Slot::EMPTY; 1_000_010])
            .tree(&text)
            .to_string()
            .lines()
            .count()
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(SMALL_STACK).spawn(lines).unwrap().join().unwrap(),
        3_000_000
    );
}

#[test]
fn large_rules_need_little_call_stack() {
    let text = format!("x = {}1{}", "{f(".repeat(5_000), ")}".repeat(5_000));
    let errors = move || {
        lua::Parser::new().with_stack(vec![lua::Slot::EMPTY; 100_000]).tree(&text).errors().len()
    };
    let thread = std::thread::Builder::new().stack_size(SMALL_STACK).spawn(errors).unwrap();
    assert_eq!(thread.join().unwrap(), 0);
}

/// Each of these would run for many minutes if it were quadratic.
#[test]
fn hostile_input_ends() {
    assert!(!json::Parser::new().check(&"\"\\".repeat(200_000), |_| {}));
    assert!(!features::Parser::new().check(&"/* ".repeat(100_000), |_| {}));
    assert!(!lua::Parser::new().check(&"[=[ [[ --[==[ ".repeat(10_000), |_| {}));
    let (arrays, powers) = (
        "[".repeat(100_000) + &"1 : } ,".repeat(10_000),
        format!("x = {}a", "a^".repeat(100_000)) + &" ) ^a".repeat(10_000),
    );
    each_mode!(|Mode, _| {
        assert!(
            !json::Parser::new()
                .with_stack(vec![json::Slot::EMPTY; 200_000])
                .with_recovery::<Mode>()
                .check(&arrays, |_| {})
        );
        assert!(
            !lua::Parser::new()
                .with_stack(vec![lua::Slot::EMPTY; 400_000])
                .with_recovery::<Mode>()
                .check(&powers, |_| {})
        );
    });
}

#[test]
fn an_endless_stream_gets_back_in_step() {
    let (mut stream, mut seen) = (features::Stream::<120, 150, Resync>::new(), Vec::new());
    stream.set_offset(usize::MAX - 20);
    let bad = [
        "1 1;".into(),
        "x".repeat(500) + ";",
        "(".repeat(500) + ";",
        format!("(*{}*) ", "long ".repeat(500)),
    ];
    for byte in bad.iter().flat_map(|bad| bad.bytes().chain(*b"7;")).chain(*b"\"\xFF\";7;") {
        stream.feed(&[byte], &mut |event: features::Event| match event {
            Event::Error(error) => seen.push(Some(error.kind())),
            Event::Token(token) if &*token == "7" => seen.push(None),
            _ => {}
        });
    }
    let [unexpected, long, deep, junk] =
        [ErrorKind::Unexpected, ErrorKind::TooLong, ErrorKind::TooDeep, ErrorKind::Unrecognized]
            .map(Some);
    assert_eq!(seen, [unexpected, None, long, None, deep, None, None, junk, None]);
}
