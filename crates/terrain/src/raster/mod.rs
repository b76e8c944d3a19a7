//! Raster files. Opening one reads only its header; its cells are decoded a chunk at a time.

mod ascii;
mod files;
mod header;
mod hgt;
mod mask;
mod notes;
mod tiff;

pub(crate) use files::open_all;
pub(crate) use header::{Lattice, Raster};
