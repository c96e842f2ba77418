use llgen_build::Builder;
use std::{env, fs, path::Path};

fn main() -> anyhow::Result<()> {
    if cfg!(feature = "host") {
        // A program in a file may have comments. Firmware has no flash to spare for them.
        let spec = fs::read_to_string("spl.toml")?;
        let path = Path::new(&env::var("OUT_DIR")?).join("spl.toml");
        fs::write(&path, spec.replace("[skip]", "[skip]\ncomment = '#[^\\r\\n]*'"))?;
        println!("cargo:rerun-if-changed=spl.toml");
        Builder::new().quiet().compile(path)?;
    } else {
        llgen_build::compile("spl.toml")?;
    }
    llgen_build::compile("examples/scpi/scpi.toml")?;
    llgen_build::compile("examples/modem/modem.toml")?;
    llgen_build::compile("examples/gps/gps.toml")?;
    Ok(())
}
