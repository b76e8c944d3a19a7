//! Downloads that are packed with gzip.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::archive::damaged;
use crate::error::{Fault, Location};
use crate::limits;

/// At most `limit` bytes of contents. A file that is not packed is returned as it is.
pub(crate) fn unpack(bytes: Vec<u8>, limit: u64, at: &Location) -> Result<Vec<u8>, Fault> {
    if !bytes.starts_with(&[0x1F, 0x8B]) {
        return Ok(bytes);
    }
    let mut contents = Vec::new();
    let mut decoder = MultiGzDecoder::new(bytes.as_slice()).take(limit + 1);
    decoder.read_to_end(&mut contents).map_err(|error| damaged(at, error))?;
    if contents.len() as u64 > limit {
        return Err(at.fault(
            format!("the file unpacks to more than the limit of {}", limits::in_mib(limit)),
            "remove the columns or the parts that are not needed",
        ));
    }
    Ok(contents)
}
