use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    println!("cargo:rustc-link-search={}/../../example-spl/firmware", env!("CARGO_MANIFEST_DIR"));
    for name in ["spl", "json", "lua"] {
        Builder::new()
            .backend(Backend::SmallTables)
            .stack_depth(32)
            .compile(format!("../grammars/{name}.toml"))?;
    }
    llgen_build::compile("../../example-spl/examples/modem/modem.toml")?;
    Builder::new()
        .backend(Backend::FastTables)
        .name("json_fast")
        .stack_depth(32)
        .compile("../grammars/json.toml")?;
    Builder::new()
        .backend(Backend::SmallTables)
        .name("json_twin")
        .stack_depth(32)
        .compile("../grammars/json.toml")
}
