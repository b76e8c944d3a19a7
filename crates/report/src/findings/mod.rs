//! What there is to say about a plan, worded once for both the report and the command line's
//! summary. It is not part of the stable API.

mod conditions;
mod fairness;
mod limits;
mod masts;
mod optics;
mod proof;
mod radios;
mod sentence;
mod sight;

pub use crate::fair_loads::at_planned_rates;
pub use crate::number::availability;
pub(crate) use conditions::cut_off;
pub use conditions::{conditions, unplanned_optics_down};
pub use fairness::Fairness;
pub use limits::{advice, bottlenecks, spare_capacity, unserved, what_is_limited};
pub use masts::connecting_masts;
pub use optics::{
    OpticalSummary, line_of_sight, no_optical_links, optical_links, optical_warnings,
};
pub use proof::proof;
pub(crate) use proof::proof_figure;
pub use radios::{shared_radios, weak_preset};
pub(crate) use sentence::demand;
pub use sentence::{Part, Sentence};
pub use sight::Sight;
pub(crate) use sight::verdict;
