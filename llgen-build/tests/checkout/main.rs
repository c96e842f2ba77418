//! Tests of the command that need the rest of the checkout, and so are not in the package.
#![cfg(feature = "cli")]

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const LLGEN: &str = env!("CARGO_BIN_EXE_llgen");
const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checkout");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn scratch(name: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&directory);
    fs::create_dir_all(&directory).unwrap();
    directory
}

/// `PATH`, with this build of the command first.
fn search_path() -> OsString {
    let others = std::env::var_os("PATH").unwrap();
    let own = Path::new(LLGEN).parent().unwrap().into();
    std::env::join_paths([own].into_iter().chain(std::env::split_paths(&others))).unwrap()
}

/// Its stdout and its stderr, if it succeeds.
#[track_caller]
fn run(command: &mut Command) -> [String; 2] {
    let output = command.env("PATH", search_path()).output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
    assert!(output.status.success(), "{command:?}\n{out}\n{err}");
    [out, err]
}

/// The language and the text of each code block in `markdown`.
fn blocks(markdown: &str) -> impl Iterator<Item = (&str, &str)> {
    markdown.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn page(name: &str) -> String {
    fs::read_to_string(root().join("docs").join(name)).unwrap()
}

/// Runs a script of this directory in Neovim, after the `setup` that the manual gives.
fn run_neovim(directory: &Path, setup: &str, script: &str) {
    fs::write(directory.join("init.lua"), setup).unwrap();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l"]);
    neovim.arg(Path::new(TESTS).join(script));
    run(neovim.current_dir(directory).env("XDG_STATE_HOME", directory));
}

/// A newcomer at a terminal.
struct Reader {
    directory: PathBuf,
    printed: String,
}

impl Reader {
    /// Saves each block that names its file, and runs each block of commands. A block of text must
    /// be part of what those have printed. Gives the lines for Neovim.
    fn follow<'a>(&mut self, markdown: &'a str) -> Option<&'a str> {
        let mut setup = None;
        for (language, code) in blocks(markdown) {
            match language {
                "sh" => self.run(code),
                "text" => {
                    assert!(self.printed.contains(code), "{code}is not in:\n{}", self.printed)
                }
                "lua" => setup = Some(code),
                _ => self.save(code),
            }
        }
        setup
    }

    fn save(&self, code: &str) {
        let name = code.lines().next().unwrap().trim_start_matches(['#', '/', ' ']);
        let path = self.directory.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, code).unwrap();
    }

    fn run(&mut self, commands: &str) {
        let mut shell = Command::new("sh");
        // The last line tells where the commands have gone.
        shell.args(["-ec", &format!("exec 2>&1\n{commands}pwd")]).current_dir(&self.directory);
        shell.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("guide-target"));
        shell.env("CARGO_PROFILE_DEV_DEBUG", "false");
        [self.printed, _] = run(&mut shell);
        // `cargo install` always gives its advice about PATH as a warning.
        let is_warning = |line: &str| line.starts_with("warning") && !line.contains("your PATH");
        assert!(!self.printed.lines().any(is_warning), "{}", self.printed);
        self.directory = self.printed.lines().last().unwrap().into();
    }
}

#[test]
fn sentences_of_lua_parse_and_use_every_production() {
    let spec = root().join("benches/grammars/lua.toml");
    let mut generate = Command::new(LLGEN);
    generate.arg("generate").arg(&spec).args(["--count", "40", "--seed", "7", "--json"]);
    let [sentences, notes] = run(&mut generate);
    assert_eq!((sentences.lines().count(), notes.as_str()), (40, ""));

    let directory = scratch("sentences");
    let mut parse = Command::new(LLGEN);
    parse.arg("parse").arg(&spec).args(["--output", "none"]);
    for (index, line) in sentences.lines().enumerate() {
        let file = directory.join(index.to_string());
        fs::write(&file, serde_json::from_str::<String>(line).unwrap()).unwrap();
        parse.arg(file);
    }
    run(&mut parse);
}

#[test]
#[cfg(unix)]
fn the_commands_of_the_manual_print_what_is_shown() {
    for name in ["checked-in.md", "command.md", "recovery.md", "testing.md"] {
        Reader { directory: scratch(name), printed: String::new() }.follow(&page(name));
    }
}

#[test]
#[ignore = "needs Neovim 0.11"]
fn neovim_uses_both_servers() {
    let manual = page("editors.md");
    let (_, setup) = blocks(&manual).find(|(language, _)| *language == "lua").unwrap();
    run_neovim(&scratch("neovim"), setup, "neovim.lua");
}

/// The crate is outside the checkout, as a newcomer's is, with a link to that beside it.
#[test]
#[cfg(unix)]
#[ignore = "needs Neovim 0.11 and the registry, and builds a crate"]
fn the_guide_works_as_written() {
    let home = std::env::temp_dir().join(format!("llgen-guide-{}", std::process::id()));
    fs::create_dir(&home).unwrap();
    std::os::unix::fs::symlink(root(), home.join("llgen")).unwrap();
    let mut reader = Reader { directory: home.clone(), printed: String::new() };
    let guide = page("guide.md");
    let (plain, with_code) = guide.split_once("## Add code of your own").unwrap();
    for part in [plain, with_code] {
        let setup = reader.follow(part).unwrap();
        run_neovim(&reader.directory, setup, "guide.lua");
    }
    fs::remove_dir_all(home).unwrap();
}
