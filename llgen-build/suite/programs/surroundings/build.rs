use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    Builder::new().specialise(true).compile("words.toml")?;
    Builder::new().backend(Backend::SmallTables).name("small").compile("words.toml")?;
    Builder::new().backend(Backend::RecursiveDescent).name("descent").compile("words.toml")
}
