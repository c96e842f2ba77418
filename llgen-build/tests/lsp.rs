//! The two language servers, over their protocol.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///some%20where/a.toml";

struct Client(Child, BufReader<ChildStdout>);

impl Client {
    fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_llgen"));
        let mut server = command
            .arg("lsp")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Self(server, output)
    }

    fn new(arguments: &[&str], encoding: &str) -> Self {
        let mut client = Self::start(arguments);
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

    fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({ "method": method, "params": params }).to_string());
    }

    /// The next problems that are published for `uri`.
    fn problems_of(&mut self, uri: &str) -> Value {
        loop {
            let mut params = self.next("method")["params"].take();
            if params["uri"] == uri {
                return params["diagnostics"].take();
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
        self.tell("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "text": text } }));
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
        self.tell("textDocument/didChange", params);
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
    client.open("grammar.backtrack = ['t']\n[rules]\ns = \"'i' s ('e' s)? | t\"\nt = \"'x'\"");
    let fixes = client.at("codeAction", 2, 0);
    assert_eq!(fixes[1]["title"], "Add `s` to `backtrack`");
    assert_eq!(client.apply(&fixes[1]["edit"]), json!([]));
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
    for arguments in [&[][..], &["--grammar", "tests/specs/blocks.toml"]] {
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

#[test]
fn a_server_keeps_to_the_order_of_its_life() {
    let code = |answer: Value| answer["error"]["code"].as_i64();
    let open = json!({ "textDocument": { "uri": URI, "text": "rules.a = 'b'" } });
    let about = json!({ "textDocument": { "uri": URI } });
    let mut client = Client::start(&[]);
    assert_eq!(code(client.ask("shutdown", Value::Null)), Some(-32002));
    client.tell("textDocument/didOpen", open.clone());
    assert!(
        client.ask("initialize", json!({}))["result"]["capabilities"]["renameProvider"] == true
    );
    assert_eq!(code(client.ask("initialize", json!({}))), Some(-32600));
    let outline = client.ask("textDocument/documentSymbol", about.clone());
    assert_eq!(outline["result"], Value::Null, "what came before `initialize` is dropped");
    assert_eq!(code(client.ask("textDocument/formatting", about.clone())), Some(-32601));
    assert_eq!(code(client.ask("textDocument/hover", about.clone())), Some(-32602));
    assert_eq!(code(client.ask("shutdown", Value::Null)), None);
    client.tell("textDocument/didOpen", open);
    assert_eq!(code(client.ask("textDocument/documentSymbol", about)), Some(-32600));
    client.tell("exit", Value::Null);
    let mut rest = String::new();
    client.1.read_to_string(&mut rest).unwrap();
    assert_eq!((rest.as_str(), client.0.wait().unwrap().code()), ("", Some(0)));

    for mut client in [Client::start(&[]), Client::new(&[], "utf-8")] {
        client.tell("exit", Value::Null);
        assert_eq!(client.0.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn no_rename_changes_what_a_spec_means() {
    let spec = "[grammar]\nsync = ['end']\n[layout]\nbrackets = { open = ')' }\n[patterns]\ndigit = '[0-9]'\n\
        [tokens]\nint = '(?&digit)'\nopen = { literal = '(', modes = ['default', 'inner'] }\n[rules]\n\
        top = \"pair<int> 'end' open ')'\"\n\"pair<x>\" = \"x comma x\"\ncomma = \"','\"\nx = 'comma'\n";
    let mut client = Client::new(&[], "utf-16");
    client.open(spec);
    let mut rename = |line: usize, character: usize, name: &str| {
        let position = json!({ "line": line, "character": character });
        let params =
            json!({ "textDocument": { "uri": URI }, "position": position, "newName": name });
        let answer = client.ask("textDocument/rename", params);
        match answer["result"]["changes"][URI].as_array() {
            Some(edits) => format!("{} edits", edits.len()),
            None => answer["error"]["message"].as_str().unwrap().into(),
        }
    };
    // Neither the rule `x` nor the parameter `x` takes the other along.
    assert_eq!(rename(13, 0, "y"), "1 edits");
    assert_eq!(rename(11, 6, "y"), "3 edits");
    assert_eq!(rename(11, 6, "top"), "3 edits");
    assert_eq!(rename(11, 6, "comma"), "`pair<x>` uses `comma` already");
    assert_eq!(rename(11, 1, "both"), "2 edits");
    assert_eq!(rename(8, 0, "left"), "3 edits");
    assert_eq!(rename(7, 0, "end"), "a setting has the literal `end` without its quotes");
    for (line, character, name) in
        [(12, 0, "newline"), (12, 0, "pair"), (7, 0, "digit"), (5, 0, "int"), (8, 46, "default")]
    {
        assert_eq!(rename(line, character, name), format!("`{name}` is defined already"));
    }
    client.open(&spec.replace("x = 'comma'", ""));
    let position = json!({ "line": 12, "character": 0 });
    let params = json!({ "textDocument": { "uri": URI }, "position": position, "newName": "x" });
    assert_eq!(
        client.ask("textDocument/rename", params)["error"]["message"],
        "`pair<x>` uses `comma`, and has a parameter `x`"
    );
}

#[test]
#[cfg(unix)]
fn includes_are_followed_to_their_files() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("served/a b");
    std::fs::create_dir_all(&directory).unwrap();
    let uri = |name: &str| format!("file://{}/{name}", directory.display()).replace(' ', "%20");
    let save = |name: &str, text: &str| std::fs::write(directory.join(name), text).unwrap();
    let top = "grammar.include = 'part.toml'\nrules.top = 'sum'\nrules.atom = \"'x'\"";
    let part = "[rules]\r\nsum = \"atom ++ '+'\"\r\n";
    save("top.toml", top);
    save("other.toml", &top.replace("'x'", "'y'"));
    save("part.toml", &part.replace("atom", "atmo"));
    let open =
        |name: &str, text: &str| json!({ "textDocument": { "uri": uri(name), "text": text } });
    let at = |name: &str, line: usize, character: usize| {
        let position = json!({ "line": line, "character": character });
        json!({ "textDocument": { "uri": uri(name) }, "position": position, "newName": "total" })
    };

    let mut client = Client::new(&[], "utf-16");
    client.tell("textDocument/didOpen", open("top.toml", top));
    let problems = client.problems_of(&uri("part.toml"));
    assert_eq!(problems[0]["range"]["start"], json!({ "line": 1, "character": 7 }));
    save("part.toml", part);
    assert_eq!(client.problems_of(&uri("part.toml")), json!([]));
    for (line, character) in [(1, 14), (0, 20)] {
        let place = client.ask("textDocument/definition", at("top.toml", line, character));
        assert_eq!(place["result"]["uri"], uri("part.toml"));
    }
    let edits =
        client.ask("textDocument/rename", at("top.toml", 1, 14))["result"]["changes"].take();
    let mut edited: Vec<_> = edits.as_object().unwrap().keys().cloned().collect();
    edited.sort();
    assert_eq!(edited, ["other.toml", "part.toml", "top.toml"].map(uri));

    // A part is checked within the specs that include it, and with its text as it is typed.
    let mut client = Client::new(&[], "utf-16");
    client.tell("textDocument/didOpen", open("part.toml", part));
    assert_eq!(client.problems_of(&uri("part.toml")), json!([]));
    let change = json!([{ "text": part.replace("atom", "nothing") }]);
    let params = json!({ "textDocument": { "uri": uri("part.toml") }, "contentChanges": change });
    client.tell("textDocument/didChange", params);
    assert_eq!(all(&client.problems_of(&uri("part.toml")), "code"), "undefined-name");

    let spec = directory.join("top.toml");
    let mut client = Client::new(&["--grammar", spec.to_str().unwrap()], "utf-16");
    assert_eq!(client.open("x+x"), json!([]));
    save("part.toml", &part.replace("'+'", "'-'"));
    assert_eq!(client.problems_of(URI)[0]["code"], "syntax");
}

#[test]
fn a_language_has_an_outline() {
    fn names(symbols: &Value) -> String {
        let name = |symbol: &Value| match names(&symbol["children"]) {
            inner if inner.is_empty() => format!("{}:{}", symbol["name"], symbol["kind"]),
            inner => format!("{}:{}({inner})", symbol["name"], symbol["kind"]),
        };
        symbols.as_array().unwrap().iter().map(name).collect::<Vec<_>>().join(" ").replace('"', "")
    }
    let program = "item = \"'class' id '{' item* '}' | 'fn' id ';' | 'goto' id ';' ';' | id ';'\"";
    let data = "item = \"section\"\nsection = \"'[' id ']' entry*\"\nentry = \"id '=' id\"";
    let chosen = "item = [\"'fn' id\", { syntax = \"type name:id ';'\", outline = 'constant' }]\ntype = 'id'";
    let second = "item = { syntax = \"id id? name:id ';'\", outline = 'property' }";
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outlined.toml");
    for (rules, text, expected) in [
        (program, "class a { fn b; c; goto d;; } fn e", "a:5(b:12) e:12"),
        (data, "[a] b = c [d]", "a:7(b:7) d:7"),
        (chosen, "fn a int b;", "b:14"),
        (second, "a b c; d e;", "c:7 e:7"),
    ] {
        let spec =
            format!("tokens.id = '[a-z]+'\nskip.space = ' +'\n[rules]\nfile = 'item*'\n{rules}");
        std::fs::write(&path, spec).unwrap();
        let mut client = Client::new(&["--grammar", path.to_str().unwrap()], "utf-16");
        client.open(text);
        assert_eq!(names(&client.at("documentSymbol", 0, 0)), expected);
    }
}
