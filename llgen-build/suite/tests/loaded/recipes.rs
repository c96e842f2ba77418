//! Each recipe in the manual parses its example, whole and in pieces, and survives damage to it.

use crate::shape::errors;
use llgen_build::cli::{Built, Slot, sentences};
use llgen_runtime::{Parser, Stream};
use llgen_suite::record::{Record, leaves};
use llgen_suite::{each_mode, random::Random, user_crate::blocks};

/// Each spec, with the example that follows it.
fn recipes() -> Vec<(String, String)> {
    let all = blocks("docs/recipes.md");
    let pairs: Vec<_> = all.chunks(2).map(|pair| (pair[0].1.clone(), pair[1].1.clone())).collect();
    assert!(pairs.len() >= 6);
    pairs
}

#[test]
fn examples_parse_and_sentences_can_be_made() {
    for (spec, example) in recipes() {
        assert_eq!(errors(&spec, "none", &example), [""; 0], "{spec}");
        assert_eq!(sentences(&Built::new(spec.as_bytes()).unwrap(), 20).len(), 20, "{spec}");
    }
}

#[test]
fn streams_agree_with_whole_input_in_every_mode() {
    let mut random = Random(14);
    for (spec, example) in recipes() {
        let built = Built::new(spec.as_bytes()).unwrap();
        for round in 0..150 {
            let (text, size) = (random.mutate(&example, &example, 3), 1 + random.below(9));
            each_mode!(|Mode, mode| {
                built.load::<str, _>(0, round % 2 == 0, |grammar| {
                    let mut parser =
                        Parser::<_, Mode, _>::from_parts(grammar, vec![Slot::EMPTY; 10_000]);
                    let (mut whole, mut chunked) = (Record::default(), Record::default());
                    let mut stream = Stream::<_, Mode, 600, 10_000>::from_parts(grammar, 0);
                    text.as_bytes()
                        .chunks(size)
                        .for_each(|chunk| _ = stream.feed(chunk, &mut chunked));
                    let verdicts = [stream.finish(&mut chunked), parser.parse(&text, &mut whole)];
                    assert_eq!(
                        (verdicts, whole),
                        ([parser.matches(&text); 2], chunked),
                        "{text:?} with {mode}"
                    );
                    assert_eq!(
                        leaves(&parser.tree(&text)),
                        text.as_bytes(),
                        "{text:?} with {mode}"
                    );
                });
            });
        }
    }
}
