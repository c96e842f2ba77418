// Values, markers, help and pauses in generated code.

#[derive(Default)]
struct Console {
    calls: Vec<String>,
    seen: Vec<u8>,
}

impl parsers::commands::Actions<'_> for Console {
    type Error = ();
    type Level = Vec<u8>;

    fn push_level(&mut self, levels: &mut Vec<u8>, level: u8) -> Result<(), ()> {
        levels.push(level);
        Ok(())
    }

    fn command_dim(&mut self, levels: Vec<u8>) -> Result<(), ()> {
        self.calls.push(format!("dim {levels:?}"));
        if levels == [13] { Err(()) } else { Ok(()) }
    }

    fn command_set(
        &mut self,
        to: i32,
        note: Option<llgen_runtime::Quoted<'_>>,
        by: Option<f32>,
    ) -> Result<(), ()> {
        self.calls.push(format!("set {to} {note:?} {by:?}"));
        Ok(())
    }

    fn command_switch(&mut self) -> Result<(), ()> {
        self.calls.push(format!("after {}", self.seen.escape_ascii()));
        Ok(())
    }

    fn command_pin(&mut self) -> Result<(), ()> {
        Ok(())
    }

    fn on_token(&mut self, token: parsers::commands::Token, bytes: &[u8]) {
        if token == parsers::commands::Token::Dollar {
            self.seen.clear();
        }
        self.seen.extend(bytes);
    }
}

#[test]
fn actions_get_converted_values() {
    let mut console = Console::default();
    let input = br#"$dim 007,100 $set -r 0.25 -n "a\u00e9\n" -3.3009; $turn on!"#;
    parsers::commands::evaluate(input, &mut console).unwrap();
    assert_eq!(
        console.calls,
        ["dim [7, 100]", r#"set -3300 Some("aé\n") Some(0.25)"#, "after $turnon!"]
    );
}

#[test]
fn a_failure_spoils_only_its_own_message_however_the_stream_is_fed() {
    let input = b"$dim 101$dim 1$set 1$dim 13$dim 2,3$set 1 1;\xFF\"$set 2;$turn off!";
    let expected = ["dim [1]", "dim [13]", "dim [2, 3]", "set 2000 None None", "after $turnoff!"];
    for size in [1, 2, 7, 100] {
        let mut stream = parsers::commands::ActionStream::<Console, 16>::new();
        let (mut console, mut failures) = (Console::default(), Vec::new());
        for chunk in input.chunks(size) {
            stream.feed(chunk, &mut console, |failure| failures.push(failure.span().start));
        }
        assert_eq!(console.calls, expected);
        assert_eq!(failures, [5, 20, 21, 42]);

        let mut stream = parsers::commands::ActionStream::<Console, 16>::new();
        let (mut console, mut taken_out) = (Console::default(), Vec::new());
        for mut rest in input.chunks(size) {
            loop {
                let (taken, status) =
                    stream.feed_until(rest, &mut console, drop, |own| !own.calls.is_empty());
                rest = &rest[taken..];
                assert_eq!(
                    console.calls.len(),
                    usize::from(status == llgen_runtime::Status::Paused)
                );
                let Some(call) = console.calls.pop() else { break };
                taken_out.push(call);
            }
            assert!(rest.is_empty());
        }
        assert_eq!(taken_out, expected);
    }
}

#[test]
fn help_has_a_line_for_each_command() {
    let lines: Vec<_> = parsers::commands::HELP.iter().map(|own| (own.usage, own.text)).collect();
    assert_eq!(
        lines,
        [
            ("dim <level> [, <level>]...", "Sets the \"brightness\""),
            ("set <to> [-n <note>] [-r <by>] ;", ""),
            ("turn on|off !", ""),
            ("pin get <percent> !", "Reads a pin"),
            ("pin clear !", "Uses a pin"),
        ]
    );
}

#[test]
fn a_typed_tree_has_converted_values() {
    use parsers::commands::ast::Command;
    let input = br#"$dim 7,101 $set -n "a\n" 1.5;"#;
    let tree = parsers::commands::Parser::new().ast(input);
    let commands = tree.root.clone().command;
    let [Command::Dim { level, .. }, Command::Set { to, note, by, .. }] = &commands[..] else {
        panic!("{commands:?}");
    };
    assert_eq!((&level[..], *to, note.as_deref(), *by), (&[7, 0][..], 1500, Some("a\n"), None));
    assert_eq!(tree.errors.len(), 1);
}
