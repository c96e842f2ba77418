//! The two language servers, over their protocol.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///some%20where/a.toml";

struct Client(Child, BufReader<ChildStdout>);

impl Client {
    fn new(arguments: &[&str], encoding: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_llgen"));
        let mut server = command
            .arg("lsp")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self(server, output);
        let answer = client.ask(
            "initialize",
            json!({ "capabilities": { "general": { "positionEncodings": [encoding] } } }),
        );
        assert_eq!(answer["result"]["capabilities"]["positionEncoding"], encoding);
        client
    }

    fn send(&mut self, body: &str) {
        write!(self.0.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    /// The next message that has `key`.
    fn next(&mut self, key: &str) -> Value {
        loop {
            let mut header = String::new();
            (0..2).for_each(|_| _ = self.1.read_line(&mut header));
            let mut body = vec![0; header["Content-Length: ".len()..].trim().parse().unwrap()];
            self.1.read_exact(&mut body).unwrap();
            match serde_json::from_slice::<Value>(&body).unwrap() {
                message if message.get(key).is_some() => return message,
                _ => {}
            }
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "id": 1, "method": method, "params": params }).to_string());
        self.next("id")
    }

    fn at(&mut self, method: &str, line: usize, character: usize) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": URI }, "position": position, "positions": [position], "range": { "start": position, "end": position }, "newName": "new" });
        self.ask(&format!("textDocument/{method}"), params)["result"].take()
    }

    fn open(&mut self, text: &str) -> Value {
        self.send(&json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": URI, "text": text } } }).to_string());
        self.next("method")["params"]["diagnostics"].take()
    }

    /// Makes `edits`, and gives the problems that are left.
    fn apply(&mut self, edits: &Value) -> Value {
        let changes = edits["changes"][URI]
            .as_array()
            .unwrap()
            .iter()
            .rev()
            .map(|edit| json!({ "range": edit["range"], "text": edit["newText"] }));
        let params =
            json!({ "textDocument": { "uri": URI }, "contentChanges": changes.collect::<Value>() });
        self.send(&json!({ "method": "textDocument/didChange", "params": params }).to_string());
        self.next("method")["params"]["diagnostics"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.0.stdin.take());
        self.0.wait().unwrap();
    }
}

fn all(list: &Value, key: &str) -> String {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn remedies_mend_a_spec_however_it_is_written() {
    let mut client = Client::new(&[], "utf-16");
    for start in [
        "",
        "[grammar]\r\n",
        "grammar.lookahead = 2\n",
        "grammar = { conflicts = 'error' }\n",
        "grammar = {}\n",
    ] {
        assert_eq!(
            client.open(&format!("{start}[rules]\ns = \"'i' s ('e' s)? | 'x'\""))[0]["code"],
            "conflict"
        );
        let fixes = client.at("codeAction", start.lines().count() + 1, 0);
        assert_eq!(client.apply(&fixes[0]["edit"]), json!([]), "{start}");
    }
    client.open("grammar.start = \"itme\"\nrules.item = \"'x'\"");
    let fixes = client.at("codeAction", 0, 0);
    assert_eq!(client.apply(&fixes[0]["edit"]), json!([]));
}

#[test]
fn names_are_followed_into_strings_though_the_spec_is_broken() {
    let mut client = Client::new(&[], "utf-16");
    let spec = "[grammar]\nstart = 'e'\n[tokens]\nn = '\\d'\n[rules]\ne.a = \"'😀 e' e:e\"\ne.b = \"n\"\n[hints]\ne = { name = 'e' }\n";
    assert_eq!(client.open(spec), json!([]));
    assert!(
        client.at("hover", 5, 0)["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("First:  n '😀 e'\nFollow: $")
    );
    let edits = client.at("rename", 5, 16);
    assert_eq!(
        (edits["changes"][URI].as_array().unwrap().len(), client.apply(&edits)),
        (5, json!([]))
    );

    assert_eq!(
        client.open(&spec.replace("\"n\"", "\"n ").replace("start", "look\nstart"))[0]["code"],
        "toml"
    );
    assert_eq!(
        client.at("definition", 7, 7)["range"]["start"],
        json!({ "line": 4, "character": 0 })
    );
    assert_eq!(all(&client.at("completion", 7, 9), "label"), "n e");
    assert!(all(&client.at("completion", 1, 4), "label").contains("lookahead"));
    assert_eq!(all(&client.at("documentSymbol", 0, 0), "name"), "n e");
}

#[test]
fn other_files_are_left_alone() {
    let mut client = Client::new(&[], "utf-8");
    for text in [
        "[package]\nname = 'a'",
        "[rules]\nunused = \"warn\"",
        "title = 1\n[[rules]]\nid = 'a'",
        "= broken",
    ] {
        assert_eq!((client.open(text), client.at("completion", 0, 0)), (json!([]), Value::Null));
    }
}

#[test]
fn any_message_or_text_is_survived() {
    for arguments in [&[][..], &["--grammar", "suite/grammars/blocks.toml"]] {
        let mut client = Client::new(arguments, "utf-8");
        for body in ["{", "[]", "{\"id\":{}}"] {
            client.send(body);
            assert!(client.next("id")["error"].is_object());
        }
        assert_eq!(client.ask("nothing", json!(1))["error"]["code"], -32601);
        client.send(&format!(r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{URI}","text":"\ud800 ("}}}}}}"#));
        client.next("method");
        let text = "\u{feff}[rules]\r\n\"m<é\" = '''é\\\r'(?&é'''\n[tokens.é]\na = { regex = \"(?&\\u00e9\", modes = [[[ \"\n\"\"\"😀\n\tif";
        for end in text.char_indices().map(|(end, _)| end) {
            client.open(&text[..end]);
            for method in [
                "hover",
                "completion",
                "rename",
                "codeAction",
                "documentSymbol",
                "foldingRange",
                "selectionRange",
                "semanticTokens/full",
            ] {
                client.at(method, end % 8, end % 23);
            }
        }
        assert_eq!(
            client.ask("shutdown", Value::Null),
            json!({ "jsonrpc": "2.0", "id": 1, "result": null })
        );
    }
}

#[test]
fn a_language_is_served_in_each_encoding_and_follows_its_spec() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("served.toml");
    let spec = "tokens.text = '\".*?\"'\ntokens.key = { regex = '[a-z]+', highlight = 'property' }\nskip.space = '\\s+'\n\
        rules.file = 'entry*'\nrules.entry = \"'set' key text ';' | '{' entry* '}'\"";
    for (encoding, width) in [("utf-8", 6), ("utf-16", 4), ("utf-32", 3)] {
        std::fs::write(&path, spec).unwrap();
        let mut client = Client::new(&["--grammar", path.to_str().unwrap()], encoding);
        assert_eq!(
            client.open("set a \"😀\" {\r\n  set b \"\";\r}")[0]["range"]["start"]["character"],
            7 + width
        );
        let fixes = client.at("codeAction", 0, 0);
        assert_eq!(
            (&fixes[0]["title"], client.apply(&fixes[0]["edit"])),
            (&json!("Insert `;`"), json!([]))
        );
        assert_eq!(
            client.at("semanticTokens/full", 0, 0)["data"].as_array().unwrap()[..15],
            [0, 0, 3, 0, 0, 0, 4, 1, 8, 0, 0, 2, width, 2, 0]
        );
        assert_eq!(client.at("foldingRange", 0, 0), json!([{ "startLine": 0, "endLine": 2 }]));
        assert_eq!(all(&client.at("completion", 1, 3), "label"), "set { }");
        assert_eq!(
            client.at("selectionRange", 1, 6)[0]["parent"]["range"]["start"],
            json!({ "line": 1, "character": 2 })
        );
        std::fs::write(&path, spec.replace("'set'", "'put'")).unwrap();
        while !client.next("method")["params"]["diagnostics"].to_string().contains("put") {}
    }
}

/// Runs the manual's lines for Neovim, then `neovim.lua`.
#[test]
#[ignore = "needs Neovim 0.11"]
fn neovim_uses_both_servers() {
    let (directory, manual) = (
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("neovim"),
        std::fs::read_to_string("../docs/editors.md").unwrap(),
    );
    let setup = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0;
    std::fs::create_dir_all(&directory).unwrap();
    std::fs::write(directory.join("init.lua"), setup).unwrap();
    let own = Path::new(env!("CARGO_BIN_EXE_llgen")).parent().unwrap().into();
    let path = std::env::join_paths(
        [own].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let arguments = [
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init.lua",
        "-l",
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/neovim.lua"),
    ];
    let output = Command::new("nvim")
        .args(arguments)
        .current_dir(&directory)
        .env("PATH", path)
        .env("XDG_STATE_HOME", &directory)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
