use llgen_build::{Backend, Builder, Error};

fn main() -> Result<(), Error> {
    llgen_build::compile("every-key.toml")?;
    let small = Builder::new().backend(Backend::SmallTables).stack_depth(32);
    small.clone().compile(std::path::Path::new("lamp.toml"))?;
    small.name("script-small").stack_depth(300).compile("every-key.toml")?;
    Builder::default()
        .backend(Backend::RecursiveDescent)
        .specialise(false)
        .name(String::from("script-descent"))
        .out_dir(std::env::var("OUT_DIR").unwrap())
        .quiet()
        .compile("every-key.toml")?;
    assert_eq!(Backend::default(), Backend::FastTables);
    assert!(!format!("{:?} {:?}", Builder::new(), Backend::FastTables).is_empty());
    let error: Box<dyn std::error::Error + Send + Sync> =
        Box::new(Builder::new().quiet().compile("absent.toml").unwrap_err());
    assert!(error.to_string().contains("absent.toml"));
    Ok(())
}
