//! The formulas against a separate implementation, and against simulation.
#![cfg(test)]

mod reference;
mod simulation;
