//! The `meshbeam` command.

fn main() {}
