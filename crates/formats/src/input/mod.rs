//! From bytes on disk to text and trees.

pub(crate) mod archive;
pub(crate) mod gzip;
pub(crate) mod json;
pub(crate) mod text;
pub(crate) mod toml;
pub(crate) mod tree;

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::error::{Fault, Location};
use crate::limits;

/// Reads a whole file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Fault> {
    let at = Location::new(path.display());
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => at.fault("there is no such file", "check its name and folder"),
        _ if path.is_dir() => at.fault("this is a folder", "name a file in it"),
        _ => at.fault(format!("cannot read the file: {error}"), "check that you may open it"),
    };
    let too_large = || {
        at.fault(
            format!("the file is larger than the limit of {}", limits::in_mib(limit)),
            "remove the columns or the parts that are not needed",
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    // A pipe states no size, so the read is bounded too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    match bytes.len() as u64 {
        0 => Err(at.fault("the file is empty", "save or export it again")),
        size if size > limit => Err(too_large()),
        _ => Ok(bytes),
    }
}

pub(crate) fn too_deep(at: &Location) -> Fault {
    at.fault(
        format!("the nesting is deeper than the limit of {} levels", limits::NESTING),
        "flatten the file",
    )
}

/// Turns byte offsets into line numbers.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub(crate) fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(offset, _)| offset).collect())
    }

    pub(crate) fn at(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&end| end < offset)
    }
}
