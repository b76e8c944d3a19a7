//! A product with a propagation model of its own: a 60 GHz dish that loses half of its capacity for
//! each 600 m, as its owner has measured.
//!
//! Run it with `cargo run -p meshbeam --example product_propagation`.

use meshbeam::Control;
use meshbeam::catalogue::{Instance, Options, generate, plan};
use meshbeam::network::{Propagation, Span};

struct Measured {
    halving_m: f64,
}

impl Propagation for Measured {
    /// The built-in figure allows for the weather, so rain still counts.
    fn rf_mbps(&self, span: &Span<'_>, built_in_mbps: f64) -> f64 {
        built_in_mbps * 0.5f64.powf(span.distance_m / self.halving_m)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scenario = generate::cell_sites(12, 1);
    let by_datasheet = Instance::new(&scenario)?;
    let measured = Instance::builder(&scenario)
        .propagation("60 GHz dish", Measured { halving_m: 600.0 })
        .build()?;

    for (model, instance) in [("by the datasheet", by_datasheet), ("as measured", measured)] {
        let plan = plan(&instance, &Options::default(), &Control::default())?;
        let connections = plan.design.connections.iter();
        let dishes =
            connections.filter(|one| one.product.as_deref() == Some("60 GHz dish")).count();
        println!("{model}: it costs {}, with {dishes} pairs of 60 GHz dishes", plan.cost);
    }
    Ok(())
}
