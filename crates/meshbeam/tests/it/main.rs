//! Tests of the library from outside.
#![cfg(test)]

mod climate;
mod exact;
mod sweep;
