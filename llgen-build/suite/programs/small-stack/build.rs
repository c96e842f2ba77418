use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    let builder = Builder::new().specialise(true);
    builder.compile("calc.toml")?;
    builder.backend(Backend::RecursiveDescent).name("descent").compile("calc.toml")
}
