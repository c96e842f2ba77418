use llgen_build::{Backend, Builder};

fn main() -> anyhow::Result<()> {
    let is_firmware = std::env::var("CARGO_CFG_TARGET_OS")? == "none";
    let backend = if is_firmware { Backend::SmallTables } else { Backend::FastTables };
    Builder::new().backend(backend).compile("spl.toml")?;
    llgen_build::compile("examples/scpi/scpi.toml")?;
    Ok(())
}
