//! One answer: every output, back end, recovery mode and kind of stack, with each shortcut on and
//! off, is held against the exact engine alone.

use crate::compiled::{self, BUFFER, Compiled, SLOTS};
use crate::oracles::{models, stack};
use llgen_build::cli::{Built, Loaded};
use llgen_runtime::__private::Shortcuts;
use llgen_runtime::recovery::Stop;
use llgen_runtime::{Growing, Parser, Stream};
use llgen_suite::model::{Features, LETTERS, Model};
use llgen_suite::transcript::{Events, Line, Transcript, first_difference};
use llgen_suite::{each_mode, js_samples, random::Random, samples, transcript};
use std::collections::BTreeMap;

const MODES: [&str; 6] = ["none", "follow", "first-follow", "hartmann", "repair", "sync"];

#[derive(Clone, Copy, Debug)]
enum Stack {
    Fixed(usize),
    Growing,
    /// It grows, and the backtracker takes over at the first chance.
    Impatient,
}

/// One parser reads all the `texts`, so that what it remembers is tested too.
fn transcripts(
    grammar: Loaded<'_, str>,
    mode: &str,
    kind: Stack,
    texts: &[String],
) -> Vec<Transcript> {
    each_mode!(|Mode, name| {
        if name == mode {
            let growing = match kind {
                Stack::Fixed(slots) => {
                    let mut parser = Parser::<_, Mode, _>::from_parts(grammar, stack(slots));
                    return texts.iter().map(|text| transcript!(parser, text)).collect();
                }
                Stack::Growing => Growing::new(true),
                Stack::Impatient => Growing::new(true).impatient(),
            };
            let mut parser = Parser::<_, Mode, _>::from_parts(grammar, growing);
            return texts.iter().map(|text| transcript!(parser, text)).collect();
        }
    });
    unreachable!("{mode} is a mode")
}

fn streamed(grammar: Loaded<'_, str>, mode: &str, text: &str, size: usize) -> Events {
    let mut events = Events::default();
    each_mode!(|Mode, name| {
        if name == mode {
            let mut stream = Stream::<_, Mode, BUFFER, SLOTS>::from_parts(grammar, 0);
            text.as_bytes().chunks(size).for_each(|chunk| _ = stream.feed(chunk, &mut events));
            stream.finish(&mut events);
        }
    });
    events
}

/// All shortcuts, and all but each one.
fn choices_of_shortcuts() -> Vec<(&'static str, Shortcuts)> {
    let without = |index| {
        let mut shortcuts = Shortcuts::ALL;
        let (name, is_on) = shortcuts.each().nth(index)?;
        *is_on = false;
        Some((name, shortcuts))
    };
    [("nothing", Shortcuts::ALL)].into_iter().chain((0..).map_while(without)).collect()
}

/// How often each thing has been compared.
#[derive(Debug, Default)]
struct Counts(BTreeMap<String, usize>);

impl Counts {
    fn add(&mut self, what: &str, holds: bool) {
        *self.0.entry(what.into()).or_default() += usize::from(holds);
    }

    fn add_input(&mut self, text: &str, exact: &Transcript) {
        let depths = exact.tree.iter().scan(0, |depth, line| {
            *depth += i32::from(matches!(line, Line::Node { .. })) - i32::from(*line == Line::Exit);
            Some(*depth)
        });
        self.add("valid", exact.matches);
        self.add("broken", !exact.matches);
        self.add("long", text.len() > 200);
        self.add("deep", depths.max() > Some(80));
        self.add(
            "repaired",
            exact.events.0.iter().any(|line| matches!(line, Line::Error { fix: Some(_), .. })),
        );
    }
}

struct Comparison<'a> {
    spec: &'a str,
    built: &'a Built,
    mode: &'a str,
    texts: Vec<String>,
    /// By the exact engine alone.
    exact: Vec<Transcript>,
}

impl<'a> Comparison<'a> {
    /// Leaves out the texts that are too ambiguous for the exact engine on a fixed stack.
    fn new(
        spec: &'a str,
        built: &'a Built,
        mode: &'a str,
        texts: Vec<String>,
        counts: &mut Counts,
    ) -> Self {
        let exact = built.load_with(0, Shortcuts::NONE, |grammar| {
            transcripts(grammar, mode, Stack::Fixed(SLOTS), &texts)
        });
        let all = texts
            .into_iter()
            .zip(exact)
            .inspect(|(_, exact)| counts.add("left out", exact.has_hit_limit()));
        let (texts, exact): (Vec<_>, Vec<_>) =
            all.filter(|(_, exact)| !exact.has_hit_limit()).unzip();
        texts.iter().zip(&exact).for_each(|(text, exact)| counts.add_input(text, exact));
        Self { spec, built, mode, texts, exact }
    }

    /// `difference` is what `way` makes of each text.
    fn check(&self, way: &str, counts: &mut Counts, difference: impl Fn(usize) -> Option<String>) {
        for (index, text) in self.texts.iter().enumerate() {
            if let Some(difference) = difference(index) {
                panic!(
                    "{way} differs {difference}\non {text:?} with {} in\n{}",
                    self.mode, self.spec
                );
            }
            counts.add(way, true);
        }
    }

    fn check_loaded(&self, (name, shortcuts): (&str, Shortcuts), kind: Stack, counts: &mut Counts) {
        self.built.load_with(0, shortcuts, |grammar| {
            let found = transcripts(grammar, self.mode, kind, &self.texts);
            self.check(&format!("{kind:?} without {name}"), counts, |index| {
                self.exact[index].difference(&found[index])
            });
        });
    }

    fn check_stream(&self, counts: &mut Counts, streamed: impl Fn(&str, usize) -> Events) {
        self.check("stream", counts, |index| {
            let events = streamed(&self.texts[index], [1, 3, 50, 5_000][index % 4]);
            first_difference(&self.exact[index].events.0, &events.0)
        });
    }

    /// On a stack that is too small for some of the texts, every way accepts the same ones.
    fn check_small_stack(&self, slots: usize, counts: &mut Counts) {
        let [exact, quick] = [Shortcuts::NONE, Shortcuts::ALL].map(|shortcuts| {
            self.built.load_with(0, shortcuts, |grammar| {
                transcripts(grammar, "none", Stack::Fixed(slots), &self.texts)
            })
        });
        exact.iter().for_each(|exact| counts.add("overflow", exact.has_hit_limit()));
        self.check("small stack", counts, |index| {
            first_difference(&[exact[index].matches], &[quick[index].matches])
        });
    }

    /// Takes the next few of all the combinations, so that each comes with many grammars.
    fn check_some(&self, turn: usize, counts: &mut Counts) {
        let choices = choices_of_shortcuts();
        let stacks = [Stack::Fixed(SLOTS), Stack::Growing, Stack::Impatient];
        for (offset, kind) in stacks.into_iter().enumerate() {
            self.check_loaded(choices[(turn + 3 * offset) % choices.len()], kind, counts);
        }
        self.built.load_with(0, choices[turn % choices.len()].1, |grammar| {
            self.check_stream(counts, |text, size| streamed(grammar, self.mode, text, size));
        });
    }
}

/// Holds some ways to parse `texts` against the exact engine. Another `turn` takes other ways.
pub fn agree_every_way(spec: &str, built: &Built, texts: Vec<String>, turn: usize) {
    let mut counts = Counts::default();
    Comparison::new(spec, built, MODES[turn / 9 % 6], texts, &mut counts)
        .check_some(turn, &mut counts);
}

/// A sentence of up to 300 tokens. Where the grammar is very ambiguous, a shorter one must do.
fn long_sentence(model: &Model, built: &Built, random: &mut Random) -> String {
    let mut text = String::new();
    for length in [12, 35, 100, 300] {
        let (longer, mut steps) = (model.long_sentence(random, length), 0);
        built.load_with::<str, _>(0, Shortcuts::NONE, |grammar| {
            Parser::<_, Stop, _>::from_parts(grammar, stack(SLOTS))
                .profile(&longer, &mut |cost| steps += cost.steps)
        });
        if steps > 40_000 {
            break;
        }
        text = longer;
    }
    text
}

fn random_texts(model: &Model, built: &Built, random: &mut Random, short: usize) -> Vec<String> {
    let mut texts: Vec<_> = (0..short).map(|_| model.sample(random)).collect();
    texts.push(random.mutate(&texts[0], "ab é()", 2));
    let long = long_sentence(model, built, random);
    texts.extend([random.mutate(&long, LETTERS, 2), long]);
    texts
}

fn python_texts(random: &mut Random) -> Vec<String> {
    let mut texts = vec![
        "with (a, b) : as c: pass\n".to_string(),
        "match (x):\n case [a, *b] | c: (y) = 1\n".into(),
    ];
    let nested = format!("{}x{}", "([".repeat(40), ",],)".repeat(40));
    texts.extend([
        format!("{nested} = {nested}\n"),
        format!("{nested})\n"),
        format!("f{}\n", ".a(1)".repeat(100)),
    ]);
    for _ in 0..6 {
        let valid = samples::python(random, 2);
        texts.extend([random.mutate(&valid, "()[]:,= \nx", 2), valid]);
    }
    texts
}

fn check_compiled(compiled: &Compiled, random: &mut Random, counts: &mut Counts) {
    let built = Built::new(compiled.spec.as_bytes()).unwrap();
    let mode = MODES
        .into_iter()
        .find(|mode| compiled.spec.contains(&format!("recovery = \"{mode}\"")))
        .unwrap();
    let texts = match &compiled.model {
        Some(model) => random_texts(model, &built, random, 300),
        None => python_texts(random),
    };
    let comparison = Comparison::new(compiled.spec, &built, mode, texts, counts);
    let Comparison { texts, exact, .. } = &comparison;
    comparison.check("generated", counts, |index| {
        exact[index].difference(&(compiled.transcript)(&texts[index]))
    });
    comparison.check_stream(counts, compiled.streamed);
    if let Some(model) = &compiled.model {
        texts
            .iter()
            .filter(|text| text.len() < 50)
            .for_each(|text| (compiled.check_typed_outputs)(model, text));
    }
}

fn check_all() -> Counts {
    let (mut counts, mut turn) = (Counts::default(), 0);
    for (model, _, mut random) in models(900, Features::All) {
        let mut model = if random.one_in(4) { Model::bracketed(&mut random) } else { model };
        model.settings += ["", "", "sync = [\"'a'\"]\n"][random.below(3)];
        let spec = model.toml();
        let Ok(built) = Built::new(spec.as_bytes()) else { continue };
        let texts = random_texts(&model, &built, &mut random, 6);
        let comparison =
            Comparison::new(&spec, &built, MODES[(turn / 9 + turn) % 6], texts, &mut counts);
        comparison.check_some(turn, &mut counts);
        comparison.check_small_stack(2 + random.below(60), &mut counts);
        turn += 1;
    }
    let (all, mut random) = (compiled::all(), Random(1));
    let python = Built::new(all[0].spec.as_bytes()).unwrap();
    for (turn, mode) in MODES.into_iter().enumerate() {
        Comparison::new("Python", &python, mode, python_texts(&mut random), &mut counts)
            .check_some(turn, &mut counts);
    }
    all.iter().for_each(|compiled| check_compiled(compiled, &mut random, &mut counts));
    counts
}

#[test]
fn every_way_to_parse_gives_the_exact_engines_answer() {
    // Streams hold their stacks.
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(check_all).unwrap();
    let Counts(mut counts) = thread.join().unwrap();
    let left_out = counts.remove("left out").unwrap();
    assert!(50 * left_out < counts["valid"], "{left_out} left out, of {counts:#?}");
    assert!(counts.len() >= 3 * choices_of_shortcuts().len() + 9, "{counts:#?}");
    assert!(counts.values().all(|&count| count >= 100), "{counts:#?}");
}

#[test]
fn javascript_is_parsed_alike_every_way() {
    let check = || {
        let spec = include_str!("../../../../benches/grammars/javascript.toml");
        let (built, mut random) = (Built::new(spec.as_bytes()).unwrap(), Random(1));
        for turn in (0..6).map(|mode| 10 * mode) {
            let valid: Vec<_> = (0..4).map(|_| js_samples::javascript(&mut random, 2)).collect();
            built.load(0, true, |grammar| {
                let found = transcripts(grammar, "none", Stack::Growing, &valid);
                assert!(found.iter().all(|own| own.matches), "{valid:#?}");
            });
            let broken = valid.iter().map(|text| random.mutate(text, "(){}/`=,\n x", 2));
            agree_every_way("JavaScript", &built, broken.chain(valid.clone()).collect(), turn);
        }
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(check).unwrap().join().unwrap();
}

/// Holds every choice of shortcuts, on each kind of stack, against the exact engine.
fn agreed_messages(spec: &str, mode: &str, slots: usize, text: &str) -> Vec<String> {
    let (built, texts) = (Built::new(spec.as_bytes()).unwrap(), [text.to_string()]);
    let run = |shortcuts, kind| {
        built.load_with(0, shortcuts, |grammar| transcripts(grammar, mode, kind, &texts)).remove(0)
    };
    let exact = run(Shortcuts::NONE, Stack::Fixed(slots));
    for (name, shortcuts) in choices_of_shortcuts() {
        for kind in [Stack::Fixed(slots), Stack::Growing, Stack::Impatient] {
            assert_eq!(exact.difference(&run(shortcuts, kind)), None, "{kind:?} without {name}");
        }
    }
    exact.messages
}

#[test]
fn deep_brackets_on_a_fixed_stack_give_the_real_verdict() {
    let spec = r#"
        grammar.conflicts = "first"
        rules.s = "p '=' e ';' | e ';'"
        rules.p = "'(' p ')' | 'x'"
        rules.e = "'(' e ')' | 'x' | '1'"
    "#;
    let valid = format!("{}x{};", "(".repeat(200), ")".repeat(200));
    assert_eq!(agreed_messages(spec, "none", 256, &valid), [""; 0]);
    let said = agreed_messages(spec, "none", 256, &(valid + ";"));
    assert!(
        matches!(&said[..], [one] if one.contains("column 403") && one.contains("found `;`")),
        "{said:?}"
    );
}

#[test]
fn scouts_find_the_error_where_the_probe_has_no_room() {
    let spec = r#"
        grammar.conflicts = "first"
        rules.s = "a ';' | q '=' 'y'"
        rules.a = "p '=' 'x' 'x' '!' | e '=' 'x' 'x' '?'"
        rules.p = "'(' p ')' | 'x'"
        rules.e = "'(' e ')' | 'x' | '1'"
        rules.q = "'(' q ')' | 'x' | '2'"
    "#;
    let text = format!("{}x{}=xxx", "(".repeat(2_000), ")".repeat(2_000));
    Built::new(spec.as_bytes()).unwrap().load_with::<str, _>(0, Shortcuts::NONE, |grammar| {
        let error = Parser::<_, Stop, _>::from_parts(grammar, stack(2_100)).validate(&text);
        assert_eq!(error.unwrap_err().span().start, text.len() - 1);
    });
}

#[test]
fn a_repair_at_a_soft_keyword_is_the_same_every_way() {
    let spec = r#"
        grammar = { conflicts = "first", soft_keywords = ["a"] }
        tokens = { id = '[ax-z]', num = '1' }
        skip.space = ' +'
        rules.s = "st*"
        rules.st = ["call id ';'", "atom id ';'"]
        rules.call = ["atom", "call '(' call? ')'"]
        rules.atom = ["num", "'a' '=' call"]
    "#;
    let said = agreed_messages(spec, "repair", SLOTS, "=1 x ; ;");
    assert!(matches!(&said[..], [a, b] if a.contains("missing `a`") && b.contains("remove `;`")));
}
