//! Local search on one path for each flow. It reaches every plan, and suits any demands.

mod adopt;
mod link_swap;
mod local_search;
mod repair;
mod reroute;
mod shortest_path;
mod simplify;
mod solution;

pub(crate) use local_search::{MoveMix, PathSearch};
pub(crate) use repair::{fits, repair};
pub(crate) use simplify::simplify;
#[cfg(test)]
pub(crate) use solution::Solution;
pub(crate) use solution::congestion_of;
