//! The crate that the playground offers builds and runs.

use llgen_build::playground::Playground;
use llgen_suite::user_crate::UserCrate;
use serde_json::{Value, json};

const SPEC: &str = r#"
grammar = { name = "other", input = "bytes" }
tokens = { RawBlock = { regex = '#', scanner = true }, text = '[^#]+' }
rules.line = [{ syntax = "text", if = "isOn" }, "RawBlock"]
"#;

#[test]
fn the_files_parse_the_input() {
    for (spec, input) in [("rules.line = \"'a'+\"", "aa"), (SPEC, "\"); } \\ {é}\n")] {
        let question = json!({ "spec": spec, "input": input, "view": "rust" });
        let answer = Playground::default().answer(question.to_string().as_bytes());
        let answer: Value = serde_json::from_slice(&answer).unwrap();
        let files: Vec<(String, String)> = serde_json::from_value(answer["files"].clone()).unwrap();
        let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), "starter");
        let checkout = format!("{}/", llgen_suite::user_crate::root().display()).replace('\\', "/");
        for (path, text) in files {
            let is_manifest = path == "Cargo.toml";
            let own = if is_manifest {
                text.replace("../llgen/", &checkout) + "[workspace]"
            } else {
                text
            };
            user.write(&path, &own);
        }
        user.write("grammar.toml", spec);
        let (out, log) = user.cargo(&["run", "--quiet"]);
        assert_eq!(log, "");
        assert!(out.starts_with("Line") && out.contains(&format!("0..{}", input.len())), "{out}");
    }
}
