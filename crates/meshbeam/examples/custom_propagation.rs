//! Another propagation model: a ridge that the built-in physics cannot see.
//!
//! Run it with `cargo run -p meshbeam --example custom_propagation`.

use meshbeam::network::{Atmosphere, Propagation, Span, generate};
use meshbeam::{Control, Instance, Options};

/// A ridge that runs north from the southern edge, with a pass beyond its end.
struct Ridge {
    x_m: f64,
    north_end_m: f64,
}

impl Ridge {
    fn blocks(&self, span: &Span<'_>) -> bool {
        let west = |x_m: Option<f64>| x_m < Some(self.x_m);
        let south = |y_m: Option<f64>| y_m < Some(self.north_end_m);
        west(span.from.x_m) != west(span.to.x_m) && (south(span.from.y_m) || south(span.to.y_m))
    }
}

impl Propagation for Ridge {
    /// Some of the radio signal bends over the top.
    fn rf_mbps(&self, span: &Span<'_>, built_in_mbps: f64) -> f64 {
        if self.blocks(span) { built_in_mbps / 10.0 } else { built_in_mbps }
    }

    /// Light does not.
    fn fso_mbps(&self, span: &Span<'_>, _air: Atmosphere, built_in_mbps: f64) -> f64 {
        if self.blocks(span) { 0.0 } else { built_in_mbps }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut scenario = generate::grid(4, 2000.0);
    scenario.fso.budget = 4;
    scenario.routing.stretch = 2.0;
    let ridge = Ridge { x_m: 3000.0, north_end_m: 5000.0 };
    let flat = Instance::new(&scenario)?;
    let hilly = Instance::builder(&scenario).propagation(ridge).build()?;

    for (ground, instance) in [("flat ground", flat), ("with the ridge", hilly)] {
        let plan = meshbeam::plan(&instance, &Options::default(), &Control::default())?;
        println!("{ground}: {:.1} Mbit/s, optical {:?}", plan.throughput_mbps, plan.fso_links);
    }
    Ok(())
}
