//! `outages`, `climate` and `sweep` on scenarios with products.

mod climate;
mod outages;
mod sweep;
