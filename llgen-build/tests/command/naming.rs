//! The names and the docs of generated items.

use crate::folder::Folder;

#[test]
fn only_code_in_backticks_is_markdown() {
    for (comment, doc) in [
        ("A `[x]` is not [x], <b> or *y*.", r"A `[x]` is not \[x\], \<b\> or \*y\*."),
        ("```rust", r"\`\`\`rust"),
        ("~~~", r"\~\~\~"),
        ("12. one `", r"12\. one \`"),
        ("- see https://example.org/a_b", r"\- see `https://example.org/a_b`"),
    ] {
        let spec = format!("[rules]\n# {comment}\ns = \"'x'\"\n");
        let folder = Folder::new("docs", &[("spec.toml", &spec)]);
        folder.llgen("build spec.toml -o parser.rs").assert_clean();
        assert!(folder.read("parser.rs").contains(&format!("/// {doc}\n")), "{doc}");
    }
}

#[test]
fn only_poor_names_get_advice() {
    let check = |settings: &str, rule: &str| {
        let spec = format!("[grammar]\n{settings}\n[tokens]\nid = 'x'\n[rules]\nlist = \"{rule}\"");
        Folder::new("names", &[("spec.toml", &spec)]).llgen("check spec.toml")
    };
    for (rule, name, fix) in [
        ("(items:id ++ ',' ','?)?", "`comma`", "a rule of its own"),
        ("'(' (id '!' | '!' id) ')'", "`choice`", "a rule of its own"),
        ("id '=' id", "`id_2`", "`name:id`"),
    ] {
        check("ast = true", rule).assert(0, &["poor-name", name, fix]);
        check("", rule).assert_clean();
        check("ast = true\nallow = 'poor-name'", rule).assert_clean();
    }
    check("ast = true", "id '=' value:id ('else' a:id b:id)? ';'?").assert_clean();
}
