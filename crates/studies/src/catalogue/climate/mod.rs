//! The cheapest plan that carries all demands together for a share of a weather record's hours.
//!
//! This is a chance constraint. The hours that may be missed are spent on the worst rain and the
//! worst fog, in a few different splits, and the worst weathers that each split leaves become
//! conditions to plan for. Every plan is then judged in every hour of the record.

mod candidates;
mod files;
mod judge;
mod record;
mod results;
mod run;
mod split;

pub use results::{
    Candidate, Climate, ClimateError, ConnectionHours, RecordedWeather, Settings, SiteHours,
};
pub use run::climate;
