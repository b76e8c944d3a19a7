//! Tests of the crate's public API.
#![cfg(test)]

mod chart;
