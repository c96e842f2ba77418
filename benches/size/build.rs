use llgen_build::{Backend, Builder};
use std::{env, error::Error, fs, path::Path};

/// `lua.toml` with patterns for long brackets up to level 8, in place of `until`. That needs only
/// the plain lexer.
fn lua_with_patterns() -> std::io::Result<String> {
    let levels = (0..=8).map(|level| format!(r"\[{0}\[(?s:.*?)\]{0}\]", "=".repeat(level)));
    let long = format!("({})'", levels.collect::<Vec<_>>().join("|"));
    let unclosed = r"Unclosed = { regex = '(--)?\[=*\[', reject = true }";
    let spec =
        fs::read_to_string("../grammars/lua.toml")?.replace(r"\[(=*)\[', until = ']$1]'", &long);
    Ok(spec.replace("[skip]", &format!("{unclosed}\n[skip]")))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rustc-link-search={}/../../example-spl/firmware", env!("CARGO_MANIFEST_DIR"));
    for name in ["spl", "json", "lua"] {
        Builder::new()
            .backend(Backend::SmallTables)
            .stack_depth(32)
            .compile(format!("../grammars/{name}.toml"))?;
    }
    let path = Path::new(&env::var("OUT_DIR")?).join("lua_patterns.toml");
    fs::write(&path, lua_with_patterns()?)?;
    Builder::new().backend(Backend::SmallTables).stack_depth(32).quiet().compile(path)?;
    llgen_build::compile("../../example-spl/examples/modem/modem.toml")?;
    llgen_build::compile("../../example-spl/examples/gps/gps.toml")?;
    llgen_build::compile("src/jobs/http.toml")?;
    llgen_build::compile("src/jobs/console.toml")?;
    Builder::new()
        .backend(Backend::FastTables)
        .name("json_fast")
        .stack_depth(32)
        .compile("../grammars/json.toml")?;
    Builder::new()
        .backend(Backend::SmallTables)
        .name("json_twin")
        .stack_depth(32)
        .compile("../grammars/json.toml")?;
    Ok(())
}
