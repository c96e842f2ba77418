//! The dense lexer finds keywords by a hash. Here it meets a judge that compares strings.

use llgen_build::cli::{Built, Slot};
use llgen_runtime::{Parser, recovery::Stop, tree::LeafKind};
use llgen_suite::random::Random;
use std::collections::BTreeSet;

/// Few letters, so that words share their starts; and lengths around the eight bytes that are hashed.
fn word(random: &mut Random) -> String {
    let length = *random.pick(&[0, 1, 2, 6, 7, 7, 8, 12]);
    let first = *random.pick(&['a', 'b', 'Z']);
    let rest = (0..length).map(|_| *random.pick(&['a', 'a', 'a', 'b', '_', '1']));
    [first].into_iter().chain(rest).collect()
}

#[test]
fn keywords_and_names_are_told_apart() {
    let mut counts = [0; 2];
    for seed in 0..40 {
        let (random, ignores_case) = (&mut Random(seed), seed % 2 == 0);
        let keywords: BTreeSet<_> = (0..1 + 5 * seed).map(|_| word(random)).collect();
        let keywords = Vec::from_iter(keywords);
        let literals: Vec<_> = keywords.iter().map(|keyword| format!("'{keyword}'")).collect();
        let spec = format!(
            r#"
            grammar.ignore_case = {ignores_case}
            tokens.name = '[A-Za-z_][A-Za-z0-9_é-]*'
            tokens.quoted = 'ab?"[a-z]*"'
            skip.space = ' +'
            rules.all = "(name | quoted | ';' | {})*"
            "#,
            literals.join(" | ")
        );
        let expected = |word: &String| {
            let is_it = |keyword: &&String| {
                *keyword == word || ignores_case && keyword.eq_ignore_ascii_case(word)
            };
            let other = if word.contains('"') { "quoted" } else { "name" };
            keywords.iter().find(is_it).map_or(other.into(), |keyword| format!("'{keyword}'"))
        };
        let sample = |_| {
            let keyword = random.pick(&keywords).clone();
            match random.below(6) {
                0 => keyword.to_uppercase(),
                1 => keyword[..1 + random.below(keyword.len())].into(),
                2 => keyword + *random.pick(&["a", "-", "é", "_9"]),
                3 => random.pick(&["a\"x\"", "ab\"\""]).to_string(),
                _ => keyword,
            }
        };
        let words: Vec<_> = (0..300).map(sample).collect();
        let (built, text) =
            (Built::new(spec.as_bytes()).unwrap(), words.join(*random.pick(&[" ", ";"])));
        built.load::<str, _>(0, true, |grammar| {
            let tree = Parser::<_, Stop, _>::from_parts(grammar, [Slot::EMPTY; 64]).tree(&text);
            let leaves =
                tree.leaves().filter(|leaf| leaf.kind() == LeafKind::Matched && leaf.text() != ";");
            let found: Vec<_> = leaves.map(|leaf| built.spell(leaf.token().unwrap())).collect();
            assert_eq!(found, words.iter().map(expected).collect::<Vec<_>>(), "{text} in {spec}");
            found.iter().for_each(|token| counts[usize::from(token == "name")] += 1);
        });
    }
    assert!(counts.iter().all(|&count| count > 2_000), "{counts:?}");
}
