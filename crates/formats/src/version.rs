//! The `format` key of scenarios and plans.

use meshbeam_network::FORMAT;

use crate::error::{Fault, Location};

pub(crate) fn check(format: f64, at: &Location) -> Result<(), Fault> {
    if format.fract() != 0.0 || format < 1.0 {
        Err(at.fault(format!("there is no format {format}"), format!("set format to {FORMAT}")))
    } else if format > FORMAT.into() {
        Err(at.fault(
            format!("format {format} is newer than format {FORMAT}, which this meshbeam reads"),
            "upgrade meshbeam",
        ))
    } else {
        Ok(())
    }
}
