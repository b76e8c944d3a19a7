//! Tests of the readers and writers, through files on disk.
#![cfg(test)]

mod damage;
mod exports;
mod limits;
mod maps;
mod plans;
mod scenarios;
mod support;
mod tables;
mod weather;
mod writing;
