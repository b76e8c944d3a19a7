//! Which files of a folder meshbeam may replace or remove.
//!
//! It goes by their names and contents, so it needs no index in the folder, and holds for the
//! folders of every release.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::error::{OutputError, failed};
use super::file::OutputFile;
use crate::output::names::{
    DEVICES_FILE, GENERATOR, MAP_FILES, PLAN_FILE, ROUTERS_FILE, SHEETS_FILE,
};

/// Files that only some runs of a command write, so that an earlier run may have left them.
struct Optional {
    /// The file that every run of that command writes.
    written_with: &'static str,
    has_name: fn(&str) -> bool,
    has_contents: fn(&Path) -> bool,
}

const OPTIONAL: [Optional; 6] = [
    Optional { written_with: PLAN_FILE, has_name: is_map_name, has_contents: is_our_map },
    Optional {
        written_with: PLAN_FILE,
        has_name: |name| name == DEVICES_FILE,
        has_contents: |path| opens_with(path, "site,role,product,status,faces,"),
    },
    Optional {
        written_with: PLAN_FILE,
        has_name: |name| name == SHEETS_FILE,
        has_contents: |path| opens_with(path, r#"name="generator" content="meshbeam""#),
    },
    Optional {
        written_with: ROUTERS_FILE,
        has_name: |name| is_numbered(name, "router-", ".conf"),
        has_contents: |path| opens_with(path, GENERATOR),
    },
    Optional { written_with: "sweep.csv", has_name: is_sweep_plan_name, has_contents: is_our_plan },
    Optional {
        written_with: "climate.json",
        has_name: |name| name == "climate-plan.json",
        has_contents: is_our_plan,
    },
];

/// An output folder, and the run's inputs, which may lie in it.
pub(super) struct Folder<'a> {
    pub(super) path: &'a Path,
    inputs: Vec<PathBuf>,
}

impl<'a> Folder<'a> {
    pub(super) fn new(path: &'a Path, inputs: &[PathBuf]) -> Self {
        Self { path, inputs: inputs.iter().filter_map(|path| path.canonicalize().ok()).collect() }
    }

    pub(super) fn check_replaceable(&self, name: &str) -> Result<(), OutputError> {
        let path = self.path.join(name);
        if Path::new(name).file_name().is_none_or(|bare| bare != name) {
            Err(failed(&path)(ErrorKind::InvalidFilename.into()))
        } else if self.is_input(&path) {
            Err(OutputError::WouldReplaceInput(path))
        } else if path.is_dir() || (is_map_name(name) && path.exists() && !is_our_map(&path)) {
            Err(OutputError::InTheWay(path))
        } else {
            Ok(())
        }
    }

    /// The files of an earlier run of the same command that `files` do not replace.
    pub(super) fn stale_files(&self, files: &[OutputFile]) -> Vec<String> {
        let written: BTreeSet<_> = files.iter().map(|file| file.name.as_str()).collect();
        let is_replaced = |kind: &&Optional| written.contains(kind.written_with);
        let mut names = names_in(self.path);
        names.retain(|name| {
            !written.contains(name.as_str())
                && OPTIONAL.iter().filter(is_replaced).any(|kind| (kind.has_name)(name))
                && self.is_removable(name)
        });
        names
    }

    /// Whether this is one of the optional files, and meshbeam wrote it.
    pub(super) fn is_removable(&self, name: &str) -> bool {
        let path = self.path.join(name);
        path.symlink_metadata().is_ok_and(|found| found.is_file())
            && !self.is_input(&path)
            && OPTIONAL.iter().any(|kind| (kind.has_name)(name) && (kind.has_contents)(&path))
    }

    fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.inputs.contains(&path))
    }
}

/// In order. A folder that cannot be read has none.
pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

fn is_map_name(name: &str) -> bool {
    MAP_FILES.contains(&name)
}

fn is_sweep_plan_name(name: &str) -> bool {
    is_numbered(name, "sweep-plan-", ".json")
}

fn is_numbered(name: &str, before: &str, after: &str) -> bool {
    let number = name.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
    number.is_some_and(|number| number.parse::<u16>().is_ok() && !number.starts_with(['0', '+']))
}

/// Planners have maps called "plan" of their own. Ours say so at the top.
fn is_our_map(path: &Path) -> bool {
    opens_with(path, GENERATOR)
}

/// Whether these words stand near the top of a file.
fn opens_with(path: &Path, words: &str) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(words)
}

/// A plan from meshbeam says what made it. One written by hand or by another tool need not.
fn is_our_plan(path: &Path) -> bool {
    #[derive(Deserialize)]
    #[expect(dead_code, reason = "only the keys' presence matters")]
    struct Signed {
        routes: IgnoredAny,
        method: String,
        seed: u64,
        version: String,
    }
    let read = |file| serde_json::from_reader::<_, Signed>(BufReader::new(file));
    File::open(path).is_ok_and(|file| read(file).is_ok())
}
