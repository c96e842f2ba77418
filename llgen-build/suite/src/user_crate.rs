//! A user's crate, outside the workspace, which tests build with cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the checkout.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct UserCrate {
    pub directory: PathBuf,
}

impl UserCrate {
    /// An empty crate in `scratch`. All crates there share a target directory.
    pub fn new(scratch: &str, name: &str) -> Self {
        let user = Self { directory: Path::new(scratch).join("users").join(name) };
        let _ = fs::remove_dir_all(&user.directory);
        fs::create_dir_all(user.directory.join("src")).unwrap();
        fs::copy(root().join("Cargo.lock"), user.directory.join("Cargo.lock")).unwrap();
        user
    }

    /// Writes `Cargo.toml`. In `tables`, `../llgen` stands for the checkout, as in the README.
    pub fn manifest(&self, edition: &str, tables: &str) {
        let name = self.directory.file_name().unwrap().display();
        let tables =
            tables.replace("../llgen/", &format!("{}/", root().display()).replace('\\', "/"));
        let package = format!("[package]\nname = \"{name}\"\nedition = \"{edition}\"\n[workspace]");
        self.write("Cargo.toml", &format!("{package}\n{tables}"));
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.directory.join(file), text).unwrap();
    }

    pub fn edit(&self, file: &str, old: &str, new: &str) {
        let text = fs::read_to_string(self.directory.join(file)).unwrap();
        assert!(text.contains(old), "{file} has no {old:?}");
        self.write(file, &text.replace(old, new));
    }

    /// Copies in the files of a folder under `programs`.
    pub fn copy_program(&self, name: &str) {
        let source = root().join("llgen-build/suite/programs").join(name);
        for folder in ["", "src"] {
            for file in source.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                if file.is_file() {
                    let copy = Path::new(folder).join(file.file_name().unwrap());
                    fs::write(self.directory.join(copy), fs::read(&file).unwrap()).unwrap();
                }
            }
        }
    }

    /// Stdout and stderr of a cargo command. The latter ends in `FAILED` if the command did.
    pub fn cargo(&self, arguments: &[&str]) -> (String, String) {
        let output = Command::new(env!("CARGO"))
            .args(["--offline", "--color=never"])
            .args(arguments)
            .current_dir(&self.directory)
            .env("CARGO_TARGET_DIR", self.directory.with_file_name("target"))
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_INCREMENTAL", "0")
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        let verdict = if output.status.success() { "" } else { "FAILED" };
        (String::from_utf8_lossy(&output.stdout).into(), log + verdict)
    }

    /// Checks that `cargo run` prints `expected`, with no warning.
    pub fn assert_prints(&self, expected: &str) {
        let (out, log) = self.cargo(&["run"]);
        assert!(!log.contains("warning") && !log.ends_with("FAILED"), "{out}\n{log}");
        out.lines().zip(expected.lines()).for_each(|(line, expected)| assert_eq!(line, expected));
        assert_eq!(out, expected);
    }
}

/// The language and the text of each code block on a page of the manual.
pub fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(language, code)| (language.into(), code.into())).collect()
}
