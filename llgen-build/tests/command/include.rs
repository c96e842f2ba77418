//! `[grammar] include`.

use crate::folder::Folder;

const BASE: &str = r#"
[grammar]
start = "item"
ignore_case = true
[patterns]
digit = '[0-9]'
[tokens]
int = '(?&digit)+'
word = '[a-z]+'
[skip]
space = ' +'
[rules]
list = "bracketed<item>"
item = "int | 'nil' | list"
spare = "word"
"bracketed<x>" = "'[' x* ']'"
[hints]
item = { name = "a thing" }
"#;

/// A folder in which `spec.toml` has `rest` after an include of the base.
fn dialect(name: &str, rest: &str) -> Folder {
    let spec = format!("grammar.include = ['lib/base.toml']\n{rest}");
    Folder::new(name, &[("spec.toml", &spec), ("lib/base.toml", BASE)])
}

fn accepts(folder: &Folder, text: &str) -> bool {
    folder.write("input", text);
    let outcome = folder.llgen("parse spec.toml input");
    assert!(!outcome.stderr.contains(".toml"), "{}", outcome.stderr);
    outcome.status == 0
}

#[test]
fn a_name_of_the_spec_replaces_the_included_one_everywhere() {
    let cases = [
        ("", "[1 [nil]]", "[NIL]"),
        ("patterns.digit = '[0-7]'", "[17]", "[18]"),
        ("tokens.int = '#'", "[# #]", "[1]"),
        ("skip.space = '_'", "[1_2]", "[1 2]"),
        ("rules.top = 'list'\nrules.item = 'word'", "[a b]", "[1]"),
        ("rules.top = 'list'\nrules.int = \"'one'\"", "[one]", "[1]"),
        ("tokens.item = '@'", "[@]", "[1]"),
        ("rules.'bracketed<y>' = \"'(' y ')'\"", "((1))", "[1]"),
        // The spec's own token wins a tie.
        ("tokens.short = '[0-9]'\nrules.top = 'short list'", "1 [12]", "1 [1]"),
    ];
    for (rest, good, bad) in cases {
        let folder = dialect("replaces", rest);
        assert!(accepts(&folder, good), "{rest}");
        assert!(!accepts(&folder, bad), "{rest}");
    }
    for (rest, name) in [("", "a thing"), ("hints.item.name = 'an entry'", "an entry")] {
        let folder = dialect("replaces", rest);
        folder.write("input", "[");
        folder.llgen("parse spec.toml input").assert(1, &[name]);
    }
}

#[test]
fn two_includes_may_share_a_file_but_not_a_name() {
    let side = |rule: &str| format!("grammar.include = '../lib/./base.toml'\n{rule}");
    let top =
        "grammar.include = ['a/left.toml', 'b/right.toml', 'lib/base.toml']\nrules.top = 'list'";
    let folder = dialect("diamond", "");
    folder.write("spec.toml", top);
    folder.write("a/left.toml", side(""));
    folder.write("b/right.toml", side("rules.item = \"'r'\""));
    assert!(accepts(&folder, "[r]") && !accepts(&folder, "[1]"));

    folder.write("a/left.toml", side("tokens.item = 'l'"));
    folder.llgen("check spec.toml").assert(
        1,
        &[
            "`item` is defined in both a/left.toml and b/right.toml",
            "right.toml:2:7",
            "left.toml:2:8",
        ],
    );
    folder.write("spec.toml", format!("{top}\nrules.item = \"'t'\""));
    assert!(accepts(&folder, "[t]"));
}

#[test]
fn faults_are_shown_in_their_own_file() {
    let cases = [
        ("\u{feff}# é\r\n[rules]\r\nb = \"'é' nothing\"", "other.toml:3:10"),
        ("[rules]\nb = \"'x'", "other.toml:2:9"),
        ("[tokens]\nb = '[x'", "other.toml:2:6"),
        ("[grammar]\ninclde = 'x'\n[rules]\nb = ''", "did you mean `include`?"),
        ("grammar.include = 'absent.toml'", "other.toml:1:19"),
        ("grammar.include = '.'", "cannot read"),
        ("grammar.include = 1\nrules.b = ''", "`include` must be a string"),
        ("grammar.include = './spec.toml'", "spec.toml -> other.toml -> spec.toml"),
        ("[layout]\n[rules]\nb = 'newline'", "copy that table"),
        (
            "grammar.conflicts = 'first'\nrules.b = \"b b | 'x'\"",
            "only the `[grammar]` of spec.toml counts",
        ),
    ];
    let spec = "grammar.include = 'other.toml'\nrules.a = 'b'";
    for (other, part) in cases {
        let folder = Folder::new("faults", &[("spec.toml", spec), ("other.toml", other)]);
        folder.llgen("check spec.toml").assert(1, &[part]);
    }
    let folder = Folder::new("faults", &[("spec.toml", spec)]);
    folder.write("other.toml", b"rules.b = \"'\xE9'\"");
    folder.llgen("check spec.toml").assert(1, &["other.toml:1:13", "Latin-1"]);
}

#[test]
fn a_start_rule_that_replaces_an_inner_rule_is_pointed_out() {
    let folder = dialect("start", "rules.item = 'word'");
    folder.llgen("check spec.toml").assert(0, &["spec.toml:2:7", "set `start = \"list\"`"]);
    dialect("start", "grammar.start = 'list'\nrules.item = 'word'")
        .llgen("check spec.toml")
        .assert_clean();
}

#[test]
fn reports_give_the_file_of_a_decision() {
    let spec = "grammar = { include = 'other.toml', conflicts = 'first' }\nrules.top = 's'";
    let other = "[rules]\ns = \"a | b\"\na = \"'(' a ')' | 'x'\"\nb = \"'(' b ']' | 'x'\"";
    let folder =
        Folder::new("reports", &[("spec.toml", spec), ("other.toml", other), ("input", "((x))")]);
    folder.llgen("analyze spec.toml").assert(0, &["(other.toml, line "]);
    folder.llgen("analyze spec.toml --json").assert(0, &["\"file\": \"other.toml\""]);
    folder.llgen("report spec.toml").assert(0, &["(other.toml, line "]);
    folder.llgen("profile spec.toml input").assert(0, &["other.toml:"]);
}

#[test]
fn an_endless_chain_of_files_is_refused() {
    let folder = Folder::new("chain", &[]);
    for index in 0..210 {
        folder.write(&format!("{index}.toml"), format!("grammar.include = '{}.toml'", index + 1));
    }
    folder.llgen("check 0.toml").assert(1, &["too many included files: the limit is 200"]);
}
