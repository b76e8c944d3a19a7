//! How the studies hand over their results.

use std::path::{Path, PathBuf};

use anyhow::Result;
use meshbeam::formats::{OutputFile, write_files};

use crate::terminal;

/// A study's `--out`.
pub(crate) struct Destination<'a> {
    folder: Option<&'a Path>,
    inputs: Vec<PathBuf>,
}

impl<'a> Destination<'a> {
    /// Fails now, and not after the run, if the folder cannot be written.
    pub(crate) fn new(folder: Option<&'a Path>, inputs: Vec<PathBuf>) -> Result<Self> {
        folder.map(|folder| write_files(folder, &[], &inputs)).transpose()?;
        Ok(Self { folder, inputs })
    }

    /// Prints even if the files cannot be written, so that a long run is not lost. `news` is
    /// followed by the path of `page`.
    pub(crate) fn deliver(
        &self,
        files: impl FnOnce() -> Vec<OutputFile>,
        print: impl FnOnce() -> Result<()>,
        [news, page]: [&str; 2],
    ) -> Result<()> {
        let write =
            |folder| write_files(folder, &files(), &self.inputs).map(|()| folder.join(page));
        let written = self.folder.map(write);
        print()?;
        if let Some(page) = written.transpose()? {
            terminal::tell(format_args!("{news} {}", page.display()));
        }
        Ok(())
    }
}
