//! Limits on what is read. The limits on sites, links and demands belong to the network crate.

const MIB: u64 = 1 << 20;

/// Scenarios, tables and maps.
pub(crate) const FILE_BYTES: u64 = 64 * MIB;
/// All the files of a record, unpacked. Ten years of five-minute airport reports with every column
/// take about 250 MiB.
pub(crate) const WEATHER_BYTES: u64 = 512 * MIB;
/// A plan spells out every hop of every route, in about 150 bytes, and may have millions.
pub(crate) const PLAN_BYTES: u64 = 1024 * MIB;
/// All the contents of an xlsx or KMZ file together.
pub(crate) const UNPACKED_BYTES: u64 = 128 * MIB;
pub(crate) const ARCHIVE_ENTRIES: usize = 10_000;
/// Levels of TOML, JSON or XML.
pub(crate) const NESTING: usize = 64;
/// Rows searched for the header of a table.
pub(crate) const HEADER_ROWS: usize = 200;
pub(crate) const COLUMNS: usize = 16_384;
/// Of those, the ones that are read.
pub(crate) const KNOWN_COLUMNS: usize = 32;
/// A value that is read from a table or a map.
pub(crate) const CELL_BYTES: usize = 1000;

pub(crate) fn in_mib(bytes: u64) -> String {
    format!("{} MiB", bytes / MIB)
}
