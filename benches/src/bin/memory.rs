//! The peak memory of each kind of tree, for each byte of Python. It needs Linux.

use benches::{cases, ours::python, peers};
use std::hint::black_box;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

type Job = fn(&str) -> bool;

const JOBS: [(&str, Job); 4] = [
    ("llgen, lossless", |text| {
        black_box(python::Parser::new().growing().tree(text)).errors().is_empty()
    }),
    ("llgen, typed", |text| black_box(python::Parser::new().growing().ast(text)).errors.is_empty()),
    ("ruff", |text| black_box(ruff_python_parser::parse_module(text)).is_ok()),
    ("tree-sitter", |text| {
        black_box(peers::tree_sitter(tree_sitter_python::LANGUAGE).parse(text, None)).is_some()
    }),
];

/// A figure of the process, in bytes.
fn status(name: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once(name)?.1.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each job has a process of its own, so that memory which C allocates counts too.
    if let Some((name, job)) = JOBS.iter().find(|job| Some(job.0.into()) == std::env::args().nth(1))
    {
        let mut text = String::new();
        std::io::stdin().read_to_string(&mut text)?;
        let before = status("VmRSS:").ok_or("no /proc")?;
        assert!(job(&text));
        println!(
            "| {name} | {:.1} |",
            (status("VmHWM:").ok_or("no /proc")? - before) / text.len() as f64
        );
        return Ok(());
    }
    let text = cases::python_files().join("\n").replace('\u{feff}', "");
    println!("| Tree | Peak bytes for each byte |\n|---|--:|");
    for (name, _) in JOBS {
        let mut child =
            Command::new(std::env::current_exe()?).arg(name).stdin(Stdio::piped()).spawn()?;
        child.stdin.take().ok_or("no pipe")?.write_all(text.as_bytes())?;
        child.wait()?;
    }
    Ok(())
}
