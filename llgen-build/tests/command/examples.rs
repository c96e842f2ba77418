//! `llgen test`, and the same from a `Workbench`.

use crate::folder::Folder;
use llgen_build::Workbench;

const SPEC: &str = r#"
[grammar]
recovery = "follow"
[tokens]
int = '\d+'
text = '(?s)<.*?>'
[skip]
space = '\s+'
[rules]
list = "'[' value* ']'"
value = { number = "int", text = "text", negative = "'-' value" }
"#;

const NEW: &str = "A comment.\n\n=== two values\n[1\n-2]\n\n=== one [start = value]\n<\"é\t\\>\n=== broken [start = value]\n]\n";

/// Users keep such text, so no release may change it.
const KEPT: &str = r#"A comment.

=== two values
[1
-2]
---
list
  '['
  value.number > int "1"
  value.negative
    '-'
    value.number > int "2"
  ']'

=== one [start = value]
<"é	\>
---
value.text > text "<\"é\t\\>"

=== broken [start = value]
]
---
error at 1:1: unexpected ']'
  expected '-' int text
"#;

fn project(name: &str, examples: &str) -> Folder {
    Folder::new(name, &[("spec.toml", SPEC), ("all/a.examples", examples)])
}

#[test]
fn examples_fail_until_what_they_give_is_kept() {
    let folder = project("kept", NEW);
    let test = || folder.llgen("test spec.toml all");
    test()
        .assert(1, &["FAILED all/a.examples:3: two values\nnothing is kept", "0 passed, 3 failed"]);
    assert_eq!(folder.read("all/a.examples"), NEW);
    folder.llgen("test spec.toml all --update").assert(0, &["3 updated"]);
    let kept = folder.read("all/a.examples");
    assert!(kept.starts_with(KEPT), "{kept}");
    test().assert(0, &["3 passed, 0 failed"]);

    // Neither the order of the spec nor the wording of messages is part of what is kept.
    let reordered =
        SPEC.replace("number = \"int\", text = \"text\"", "text = \"text\", number = \"int\"");
    folder.write("spec.toml", reordered + "[hints]\nvalue.message = 'try a number'");
    test().assert_clean();
    folder.write("spec.toml", SPEC.replace("'-' value", "'-' int"));
    let diff = "     '-'\n-    value.number > int \"2\"\n+    int \"2\"\n   ']'\n";
    test().assert(1, &[diff, "2 passed, 1 failed"]);
    folder.write("spec.toml", SPEC.replace("\"int\"", "\"int | '+'\""));
    test().assert(1, &["+  expected '+' '-' int text", "note: line 1, column 1: expected"]);
}

#[test]
fn files_keep_their_line_ends_and_pass_with_any() {
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let unix = project("unix", NEW);
    let folder = project("windows", &windows(NEW));
    for folder in [&unix, &folder] {
        folder.llgen("test spec.toml all --update").assert_clean();
    }
    let kept = unix.read("all/a.examples");
    assert_eq!(folder.read("all/a.examples"), windows(&kept));
    folder.write("all/a.examples", windows(&kept.replace("  ']'\n", "  ']'  \n\n\n")));
    folder.llgen("test spec.toml all").assert_clean();
}

#[test]
fn any_other_file_is_one_example() {
    let files = [("spec.toml", SPEC), ("a.txt", "[]"), ("deep/b", "[<\r\n>]"), (".hidden", "?")];
    let folder = Folder::new("plain", &files);
    folder.llgen("test spec.toml . --update").assert(0, &["2 updated"]);
    assert_eq!(folder.read("a.txt.tree"), "list\n  '['\n  ']'\n");
    assert!(folder.read("deep/b.tree").contains(r#""<\r\n>""#));
    folder.llgen("test spec.toml a.txt a.txt.tree deep").assert(0, &["2 passed, 0 failed"]);
    folder.write("a.txt", "[1]");
    folder.llgen("test spec.toml a.txt").assert(1, &["+  value.number"]);
    folder.write("gone.txt.tree", "");
    folder
        .llgen("test spec.toml .")
        .assert(2, &["gone.txt.tree is kept for an input that is gone"]);
}

#[test]
fn input_may_hold_markers_and_any_bytes() {
    let examples = "===== long\n[<\n---\n=== not a heading\n>]\n-----\n\n=== a[1] [escaped] [start = value]\n<\\r\\x01\\\n\\\\>\n";
    let folder = project("markers", examples);
    folder.llgen("test spec.toml all --update").assert(0, &["2 updated"]);
    let kept = folder.read("all/a.examples");
    assert!(kept.contains(r#""<\n---\n=== not a heading\n>""#), "{kept}");
    assert!(kept.ends_with("value.text > text \"<\\r\\u{1}\\\\>\"\n"), "{kept}");
    folder.llgen("test spec.toml all").assert_clean();
}

#[test]
fn mistakes_in_a_file_are_named_and_nothing_is_lost() {
    for (examples, status, part) in [
        ("[1]", 2, "a.examples:1: there is no example"),
        ("=== a\n[<\n---\n>]\n---\n", 2, "a.examples:5: this example has a second line of dashes"),
        ("=== a\n[<\n---\n>]\n", 1, "what follows the dashes is no tree"),
        ("=== a [strat = value]\n1\n", 2, "there is no option `strat`"),
        ("=== a [start = valeu]\n1\n", 1, "did you mean `value`?"),
        ("\n=== a [escaped]\n\\q\n", 2, "a.examples:2: this example has an unknown escape"),
    ] {
        let folder = project("mistakes", examples);
        folder.llgen("test spec.toml all --update").assert(status, &[part]);
        assert_eq!(folder.read("all/a.examples"), examples);
    }
    let folder = Folder::new("mistakes", &[("spec.toml", SPEC)]);
    folder.llgen("test spec.toml .").assert(2, &["there are no examples in ."]);
    folder.llgen("test spec.toml absent").assert(2, &["cannot read absent"]);
}

#[test]
fn coverage_counts_only_examples_without_errors() {
    let folder = project("coverage", "=== good\n[1]\n=== broken\n[-1 <>\n");
    folder.llgen("test spec.toml all --update --coverage").assert(
        0,
        &[
            "spec.toml:11:35: not reached: value.text = text\n",
            "not reached: value.negative = '-' value\nthe examples reach 2 of 4 alternatives",
        ],
    );
    let workbench = || Workbench::open(folder.0.join("spec.toml"));
    let all = folder.0.join("all");
    workbench().test(&all).unwrap();
    let error = workbench().require_coverage().test(&all).unwrap_err().to_string();
    assert!(error.contains("not reached: value.text"), "{error}");
    folder.write("spec.toml", SPEC.replace("number", "digits"));
    let error = workbench().test(&all).unwrap_err().to_string();
    assert!(error.contains("+  value.digits > int \"1\""), "{error}");
}

#[test]
fn an_embedded_spec_needs_what_it_includes() {
    let folder = project("embedded", "=== a\n[]\n---\nlist\n  '['\n  ']'\n");
    let workbench = || Workbench::embed("own/a.toml", "grammar.include = '../base.toml'");
    let error = workbench().test(folder.0.join("all")).unwrap_err().to_string();
    assert!(error.contains("add it with `Workbench::include`"), "{error}");
    workbench().include("base.toml", SPEC).test(folder.0.join("all")).unwrap();
}

#[test]
fn a_deep_tree_has_text_in_proportion() {
    let folder = project("deep", &format!("=== a [start = value]\n{}1\n", "-".repeat(20_000)));
    folder.llgen("test spec.toml all --update").assert_clean();
    assert!(folder.read("all/a.examples").len() < 20_000 * 50);
    folder.llgen("test spec.toml all").assert_clean();
}
