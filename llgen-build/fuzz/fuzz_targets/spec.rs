//! Any bytes as a spec give diagnostics or valid Rust, never a panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|spec: &[u8]| {
    assert!(!llgen_build::cli::check(spec).starts_with("error[internal]"));
});
