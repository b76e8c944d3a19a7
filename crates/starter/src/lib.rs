//! Drafts a first scenario, with settings under which a bare network plans.
//!
//! It reads the files that it is given, and writes none.
//!
//! ```
//! use meshbeam_starter::{Network, Request, draft};
//!
//! let draft = draft(&Request::new(Network::Grid { side: 3 }), "scenario.toml".as_ref())?;
//! assert_eq!(draft.instance.topology().sites().len(), 9);
//! assert!(draft.text.contains("budget = 2"));
//! # Ok::<(), meshbeam_starter::Error>(())
//! ```

pub mod catalogue;

mod assumptions;
mod draft;
mod error;
mod explain;
mod gateway;
mod inputs;
mod request;
mod template;
mod toml;

pub use draft::{Draft, draft};
pub use error::Error;
pub use request::{Files, Network, Request};
