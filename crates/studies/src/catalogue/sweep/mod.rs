//! One plan for each value of a setting, such as the budget, with what each step buys.

mod files;
mod purchases;
mod results;
mod run;
mod steps;

pub use results::{Piece, Row, Settings, Sweep, SweepError};
pub use run::sweep;
