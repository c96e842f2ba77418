use std::io::Write;
use std::process::{Command, Stdio};

/// The exit status, stdout and stderr.
fn run(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-spl"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn needs_no_input() {
    let (status, out, _) = run(&[], b"");
    assert_eq!(status, 0);
    for part in [
        "left parse: 1 2 2 4 6 6 6 6 3 6",
        "\n14\n",
        "missing `;`",
        "this is not closed",
        "did you mean `write`?",
    ] {
        assert!(out.contains(part), "{part} is not in {out}");
    }
}

#[test]
fn reads_numbers_from_arguments_and_then_stdin() {
    assert_eq!(run(&["programs/good.spl", "10"], b" 5\n"), (0, "30\n".into(), String::new()));
}

#[test]
fn runs_nothing_if_there_is_a_syntax_error() {
    let (status, out, errors) = run(&["-"], b"begin write 1; write ; read x; read 2; end");
    assert_eq!((status, out.as_str(), errors.matches("error:").count()), (1, "", 2));
}

#[test]
fn faults_have_a_place() {
    let (status, out, errors) = run(&["-"], b"begin write 1;\n write x; write 2; end");
    assert_eq!((status, out.as_str()), (1, "1\n"));
    assert!(errors.contains("not set") && errors.contains("-:2:8"), "{errors}");
    let errors = run(&["-"], b"begin x := add(9223372036854775807, 1); end").2;
    assert!(errors.contains("overflow") && errors.contains("-:1:37"), "{errors}");
}

#[test]
fn files_as_people_save_them() {
    assert_eq!(run(&["-"], b"\xEF\xBB\xBFbegin\r\n\twrite 7;\r\nend").1, "7\n");
    let cases: [(&[u8], _); 3] = [
        (b"\xFF\xFEb\0e\0", "UTF-16"),
        (b"begin \xE9", "Latin-1"),
        ("begin write “1”; end".as_bytes(), "curly quote"),
    ];
    for (input, cause) in cases {
        let (status, _, errors) = run(&["-"], input);
        assert!(status == 1 && errors.contains(cause), "{errors}");
    }
}

#[test]
fn the_tools_tidy_a_program() {
    let (status, _, findings) = run(&["--lint", "programs/untidy.spl"], b"");
    assert_eq!((status, findings.matches("error:").count()), (1, 2));
    for part in ["never used", "untidy.spl:3:5", "adding 0", "untidy.spl:5:20"] {
        assert!(findings.contains(part), "{part} is not in {findings}");
    }
    let fixed = run(&["--fix", "programs/untidy.spl"], b"").1;
    assert!(fixed.contains("begin read n;\n\n  twice := add( n,n ) ;   # the result\n"), "{fixed}");
    assert_eq!(
        run(&["--format", "-"], fixed.as_bytes()).1,
        "# Doubles a number.\nbegin\n  read n;\n\n  twice := add(n, n); # the result\n  \
         # Show it.\n  write twice;\nend\n"
    );
    let saved = run(&["--format", "-"], b"\xEF\xBB\xBF begin write # a\r\n1;end # b").1;
    assert_eq!(saved, "\u{feff}begin\r\n  write # a\r\n    1;\r\nend # b\r\n");
}

#[test]
fn the_tools_change_nothing_after_a_syntax_error() {
    for option in ["--lint", "--fix", "--format"] {
        let (status, out, errors) = run(&[option, "programs/broken.spl"], b"");
        assert!(status == 1 && out.is_empty() && errors.contains("missing `;`"), "{errors}");
        assert_eq!(run(&[option], b"").0, 2);
    }
}

/// A valid program, with white space or comments wherever they can be.
fn random_program(mut seed: u64) -> String {
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let items = ["a", "b", "0", "00", "7"];
    let mut plain = String::from("begin a := add ( 1 ) ; b := add ( 2 ) ; ");
    for _ in 0..below(8) {
        plain += &match (below(4), items[below(2)]) {
            (0, name) => format!("write {name} ; "),
            (1, name) => format!("read {name} ; "),
            (_, name) => {
                let terms: Vec<_> = (0..=below(4)).map(|_| items[below(5)]).collect();
                format!("{name} := add ( {} ) ; write a ; ", terms.join(" , "))
            }
        };
    }
    let mut program = String::from(["", "\n", "# first\n"][below(3)]);
    for (index, token) in (plain + "end").split(' ').enumerate() {
        program += token;
        program += &match below(9) {
            0 => format!("# {index};\n"),
            1 => format!("\n\n\n\t# {index}\n#\n"),
            2 => "\n".into(),
            3..6 if !token.starts_with(char::is_alphabetic) => String::new(),
            _ => " ".into(),
        };
    }
    program
}

#[test]
fn the_tools_keep_comments_and_meaning_and_are_done_after_one_run() {
    let comments = |text: &str| -> Vec<String> {
        text.lines().filter_map(|line| Some(line[line.find('#')?..].into())).collect()
    };
    let output = |text: &str| run(&["-", "1", "2", "3", "4", "5", "6", "7", "8"], text.as_bytes());
    for program in (0..60).map(random_program) {
        for option in ["--fix", "--format"] {
            let (status, new, errors) = run(&[option, "-"], program.as_bytes());
            assert_eq!((status, comments(&new)), (0, comments(&program)), "{errors}");
            assert_eq!(output(&new), output(&program), "{program}");
            assert_eq!(run(&[option, "-"], new.as_bytes()).1, new, "{program}");
        }
    }
}
