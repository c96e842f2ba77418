//! `report`: one page that needs no other file.

use super::decisions::FarDecision;
use super::escape::escape;
use super::parsed::{Parsed, Piece};
use super::study::Study;
use super::{diagrams, trace};
use crate::diagnostic::Span;
use crate::grammar::END;
use serde_json::json;

const MOST_STEPS: usize = 20_000;
/// Deeper lines of a tree give their depth as a number, since browsers limit nesting.
const MOST_NESTED: usize = 60;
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

/// Marks the cells whose token leaves a choice open inside a production, as at a `?` or a `*`.
/// Returns whether there are any.
fn mark_inner_clashes(study: &Study, rows: &mut [Vec<String>]) -> bool {
    let grammar = study.grammar();
    let mut has_any = false;
    for (&(production, _), tokens) in study.conflicts.iter().filter(|((a, b), _)| a == b) {
        for token in tokens.iter() {
            // The first row and column are headings, and the end of input has the last column.
            let column = if token == END { grammar.terminals } else { token };
            let cell = &mut rows[1 + grammar.productions[production].rule][column];
            let before = cell.trim_end_matches('!');
            let joint = if before.is_empty() { "" } else { ", " };
            *cell = format!("{before}{joint}in {}!", production + 1);
            has_any = true;
        }
    }
    has_any
}

pub fn prediction_table(study: &Study) -> String {
    let Some(mut rows) = study.table_rows() else {
        return "<p>Too large to show; see Predict.</p>".into();
    };
    let legend = match mark_inner_clashes(study, &mut rows) {
        true => {
            "<p>A cell with “in 1” marks a clash inside production 1: at a <code>?</code>, a repetition or a group, that token does not tell how to go on.</p>"
        }
        false => "",
    };
    table(&rows, true) + legend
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

/// A tree whose nodes fold. Each line has the ends of its text, as `place` gives them.
pub fn tree(study: &Study, parsed: &Parsed, place: &dyn Fn(&Span) -> [usize; 2]) -> String {
    let mut html = String::from("<div class=\"tree\">");
    let mut depth = 0;
    let mut pieces = parsed.pieces.iter().take(MOST_STEPS).peekable();
    while let Some(piece) = pieces.next() {
        let (Piece::Enter { span, .. } | Piece::Leaf { span, .. }) = piece else {
            depth -= 1;
            html += if depth < MOST_NESTED { "</details>" } else { "" };
            continue;
        };
        let [from, to] = place(span);
        let ends = format!("data-from=\"{from}\" data-to=\"{to}\"");
        let caption = escape(&parsed.caption(study.grammar(), piece).unwrap_or_default());
        let is_node = matches!(piece, Piece::Enter { .. })
            && pieces.next_if(|next| matches!(next, Piece::Exit)).is_none();
        html += &match depth {
            ..MOST_NESTED if is_node => {
                format!("<details open><summary {ends}>{caption}</summary>\n")
            }
            ..MOST_NESTED => format!("<div {ends}>{caption}</div>\n"),
            _ => format!("<div {ends}>[{depth}] {caption}</div>\n"),
        };
        depth += usize::from(is_node);
    }
    html += &"</details>".repeat(depth.min(MOST_NESTED));
    html + if parsed.pieces.len() > MOST_STEPS { "…</div>" } else { "</div>" }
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
