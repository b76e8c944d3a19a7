//! `outages`, `climate` and `sweep` on scenarios with products.

mod browser;
mod climate;
mod outages;
mod sweep;
