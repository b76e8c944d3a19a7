//! The `--out FILE` of commands that write one file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use meshbeam::formats::{OutputFile, write_files};

use crate::{signals, terminal};

/// A list of links is there to be edited, so one that exists may hold a survey's results.
pub(crate) fn refuse_existing(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        bail!("{} exists already; move it, or give --out another name", path.display());
    }
    Ok(())
}

/// Writes the file whole or not at all, and never over one of `inputs`.
pub(crate) fn save(path: &Path, text: String, inputs: &[PathBuf]) -> Result<()> {
    let name = path.file_name().and_then(|name| name.to_str());
    let name = name.with_context(|| format!("{}: give --out a file name", path.display()))?;
    signals::take_over();
    write_files(path.parent().unwrap_or(Path::new("")), &[OutputFile::new(name, text)], inputs)?;
    terminal::tell(format_args!("Wrote {}", path.display()));
    Ok(())
}
