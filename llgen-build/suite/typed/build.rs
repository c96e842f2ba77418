//! Compiles the grammars whose typed trees are tested.

use llgen_build::Builder;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    llgen_build::compile("../../../benches/grammars/python.toml")?;
    Builder::new()
        .ast_attribute(".", "#[derive(serde::Serialize, serde::Deserialize)]")
        .ast_field_attribute("Entry.key", "#[serde(rename = \"name\")]")
        .compile("typed.toml")?;
    Ok(())
}
