//! Reads and writes meshbeam's scenario, site, weather and plan files.
