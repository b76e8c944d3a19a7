//! Tests of the readers and writers, through files on disk.
#![cfg(test)]

mod columns;
mod community;
mod damage;
mod exports;
mod heights;
mod limits;
mod maps;
mod networks;
mod plans;
mod products;
mod rain;
mod scenarios;
mod settings;
mod support;
mod tables;
mod terrain;
mod weather;
mod weather_files;
mod weather_sources;
mod writing;
