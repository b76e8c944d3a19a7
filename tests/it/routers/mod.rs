//! `meshbeam routers`.

mod bird;
mod files;
mod lab;
mod ring;
