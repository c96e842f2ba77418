//! The `llgen` command, from outside.
#![cfg(feature = "cli")]

mod build;
mod examples;
mod folder;
mod include;
mod naming;

use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

const SPL: &str = "tests/specs/spl.toml";

/// The exit status, stdout and stderr.
fn run(program: &str, arguments: &[&str], input: &[u8]) -> std::io::Result<(i32, String, String)> {
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output()?;
    Ok((
        output.status.code().unwrap(),
        String::from_utf8_lossy(&output.stdout).into(),
        String::from_utf8_lossy(&output.stderr).into(),
    ))
}

fn llgen(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    run(env!("CARGO_BIN_EXE_llgen"), arguments, input).unwrap()
}

fn saved(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn exit_statuses() {
    let ambiguous = saved("ambiguous.toml", "[rules]\na = \"a a | 'x'\"");
    let cases: [(&[&str], _); 7] = [
        (&["check", SPL], 0),
        (&["check", &ambiguous], 1),
        (&["analyze", &ambiguous], 0),
        (&["parse", SPL, "-"], 1),
        (&["check", "absent.toml"], 2),
        (&["parse", SPL, "absent"], 2),
        (&["parse", SPL, "-", "--start", "nothing"], 2),
    ];
    cases.iter().for_each(|(arguments, status)| {
        assert_eq!(llgen(arguments, b"").0, *status, "{arguments:?}")
    });
}

#[test]
fn parse_gives_offsets_in_the_file_and_columns_in_characters() {
    let parsed: Value = serde_json::from_str(
        &llgen(
            &["parse", SPL, "-", "--output", "json"],
            "\u{feff}begin éé\r\n write é@ ; end".as_bytes(),
        )
        .1,
    )
    .unwrap();
    let places: Vec<_> = parsed["errors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|error| {
            json!([error["start"], error["end"], error["line"], error["column"], error["found"]])
        })
        .collect();
    assert_eq!(places, [json!([9, 13, 1, 7, null]), json!([22, 25, 2, 8, null])]);
    assert_eq!(
        parsed["tree"]["children"][0],
        json!({ "token": "'begin'", "start": 3, "end": 8, "text": "begin" })
    );
    assert!(llgen(&["parse", SPL, "-"], b"b\0e\0g\0").2.contains("UTF-16"));
}

#[test]
fn any_rule_can_start() {
    let spec = "[rules]\nfile = \"sum ';'\"\nsum = \"sum '+' 'x' | 'x'\"\nspare = \"'y' sum\"";
    let spec = saved("starts.toml", spec);
    let parse = |rule, text: &str| {
        llgen(&["parse", &spec, "-", "--start", rule, "--output", "left-parse"], text.as_bytes())
    };
    assert_eq!(parse("sum", "x+x").1, "2 3\n");
    assert_eq!(parse("spare", "yx").1, "4 3\n");
    assert!(parse("sum", "x;").2.contains("expected `+` or the end of input"));
    assert!(parse("sun", "x").2.contains("there is no rule `sun`; did you mean `sum`?"));
    assert!(llgen(&["generate", &spec, "--start", "spare"], b"").1.starts_with("yx"));
}

#[test]
fn under_a_layout_a_part_of_a_line_can_start() {
    let spec = "[layout]\nindent = false\n[rules]\nfile = 'line*'\nline = 'sum newline'\n\
                sum = \"sum '+' 'x' | 'x'\"";
    let spec = saved("lines.toml", spec);
    let parse = |rule, text: &str| {
        llgen(&["parse", &spec, "-", "--start", rule, "--output", "left-parse"], text.as_bytes())
    };
    for text in ["x+x", "x+x\n", "x+x\r\n\n"] {
        assert_eq!(parse("sum", text), (0, "3 4\n".into(), String::new()));
        assert_eq!(parse("line", text), (0, "2 3 4\n".into(), String::new()));
    }
    for text in ["", "+", "x+", "x\nx"] {
        let (status, productions, _) = parse("sum", text);
        assert!(status == 1 && !productions.contains('5'), "{text:?} gives {productions}");
    }
    assert!(llgen(&["generate", &spec, "--start", "sum"], b"").1.starts_with('x'));
}

#[test]
fn the_trace_is_the_classroom_table() {
    let trace = llgen(&["parse", SPL, "-", "--output", "trace"], b"begin read ; end").1;
    let rows: Vec<_> =
        trace.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(rows[1], "$ prog begin read ; end $ expand 1: prog = 'begin' st-list");
    assert_eq!(
        rows[6..8],
        [
            "$ st-list ';' id ; end $ error: expected id, found `;`",
            "$ st-list ';' id ; end $ pop id"
        ]
    );
}

#[test]
fn analyze_prints_longer_sets_and_moves() {
    let text = llgen(&["analyze", SPL, "-k", "2", "--items"], b"").1;
    for part in [
        "Class as written: LL(1)",
        "'write' id, 'write' int",
        "go to st-list = • 'end'",
        "Nesting is bounded",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

fn sentences(spec: &str, count: &str) -> Vec<Vec<u8>> {
    let (status, out, notes) =
        llgen(&["generate", spec, "--count", count, "--seed", "7", "--json"], b"");
    assert_eq!((status, notes.as_str()), (0, ""), "every production is used");
    out.lines().map(|line| serde_json::from_str::<String>(line).unwrap().into_bytes()).collect()
}

#[test]
fn generated_sentences_parse_and_follow_the_seed() {
    assert_eq!(sentences(SPL, "10"), sentences(SPL, "10"));
    for text in sentences(SPL, "10") {
        assert_eq!(llgen(&["parse", SPL, "-", "--output", "none"], &text).0, 0);
    }
}

#[test]
fn text_from_a_spec_stays_text_in_the_report() {
    let (spec, input) = (
        saved("script.toml", "[rules]\na = \"'</script><img>' a?\""),
        saved("script.txt", "</script><img>"),
    );
    let page = llgen(&["report", &spec, "--input", &input], b"").1;
    assert_eq!(
        (page.matches("</script>").count(), page.contains("<img"), page.contains("http")),
        (2, false, false)
    );
    assert!(page.contains("&lt;/script&gt;&lt;img&gt;"));
}
