//! Runs the real binary in a folder of its own.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A gateway and three sites in a row, 2 km apart.
pub(crate) const CHAIN: &str = r#"format = 1
sites = [
  { id = "exchange", x_m = 0, y_m = 0, gateway = true },
  { id = "school", x_m = 2000, y_m = 0 },
  { id = "mill", x_m = 4000, y_m = 0 },
  { id = "farm", x_m = 6000, y_m = 0 },
]
"#;

/// A temporary working folder, which starts with `chain.toml` and the fixtures.
pub(crate) struct Folder(TempDir);

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self::with_files_of(&root().join("fixtures"));
        folder.write("chain.toml", CHAIN);
        folder
    }

    /// The fixtures with products, and their plans beside them.
    pub(crate) fn with_priced_plans() -> Self {
        let folder = Self::with_files_of(&root().join("fixtures/catalogue"));
        for entry in fs::read_dir(root().join("fixtures/catalogue/plans")).unwrap().flatten() {
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    pub(crate) fn with_files_of(source: &Path) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for entry in fs::read_dir(source).unwrap().flatten().filter(|entry| entry.path().is_file())
        {
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: impl ToString) {
        fs::write(self.path(name), text.to_string()).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `meshbeam` with these arguments, which are split at spaces. `MESHBEAM_BINARY` names another
    /// binary to test, such as that of an unpacked archive.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let binary = env::var_os("MESHBEAM_BINARY");
        let mut command = Command::new(binary.unwrap_or(env!("CARGO_BIN_EXE_meshbeam").into()));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap().into()
    }

    /// Plans, saves the plan as `plan.json`, and has `verify` accept it. `scenario` is the file
    /// with any `--set`.
    #[track_caller]
    pub(crate) fn plan(&self, scenario: &str, flags: &str) -> Value {
        let output = self.run(&format!("plan {scenario} --json {flags}")).ends_with(0);
        self.write("plan.json", &output.stdout);
        self.run(&format!("verify {scenario} plan.json")).ends_with(0);
        output.json()
    }
}

impl Output {
    #[track_caller]
    pub(crate) fn ends_with(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Requires these words on standard output.
    #[track_caller]
    pub(crate) fn prints(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "{words:?} is not in:\n{}", self.stdout);
        self
    }

    /// Requires these words on standard error.
    #[track_caller]
    pub(crate) fn tells(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "{words:?} is not in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }
}

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// Sends a signal, such as `TERM`, to a child that has not been waited for.
#[cfg(unix)]
pub(crate) fn signal(child: &std::process::Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[track_caller]
pub(crate) fn mbps(plan: &Value) -> f64 {
    plan["throughput_mbps"].as_f64().unwrap()
}

#[track_caller]
pub(crate) fn assert_close(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-5 * expected.abs(), "{actual} is not {expected}");
}
