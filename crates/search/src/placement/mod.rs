//! The search for placements on pooled channels, where a placement is judged in microseconds.

mod distances;
mod pooled_load;
mod ruin_and_recreate;
#[cfg(test)]
mod tests;

pub(crate) use ruin_and_recreate::PlacementSearch;
