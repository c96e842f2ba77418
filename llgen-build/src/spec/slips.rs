//! What other notations write, and how to write it here.

/// For what begins no symbol: its length, what it is, and how to write it here.
pub fn foreign(rest: &str) -> (usize, String, String) {
    if let Some(arrow) =
        ["::=", ":=", "->", "=>", "→", "="].into_iter().find(|arrow| rest.starts_with(arrow))
    {
        let fix = format!(
            "the rule's name is the TOML key, as in `A = \"b c\"`; write `'{arrow}'` for a literal"
        );
        return (arrow.len(), format!("`{arrow}` is not part of a rule here"), fix);
    }
    let Some(first) = rest.chars().next() else {
        return (0, "a symbol is missing here".into(), "write `label:name`, or `~name`".into());
    };
    let pairs = [
        ('[', ']', "square brackets do not mean optional here", "(", ")?"),
        ('{', '}', "braces do not mean repetition here", "(", ")*"),
        ('<', '>', "names have no angle brackets here", "", ""),
        ('"', '"', "literals take single quotes", "'", "'"),
        ('‘', '’', "these are curly quotes; literals take straight single ones", "'", "'"),
        ('’', '’', "these are curly quotes; literals take straight single ones", "'", "'"),
        ('“', '”', "these are curly quotes; literals take straight single ones", "'", "'"),
    ];
    let after = &rest[first.len_utf8()..];
    for (open, close, message, left, right) in pairs {
        if let Some((inner, _)) = after.split_once(close).filter(|_| first == open) {
            return (
                open.len_utf8() + inner.len() + close.len_utf8(),
                message.into(),
                format!("write `{left}{}{right}`", inner.trim()),
            );
        }
    }
    let fix = match first {
        'λ' | '∅' | 'Λ' => "write ε or \"\" for the empty alternative".into(),
        '/' => "separate alternatives with `|`; write `'/'` for a literal".into(),
        _ => {
            format!("write `'{first}'` for a literal; names are ASCII letters, digits, `_` and `-`")
        }
    };
    (first.len_utf8(), format!("unexpected `{first}` in a rule"), fix)
}
