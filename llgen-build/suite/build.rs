//! Compiles Lua, Python, and some random grammars with typed actions.

#[allow(dead_code)]
#[path = "src/model.rs"]
mod model;
#[path = "codegen/parts.rs"]
mod parts;
#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;

use llgen_build::{Backend, Builder};
use model::Model;
use std::{env, fs, path::PathBuf};

const RANDOM_GRAMMARS: usize = 12;
const MODES: [&str; 6] = ["repair", "none", "follow", "first-follow", "hartmann", "sync"];
const BACKENDS: [Backend; 3] =
    [Backend::FastTables, Backend::SmallTables, Backend::RecursiveDescent];

/// Actions that log each call, made from the signatures in the `generated` trait.
fn logging_actions(generated: &str) -> Option<String> {
    let body = generated
        .split_once("pub trait Actions")?
        .1
        .split_once("{")?
        .1
        .split_once("/// Tells the span")?
        .0;
    let code: String = body.lines().filter(|line| !line.trim().starts_with("///")).collect();
    let member = |member: &str| match member.trim().split_once(' ')? {
        ("type", name) => Some(format!("type {} = ();", name.split(':').next()?)),
        (_, method) => {
            let (name, parameters) = method.split_once('(')?;
            let names =
                parameters.split(',').filter_map(|own| Some(own.split_once(": ")?.0.trim()));
            let list = name.strip_prefix("push_");
            let field = |own: &str| {
                format!("self.field({:?}, &{own});", list.unwrap_or(own).as_bytes()[0] as char)
            };
            let fields: String = names.filter(|&own| own != "list").map(field).collect();
            let call = if list.is_none() { format!("self.call({name:?});") } else { String::new() };
            Some(format!("fn {method} {{ {fields} {call} Ok(()) }}"))
        }
    };
    Some(format!(
        "#[allow(unused)] impl<'i> Actions<'i> for Log {{ {} fn before_action(&mut self, span: Span) {{ self.span = span }} }}",
        code.split(';').filter_map(member).collect::<String>()
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if !cfg!(feature = "parsers") {
        return Ok(());
    }
    llgen_build::compile("../../benches/grammars/lua.toml")?;
    llgen_build::compile("../../benches/grammars/python.toml")?;
    let (out, mut modules, mut seeds) =
        (PathBuf::from(env::var("OUT_DIR")?), String::new(), 0..2_000);
    for index in 0..RANDOM_GRAMMARS {
        let (path, name) = (out.join(format!("random{index}.toml")), format!("random{index}"));
        let (seed, actions) = loop {
            let seed = seeds.next().ok_or("no seed is left")?;
            let model = Model::compiled(&mut random::Random(seed));
            let mode = MODES[index / 2];
            let sync = if mode == "sync" { "sync = [\"'a'\"]\n" } else { "" };
            let settings = format!("\nast = true\nrecovery = \"{mode}\"\n{sync}");
            let builder =
                Builder::new().backend(BACKENDS[index % 3]).specialise(index % 4 < 2).quiet();
            let is_rich = model.productions.len() > 5
                && fs::write(&path, model.toml().replacen("\n", &settings, 1)).is_ok()
                && builder.compile(&path).is_ok();
            if let Some(actions) = is_rich
                .then(|| logging_actions(&fs::read_to_string(path.with_extension("rs")).ok()?))
                .flatten()
            {
                break (seed, actions);
            }
        };
        let generated = fs::read_to_string(path.with_extension("rs"))?;
        let visit = |rule| {
            let lifetime = if generated.contains(&format!(" R{rule}<'i>")) { "<'i>" } else { "" };
            format!(", {rule} visit_r{rule} ast::R{rule}{lifetime}")
        };
        let visits =
            (0..10).filter(|rule| generated.contains(&format!("fn visit_r{rule}("))).map(visit);
        let stack = match index % 2 {
            0 => format!(
                "|parser: {name}::Parser| parser.with_stack(vec![{name}::Slot::EMPTY; SLOTS])"
            ),
            _ => format!("{name}::Parser::growing"),
        };
        modules += &format!(
            "random_grammar!({name}, {seed}, {stack}, {actions} {} {}),\n",
            parts::readers(&generated)?,
            visits.collect::<String>()
        );
    }
    Ok(fs::write(out.join("random.rs"), format!("[{modules}]"))?)
}
