//! The `meshbeam` command, run as a user runs it, and the rules of the workspace.
#![cfg(test)]

mod bad_input;
mod claims;
mod climate;
mod export;
mod folders;
mod harness;
mod iilsa;
mod imports;
mod init;
mod init_catalogue;
mod keep;
mod layers;
mod methods;
mod order;
mod outages;
mod plan;
mod priced;
mod released;
mod routers;
mod saved;
mod sight;
mod snapshots;
mod summary;
mod sweep;
mod terminal;
mod verify;
mod what_if;
