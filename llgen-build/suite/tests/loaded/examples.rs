//! The examples of the project's own grammars.

use llgen_build::{Error, Workbench};
use llgen_suite::user_crate::root;

/// Each has `<name>.toml` and `examples/<name>.examples` in `benches/grammars`.
const LANGUAGES: &[&str] = &["javascript", "lua", "python"];

#[test]
fn examples_pass_and_reach_every_alternative() -> Result<(), Error> {
    let grammars = root().join("benches/grammars");
    LANGUAGES.iter().try_for_each(|name| {
        let workbench = Workbench::open(grammars.join(format!("{name}.toml"))).require_coverage();
        workbench.test(grammars.join(format!("examples/{name}.examples")))
    })
}
