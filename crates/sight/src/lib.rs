//! Judges a scenario's lines of sight on its terrain and buildings. It joins the crate that knows
//! heights to the one that knows networks.
//!
//! ```
//! use meshbeam_network::settings::Terrain;
//! use meshbeam_network::{Instance, Scenario, Site};
//!
//! // A ridge, 20 m high, across three rows of 100 m cells.
//! let folder = tempfile::tempdir()?;
//! let header = "ncols 5\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize 100\n";
//! std::fs::write(folder.path().join("ridge.asc"), header.to_owned() + &"0 0 20 0 0\n".repeat(3))?;
//!
//! let sites = vec![Site::planar("a", 0.0, 100.0).as_gateway(), Site::planar("b", 400.0, 100.0)];
//! let mut scenario = Scenario::new(sites);
//! scenario.terrain.insert(Terrain::default()).surface.push("ridge.asc".into());
//!
//! let source = meshbeam_sight::open(&scenario, folder.path()).unwrap().unwrap();
//! let instance = Instance::builder(&scenario).line_of_sight(source).build()?;
//! assert!(instance.unserved()[0].reason.ends_with("a mast of 37.1 m at b would reach a"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod guess;
mod opening;
mod site_checks;
mod source;
mod survey;

pub use guess::{HeightGuess, guess_building_height};
pub use meshbeam_terrain as terrain;
pub use opening::open;
pub use source::TerrainSight;
pub use survey::{Pair, visible_pairs, visible_pairs_in};
