//! `report`: one page that needs no other file.

use super::decisions::FarDecision;
use super::escape::escape;
use super::parsed::{Parsed, Piece};
use super::study::Study;
use super::{diagrams, trace};
use serde_json::json;

const MOST_STEPS: usize = 20_000;
const MOST_DIAGRAMS: usize = 500;

fn table(rows: &[Vec<String>], marks_clashes: bool) -> String {
    let row = |(index, row): (usize, &Vec<String>)| {
        let cell = |text: &String| match text.strip_suffix('!').filter(|_| marks_clashes) {
            _ if index == 0 => format!("<th>{}</th>", escape(text)),
            Some(numbers) => {
                format!("<td class=\"clash\"><a href=\"#conflicts\">{}</a></td>", escape(numbers))
            }
            None => format!("<td>{}</td>", escape(text)),
        };
        format!("<tr>{}</tr>", row.iter().map(cell).collect::<String>())
    };
    format!(
        "<div class=\"drawing\"><table>{}</table></div>",
        rows.iter().enumerate().map(row).collect::<String>()
    )
}

fn block(lines: impl IntoIterator<Item = String>) -> String {
    format!("<pre>{}</pre>", escape(&lines.into_iter().collect::<Vec<_>>().join("\n")))
}

pub fn rules(study: &Study) -> String {
    let (grammar, written) = (study.grammar(), study.bnf.names(study.grammar()));
    let rewritten =
        study.compiled.as_ref().map(|compiled| (&compiled.bnf, compiled.bnf.names(grammar)));
    let rule = |(index, rule): (usize, &crate::grammar::Rule)| {
        let before = diagrams::transitions(study, &study.bnf, &written, index, false);
        let (bnf, names) =
            rewritten.as_ref().map_or((&study.bnf, &written), |(bnf, names)| (*bnf, names));
        let (railroad, after) = (
            diagrams::railroad(grammar, index),
            diagrams::transitions(study, bnf, names, index, true),
        );
        format!(
            "<h3>{}</h3>{railroad}<details><summary>Transition diagrams</summary><h4>As written</h4>{before}<h4>Simplified</h4>{after}</details>",
            escape(&rule.name)
        )
    };
    let rest = if grammar.rules.len() > MOST_DIAGRAMS {
        format!("<p>Only the first {MOST_DIAGRAMS} rules are drawn.</p>")
    } else {
        String::new()
    };
    grammar.rules.iter().enumerate().take(MOST_DIAGRAMS).map(rule).collect::<String>() + &rest
}

pub fn stepper(study: &Study, parsed: &Parsed) -> String {
    let steps: Vec<_> = trace::rows(study.grammar(), parsed)
        .take(MOST_STEPS)
        .map(|row| json!([row.stack, row.input, row.action, row.lines]))
        .collect();
    let mut depth = 0usize;
    let line = |piece: &Piece| {
        let line = parsed.caption(study.grammar(), piece).map(|caption| json!([depth, caption]));
        depth =
            depth + usize::from(matches!(piece, Piece::Enter { .. })) - usize::from(line.is_none());
        line
    };
    let lines: Vec<_> = parsed.pieces.iter().filter_map(line).take(MOST_STEPS).collect();
    let note = if steps.len() == MOST_STEPS {
        format!("<p>Only the first {MOST_STEPS} steps are shown.</p>")
    } else {
        String::new()
    };
    let data = json!({ "steps": steps, "lines": lines }).to_string().replace('<', "\\u003c");
    format!(
        "{note}<script type=\"application/json\" id=\"parse-data\">{data}</script>{}",
        include_str!("stepper.html")
    )
}

pub fn sets(study: &Study) -> String {
    table(&study.set_rows(), false) + &table(&study.production_rows(), false)
}

pub fn prediction_table(study: &Study) -> String {
    study
        .table_rows()
        .map_or("<p>Too large to show; see Predict.</p>".into(), |rows| table(&rows, true))
}

pub fn conflicts(study: &Study) -> String {
    match &study.compiled {
        _ if study.conflicts.is_empty() && study.compiled.is_some() => {
            "<p>None: one token always decides.</p>".into()
        }
        Some(_) => {
            block(study.conflict_lines())
                + "<p>llgen settles all of these, by rewriting, by looking ahead, or as the spec says.</p>"
        }
        None => {
            block(study.conflict_lines())
                + "<p>There is no parser, because of these errors:</p>"
                + &block([study.objections.clone()])
        }
    }
}

pub fn tree(study: &Study, parsed: &Parsed) -> String {
    let (mut text, shown) = (
        Vec::new(),
        Parsed {
            input: parsed.input.clone(),
            pieces: parsed.pieces.iter().take(MOST_STEPS).cloned().collect(),
            ..Parsed::default()
        },
    );
    let _ = super::parsed::outline(&mut text, study.grammar(), &shown);
    block(
        [String::from_utf8_lossy(&text).into()]
            .into_iter()
            .chain((parsed.pieces.len() > MOST_STEPS).then(|| "…".into())),
    )
}

pub fn page(name: &str, study: &Study, parsed: Option<&Parsed>) -> String {
    let mut sections =
        Vec::from_iter(parsed.map(|parsed| ("parse", "Parse", stepper(study, parsed))));
    sections.extend([
        ("rules", "Rules", rules(study)),
        ("sets", "Sets", sets(study)),
        ("table", "LL(1) table", prediction_table(study)),
        ("conflicts", "Conflicts", conflicts(study)),
    ]);
    if !study.far_decisions.is_empty() {
        sections.push((
            "far",
            "Decisions that read far ahead",
            block(study.far_decisions.iter().map(FarDecision::line)),
        ));
    }
    if let Some(compiled) = &study.compiled {
        let sizes = study
            .sizes()
            .into_iter()
            .flatten()
            .map(|(name, bytes)| vec![name.into(), bytes.to_string()]);
        let sizes: Vec<_> =
            std::iter::once(vec!["Table".into(), "Bytes".into()]).chain(sizes).collect();
        sections.push(("rewritten", "After rewriting", block(study.rewritten_lines(compiled))));
        sections.push((
            "size",
            "Table bytes and stack",
            table(&sizes, false) + &block(study.stack_lines(compiled)),
        ));
    }
    let links: String =
        sections.iter().map(|(id, title, _)| format!("<a href=\"#{id}\">{title}</a> ")).collect();
    let body: String = sections
        .iter()
        .map(|(id, title, body)| format!("<h2 id=\"{id}\">{title}</h2>\n{body}\n"))
        .collect();
    let script = parsed
        .map(|_| {
            format!(
                "<script type=\"module\">{}startStepper();</script>",
                include_str!("stepper.js")
            )
        })
        .unwrap_or_default();
    let (name, class, style) = (escape(name), study.class_line(), include_str!("page.css"));
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <title>{name}</title><style>{style}</style></head>\n<body><h1>{name}</h1><p>Class as written: {class}</p><nav>{links}</nav>\n{body}{script}</body></html>\n"
    )
}
