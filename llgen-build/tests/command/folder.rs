//! A folder of files in which to run the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Folder(pub PathBuf);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A new folder that holds just these files, each given as its name and its text.
    pub fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("folders").join(name));
        let _ = fs::remove_dir_all(&folder.0);
        fs::create_dir_all(&folder.0).unwrap();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The command with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_llgen"));
        command.args(line.split(' ')).current_dir(&self.0);
        command
    }

    pub fn llgen(&self, line: &str) -> Outcome {
        let output = self.command(line).output().unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

impl Outcome {
    /// Checks the exit status, and that each of `parts` is on stdout or stderr.
    #[track_caller]
    pub fn assert(&self, status: i32, parts: &[&str]) {
        let said = format!("{}{}", self.stdout, self.stderr).replace('\\', "/");
        assert_eq!(self.status, status, "{said}");
        for part in parts {
            assert!(said.contains(&part.replace('\\', "/")), "{part:?} is not in:\n{said}");
        }
    }

    /// Checks that all went well, with no warning.
    #[track_caller]
    pub fn assert_clean(&self) {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""), "{}", self.stdout);
    }
}
