fn main() -> anyhow::Result<()> {
    llgen_build::compile("spl.toml")?;
    llgen_build::compile("examples/scpi/scpi.toml")?;
    llgen_build::compile("examples/modem/modem.toml")?;
    Ok(())
}
