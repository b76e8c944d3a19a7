//! Writes a set of files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{GENERATOR, MAP_FILES, PLAN_FILE};

/// A file to be written by [`write_files`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutputFile {
    /// Its name, with no folder.
    pub name: String,
    /// Its text.
    pub contents: String,
}

impl OutputFile {
    /// A file of this name and text.
    pub fn new(name: impl Into<String>, contents: impl Into<String>) -> Self {
        Self { name: name.into(), contents: contents.into() }
    }
}

/// Why nothing was written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// An output would replace one of the inputs.
    #[error("{}: an output would replace this input; write to another folder", .0.display())]
    WouldReplaceInput(PathBuf),
    /// An output would replace a folder, or a map from elsewhere.
    #[error("{}: meshbeam did not make this, and will not replace it; move it, or write to another folder", .0.display())]
    InTheWay(PathBuf),
    /// The system refused.
    #[error("{}: cannot write here: {reason}; choose a folder that you may write to", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        reason: io::Error,
    },
}

/// Writes `files` into `dir`, which is made if need be. With no files, this only checks that `dir`
/// can be written to.
///
/// Other files in `dir` are left alone, except that a new `plan.json` takes away the maps of an
/// earlier plan that it does not replace. No path in `inputs` is ever replaced or removed.
///
/// # Errors
/// If any file cannot be written. `dir` is then as it was.
pub fn write_files(
    dir: &Path,
    files: &[OutputFile],
    inputs: &[PathBuf],
) -> Result<(), OutputError> {
    let dir = if dir.as_os_str().is_empty() { Path::new(".") } else { dir };
    let inputs: Vec<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_input = |path: &Path| path.canonicalize().is_ok_and(|path| inputs.contains(&path));
    for OutputFile { name, .. } in files {
        let path = dir.join(name);
        if Path::new(name).file_name().is_none_or(|bare| bare != name.as_str()) {
            return Err(failed(&path)(io::ErrorKind::InvalidFilename.into()));
        } else if is_input(&path) {
            return Err(OutputError::WouldReplaceInput(path));
        } else if path.is_dir()
            || (MAP_FILES.contains(&&**name) && path.exists() && !is_ours(&path))
        {
            return Err(OutputError::InTheWay(path));
        }
    }
    let writes = |name: &str| files.iter().any(|file| file.name == name);
    let stale = MAP_FILES.into_iter().filter(|name| {
        writes(PLAN_FILE) && !writes(name) && is_ours(&dir.join(name)) && !is_input(&dir.join(name))
    });
    let stale: Vec<_> = stale.collect();

    let is_new = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    let new_folders: Vec<_> = dir.ancestors().take_while(is_new).collect();
    let result =
        fs::create_dir_all(dir).map_err(failed(dir)).and_then(|()| swap_in(dir, files, &stale));
    if result.is_err() || files.is_empty() {
        for folder in new_folders {
            let _ = fs::remove_dir(folder);
        }
    }
    result
}

/// Stages everything inside `dir`, so that only renames remain, and those can be undone.
fn swap_in(dir: &Path, files: &[OutputFile], stale: &[&str]) -> Result<(), OutputError> {
    let stage =
        tempfile::Builder::new().prefix(".meshbeam-").tempdir_in(dir).map_err(failed(dir))?;
    let mut moves = Vec::new();
    for (index, name) in
        files.iter().map(|file| &*file.name).chain(stale.iter().copied()).enumerate()
    {
        let path = dir.join(name);
        if path.symlink_metadata().is_ok() {
            moves.push((path.clone(), stage.path().join(format!("old-{index}"))));
        }
        if let Some(file) = files.get(index) {
            let staged = stage.path().join(format!("new-{index}"));
            File::create(&staged)
                .and_then(|mut out| {
                    out.write_all(file.contents.as_bytes()).and_then(|()| out.sync_all())
                })
                .map_err(failed(&path))?;
            moves.push((staged, path));
        }
    }
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(reason) = fs::rename(from, to) {
            for (from, to) in moves[..done].iter().rev() {
                let _ = fs::rename(to, from);
            }
            return Err(failed(if from.starts_with(stage.path()) { to } else { from })(reason));
        }
    }
    Ok(())
}

/// Planners have maps called "plan" of their own. Ours say so at the top.
fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(GENERATOR)
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    move |reason| OutputError::Io { path: path.to_owned(), reason }
}
