//! How soon the language servers answer an edit of a 5,000-line file. The argument is the `llgen` command.

use llgen_suite::{random::Random, samples};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

const LINES: usize = 5_000;
const EDITS: usize = 40;

fn receive(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| output.read_line(&mut header).ok().map(drop))?;
    let mut body = vec![0; header.split_once(':')?.1.trim().parse().ok()?];
    output.take(body.len() as u64).read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// Breaks a line and mends it, again and again. Times each edit up to the problems that follow it.
fn row(name: &str, llgen: &str, arguments: &[&str], text: &str) -> Option<()> {
    let mut server = Command::new(llgen)
        .arg("lsp")
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    let (mut input, mut output) = (server.stdin.take()?, BufReader::new(server.stdout.take()?));
    let mut send = |message: Value| {
        input
            .write_all(
                format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
                    .as_bytes(),
            )
            .ok()
    };
    send(json!({ "id": 0, "method": "initialize", "params": {} }))?;
    send(
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": "a:", "text": text } } }),
    )?;
    (0..2).try_for_each(|_| receive(&mut output).map(drop))?;
    let lines: Vec<_> = text
        .lines()
        .enumerate()
        .filter(|(_, line)| line.contains(" = "))
        .map(|line| line.0)
        .collect();
    let (mut random, mut times, mut line) = (Random(1), Vec::new(), 0);
    for breaks in [true, false].repeat(EDITS / 2) {
        line = if breaks { *random.pick(&lines) } else { line };
        let column = text.lines().nth(line)?.find(" = ")? + 3;
        let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + usize::from(!breaks) } });
        let (change, start) =
            (json!({ "range": range, "text": if breaks { ")" } else { "" } }), Instant::now());
        send(
            json!({ "method": "textDocument/didChange", "params": { "textDocument": { "uri": "a:" }, "contentChanges": [change] } }),
        )?;
        while receive(&mut output)?["params"]["diagnostics"].as_array()?.is_empty() == breaks {}
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    println!(
        "| {name} | {} kB | {:.0} | {:.0} |",
        text.len() / 1000,
        times[EDITS / 2],
        times[EDITS - 1]
    );
    server.kill().and_then(|()| server.wait()).ok().map(drop)
}

fn main() {
    let (llgen, mut random) = (std::env::args().nth(1).unwrap_or("llgen".into()), Random(1));
    let rule = |rule| {
        format!(
            "r{rule} = [\n    \"'k{}' '(' name ** ',' ')' r{}\",\n    \"'end' name?\",\n]\n\n",
            rule % 100,
            (rule + 1) % (LINES / 5)
        )
    };
    let (spec, mut python) = (
        format!(
            "tokens.name = '[a-z]+'\n[rules]\n{}",
            (0..LINES / 5).map(rule).collect::<String>()
        ),
        String::new(),
    );
    while python.lines().count() < LINES {
        python += &samples::python(&mut random, 3);
    }
    println!("| File | Size | ms: median | worst |\n|---|--:|--:|--:|");
    row("a spec", &llgen, &[], &spec).expect("the server answers");
    row("Python", &llgen, &["--grammar", "grammars/python.toml"], &python)
        .expect("the server answers");
}
