use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    println!("cargo:rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    llgen_build::compile("shell.toml")?;
    Builder::new()
        .backend(Backend::SmallTables)
        .stack_depth(1024)
        .compile("../../benches/grammars/json.toml")
}
