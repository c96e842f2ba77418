//! Compiles each test grammar for every back end, and some random grammars with typed actions.

#[allow(dead_code)]
#[path = "src/model.rs"]
mod model;
#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;

use llgen_build::{Backend, Builder};
use model::Model;
use std::{env, fs, path::PathBuf};

const RANDOM_GRAMMARS: usize = 10;
const BACKENDS: [(&str, Backend); 3] = [
    ("fast", Backend::FastTables),
    ("small", Backend::SmallTables),
    ("descent", Backend::RecursiveDescent),
];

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
        (_, method) if method.starts_with("push_") => Some(format!("fn {method} {{ Ok(()) }}")),
        (_, method) => {
            Some(format!("fn {method} {{ self.0.push({:?}); Ok(()) }}", method.split('(').next()?))
        }
    };
    Some(format!(
        "impl<'i> Actions<'i> for crate::Log {{ {} }}",
        code.split(';').filter_map(member).collect::<String>()
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if !cfg!(feature = "parsers") {
        return Ok(());
    }
    let bundled =
        ["arithmetic", "c", "json", "lua", "spl"].map(|name| (name, "../../benches/grammars"));
    for (name, directory) in bundled
        .into_iter()
        .chain(["blocks", "features", "hostile", "ring", "tokens"].map(|name| (name, "grammars")))
    {
        for (suffix, backend) in BACKENDS {
            Builder::new()
                .backend(backend)
                // Streams of the other back end then cover the fast path as it reads the tables.
                .specialise(backend == Backend::FastTables)
                .name(format!("{name}_{suffix}"))
                .compile(format!("{directory}/{name}.toml"))?;
        }
    }
    llgen_build::compile("../../benches/grammars/python.toml")?;
    Builder::new()
        .ast_attribute(".", "#[derive(serde::Serialize, serde::Deserialize)]")
        .ast_field_attribute("Entry.key", "#[serde(rename = \"name\")]")
        .compile("grammars/typed.toml")?;
    let (out, mut modules, mut seeds) = (PathBuf::from(env::var("OUT_DIR")?), String::new(), 0..);
    for index in 0..RANDOM_GRAMMARS {
        let (path, name) = (out.join(format!("random{index}.toml")), format!("random{index}"));
        let (seed, actions) = loop {
            let seed = seeds.next().ok_or("no seed is left")?;
            let model = Model::compiled(&mut random::Random(seed));
            // Specialising them all would double the time that this test takes to compile.
            let specialises = index % 2 == 0;
            let is_rich = model.productions.len() > 5
                && compile_quietly(
                    &path,
                    &model.toml().replacen("\n", "\nast = true\n", 1),
                    specialises,
                );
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
        modules += &format!(
            "random_grammar!({name}, {seed}, {actions} {});\n",
            visits.collect::<String>()
        );
    }
    Ok(fs::write(out.join("random.rs"), modules)?)
}

fn compile_quietly(path: &std::path::Path, spec: &str, specialises: bool) -> bool {
    fs::write(path, spec).is_ok()
        && Builder::new()
            .backend(Backend::RecursiveDescent)
            .specialise(specialises)
            .quiet()
            .compile(path)
            .is_ok()
}
