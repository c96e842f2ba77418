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
