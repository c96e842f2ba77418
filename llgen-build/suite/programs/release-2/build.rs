use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    Builder::new()
        .ast_attribute(".", "#[derive(Hash)]")
        .ast_field_attribute("Block.lines", String::from("#[doc(alias = \"statements\")]"))
        .ast_depth(60)
        .compile("every-key.toml")?;
    Builder::new().backend(Backend::SmallTables).compile("wire.toml")
}
