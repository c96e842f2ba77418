//! Compiles each test grammar for every back end.

use llgen_build::{Backend, Builder, Error};

const BACKENDS: [(&str, Backend); 3] = [
    ("fast", Backend::FastTables),
    ("small", Backend::SmallTables),
    ("descent", Backend::RecursiveDescent),
];

fn main() -> Result<(), Error> {
    let bundled = ["arithmetic", "c", "json", "lua", "spl"];
    let own = ["blocks", "context", "commands", "features", "fields", "hostile", "ring", "tokens"];
    for (directory, names) in [("../../../benches/grammars", &bundled[..]), ("../grammars", &own)] {
        for name in names {
            for (suffix, backend) in BACKENDS {
                Builder::new()
                    .backend(backend)
                    // Streams of the other back end then cover the fast path as it reads the tables.
                    .specialise(backend == Backend::FastTables)
                    .name(format!("{name}_{suffix}"))
                    .compile(format!("{directory}/{name}.toml"))?;
            }
        }
    }
    Ok(())
}
