//! The largest inputs that are read. Each is checked before anything of that size is allocated.

/// Raster files in one terrain.
pub const RASTER_FILES: usize = 50_000;
/// Grids in one terrain. Files share a grid if their cells line up.
pub const GRIDS: usize = 100;
/// Cells along one side of a raster.
pub const RASTER_SIDE: usize = 4_000_000;
/// Cells that can only be decoded together: a compressed TIFF strip or tile, or an ASCII grid.
pub const CHUNK_CELLS: usize = 64_000_000;
/// Strips or tiles in one TIFF.
pub const TIFF_CHUNKS: usize = 4_000_000;
/// Bytes of the `.aux.xml` file beside a raster.
pub const SIDE_FILE_BYTES: usize = 64 << 20;
/// Cells searched around a site for its highest point.
pub const SITE_CELLS: usize = 4_000_000;
/// Corners of all footprints together.
pub const FOOTPRINT_CORNERS: usize = 30_000_000;
/// The rectangle around one footprint, in km².
pub const FOOTPRINT_KM2: f64 = 400.0;
/// Squares of 64 m that footprints cover, counted once for each footprint.
pub const FOOTPRINT_SQUARES: usize = 12_000_000;
/// Bytes of one GeoJSON feature or shapefile record.
pub const FEATURE_BYTES: usize = 16 << 20;
