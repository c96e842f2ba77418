//! The `llgen` command.

fn main() -> std::process::ExitCode {
    llgen_build::cli::main()
}
