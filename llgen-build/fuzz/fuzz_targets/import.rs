//! Any bytes as a grammar give a spec that is valid TOML, or an error; never a panic.
#![no_main]

use llgen_build::cli::import;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = if bytes.starts_with(b"grammar") { "G.g4" } else { "g.txt" };
    let (spec, report) = import(&[(name, bytes)]);
    assert!(
        spec.is_none() == report.starts_with("error[")
            && !report.contains("error[import]: bad TOML"),
        "{report}"
    );
});
